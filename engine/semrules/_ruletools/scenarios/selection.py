"""Which cases to run."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from semrules._errors import Fault, InputError, suggest
from semrules._rules.files import head_of
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet
from semrules._ruletools.scenarios.records import Case


def select(
    cases: Sequence[Case], rules: RuleSet | None = None, *, written_for: str | None = None, words: str | None = None
) -> list[Case]:
    """The cases for a version, or else for a rule set, whose ids have all the words. Raises InputError if none is."""
    versions = sorted({case.version for case in cases})
    if written_for is not None:
        chosen = [case for case in cases if case.version == written_for]
        message, hint = f"no scenario is written for {written_for}", suggest(written_for, versions)
    elif rules is not None:
        chosen = _for_lineage(cases, rules._compiled.text.lineage)
        message = f"no scenario is written for {rules.name}, or for a version that it extends"
        hint = f"Name the version whose scenarios to run with --written-for: {', '.join(versions)}."
    else:
        chosen, message, hint = list(cases), "there are no scenarios", "Give a file or folder that has some."
    if chosen and words:
        chosen = [case for case in chosen if all(word in case.id.casefold() for word in words.casefold().split())]
        message, hint = f"no scenario matches {words!r}", "Give words from a file name, title or version."
    if not chosen:
        raise InputError([Fault(message=message, hint=hint)])
    return chosen


def untested_rule_sets(cases: Sequence[Case]) -> Iterator[str]:
    """A warning for each file that is in a rule set's folder, or just below it, but tests only shipped versions."""
    shipped = shipped_names()
    tests_own_rules = {case.file for case in cases if case.rules not in shipped}
    for file in sorted({case.file for case in cases} - tests_own_rules):
        for folder, written in zip(Path(file).resolve().parents, (".", ".."), strict=False):
            if head_of(folder):
                yield (
                    f"{file} tests only shipped versions, and not the rule set in {folder.name}. "
                    f"To test that, write `rules: {written}` in the file, or give --rules."
                )
                break


def _for_lineage(cases: Sequence[Case], lineage: Sequence[str]) -> list[Case]:
    """Each scenario once, for the nearest version.

    The search ends at the first shipped version that gives any, since a scenario that leaves that version out in
    favour of an older one tests what has since changed.
    """
    shipped, nearest = shipped_names(), dict[tuple[str, str], str]()
    for name in lineage:
        for case in cases:
            if case.version == name:
                nearest.setdefault((case.file, case.title), name)
        if nearest and name in shipped:
            break
    return [case for case in cases if nearest.get((case.file, case.title)) == case.version]
