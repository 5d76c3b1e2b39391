"""Accepted volumes: the area between each profile and the one before it, by period and band (F.2.1.5 and F.2.1.6)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from semrules._curves import DUST, Curve, Piece, clip, covers, gaps, joined, periods_over, uncrossed
from semrules._profiling.bands import Band, bands_for
from semrules._profiling.chain import BidOfferAcceptance, codes_of
from semrules._profiling.closing import InstructionProfile, same_from
from semrules._profiling.day import UnitDay, Window
from semrules._profiling.technical_data import TechnicalData
from semrules._profiling.unit import GeneratorUnit, once_per_unit
from semrules._rules.ruleset import Row
from semrules._rules.vocabulary.facts import Codes
from semrules._rules.vocabulary.quantities import VOLUMES, Measurement, SideFacts, VolumeFacts
from semrules._time import HOUR

Areas = Sequence[tuple[Piece, Piece]]  # matching pieces of the curve measured from and the one measured to
PeriodAndBand = tuple[int, int]  # the index of each


class SideVolumes(NamedTuple):
    """The Accepted Offer Quantities of one acceptance, or its Accepted Bid Quantities, which are negative."""

    mwh: Mapping[PeriodAndBand, float]
    areas: Areas = ()  # that were measured, even where the volume is then too small to count
    rule: str | None = None  # the row of the volumes table, if it had anything to measure


class AcceptedVolumes(NamedTuple):
    """The volumes of one acceptance within the window."""

    acceptance: BidOfferAcceptance
    bands: Sequence[Band]
    price_rules: tuple[str, ...]
    offer: SideVolumes
    bid: SideVolumes
    unknown: Mapping[int, Sequence[str]]  # for the index of a period, the inputs that it lacks
    departure: Curve  # its profile, from where it leaves the one before to where it rejoins it


_NO_VOLUME = SideVolumes({})


def measure_volumes(day: UnitDay, profiles: Sequence[InstructionProfile]) -> tuple[AcceptedVolumes, ...]:
    """The acceptances that leave the profile before them within the window, or that may do so."""
    measured = (
        _measure(day, previous, profile) for previous, profile in zip((None, *profiles), profiles, strict=False)
    )
    return tuple(volumes for volumes in measured if volumes)


def _measure(day: UnitDay, previous: InstructionProfile | None, profile: InstructionProfile) -> AcceptedVolumes | None:
    acceptance, window = profile.acceptance, day.window
    start, end = max(acceptance.start, window.start), min(same_from(previous, profile), window.end)
    if start >= end:
        return None
    before = previous.curve(day.baseline, start, end) if previous else clip(day.baseline, start, end)
    own = profile.curve(day.baseline, start, end)
    between = [(a, b) for a, b in uncrossed(before, own) if abs(b.mean - a.mean) > DUST / 2]
    unknown: dict[int, Sequence[str]] = {}
    if missing := [*gaps(before, start, end), *gaps(own, start, end)]:
        profiling = day.data.profiling
        formulas = (profiling.baseline, profiling.under_limit, profiling.under_hold)
        unknown = _lacking(day, missing, {name for formula in formulas if formula for name in formula.curves})
    elif not between:
        return None
    codes = codes_of(day.rules, acceptance)
    offer, offer_unknown = _measure_side(day, acceptance, SideFacts(day.data.facts, "offer", codes), between)
    bid, bid_unknown = _measure_side(day, acceptance, SideFacts(day.data.facts, "bid", codes), between)
    bands, price_rules = bands_for(day.unit, codes, acceptance.time)
    departure = joined(clip(own, between[0][0].start, between[-1][0].end)) if between else []
    return AcceptedVolumes(acceptance, bands, price_rules, offer, bid, unknown | offer_unknown | bid_unknown, departure)


@once_per_unit
def _row_for(unit: GeneratorUnit, data: TechnicalData, side: str, codes: Codes) -> Row[SideFacts, Measurement] | None:
    return unit.rules.table(VOLUMES).first_match(SideFacts(data.facts, side, codes), codes)


def _on_side(areas: Areas, side: str) -> Areas:
    return [(a, b) for a, b in areas if (b.mean < a.mean) == (side == "bid")]


def _measure_side(
    day: UnitDay, acceptance: BidOfferAcceptance, facts: SideFacts, between: Areas
) -> tuple[SideVolumes, dict[int, Sequence[str]]]:
    """One side's volumes, and the periods in which its row lacks some input."""
    row = _row_for(day.unit, day.data, facts.side, facts.code)
    if row is None:
        return _NO_VOLUME, {}
    areas = between_profiles = _on_side(between, facts.side)
    unknown: dict[int, Sequence[str]] = {}
    if (row.action.from_.text, row.action.to.text) != ("previous_profile", "profile"):
        reshaped, unknown = _between_other_curves(day, row.action, facts, between)
        areas = [(a, b) for a, b in _on_side(reshaped, facts.side) if abs(b.mean - a.mean) > DUST / 2]
    if not areas and not between_profiles:
        return _NO_VOLUME, unknown
    mwh = _by_period_and_band(areas, day.window, bands_for(day.unit, facts.code, acceptance.time).bands)
    if row.action.at_least:
        mwh = _without_small_periods(mwh, row.action.at_least.compute(facts))
    return SideVolumes(mwh, areas, row.ref), unknown


def _between_other_curves(
    day: UnitDay, measurement: Measurement, side: SideFacts, between: Areas
) -> tuple[Areas, dict[int, Sequence[str]]]:
    """The areas between a row's own two curves, wherever the profile differs from the one before it."""
    names = {*measurement.from_.curves, *measurement.to.curves}
    areas, missing = [], []
    for previous, own in between:
        facts = VolumeFacts(side, day.unit.curves(names, own.start, own.end), [own], [previous])
        from_ = clip(measurement.from_.compute(facts), own.start, own.end)
        to = clip(measurement.to.compute(facts), own.start, own.end)
        missing += [*gaps(from_, own.start, own.end), *gaps(to, own.start, own.end)]
        areas += uncrossed(from_, to)
    return areas, _lacking(day, missing, names)


def _lacking(day: UnitDay, missing: Iterable[tuple[float, float]], names: set[str]) -> dict[int, Sequence[str]]:
    """For each period that has a gap, those of the named inputs that do not cover it."""
    window, used = day.window, sorted(names)
    unknown: dict[int, Sequence[str]] = {}
    for first, last in missing:
        for index in periods_over(first, last, window.start, window.period):
            start = window.start_of(index)
            unknown[index] = [n for n in used if not covers(day.unit.curve(n), start, start + window.period)] or used[
                :1
            ]
    return unknown


def _by_period_and_band(areas: Areas, window: Window, bands: Sequence[Band]) -> dict[PeriodAndBand, float]:
    mwh: dict[PeriodAndBand, float] = defaultdict(float)
    for whole_from, whole_to in areas:
        for period in periods_over(whole_from.start, whole_from.end, window.start, window.period):
            period_start = window.start_of(period)
            start, end = max(whole_from.start, period_start), min(whole_from.end, period_start + window.period)
            from_, to, hours = whole_from.part(start, end), whole_to.part(start, end), (end - start) / HOUR
            levels = (from_.start_level, from_.end_level, to.start_level, to.end_level)
            bottom, top = min(levels), max(levels)
            height = to.mean - from_.mean  # that no lower band has taken
            for index, band in enumerate(bands):
                if band.high >= top:
                    mwh[period, index] += height * hours
                    break
                if band.high > bottom:
                    higher = _height_above(to, band.high) - _height_above(from_, band.high)
                    mwh[period, index] += (height - higher) * hours
                    height = higher
    return dict(mwh)


def _height_above(piece: Piece, level: float) -> float:
    """The mean height of a straight line above a level, counting nothing where it is below."""
    low, high = sorted((piece.start_level, piece.end_level))
    if low >= level:
        return piece.mean - level
    return 0.0 if high <= level else (high - level) ** 2 / (2 * (high - low))


def _without_small_periods(mwh: Mapping[PeriodAndBand, float], least: float) -> dict[PeriodAndBand, float]:
    totals: dict[int, float] = defaultdict(float)
    for (period, _), amount in mwh.items():
        totals[period] += abs(amount)
    return {(period, band): amount for (period, band), amount in mwh.items() if totals[period] >= least - DUST / HOUR}
