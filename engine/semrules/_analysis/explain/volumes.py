"""Each acceptance's volume in one period, as trapezoids between its profile and the one before."""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from math import isfinite

from attrs import evolve

from semrules._analysis.explain.records import Accepted, BandEdges, Strip
from semrules._analysis.explain.scene import Scene
from semrules._analysis.explain.segments import segment
from semrules._analysis.explain.words import figure, lacking
from semrules._curves import DUST, Piece, along, clip, joined
from semrules._profiling.bands import Band, bands_for
from semrules._profiling.chain import codes_of
from semrules._profiling.volumes import SIDES, Window
from semrules._results import Acceptance
from semrules._run.detail import AcceptanceDetail, Strips
from semrules._run.rows import acceptance_rows
from semrules._time import HOUR, moment


def _crossings(piece: Piece, band: Band) -> Iterator[float]:
    t0, t1, v0, v1, _ = piece
    for edge in (band.low, band.high):
        if min(v0, v1) < edge < max(v0, v1):
            yield t0 + (t1 - t0) * (edge - v0) / (v1 - v0)


def _within(piece: Piece, band: Band, start: float, end: float) -> tuple[float, float]:
    first, last = (min(max(along(piece, time), band.low), band.high) for time in (start, end))
    return first, last


def _strips(side: str, pairs: Strips, band: Band, start: float, end: float) -> Iterator[Strip]:
    for a, b in pairs:
        first, last = max(a[0], start), min(a[1], end)
        cuts = {time for piece in (a, b) for time in _crossings(piece, band) if first < time < last}
        for t0, t1 in pairwise([first, *sorted(cuts), last]) if first < last else ():
            before, own = _within(a, band, t0, t1), _within(b, band, t0, t1)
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


def _accepted(
    scene: Scene, detail: AcceptanceDetail, rows: Sequence[Acceptance], index: int, start: float
) -> Accepted | None:
    link, volumes, end = detail.link, detail.volumes, start + scene.period
    strips, rules, notes = list[Strip](), [link.rule], []
    sides = zip(SIDES, (detail.offered, detail.bid), (detail.offer_rule, detail.bid_rule), strict=True)
    if index in volumes.unknown:
        notes.append(f"Its volume is unknown, because {lacking(volumes.unknown[index])} for some of the period.")
    for number, (side, pairs, rule) in enumerate(() if index in volumes.unknown else sides):
        found = [strip for band in volumes.bands for strip in _merged(_strips(side, pairs, band, start, end))]
        if found and rule:
            rules.append(rule)
        if any(amounts[number] for (period, _), amounts in volumes.amounts.items() if period == index):
            listed = {row.band for row in rows if (row.offer_mwh, row.bid_mwh)[number]}  # a sliver rounds to nothing
            strips += [strip for strip in found if strip.band in listed]
        elif found:
            notes.append(f"Its {side} of {figure(sum(strip.mwh for strip in found))} MWh is too small to count.")
    if not rows and not notes:
        return None
    _, pricing = scene.overheard("prices", lambda plant: bands_for(plant, codes_of(scene.compiled, link), link.time))
    profile = joined(clip(volumes.departure, start, end))
    return Accepted(
        link.code,
        link.combination,
        moment(link.time),
        tuple(dict.fromkeys(rule for rule in (*rules, *(pricing if strips else ())) if rule in scene.compiled.rows)),
        tuple(segment(scene, piece) for piece in profile),
        tuple(_edges(band) for band in volumes.bands if any(strip.band == band.number for strip in strips)),
        tuple(strips),
        tuple(rows),
        tuple(notes),
    )


def acceptances(scene: Scene, details: Sequence[AcceptanceDetail], window: Window, start: float) -> Iterator[Accepted]:
    index, numbers, time = int(start - window.start) // window.period, count(1), moment(start)
    for detail in details:
        rows = [
            row for row in acceptance_rows(scene.plant.unit_id, [detail.volumes], window) if row.period_start == time
        ]
        number = next(numbers) if rows else 0
        if found := _accepted(scene, detail, [evolve(row, acceptance=number) for row in rows], index, start):
            yield found
