"""One unit's rows under two versions, cut into the same periods."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from attrs import define, field

from semrules._results import Acceptance, Decision, DispatchQuantity, ProfilePoint
from semrules._ruletools.diff.amounts import Amounts, amounts_of, total
from semrules._run import Part
from semrules._run.job import Carried, Job
from semrules._run.unit import UnitRun
from semrules._time import moment


@define
class PeriodRows:
    """One version's rows for one unit and one of the periods compared."""

    periods: list[DispatchQuantity] = field(factory=list)
    acceptances: list[Acceptance] = field(factory=list)
    decisions: list[Decision] = field(factory=list)
    profiles: list[tuple[ProfilePoint, ...]] = field(factory=list)  # of each day that the period touches
    has_baseline: bool = True

    def amounts(self, periods: int, with_acceptances: bool) -> Amounts:
        """`periods` is how many of the version's own periods make up the one compared."""
        if len(self.periods) != periods:
            return Amounts()
        quantity = total(row.quantity_mwh for row in self.periods)
        return amounts_of(quantity, self.acceptances if with_acceptances and self.has_baseline else None)


class PeriodPair(NamedTuple):
    start: float
    old: PeriodRows
    new: PeriodRows


def _by_period(
    parts: Sequence[Part], has_baseline: bool, starts: Sequence[datetime], end: datetime
) -> list[PeriodRows]:
    slots = [PeriodRows(has_baseline=has_baseline) for _ in starts]
    for part in parts:
        for row in part.dispatch_quantities:
            slot = slots[bisect_right(starts, row.period_start) - 1]
            slot.periods.append(row)
            if not slot.profiles or slot.profiles[-1] is not part.profiles:
                slot.profiles.append(part.profiles)
        for accepted in part.acceptances:
            slot = slots[bisect_right(starts, accepted.period_start) - 1]
            slot.acceptances.append(accepted)
            slot.has_baseline = True  # or it needs none, since the input gives its acceptances
        for decision in part.decisions:
            if decision.effective_time < end:  # history goes with the first period
                slots[max(bisect_right(starts, decision.effective_time) - 1, 0)].decisions.append(decision)
    return slots


def side_by_side(job: Job[Any], carried: Carried, period: int) -> Iterator[PeriodPair]:
    """In order of time."""
    times = [float(time) for time in range(int(job.span.start), int(job.span.end), period)]
    starts, end, slots = list(map(moment, times)), moment(job.span.end), []
    for settings, run in zip(job.settings, carried.runs, strict=True):
        has_baseline = (
            isinstance(run.unit, UnitRun) and not run.unit.failed and run.unit.has_baseline(settings.days[-1])
        )
        slots.append(_by_period(run.parts, has_baseline, starts, end))
    old, new = slots
    return map(PeriodPair, times, old, new)
