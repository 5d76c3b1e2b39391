"""How often each change decided something on the data, and why not where it never did."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from attrs import frozen

from semrules._formatting import some
from semrules._rules.compiler import facts_shown
from semrules._rules.ruleset import CompiledRules
from semrules._rules.vocabulary.motion import TRAJECTORIES
from semrules._ruletools.diff.changes import Change, rows_touched
from semrules._ruletools.diff.idle import other_command, overwriters, why_idle
from semrules._ruletools.diff.normal import WORDING
from semrules._ruletools.diff.usage import Usage

UsageByUnit = Mapping[str, Usage]
_CONDITION_KEYS = {"match", "when", "look_back", "skipped_before_window"}


@frozen
class Activity:
    """What one change did on the data. A count is None for a version that lacks the row or declaration."""

    old: int | None
    new: int | None
    units: tuple[str, ...]  # for which it decided something, in either version
    differing_units: tuple[str, ...]  # those of them whose results differ, whichever change made them
    why_not: str | None  # why it decided nothing in the new version or, if it was removed, in the old
    picks_as_before: bool  # only its condition was edited, and for each unit it decided as often as it did
    overwritten_by: tuple[str, ...]  # the later rows that may have undone it, if no result differs
    in_other_version: int = 0  # with no count of its own: that of its rows, in the version where they ran without it

    @property
    def decided(self) -> int:
        """The new version's count, or else the old one's: a change that stops a row from applying has acted too."""
        return self.new or self.old or self.in_other_version

    @property
    def has_stopped(self) -> bool:
        """Whether both versions have it, and it decided something only in the old one."""
        return self.new == 0 and bool(self.old)


def activity_of(
    change: Change, versions: Sequence[CompiledRules], usage: Sequence[UsageByUnit], differing: Collection[str]
) -> Activity:
    """`versions` and `usage` are the old one's and the new one's."""
    old = _counts(change, versions[0], usage[0]) if change.old else None
    new = _counts(change, versions[1], usage[1]) if change.new else None
    switched = [] if old or new else list(_switched_rows(change, versions, usage))
    units = tuple(sorted({*(old or ()), *(new or ()), *(unit_id for row in switched for unit_id in row.counts)}))
    latest, counts = (1, new) if change.new else (0, old)
    why_not = " ".join(f"It bears on {row.ref}, which ran only in the {row.version} version." for row in switched)
    differing_units = tuple(unit_id for unit_id in units if unit_id in differing)
    in_vain = versions[1].rows[change.ref] if new and change.is_of_a_row and not differing_units else None
    return Activity(
        old=None if old is None else sum(old.values()),
        new=None if new is None else sum(new.values()),
        units=units,
        differing_units=differing_units,
        why_not=None if counts else why_not or _why_not(change, versions[latest], list(usage[latest].values())),
        picks_as_before=bool(new) and new == old and _is_of_a_condition(change),
        overwritten_by=overwriters(versions[1], in_vain, list(usage[1].values())) if in_vain else (),
        in_other_version=sum(sum(row.counts.values()) for row in switched),
    )


class _SwitchedRow(NamedTuple):
    """A row that decided something in one version, and nothing in the other."""

    ref: str
    version: str  # in which it did
    counts: Mapping[str, int]  # by unit


def _switched_rows(
    change: Change, versions: Sequence[CompiledRules], usage: Sequence[UsageByUnit]
) -> Iterator[_SwitchedRow]:
    """For a declaration whose rows never ran: those that did run without it. It may be what stops them applying."""
    if not change.is_declaration:
        return
    for version, rules, other in (("old", versions[1], usage[0]), ("new", versions[0], usage[1])):
        for row in rows_touched(change, rules):
            if counts := {unit_id: own.decided[row.ref] for unit_id, own in other.items() if own.decided[row.ref]}:
                yield _SwitchedRow(row.ref, version, counts)


def _is_of_a_condition(change: Change) -> bool:
    edited = set(change.fields).difference(WORDING)
    return bool(edited) and edited <= _CONDITION_KEYS


def _counts(change: Change, rules: CompiledRules, usage: UsageByUnit) -> dict[str, int]:
    """For each unit that has any."""
    rows, counts = rows_touched(change, rules), {}
    for unit_id, own in usage.items():
        if count := sum(own.decided[row.ref] for row in rows) + (_read_by_engine(change, rules, own) or 0):
            counts[unit_id] = count
    return counts


def _read_by_engine(change: Change, rules: CompiledRules, usage: Usage) -> int | None:
    """How often the engine used something that needs no row to act. None for anything else."""
    if change.table in ("outputs", "totals") and change.id in facts_shown(rules):
        return usage.periods
    match change.ref.removeprefix("parameters/"):
        case "time_zone" | "day_start" | "settlement_period":
            return usage.periods
        case "trading_day_start":
            return usage.dated_days
        case "time_resolution":
            return sum(count for seen, count in usage.instructions.items() if _is_real(rules, seen.name))
        case "arrival_rounding":
            movers = [*rules.table(TRAJECTORIES).rows, *(row for row in rules.rows.values() if "move" in row.keys)]
            return sum(usage.decided[row.ref] for row in movers)
    return None


def _is_real(rules: CompiledRules, name: str) -> bool:
    return name in rules.codes and not rules.codes[name].pseudo


def _why_not(change: Change, rules: CompiledRules, units: Sequence[Usage]) -> str:
    rows = rows_touched(change, rules)
    if change.is_of_a_row:
        return why_idle(rules, rows[0], units)
    if not rows and _read_by_engine(change, rules, Usage()) is not None:
        return "The engine reads it, but the data has nothing that it acts on."
    if not rows:
        return "No row uses it." if change.is_declaration else "The table has no rows."
    consulted = [row for row in rows if not other_command(rules, row)]
    if not consulted:
        commands = " and ".join(sorted({f"`semrules {other_command(rules, row)}`" for row in rows}))
        return f"It bears only on rows for {commands}, which profiling never consults."
    if len(consulted) > 1:
        first, *others = (why_idle(rules, row, units) for row in consulted)
        shared = f" Each has the same reason. {first}" if set(others) == {first} else ""
        return f"None of the rows that it bears on ran: {some([row.ref for row in consulted], 4)}.{shared}"
    return f"It bears on {consulted[0].ref}, which never ran. {why_idle(rules, consulted[0], units)}"
