"""Rows of dispatch_quantities.csv, profiles.csv and acceptances.csv."""

from collections.abc import Iterator, Mapping, Sequence

from semrules._curves import DUST, Curve, clip
from semrules._profiling.chain import Link
from semrules._profiling.periods import Period
from semrules._profiling.volumes import Volumes, Window
from semrules._results import Acceptance, DispatchQuantity, ProfilePoint
from semrules._rounding import maybe_rounded, rounded
from semrules._time import HOUR, moment

_Values = tuple[int, float | None, float | None, float | None, float | None, str | None]  # from `band` to `note`


def note_of(lacking: Sequence[str]) -> list[str]:
    return [f"no_{name}" for name in lacking]


def quantity_row(
    unit_id: str, start: float, length: int, mwh: float | None, notes: Sequence[str], period: Period | None
) -> DispatchQuantity:
    quantity, average = (None, None) if mwh is None else (rounded(mwh), rounded(mwh * HOUR / length))
    if period is None:
        return DispatchQuantity(unit_id, moment(start), quantity, average, " ".join(notes) or None)
    return DispatchQuantity(
        unit_id,
        moment(start),
        quantity,
        average,
        " ".join(dict.fromkeys([*notes, *period.notes])) or None,
        period.mode,
        period.maximisation_flag,
        maybe_rounded(period.engineering_limit_mw),
        maybe_rounded(period.tolerance_over_mw),
        maybe_rounded(period.tolerance_under_mw),
    )


def corners(
    curve: Curve, start: float, end: float, steps: Mapping[float, str | None] | None = None
) -> Iterator[tuple[float, float | None, str | None]]:
    """Time, level and cause. A level of None opens a gap. Without `steps`, a step's cause is the next piece's."""
    time, level = start, None
    for t0, t1, v0, v1, why in curve:
        if t0 > time:
            yield time, None, None
        if t0 > time or level is None or abs(v0 - level) > DUST:
            yield t0, v0, why if steps is None else steps.get(t0)
        yield t1, v1, why
        time, level = t1, v1
    if time < end:
        yield time, None, None


def uninstructed_points(
    unit_id: str, curve: Curve, window: Window, steps: Mapping[float, str | None] | None
) -> Iterator[ProfilePoint]:
    for time, level, why in corners(clip(curve, window.start, window.end), window.start, window.end, steps):
        yield ProfilePoint(unit_id, "uninstructed", None, None, None, moment(time), maybe_rounded(level), why)


def acceptance_points(unit_id: str, link: Link, curve: Curve) -> Iterator[ProfilePoint]:
    effective = moment(link.time)
    for time, level, why in corners(curve, curve[0][0], curve[-1][1], {}) if curve else ():
        yield ProfilePoint(
            unit_id, "acceptance", link.code, link.combination, effective, moment(time), maybe_rounded(level), why
        )


def acceptance_rows(unit_id: str, measured: Sequence[Volumes], window: Window) -> list[Acceptance]:
    """By period, and then in the order of the chain, counting only the acceptances that have volume."""
    by_period: dict[int, list[Acceptance]] = {}
    for link, bands, amounts, unknown, _ in measured:
        lines: list[tuple[int, _Values]] = []
        for (period, index), (offered, bid) in sorted(amounts.items()):
            offered, bid = offered and rounded(offered / HOUR), bid and rounded(bid / HOUR)
            if (offered or bid) and period not in unknown:
                number, _, _, offer_price, bid_price = bands[index]
                lines.append(
                    (period, (number, offered, bid, maybe_rounded(offer_price), maybe_rounded(bid_price), None))
                )
        for period, lacking in unknown.items():
            lines.append((period, (1, None, None, None, None, " ".join(note_of(lacking)))))
        effective, latest = moment(link.time), None
        for period, values in lines:
            if period != latest:
                latest, rows = period, by_period.setdefault(period, [])
                start, place = moment(window.start + period * window.period), rows[-1].acceptance + 1 if rows else 1
            rows.append(Acceptance(unit_id, start, place, link.code, link.combination, effective, *values))
    return [row for period in sorted(by_period) for row in by_period[period]]
