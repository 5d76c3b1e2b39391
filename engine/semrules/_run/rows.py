"""What the stages returned, as rows of dispatch_quantities.csv, profiles.csv, acceptances.csv and imbalances.csv."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from semrules._curves import DUST, Curve, clip
from semrules._profiling.balance import PeriodImbalance
from semrules._profiling.day import UnitDay
from semrules._profiling.pipeline import ProfiledDay
from semrules._profiling.quantities import PeriodQuantity
from semrules._profiling.volumes import AcceptedVolumes
from semrules._results import Acceptance, DispatchQuantity, Imbalance, ProfilePoint
from semrules._rounding import maybe_rounded, rounded
from semrules._time import HOUR, moment

_UNEXPLAINED = "Unexplained: no row of the balance table accounts for the whole of this difference."
_UNCHECKED = "The row gives no size, so this cause is not checked."


def quantity_rows(profiled: ProfiledDay) -> tuple[DispatchQuantity, ...]:
    unit_id, length = profiled.day.unit.unit_id, profiled.day.window.period
    return tuple([_quantity_row(unit_id, quantity, length) for quantity in profiled.quantities])


def _quantity_row(unit_id: str, quantity: PeriodQuantity, length: int) -> DispatchQuantity:
    mwh, period = quantity.mwh, quantity.settlement_period
    area, average = (None, None) if mwh is None else (rounded(mwh), rounded(mwh * HOUR / length))
    note = " ".join(dict.fromkeys(quantity.notes)) if quantity.notes else None
    if period is None:
        return DispatchQuantity(unit_id, moment(quantity.start), area, average, note)
    return DispatchQuantity(
        unit_id=unit_id,
        period_start=moment(quantity.start),
        quantity_mwh=area,
        average_mw=average,
        note=note,
        mode=period.mode,
        maximisation_flag=period.maximisation_flag,
        engineering_limit_mw=maybe_rounded(period.facts.results["engineering_limit_mw"]),
        tolerance_over_mw=maybe_rounded(period.facts.results["tolerance_over_mw"]),
        tolerance_under_mw=maybe_rounded(period.facts.results["tolerance_under_mw"]),
    )


def step_causes(profiled: ProfiledDay) -> dict[float, str | None] | None:
    """The row behind each step of a unit that ramps. For one that does not, a step's cause is the next piece's."""
    if not profiled.day.data.profiling.ramps:
        return None
    return {ahead.time: ahead.cause for _, ahead in profiled.uninstructed.steps()}


def corners(
    curve: Curve, start: float, end: float, steps: Mapping[float, str | None] | None = None
) -> Iterator[tuple[float, float | None, str | None]]:
    """The time, level and cause of each corner of a curve. A level of None opens a gap."""
    time, level = start, None
    for piece in curve:
        if piece.start > time:
            yield time, None, None
        if piece.start > time or level is None or abs(piece.start_level - level) > DUST:
            yield piece.start, piece.start_level, piece.cause if steps is None else steps.get(piece.start)
        yield piece.end, piece.end_level, piece.cause
        time, level = piece.end, piece.end_level
    if time < end:
        yield time, None, None


def profile_points(profiled: ProfiledDay) -> tuple[ProfilePoint, ...]:
    unit_id, (start, end, _) = profiled.day.unit.unit_id, profiled.day.window
    points = [
        ProfilePoint(unit_id, "uninstructed", None, None, None, moment(time), maybe_rounded(level), cause)
        for time, level, cause in corners(
            clip(profiled.uninstructed.curve, start, end), start, end, step_causes(profiled)
        )
    ]
    for volumes in profiled.volumes:
        if curve := volumes.departure:
            code, combination = volumes.acceptance.code, volumes.acceptance.combination
            effective = moment(volumes.acceptance.time)
            points += [
                ProfilePoint(
                    unit_id, "acceptance", code, combination, effective, moment(time), maybe_rounded(mw), cause
                )
                for time, mw, cause in corners(curve, curve[0].start, curve[-1].end, {})
            ]
    return tuple(points)


def acceptance_rows(day: UnitDay, measured: Sequence[AcceptedVolumes]) -> tuple[Acceptance, ...]:
    """By period, and then in the order of the chain, numbering only the acceptances that have volume."""
    by_period: dict[int, list[Acceptance]] = defaultdict(list)
    for volumes in measured:
        numbers: dict[int, int] = {}  # this acceptance's, in each period
        for period, band_index in _cells(volumes):
            earlier = by_period[period]
            number = numbers.get(period) or (earlier[-1].acceptance + 1 if earlier else 1)
            if row := _acceptance_row(day, volumes, period, band_index, number):
                numbers[period] = number
                earlier.append(row)
    return tuple([row for period in sorted(by_period) for row in by_period[period]])


def _cells(volumes: AcceptedVolumes) -> list[tuple[int, int]]:
    """Each period and band that may need a row. A period whose volume is unknown has one."""
    known = [cell for cell in volumes.offer.mwh.keys() | volumes.bid.mwh.keys() if cell[0] not in volumes.unknown]
    return sorted([*known, *((period, 0) for period in volumes.unknown)])


def _acceptance_row(
    day: UnitDay, volumes: AcceptedVolumes, period: int, band_index: int, number: int
) -> Acceptance | None:
    acceptance, band, lacking = volumes.acceptance, volumes.bands[band_index], volumes.unknown.get(period)
    known = lacking is None
    offered = rounded(volumes.offer.mwh.get((period, band_index), 0.0))
    bid = rounded(volumes.bid.mwh.get((period, band_index), 0.0))
    if known and not offered and not bid:
        return None
    return Acceptance(
        unit_id=day.unit.unit_id,
        period_start=moment(day.window.start_of(period)),
        acceptance=number,
        code=acceptance.code,
        combination_code=acceptance.combination,
        effective_time=moment(acceptance.time),
        band=band.number if known else 1,
        offer_mwh=offered if known else None,
        bid_mwh=bid if known else None,
        offer_price=maybe_rounded(band.offer_price) if known else None,
        bid_price=maybe_rounded(band.bid_price) if known else None,
        note=None if lacking is None else " ".join(f"no_{name}" for name in lacking),
    )


def imbalance_rows(profiled: ProfiledDay) -> tuple[Imbalance, ...]:
    return tuple(_imbalance_row(profiled.day.unit.unit_id, imbalance) for imbalance in profiled.imbalances)


def _imbalance_row(unit_id: str, imbalance: PeriodImbalance) -> Imbalance:
    causes = [row.says if row.action.accounts_for else f"{row.says} {_UNCHECKED}" for row in imbalance.causes]
    return Imbalance(
        unit_id=unit_id,
        period_start=moment(imbalance.start),
        fpn_mwh=rounded(imbalance.baseline_mwh),
        accepted_mwh=rounded(imbalance.accepted_mwh),
        quantity_mwh=rounded(imbalance.quantity_mwh),
        difference_mwh=rounded(imbalance.difference_mwh),
        rule=imbalance.causes[0].ref if imbalance.causes else None,
        cause=" ".join(causes) or _UNEXPLAINED,
    )
