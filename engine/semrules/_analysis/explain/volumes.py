"""Each acceptance's volume in one period, as trapezoids between its profile and the one before."""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from math import isfinite

from attrs import evolve

from semrules._analysis.explain.outputs import worked_outputs
from semrules._analysis.explain.records import Accepted, BandEdges, Strip
from semrules._analysis.explain.segments import segment
from semrules._analysis.explain.words import WHY_UNKNOWN, figure, lacking
from semrules._curves import DUST, Piece, clip, joined
from semrules._profiling.bands import Band
from semrules._profiling.day import UnitDay
from semrules._profiling.pipeline import ProfiledDay
from semrules._profiling.volumes import AcceptedVolumes, Areas
from semrules._results import Acceptance
from semrules._run.rows import acceptance_rows, submitted_rows
from semrules._time import HOUR, moment


def _crossings(piece: Piece, band: Band) -> Iterator[float]:
    first, last = piece.start_level, piece.end_level
    for edge in (band.low, band.high):
        if min(first, last) < edge < max(first, last):
            yield piece.start + (piece.end - piece.start) * (edge - first) / (last - first)


def _within(piece: Piece, band: Band, start: float, end: float) -> tuple[float, float]:
    first, last = (min(max(piece.level_at(time), band.low), band.high) for time in (start, end))
    return first, last


def _strips(side: str, areas: Areas, band: Band, start: float, end: float) -> Iterator[Strip]:
    for from_, to in areas:
        first, last = max(from_.start, start), min(from_.end, end)
        if first >= last:
            continue
        cuts = {time for piece in (from_, to) for time in _crossings(piece, band) if first < time < last}
        for t0, t1 in pairwise([first, *sorted(cuts), last]):
            before, own = _within(from_, band, t0, t1), _within(to, band, t0, t1)
            area = (sum(own) - sum(before)) / 2 * (t1 - t0)
            if abs(area) > DUST:
                yield Strip(side, band.number, moment(t0), moment(t1), t1 - t0, before, own, area / HOUR)


def _continues(one: Strip, other: Strip) -> bool:
    def straight(a: tuple[float, float], b: tuple[float, float]) -> bool:
        return abs(a[1] - b[0]) <= DUST and abs((a[1] - a[0]) / one.minutes - (b[1] - b[0]) / other.minutes) <= DUST

    return one.end == other.start and straight(one.before_mw, other.before_mw) and straight(one.own_mw, other.own_mw)


def _merged(strips: Iterator[Strip]) -> list[Strip]:
    """A corner outside the band is no corner inside it."""
    result: list[Strip] = []
    for strip in strips:
        if result and _continues(last := result[-1], strip):
            result[-1] = evolve(
                last,
                end=strip.end,
                minutes=last.minutes + strip.minutes,
                before_mw=(last.before_mw[0], strip.before_mw[1]),
                own_mw=(last.own_mw[0], strip.own_mw[1]),
                mwh=last.mwh + strip.mwh,
            )
        else:
            result.append(strip)
    return result


def _edges(band: Band) -> BandEdges:
    return BandEdges(band.number, *(edge if isfinite(edge) else None for edge in (band.low, band.high)))


def _accepted(day: UnitDay, volumes: AcceptedVolumes, rows: Sequence[Acceptance], index: int) -> Accepted | None:
    acceptance, start, end = volumes.acceptance, day.window.start_of(index), day.window.start_of(index + 1)
    strips, rules, notes = list[Strip](), [acceptance.rule], []
    sides = [  # each with the bands that have a row for it, since a sliver rounds to nothing
        ("offer", volumes.offer, {row.band for row in rows if row.offer_mwh}),
        ("bid", volumes.bid, {row.band for row in rows if row.bid_mwh}),
    ]
    words = dict.fromkeys(word for row in rows for word in (row.note or "").split())
    notes += [f"Note {word}: {WHY_UNKNOWN[word]}." for word in words if word in WHY_UNKNOWN]
    if index in volumes.unknown:
        why = "" if notes else f", because {lacking(volumes.unknown[index])} for some of the period"
        notes.insert(0, f"Its volume is unknown{why}.")
        sides = []
    for name, side, listed in sides:
        found = [strip for band in volumes.bands for strip in _merged(_strips(name, side.areas, band, start, end))]
        if found and side.rule:
            rules.append(side.rule)
        if any(mwh for (period, _), mwh in side.mwh.items() if period == index):
            strips += [strip for strip in found if strip.band in listed]
        elif found:
            notes.append(f"Its {name} of {figure(sum(strip.mwh for strip in found))} MWh is too small to count.")
    if not rows and not notes:
        return None
    if strips:
        rules += volumes.price_rules
    return Accepted(
        code=acceptance.code,
        combination_code=acceptance.combination,
        effective_time=moment(acceptance.time),
        rules=tuple(rule for rule in dict.fromkeys(rules) if rule in day.rules.rows),
        profile=tuple(segment(day, piece) for piece in joined(clip(volumes.departure, start, end))),
        bands=tuple(_edges(band) for band in volumes.bands if any(strip.band == band.number for strip in strips)),
        strips=tuple(strips),
        rows=tuple(rows),
        notes=tuple(notes),
    )


def acceptances(stages: ProfiledDay, index: int) -> Iterator[Accepted]:
    """Those that have volume, or something to note, in the period with this index."""
    day, period = stages.day, stages.quantities[index].settlement_period
    numbers, time = count(1), moment(day.window.start_of(index))
    for volumes in stages.volumes:
        rows = [row for row in acceptance_rows(day, [volumes], stages.quantities) if row.period_start == time]
        number = next(numbers) if rows else 0
        if found := _accepted(day, volumes, [evolve(row, acceptance=number) for row in rows], index):
            outputs = [
                output
                for band in (period.bands if period else ())
                if band.acceptance is volumes.acceptance
                for output in worked_outputs(day.rules, band.sheet, volumes.bands[band.band_index].number)
            ]
            yield evolve(found, outputs=tuple(outputs))


def submitted_acceptances(stages: ProfiledDay, index: int, measured: Sequence[Accepted]) -> Iterator[Accepted]:
    """Those that the input gives for the period with this index."""
    day, quantity = stages.day, stages.quantities[index]
    rows = submitted_rows(day, quantity, [row for one in measured for row in one.rows])
    submitted = quantity.settlement_period.submitted if quantity.settlement_period else ()
    for row, (one, band) in zip(rows, submitted, strict=True):
        yield Accepted(
            code=row.code,
            combination_code=None,
            effective_time=row.effective_time,
            rules=(one.row.ref,),
            profile=(),
            bands=(BandEdges(row.band, None, None),),
            strips=(),
            rows=(row,),
            notes=("The input gives its volume and price.",),
            outputs=tuple(worked_outputs(day.rules, band.sheet, row.band)),
        )
