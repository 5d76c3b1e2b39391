"""What the stages returned, as rows of dispatch_quantities.csv, profiles.csv, acceptances.csv and imbalances.csv."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from semrules._curves import DUST, Curve, clip
from semrules._profiling.balance import BalanceFailure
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
        code, combination = volumes.acceptance.code, volumes.acceptance.combination
        effective = moment(volumes.acceptance.time)
        for period, lines in _lines_by_period(volumes).items():
            rows, start = by_period[period], moment(day.window.start_of(period))
            number = rows[-1].acceptance + 1 if rows else 1
            for line in lines:
                rows.append(Acceptance(day.unit.unit_id, start, number, code, combination, effective, *line))
    return tuple([row for period in sorted(by_period) for row in by_period[period]])


# The columns from `band` to `note`.
_Line = tuple[int, float | None, float | None, float | None, float | None, str | None]


def _lines_by_period(volumes: AcceptedVolumes) -> dict[int, list[_Line]]:
    """A line for each band that has volume, or just one for a period whose volume is unknown."""
    offers, bids = volumes.offer.mwh, volumes.bid.mwh
    lines: dict[int, list[_Line]] = defaultdict(list)
    for cell in sorted({*offers, *bids}):
        offered = rounded(offers[cell]) if cell in offers else 0.0
        bid = rounded(bids[cell]) if cell in bids else 0.0
        if offered or bid:
            period, index = cell
            band = volumes.bands[index]
            prices = maybe_rounded(band.offer_price), maybe_rounded(band.bid_price)
            lines[period].append((band.number, offered, bid, *prices, None))
    for period, lacking in volumes.unknown.items():
        lines[period] = [(1, None, None, None, None, " ".join(f"no_{name}" for name in lacking))]
    return lines


def imbalance_rows(profiled: ProfiledDay) -> tuple[Imbalance, ...]:
    return tuple(_imbalance_row(profiled.day.unit.unit_id, imbalance) for imbalance in profiled.imbalances)


def _imbalance_row(unit_id: str, imbalance: BalanceFailure) -> Imbalance:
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
