"""Compare each published Dispatch Quantity with our own."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from attrs import frozen

from semrules._input.published import Published
from semrules._results import DispatchQuantity
from semrules._run import Part
from semrules._time import cut_back, minutes, moment

AGREES, DIFFERS, NOT_COMPUTED, OTHER_PERIOD = "agrees", "differs", "not_computed", "other_period"
UNKNOWN_UNIT, NOT_PROFILED, NOT_PUBLISHED, NOT_CHOSEN = "unknown_unit", "not_profiled", "not_published", "not_chosen"
# The first four are rows that ought to agree. The rest are no part of the check.
CHECKED = (AGREES, DIFFERS, NOT_COMPUTED, OTHER_PERIOD)
OUTCOMES = (*CHECKED, UNKNOWN_UNIT, NOT_PROFILED, NOT_PUBLISHED, NOT_CHOSEN)

_PLACES = 9  # finer than any published figure, and coarser than floating-point dust
_SLACK = timedelta(seconds=1)  # some reports end a period at :29:59


@frozen
class Compared:
    """A published row beside ours. `difference_mwh` is ours less the published, and `note` is that of our row."""

    row: Published
    outcome: str
    ours_mwh: float | None = None
    difference_mwh: float | None = None
    note: str | None = None


@frozen
class RunScope:
    """What the run covers. With no `chosen` units, it covers all in the units table."""

    start: datetime
    end: datetime
    period: int
    listed: Collection[str]
    chosen: Collection[str]


def span(rows: Sequence[Published], period: int) -> tuple[datetime, datetime]:
    """The whole periods in which the rows start."""
    first, last = (cut_back(minutes(pick(row.period_start for row in rows)), period) for pick in (min, max))
    return moment(first), moment(last + period)


def _crowded(rows: Sequence[Published], length: timedelta) -> Iterator[tuple[str, datetime]]:
    """Rows with no end that lie so close together that their periods must be shorter than ours."""
    starts: dict[str, set[datetime]] = defaultdict(set)
    for row in rows:
        if row.end_time is None:
            starts[row.unit_id].add(row.period_start)
    for unit_id, times in starts.items():
        for one, other in pairwise(sorted(times)):
            if other - one < length:
                yield from ((unit_id, one), (unit_id, other))


def _fits(row: Published, period: int, crowded: Collection[tuple[str, datetime]]) -> bool:
    if minutes(row.period_start) % period:
        return False
    if row.end_time is None:
        return (row.unit_id, row.period_start) not in crowded
    return timedelta(0) <= timedelta(minutes=period) - (row.end_time - row.period_start) <= _SLACK


def _compared(row: Published, ours: DispatchQuantity | None, scope: RunScope, fits: bool, tolerance: float) -> Compared:
    if not scope.start <= row.period_start < scope.end or (scope.chosen and row.unit_id not in scope.chosen):
        return Compared(row, NOT_CHOSEN)
    if row.unit_id not in scope.listed:
        return Compared(row, UNKNOWN_UNIT)
    if row.quantity_mwh is None:
        return Compared(row, NOT_PUBLISHED)
    if not fits:
        return Compared(row, OTHER_PERIOD)
    if ours is None:
        return Compared(row, NOT_PROFILED)
    if ours.quantity_mwh is None:
        return Compared(row, NOT_COMPUTED, note=ours.note)
    difference = round(ours.quantity_mwh - row.quantity_mwh, _PLACES) + 0.0
    return Compared(row, AGREES if abs(difference) <= tolerance else DIFFERS, ours.quantity_mwh, difference, ours.note)


def compare(rows: Sequence[Published], parts: Iterable[Part], scope: RunScope, tolerance: float) -> list[Compared]:
    """Every row, with the largest differences first and the rest in their own order."""
    wanted = {(row.unit_id, row.period_start) for row in rows}
    ours = {
        key: found
        for part in parts
        for found in part.dispatch_quantities
        if (key := (found.unit_id, found.period_start)) in wanted
    }
    crowded = set(_crowded(rows, timedelta(minutes=scope.period)))
    found_rows = (
        _compared(row, ours.get((row.unit_id, row.period_start)), scope, _fits(row, scope.period, crowded), tolerance)
        for row in rows
    )
    return sorted(found_rows, key=lambda one: -abs(one.difference_mwh or 0))
