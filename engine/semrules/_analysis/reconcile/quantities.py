"""Compare each published Dispatch Quantity with our own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from attrs import evolve

from semrules._analysis.reconcile.comparison import NOT_COMPUTED, ReconciledFigure, is_period, judged, set_aside
from semrules._analysis.reconcile.ours import Ours, UnitPeriod
from semrules._input.published import PublishedQuantity


def compare_quantities(rows: Sequence[PublishedQuantity], tolerance: float, ours: Ours) -> list[ReconciledFigure]:
    length = timedelta(minutes=ours.period)
    crowded = set(_crowded(rows, length))

    def fits(row: PublishedQuantity) -> bool:
        if row.end_time is None and (row.unit_id, row.period_start) in crowded:
            return False
        return is_period(row.period_start, row.end_time or row.period_start + length, ours.period)

    return [_compared(row, ours, fits(row), tolerance) for row in rows]


def _crowded(rows: Sequence[PublishedQuantity], length: timedelta) -> Iterator[UnitPeriod]:
    """Rows with no end that lie so close together that their periods must be shorter than ours."""
    starts: dict[str, set[datetime]] = defaultdict(set)
    for row in rows:
        if row.end_time is None:
            starts[row.unit_id].add(row.period_start)
    for unit_id, times in starts.items():
        for one, other in pairwise(sorted(times)):
            if other - one < length:
                yield from ((unit_id, one), (unit_id, other))


def _compared(published: PublishedQuantity, ours: Ours, fits: bool, tolerance: float) -> ReconciledFigure:
    row = ReconciledFigure(
        unit_id=published.unit_id,
        unit_type=ours.unit_types.get(published.unit_id),
        period_start=published.period_start,
        outcome=NOT_COMPUTED,
        published_mwh=published.quantity_mwh,
        source=published.source,
    )
    if aside := set_aside(row, ours, is_published=published.quantity_mwh is not None, fits=fits):
        return aside
    quantity = ours.periods[row.unit_id, row.period_start].quantity
    row = evolve(row, note=quantity.note)
    return row if quantity.quantity_mwh is None else judged(row, quantity.quantity_mwh, tolerance)
