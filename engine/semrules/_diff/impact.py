"""What a change of rules does to the results for some data."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import partial
from math import lcm

from attrs import frozen

from semrules._diff.amounts import Amounts, Totals, change, differ, size
from semrules._diff.causes import Cause, Tracer
from semrules._diff.changes import Change
from semrules._diff.stream import side_by_side
from semrules._diff.suspects import Suspects
from semrules._errors import Fault, InputError
from semrules._records import Data
from semrules._rules.loading import RuleSet
from semrules._run import Run, plan
from semrules._time import cut_back, minutes, moment
from semrules._write.cells import time_text


@frozen
class Difference:
    unit_id: str
    period_start: datetime
    old: Amounts
    new: Amounts
    cause: Cause

    @property
    def change(self) -> Amounts:
        return change(self.old, self.new)


@frozen
class Runs:
    """Both versions, planned over one window. `notes` say what it took to compare like with like."""

    old: Run
    new: Run
    period: int
    notes: tuple[str, ...]


@frozen
class Impact:
    start: datetime
    end: datetime
    period: int
    notes: tuple[str, ...]
    totals: Totals
    units: Mapping[str, Totals]  # largest change first
    differences: tuple[Difference, ...]  # the largest, in order
    warnings: tuple[str, ...]


def plan_both(
    data: Data,
    old: RuleSet,
    new: RuleSet,
    *,
    day: date | None = None,
    start: date | None = None,
    end: date | None = None,
    units: Sequence[str] | None = None,
    assume: Mapping[str, str] | None = None,
    faults: Iterable[Fault] = (),
) -> Runs:
    """Both start at the same moment, since a version that had run for longer would know more of each unit's past."""
    planned = partial(plan, data, units=units, assume=assume, faults=list(faults))
    a, b = (planned(rules, day=day, start=start, end=end) for rules in (old, new))
    period, notes = lcm(a.period, b.period), []
    first = moment(-cut_back(-minutes(max(a.start, b.start)), period))
    last = moment(cut_back(minutes(min(a.end, b.end)), period))
    if {(run.start, run.end) for run in (a, b)} != {(first, last)}:
        spans = ", and ".join(
            f"the {side} version's from {time_text(run.start)} to {time_text(run.end)}"
            for side, run in (("old", a), ("new", b))
        )
        if last <= first:
            message = f"the versions' days share no whole period of {period} minutes: {spans}"
            raise InputError([Fault(message=message, hint="Give --from and --to as two times.")])
        notes.append(f"The days run differently: {spans}. Both were run over the time that they share.")
        a, b = (planned(rules, start=first, end=last) for rules in (old, new))
    if a.period != b.period:
        notes.append(
            f"The old version's periods last {a.period} minutes and the new one's {b.period}. "
            f"Each was run with its own, and they were added up into periods of {period}."
        )
    return Runs(a, b, period, tuple(notes))


def _warnings(old: Run, new: Run) -> tuple[str, ...]:
    a, b = old.warnings, new.warnings
    return tuple(
        text if text in a and text in b else f"In the {'old' if text in a else 'new'} version: {text}"
        for text in dict.fromkeys((*a, *b))
    )


def measure(
    runs: Runs, changes: Sequence[Change], *, top: int | None = None, advance: Callable[[], None] = lambda: None
) -> Impact:
    """Keeps each unit's totals, and the `top` largest differences."""
    old, new, period = runs.old, runs.new, runs.period
    books = {"old": old.rules._book, "new": new.rules._book}
    without = [side for side, book in books.items() if not book.table("acceptances").rows]
    suspects = Suspects(books["old"], books["new"], changes)
    tracers = defaultdict[str, Tracer](lambda: Tracer(suspects, period))
    units = defaultdict[str, Totals](Totals)
    kept: list[tuple[tuple[float, float], int, Difference]] = []
    for count, pair in enumerate(side_by_side(old, new, period, advance)):
        a, b = pair.old.amounts(period // old.period, not without), pair.new.amounts(period // new.period, not without)
        cause = tracers[pair.unit_id].see(pair, differ(a, b))
        if pair.old.quantities or pair.new.quantities:
            units[pair.unit_id].add(a, b, cause is not None)
        if cause:
            item = size(change(a, b)), -count, Difference(pair.unit_id, moment(pair.start), a, b, cause)
            (heapq.heappush if top is None or len(kept) < top else heapq.heappushpop)(kept, item)
    totals = Totals()
    for one in units.values():
        totals.include(one)
    notes = [f"The {side} version has no acceptances, so only Dispatch Quantities are compared." for side in without]
    return Impact(
        old.start,
        old.end,
        period,
        (*runs.notes, *notes),
        totals,
        dict(sorted(sorted(units.items()), key=lambda item: size(item[1].gross), reverse=True)),
        tuple(difference for _, _, difference in sorted(kept, reverse=True)),
        _warnings(old, new),
    )
