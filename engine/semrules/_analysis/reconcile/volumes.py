"""Compare published acceptance volumes, and their prices, with our own.

SEMO's report gives no acceptance number or band, so rows cannot be paired. Totals are compared: those of each unit's
offers and bids in a period, and then the part of each at each price.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from math import ceil, fsum
from typing import Final, NamedTuple

from attrs import evolve

from semrules._analysis.reconcile.comparison import (
    AGREES,
    NO_OFFERS,
    NOT_COMPUTED,
    NOT_PUBLISHED,
    ReconciledFigure,
    Side,
    is_period,
    judged,
    set_aside,
    tidy,
)
from semrules._analysis.reconcile.ours import Ours, UnitPeriod
from semrules._input.published import PublishedVolume
from semrules._results import Acceptance

PRICE_PLACES: Final = 2  # as SEMO publishes them
_SIDES: Final[tuple[Side, ...]] = ("offer", "bid")


class _Volume(NamedTuple):
    """Some energy on one side, at a price if that is known."""

    mwh: float
    price: float | None


def usual_length(rows: Sequence[PublishedVolume]) -> int:
    """The minutes in most of the rows' periods."""
    lengths = Counter(ceil((row.end_time - row.period_start) / timedelta(minutes=1)) for row in rows)
    return lengths.most_common(1)[0][0]


def compare_volumes(rows: Sequence[PublishedVolume], tolerance: float, ours: Ours) -> list[ReconciledFigure]:
    """The report lists all that was accepted, so a unit that it names has no volume in its other periods."""
    by_period = defaultdict[UnitPeriod, list[PublishedVolume]](list)
    for row in rows:
        by_period[row.unit_id, row.period_start].append(row)
    named = {row.unit_id for row in rows}
    covered = {row.period_start for row in rows if is_period(row.period_start, row.end_time, ours.period)}
    only_ours = [
        (unit_id, start)
        for (unit_id, start), own in ours.periods.items()
        if start in covered and any(unit_id in named or row.offer_mwh or row.bid_mwh for row in own.acceptances or ())
    ]
    return [
        comparison
        for key in dict.fromkeys([*by_period, *only_ours])
        for comparison in _of_period(key, by_period.get(key, ()), ours, key[0] in named, tolerance)
    ]


def _of_period(
    key: UnitPeriod, rows: Sequence[PublishedVolume], ours: Ours, is_named: bool, tolerance: float
) -> Iterator[ReconciledFigure]:
    unit_id, start = key
    whole = ReconciledFigure(
        unit_id=unit_id,
        unit_type=ours.unit_types.get(unit_id),
        period_start=start,
        outcome=NOT_COMPUTED,
        source=rows[0].source if rows else None,
    )
    is_published = is_named and all(row.volume_mwh is not None for row in rows)
    fits = all(is_period(start, row.end_time, ours.period) for row in rows)
    if aside := set_aside(whole, ours, is_published=is_published, fits=fits):
        yield aside
        return
    accepted = ours.periods[key].acceptances
    if accepted is None:
        yield evolve(whole, note="no_acceptances")
    elif unknown := [row for row in accepted if row.offer_mwh is None or row.bid_mwh is None]:
        yield evolve(whole, note=unknown[0].note)
    else:
        for side in _SIDES:
            published = [row for row in rows if row.volume_mwh and (row.volume_mwh > 0) == (side == "offer")]
            row = evolve(whole, side=side, source=published[0].source if published else None)
            theirs = [_Volume(one.volume_mwh or 0, one.price) for one in published]
            yield from _of_side(row, theirs, _our_volumes(accepted, side), tolerance)


def _our_volumes(accepted: Sequence[Acceptance], side: Side) -> list[_Volume]:
    if side == "offer":
        return [_Volume(row.offer_mwh, row.offer_price) for row in accepted if row.offer_mwh]
    return [_Volume(row.bid_mwh, row.bid_price) for row in accepted if row.bid_mwh]


def _of_side(
    row: ReconciledFigure, theirs: Sequence[_Volume], own: Sequence[_Volume], tolerance: float
) -> Iterator[ReconciledFigure]:
    if not theirs and not own:
        return
    yield (total := _totalled(row, theirs, own, tolerance))
    if total.outcome != AGREES:  # a wrong volume would show again at its price, and hide the wrong prices
        return
    prices = sorted({price for one in (*theirs, *own) if (price := _cents(one)) is not None})
    for price in prices:
        theirs_at, own_at = ([one for one in side if _cents(one) == price] for side in (theirs, own))
        at_price = _totalled(evolve(row, price=price), theirs_at, own_at, tolerance)
        if any(one.price is None for one in own):
            yield evolve(row, price=price, published_mwh=at_price.published_mwh, outcome=NO_OFFERS)
        elif any(one.price is None for one in theirs):
            yield evolve(row, price=price, outcome=NOT_PUBLISHED)
        else:
            yield at_price


def _cents(volume: _Volume) -> float | None:
    return None if volume.price is None else round(volume.price, PRICE_PLACES)


def _totalled(
    row: ReconciledFigure, theirs: Sequence[_Volume], own: Sequence[_Volume], tolerance: float
) -> ReconciledFigure:
    """Each published row was rounded on its own, so the tolerance applies to each."""
    published, ours = (tidy(fsum(one.mwh for one in side)) for side in (theirs, own))
    return judged(evolve(row, published_mwh=published), ours, tolerance * max(1, len(theirs)))
