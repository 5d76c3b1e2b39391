"""One unit's rows under two versions, cut into the same periods."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from attrs import define, field

from semrules._analysis.amounts import Amounts, amounts_of, differ, total
from semrules._profiling.pseudo import PseudoOutcome
from semrules._results import Acceptance, Decision, DispatchQuantity, ProfilePoint
from semrules._ruletools.diff.currency import unconverted_currency
from semrules._ruletools.diff.pairing import DecisionPair, paired
from semrules._run.day import Part
from semrules._run.decisions import pseudo_decision
from semrules._run.job import Carried, Job
from semrules._run.unit import UnitRun
from semrules._time import moment


@define
class PeriodRows:
    """One version's rows for one unit and one of the periods compared."""

    periods: list[DispatchQuantity] = field(factory=list)
    acceptances: list[Acceptance] = field(factory=list)
    profiles: list[Sequence[ProfilePoint]] = field(factory=list)  # of each day that the period touches
    has_baseline: bool = True
    in_euro: bool = True
    lacking: set[str] = field(factory=set)  # the outputs that a row could not work out

    def amounts(self, periods: int, with_acceptances: bool) -> Amounts:
        """`periods` is how many of the version's own periods make up the one compared."""
        if len(self.periods) != periods:
            return Amounts()
        quantity = total(row.quantity_mwh for row in self.periods)
        amounts = amounts_of(quantity, self.acceptances if with_acceptances and self.has_baseline else None)
        return amounts if self.in_euro else amounts._replace(money=None)

    def volumes_of(self, acceptance: tuple[str, datetime]) -> Amounts:
        return amounts_of(None, [row for row in self.acceptances if _named(row) == acceptance])._replace(money=None)


def _named(row: Acceptance) -> tuple[str, datetime]:
    return row.combination_code or row.code, row.effective_time


class PeriodPair(NamedTuple):
    start: float
    old: PeriodRows
    new: PeriodRows
    decisions: Sequence[DecisionPair]

    def is_shared_differently(self) -> bool:
        """Whether some acceptance has other volumes, whatever the period's totals."""
        if self.old.acceptances == self.new.acceptances:
            return False
        every = set(map(_named, (*self.old.acceptances, *self.new.acceptances)))
        return any(differ(self.old.volumes_of(one), self.new.volumes_of(one)) for one in every)


def _by_period(parts: Sequence[Part], has_baseline: bool, starts: Sequence[datetime]) -> list[PeriodRows]:
    slots = [PeriodRows(has_baseline=has_baseline) for _ in starts]
    for part in parts:
        for row in part.dispatch_quantities:
            slot = slots[bisect_right(starts, row.period_start) - 1]
            slot.periods.append(row)
            if not slot.profiles or slot.profiles[-1] is not part.profiles:
                slot.profiles.append(part.profiles)
        for quantity in part.stages.quantities if part.stages else ():
            if period := quantity.settlement_period:
                slot = slots[bisect_right(starts, moment(quantity.start)) - 1]
                slot.lacking.update(period.sheet.lacks, *(band.sheet.lacks for band in period.bands))
        in_euro = unconverted_currency(part) is None
        for accepted in part.acceptances:
            slot = slots[bisect_right(starts, accepted.period_start) - 1]
            slot.acceptances.append(accepted)
            slot.has_baseline = True  # or it needs none, since the input gives its acceptances
            slot.in_euro = in_euro
    return slots


def _decisions(parts: Sequence[Part], end: datetime) -> Iterator[Decision]:
    """Those before the end, and the pseudo instructions that are due after it, since one may have moved there."""
    yield from (row for part in parts for row in part.decisions if row.effective_time < end)
    if parts and (last := parts[-1].stages) and last.timeline:
        due_later = (pseudo for pseudo in last.timeline.next_state.pending if moment(pseudo.time) >= end)
        yield from (pseudo_decision(last.day, PseudoOutcome(pseudo, "pending", pseudo.rule)) for pseudo in due_later)


def _decisions_by_period(carried: Carried, starts: Sequence[datetime], end: datetime) -> list[list[DecisionPair]]:
    """An entry that moved is in both its periods. If the later is in the next span, the earlier is carried to it."""
    old, new = (list(_decisions(run.parts, end)) for run in carried.runs)
    for pair in carried.memory.get("moved", ()):
        (old if pair.instruction is pair.old else new).append(pair.instruction)
    slots: list[list[DecisionPair]] = [[] for _ in starts]
    carried.memory["moved"] = []
    for pair in paired(old, new):
        times = [row.effective_time for row in pair if row and row.effective_time < end]
        if pair.moved and len(times) == 1:
            carried.memory["moved"].append(pair)
        # History goes with the first period.
        for index in {max(bisect_right(starts, time) - 1, 0) for time in times}:
            slots[index].append(pair)
    return slots


def side_by_side(job: Job[Any], carried: Carried, period: int) -> Iterator[PeriodPair]:
    """In order of time."""
    times = [float(time) for time in range(int(job.span.start), int(job.span.end), period)]
    starts, slots = list(map(moment, times)), []
    for settings, run in zip(job.settings, carried.runs, strict=True):
        has_baseline = (
            isinstance(run.unit, UnitRun) and not run.unit.failed and run.unit.has_baseline(settings.days[-1])
        )
        slots.append(_by_period(run.parts, has_baseline, starts))
    old, new = slots
    return map(PeriodPair, times, old, new, _decisions_by_period(carried, starts, moment(job.span.end)))
