"""A proposal's rows that seem not to change the inherited row that their author meant."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

from semrules._rules.compiler import words_of
from semrules._rules.rows import listed
from semrules._rules.ruleset import AnyRow, CompiledRules
from semrules._rules.text import Definition
from semrules._ruletools.lint.findings import LintFinding, about, file_and_line, named

_WORDING = ("id", "says", "cites", "reading", "unreachable")
_ALIKE = 0.75  # as three letters of four are


def id_findings(compiled: CompiledRules) -> Iterator[LintFinding]:
    known = {part for words in words_of(compiled.text).values() for word in words for part in _words(word)}
    for table in compiled.tables.values():
        inherited = [row for row in table.rows if row.definition.origin != compiled.text.name]
        for row in table.rows:
            if row in inherited:
                continue
            if row.definition.replaces:
                yield from _replacement(row, row.definition.replaces)
            elif near := [old for old in inherited if _is_misspelling(row.definition.id, old.definition.id, known)]:
                message = f"the id of {row.ref} is nearly that of {named(near[:1])}, so both rows now stand"
                hint = f"To replace that row, write `id: {near[0].definition.id}`. Or else choose a more distinct id."
                yield about(row, "fault", "near-id", message, hint, near[0])


def _words(name: str) -> list[str]:
    return re.findall(r"[a-z]+|\d+", name.lower())


def _is_misspelling(new: str, old: str, known: set[str]) -> bool:
    """Whether they differ only in punctuation, or by a slip in one word. A code or the like is no slip."""
    new_words, old_words = _words(new), _words(old)
    if "".join(new_words) == "".join(old_words):
        return True
    if len(new_words) != len(old_words):
        return False
    differing = [(one, other) for one, other in zip(new_words, old_words, strict=True) if one != other]
    if len(differing) != 1:
        return False
    ((word, meant),) = differing
    if word in known or word.isdigit() or abs(len(word) - len(meant)) > 1:
        return False
    return sorted(word) == sorted(meant) or SequenceMatcher(None, word, meant).ratio() >= _ALIKE


def _replacement(row: AnyRow, old: Definition) -> Iterator[LintFinding]:
    new, place = row.definition, file_and_line(old)
    is_moved = new.placement is not None and new.placement.by == new.origin
    is_only_reworded = new.written.keys() <= {*_WORDING, "remove"}
    if _substance(new) == _substance(old) and not (is_moved or is_only_reworded):
        message = f"{row.ref} does just what the inherited row ({place}) does"
        yield about(row, "warning", "no-change", message, "Make the change that you meant, or leave the row out.")
    old_codes = listed(old.data.get("match", {}).get("code", []))
    if new.amends is None and row.codes and old_codes and row.codes.isdisjoint(old_codes):
        message = f"{row.ref} replaces an inherited row ({place}) that is about {' and '.join(old_codes)}"
        yield about(row, "warning", "reused-id", message, "To keep both rows, give this one another id.")


def _substance(row: Definition) -> str:
    """A text, since the order of a row's actions matters."""
    return repr([(key, row.data[key]) for key in sorted(row.data) if key not in _WORDING])
