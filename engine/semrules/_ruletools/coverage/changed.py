"""Narrow coverage to the rows that a proposal changes."""

from pathlib import Path

from attrs import evolve, fields_dict

from semrules._formatting import shown_path
from semrules._rules.loading import RuleSet
from semrules._rules.ruleset import Clock, CompiledRules
from semrules._ruletools.coverage.measure import Coverage
from semrules._ruletools.diff.changes import Change, compare, rows_touched
from semrules._shipped import rules_folder


def _rows_touched(change: Change, compiled: CompiledRules) -> list[str]:
    return [row.ref for row in rows_touched(change, compiled)] if change.new else []


def _changes(old: RuleSet, new: RuleSet) -> list[Change]:
    return [change for change in compare(old, new) if change.kind != "reworded" or "unreachable" in change.fields]


def changed_refs(old: RuleSet, new: RuleSet) -> set[str]:
    """What changed, and the rows that it bears on."""
    return {ref for change in _changes(old, new) for ref in (change.ref, *_rows_touched(change, new._compiled))}


def changed_only(coverage: Coverage, old: RuleSet, new: RuleSet) -> Coverage:
    """A marked item that fired still fails, changed or not: a change elsewhere is how it would come to."""
    rows, unmeasured, changes = set[str](), [], _changes(old, new)
    for change in changes:
        rows.update(touched := _rows_touched(change, new._compiled))
        if not touched or (change.table == "parameters" and change.id in fields_dict(Clock)):
            unmeasured.append(f"{change.ref} ({change.kind})")
    folder = Path(old._compiled.text.file).parent
    return evolve(
        coverage,
        items=tuple(item for item in coverage.items if item.rule in rows),
        since=old.name,
        since_folder=None if folder.parent == rules_folder() else shown_path(str(folder)),
        removed=tuple(change.ref for change in changes if change.kind == "removed" and change.is_of_a_row),
        unmeasured=tuple(unmeasured),
    )
