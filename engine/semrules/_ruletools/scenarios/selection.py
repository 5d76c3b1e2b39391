"""Which cases to run, and which scenarios that leaves out."""

from collections.abc import Sequence
from pathlib import Path

from semrules._errors import Fault, InputError, suggest
from semrules._formatting import shown_path, some
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet
from semrules._ruletools.scenarios.records import Case, NotRun


def select(
    cases: Sequence[Case], rules: RuleSet | None = None, *, written_for: str | None = None, words: str | None = None
) -> list[Case]:
    """The cases for a version, or else for a rule set, whose ids have all the words. Raises InputError if none is."""
    versions = sorted({case.version for case in cases})
    if written_for is not None:
        chosen = [case for case in cases if case.version == written_for]
        message, hint = f"no scenario is written for {written_for}", suggest(written_for, versions)
    elif rules is not None:
        chosen = _for_lineage(cases, rules)
        message = f"no scenario is written for {rules.name}, or for a version that it extends"
        if rules.name in versions:
            message += f". Those for {rules.name} name another folder"
        hint = f"Name the version whose scenarios to run with --written-for: {', '.join(versions)}."
    else:
        chosen, message, hint = list(cases), "there are no scenarios", "Give a file or folder that has some."
    if chosen and words:
        chosen = [case for case in chosen if _has_words(case, words)]
        message, hint = f"no scenario matches {words!r}", "Give words from a file name, title or version."
    if not chosen:
        raise InputError([Fault(message=message, hint=hint)])
    return chosen


def not_run(cases: Sequence[Case], chosen: Sequence[Case], words: str | None = None) -> list[NotRun]:
    """Each scenario that has the words, but of which no case is chosen."""
    run, titles = {(case.file, case.line) for case in chosen}, {(case.file, case.title): case for case in chosen}
    left: dict[tuple[str, int], list[Case]] = {}
    for case in cases:
        if (case.file, case.line) not in run and _has_words(case, words or ""):
            left.setdefault((case.file, case.line), []).append(case)
    return [NotRun(own[0], _reason(own, titles.get((own[0].file, own[0].title)))) for own in left.values()]


def _reason(cases: Sequence[Case], namesake: Case | None) -> str:
    if namesake:
        return f"replaced by one for {namesake.version} that has the same title"
    shipped = shipped_names()
    names = sorted(case.version if case.rules in shipped else shown_path(case.rules) for case in cases)
    return f"written only for {some(names)}"


def _has_words(case: Case, words: str) -> bool:
    return all(word in case.id.casefold() for word in words.casefold().split())


def _for_lineage(cases: Sequence[Case], rules: RuleSet) -> list[Case]:
    """Each scenario once, for the nearest version.

    The search ends at the first shipped version that gives any, since a scenario that leaves that version out in
    favour of an older one tests what has since changed.
    """
    text, shipped = rules._compiled.text, shipped_names()
    # Two folders may give their rule sets one name, so a scenario that names a folder is only for that folder.
    folders = {folder.resolve() for folder in text.folders}
    cases = [case for case in cases if case.rules in shipped or Path(case.rules) in folders]
    nearest: dict[tuple[str, str], str] = {}
    for name in text.lineage:
        for case in cases:
            if case.version == name:
                nearest.setdefault((case.file, case.title), name)
        if nearest and name in shipped:
            break
    return [case for case in cases if nearest.get((case.file, case.title)) == case.version]
