"""Add up totals across units, from what each unit gave in a pass over the window."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from math import fsum
from operator import attrgetter
from typing import Any, Final, NamedTuple, TypeVar

from attrs import Factory, define

from semrules._formatting import some
from semrules._profiling.outputs import SettlementPeriod
from semrules._profiling.series import UnitTables
from semrules._profiling.totals import NO_RESULTS, NO_WHOLE_DAY, OF_UNIT, DayTotals, Figure, group_of
from semrules._profiling.unit import GeneratorUnit
from semrules._rules.functions import MissingError
from semrules._rules.outputs import reads_previous_period
from semrules._rules.totals import Total, adding_order, totals_of
from semrules._run.day import Part
from semrules._run.intake import Terms
from semrules._run.job import Carried, Job
from semrules._run.relevance import admit_sound_rows
from semrules._run.sources import InputSource, unpacked_rows
from semrules._run.window import Calendar, Slice, day_containing, day_start
from semrules._time import cut_back, round_up
from semrules._warnings import Incomplete

_K = TypeVar("_K")
_TAKE: Final[Mapping[str, Callable[[list[float]], float]]] = {"sum": fsum, "largest": max, "smallest": min}


class Contribution(NamedTuple):
    """What one unit puts into one total in one settlement period."""

    unit_id: str
    group: str | None  # None if it could be any
    figure: Figure


UnitContributions = Mapping[str, Sequence[Contribution]]  # by the total's name, with one for each period of a day
Members = dict[tuple[str, str | None], Mapping[str, Figure]]  # by total and group, then by unit


class UnitPass(NamedTuple):
    """One unit's contributions, by the start of each day. A day on which it is not profiled has an empty mapping."""

    unit_id: str
    days: Mapping[float, UnitContributions]  # a day on which it failed is left out


@define
class RunTotals:
    """A run's totals, as far as they have been added up."""

    explained: float | None = None  # the time for which `members` are kept
    days: dict[float, DayTotals] = Factory(dict)  # by the start of the run's day
    members: Members = Factory(dict)
    not_profiled: set[str] = Factory(set)
    regrouped: set[str] = Factory(set)  # within a day, under rules that read the previous period

    def warnings(self) -> Iterator[str]:
        if self.not_profiled:
            yield Incomplete(f"Totals across units leave out what is not profiled: {some(sorted(self.not_profiled))}.")
        if self.regrouped:
            yield (
                "Some units change their group within a day. What such a unit carries through previous_period is "
                f"still from its old group's totals: {some(sorted(self.regrouped))}."
            )

    def add(
        self,
        calendar: Calendar,
        day: Slice,
        total: Total,
        passed: Sequence[UnitPass],
        left_out: Mapping[str, UnitTables | None],
    ) -> None:
        """One total for one day, from every unit."""
        units = [_lacking(unit_id, tables, day, total) for unit_id, tables in left_out.items()]
        for unit_id, days in passed:
            if day.start not in days:
                units.append(_lacking(unit_id, None, day, total))
            elif days[day.start]:
                units.append(days[day.start][total.name])
            else:
                self.not_profiled.add(str(unit_id))
        if reads_previous_period(day.rules._compiled):
            self.regrouped.update(own[0].unit_id for own in units if len({one.group for one in own}) > 1)
        self._take(calendar, day, total, units)

    def _take(self, calendar: Calendar, day: Slice, total: Total, units: Sequence[Sequence[Contribution]]) -> None:
        starts, length = _period_starts(day), day.rules._compiled.clock.settlement_period
        groups = {one.group for own in units for one in own if one.group is not None}
        found: dict[str, list[Figure]] = {group: [] for group in groups}
        stretches = [range(len(starts))] if total.is_daily else [range(at, at + 1) for at in range(len(starts))]
        is_cut_short = total.is_daily and not _is_whole(calendar, starts.start, starts.stop)
        for indexes in stretches:
            by_group = _grouped((own[index] for own in units for index in indexes), lambda one: one.group)
            is_explained = self.explained is not None and (self.explained - starts.start) // length in indexes
            for group in groups:
                members = [*by_group[group], *by_group[None]]
                found[group] += [NO_WHOLE_DAY if is_cut_short else _taken(total, members)] * len(indexes)
                if is_explained:
                    by_unit = _grouped(members, lambda one: one.unit_id)
                    self.members[total.name, group] = {unit: _taken(total, by_unit[unit]) for unit in sorted(by_unit)}
        so_far = self.days[day.start].figures if day.start in self.days else {}
        figures = {(total.name, group): own for group, own in found.items()}
        self.days[day.start] = DayTotals(starts.start, length, {**so_far, **figures})


def _grouped(members: Iterable[Contribution], key: Callable[[Contribution], _K]) -> Mapping[_K, list[Contribution]]:
    grouped = defaultdict(list)
    for one in members:
        grouped[key(one)].append(one)
    return grouped


def _taken(total: Total, members: Sequence[Contribution]) -> Figure:
    """The same in whatever order the members come. Of several reasons for there being none, it is the first."""
    if notes := [one.figure for one in members if isinstance(one.figure, str)]:
        return min(notes)
    return _TAKE[total.take]([float(one.figure) for one in members]) if members else f"no_{total.name}"


def _period_starts(day: Slice) -> range:
    length = day.rules._compiled.clock.settlement_period
    return range(int(cut_back(day.start, length)), int(round_up(day.end, length)), length)


def _is_whole(calendar: Calendar, start: float, end: float) -> bool:
    """Whether a day begins at each of two times."""
    return all(day_start(calendar, day_containing(calendar, time)) == time for time in (start, end))


def passes_over(days: Sequence[Slice]) -> list[dict[float, list[Total]]]:
    """For each pass over all units, the totals that it adds up, by the start of each day."""
    passes = defaultdict[int, dict[float, list[Total]]](dict)
    for rules, own in groupby(days, attrgetter("rules._compiled")):
        # The first period may read an output that rests on any total of the rule set before.
        after = len(passes) if reads_previous_period(rules) else 0
        for day in own:
            for name, number in adding_order(rules).items():
                passes[after + number].setdefault(day.start, []).append(totals_of(rules)[name])
    return [passes[number] for number in sorted(passes)]


def contributions(job: Job[Any], carried: Carried) -> UnitPass:
    """The reducer of a pass. Its run must keep its stages."""
    days = job.settings[0].days
    if not job.is_listed:
        return UnitPass(job.unit_id, {day.start: {} for day in days})
    parts = carried.runs[0].parts
    return UnitPass(job.unit_id, {part.day.window.start: _of_day(job.unit_id, part) for part in parts if part.day})


def _of_day(unit_id: str, part: Part) -> UnitContributions:
    if part.stages is None:
        return {}
    periods = {period.facts.start: period for one in part.stages.quantities if (period := one.settlement_period)}
    return {
        name: [_contribution(unit_id, total, period) for period in periods.values()]
        for name, total in totals_of(part.stages.day.rules).items()
    }


def _contribution(unit_id: str, total: Total, period: SettlementPeriod) -> Contribution:
    group, value = group_of(total, period.facts.unit), period.sheet.values[total.of]
    if group is None:
        return Contribution(unit_id, None, _said_of(unit_id, f"no_{total.by}"))
    if value is None:
        value = _said_of(unit_id, min(period.sheet.lacks.get(total.of) or [f"no_{total.of}"]))
    return Contribution(unit_id, group, value)


def _said_of(unit_id: str, note: str) -> str:
    """A note that came from another total already names the unit at fault."""
    return note if OF_UNIT in note or note == NO_WHOLE_DAY else note + OF_UNIT + "_".join(unit_id.split())


def sound_tables(source: InputSource, terms: Terms, unit_id: str) -> UnitTables | None:
    """The sound rows of a unit that has faults, unless those put its own data in doubt."""
    unread = (fault._row for fault in source.faults if fault.unit_id == unit_id)
    if any(row is None or row.table in ("units", "readings") for row in unread):
        return None
    return admit_sound_rows(terms, unit_id, unpacked_rows(source, unit_id))[0]


def _lacking(unit_id: str, tables: UnitTables | None, day: Slice, total: Total) -> Sequence[Contribution]:
    """For a unit that has no results. Without its `tables`, it could be in any group."""
    starts = _period_starts(day)
    groups: list[str | None] = [None] * len(starts)
    if tables:
        unit = GeneratorUnit(day.rules._compiled, tables)
        with suppress(MissingError):
            groups = [group_of(total, unit.data_at(start).facts) for start in starts]
    return [Contribution(unit_id, group, _said_of(unit_id, NO_RESULTS)) for group in groups]
