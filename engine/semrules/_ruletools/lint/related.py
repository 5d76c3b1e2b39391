"""The other rows and tables that a proposal's change bears on, and that it has left alone."""

import ast
from collections.abc import Iterator, Mapping
from typing import Any

from attrs import evolve

from semrules._formatting import some
from semrules._rules.coherence import triggers_of
from semrules._rules.expressions import name_of, parse
from semrules._rules.ruleset import AnyRow, CompiledRules, InstructionCode
from semrules._rules.text import Definition
from semrules._rules.vocabulary.acceptances import ACCEPTANCES, PSEUDO
from semrules._rules.vocabulary.instructions import VALIDATION
from semrules._ruletools.lint.effects import asked_words
from semrules._ruletools.lint.findings import LintFinding, about, named

# An acceptance's Step 1 ends when the pseudo instruction that follows the same instruction takes over.
_STEP_1_ENDS, _TAKES_OVER = "step_1_ends", "at"


def related_findings(compiled: CompiledRules) -> Iterator[LintFinding]:
    if len(compiled.text.lineage) == 1:  # it changes nothing, as it extends nothing
        return
    acceptances = [row for row in compiled.table(ACCEPTANCES).rows if _STEP_1_ENDS in row.keys]
    pseudo = [row for row in compiled.table(PSEUDO).rows if "instruction" in triggers_of(row)]
    retimed = [*_retimed(compiled, acceptances), *_retimed(compiled, pseudo)]
    for row in retimed:
        others = pseudo if row in acceptances else acceptances
        partners = [other for other in others if _codes_about(compiled, row) & _codes_about(compiled, other)]
        if partners and not any(partner in retimed or _comes_closer(row, partner) for partner in partners):
            yield _unpaired(row, partners, _STEP_1_ENDS if row in acceptances else _TAKES_OVER)
    for row in compiled.rows_of(VALIDATION):
        yield from _unchanged_copies(compiled, row)
    for code in compiled.codes.values():
        declared = compiled.rows[code.rule].definition
        if declared.origin == compiled.text.name and not declared.replaces and not code.likes:
            yield from _tables_without(compiled, code)


def _times(row: Definition) -> set[str]:
    """The times of which a row's own is the latest."""
    then = row.data["then"]
    node = parse(then.get(_STEP_1_ENDS, then.get(_TAKES_OVER, "time")))
    terms = node.args if isinstance(node, ast.Call) and name_of(node.func) == "latest" else [node]
    return set(map(ast.unparse, terms))


def _comes_closer(row: AnyRow, partner: AnyRow) -> bool:
    """Whether the change only mends a difference that the two had."""
    old, wanted = row.definition.replaces, _times(partner.definition)
    return old is not None and _times(row.definition) ^ wanted < _times(old) ^ wanted


def _retimed(compiled: CompiledRules, rows: list[AnyRow]) -> Iterator[AnyRow]:
    """The proposal's rows that give a time other than the one that their instructions had."""
    inherited = [row for row in rows if row.definition.origin != compiled.text.name]
    for row in rows:
        if row not in inherited:
            alike = [old.definition for old in inherited if _codes_about(compiled, old) & _codes_about(compiled, row)]
            before = [row.definition.replaces] if row.definition.replaces else alike
            if all(_times(old) != _times(row.definition) for old in before):
                yield row


def _codes_about(compiled: CompiledRules, row: AnyRow) -> set[str]:
    """The real instructions that a row is for, by their codes or else by a label that it asks for."""
    words = row.codes or asked_words(row)
    labellers = (other for other in compiled.rows_of(VALIDATION) if other.action.add_label in words)
    wanted = {*words, *(code for other in labellers for code in other.codes or ())}
    return {name for name, code in compiled.codes.items() if not code.pseudo and not code.codes.isdisjoint(wanted)}


def _unpaired(row: AnyRow, partners: list[AnyRow], key: str) -> LintFinding:
    other_key = _TAKES_OVER if key == _STEP_1_ENDS else _STEP_1_ENDS
    message = f"{row.ref} has a new `{key}`, but `{other_key}` is unchanged in {named(partners)}"
    hint = (
        "Step 1 should end when the pseudo instruction takes over. "
        f"Amend {partners[0].ref} to match, unless they are meant to differ."
    )
    fault = row.definition.fault(message, hint, "then", key)
    return LintFinding("warning", "paired-row", fault, tuple(each.ref for each in (row, *partners)))


def _rule(row: Definition) -> Mapping[str, Any]:
    return {key: row.data.get(key) for key in ("match", "when", "look_back", "then")}


def _unchanged_copies(compiled: CompiledRules, row: AnyRow) -> Iterator[LintFinding]:
    """Two tables for different units may state the same rule."""
    old = row.definition.replaces
    if old and row.definition.origin == compiled.text.name and _rule(old) != _rule(row.definition):
        for other in compiled.rows_of(VALIDATION):
            if _rule(other.definition) == _rule(old):
                message = f"{row.ref} has changed, but {other.ref}, which was the same rule, has not"
                yield about(row, "note", "paired-row", message, "Amend that too, unless they are to differ.", other)


def _tables_without(compiled: CompiledRules, code: InstructionCode) -> Iterator[LintFinding]:
    """A code's kind is the others with its Instruction Code, or failing those, all the real or all the pseudo ones."""
    others = [other for other in compiled.codes.values() if other.pseudo == code.pseudo and other is not code]
    kind = [other.name for other in [other for other in others if other.code == code.code] or others]
    lines = []
    for table in compiled.tables.values():
        words = {row: _words_in(row) for row in table.rows}
        in_table = set[object]().union(*words.values())
        if code.name not in in_table and (found := [name for name in kind if name in in_table]):
            ids = [row.definition.id for row in table.rows if not words[row].isdisjoint(found)]
            lines.append(f"{table.name} names {some(found, 3)}, in {', '.join(ids)}")
    if lines:
        message = f"{code.name} is not named in the tables below, though similar codes are"
        hint = "Add it to each row that should apply to it, or declare it `like` another code."
        yield evolve(about(compiled.rows[code.rule], "note", "new-code", message, hint), details=tuple(sorted(lines)))


def _words_in(row: AnyRow) -> set[object]:
    """What it asks about. A table of places asks nothing, and a code that it leaves out has its own finding."""
    return {*asked_words(row), *row.definition.data.get("pair", ())}
