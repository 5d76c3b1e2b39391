"""Accepted volumes: the area between each profile and the one before it, by period and band."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from semrules._curves import DUST, Curve, Piece, along, clip, covers, gaps, joined, periods_over, uncrossed
from semrules._profiling.bands import Band, bands_for
from semrules._profiling.chain import Link, codes_of
from semrules._profiling.drawing import Drawn, same_from
from semrules._profiling.plant import GeneratorUnit, TechnicalData
from semrules._rules.ruleset import Facts, Formula, Row
from semrules._time import HOUR

OFFER, BID = 0, 1
SIDES = ("offer", "bid")


class Window(NamedTuple):
    start: float
    end: float
    period: int

    @property
    def size(self) -> int:
        return round((self.end - self.start) / self.period)


class Volumes(NamedTuple):
    """One acceptance in a window."""

    link: Link
    bands: Sequence[Band]
    amounts: dict[tuple[int, int], list[float]]  # (period, index into bands): MW·minutes offered and bid
    unknown: dict[int, list[str]]  # period: the inputs that it lacks
    departure: Curve  # its profile, from where it leaves the one before to where it rejoins it


def _above(v0: float, v1: float, level: float) -> float:
    """The mean height of a straight line above a level, counting nothing where it is below."""
    low, high = (v0, v1) if v0 < v1 else (v1, v0)
    if low >= level:
        return (v0 + v1) / 2 - level
    return 0.0 if high <= level else (high - level) ** 2 / (2 * (high - low))


def _add(volumes: Volumes, window: Window, a: Piece, b: Piece, side: int) -> None:
    """Split the area of line b less line a among the periods, and then among the bands."""
    (origin, _, length), amounts = window, volumes.amounts
    t0, end, a0, b0 = a[0], a[1], a[2], b[2]
    for period in periods_over(t0, end, origin, length):
        t1 = origin + (period + 1) * length
        t1, a1, b1 = (t1, along(a, t1), along(b, t1)) if t1 < end else (end, a[3], b[3])
        left = (b0 + b1 - a0 - a1) / 2  # the mean height that no band has taken yet
        bottom, _, _, top = sorted((a0, a1, b0, b1))
        for index, band in enumerate(volumes.bands):
            if band.high >= top:
                amounts.setdefault((period, index), [0.0, 0.0])[side] += left * (t1 - t0)
                break
            if band.high > bottom:
                beyond = _above(b0, b1, band.high) - _above(a0, a1, band.high)
                amounts.setdefault((period, index), [0.0, 0.0])[side] += (left - beyond) * (t1 - t0)
                left = beyond
        t0, a0, b0 = t1, a1, b1


def _drop_small(volumes: Volumes, side: int, least: float) -> None:
    totals: dict[int, float] = {}
    for (period, _), amounts in volumes.amounts.items():
        totals[period] = totals.get(period, 0.0) + abs(amounts[side])
    for (period, _), amounts in volumes.amounts.items():
        if totals[period] < least - DUST:
            amounts[side] = 0.0


def _side_rows(plant: GeneratorUnit, view: TechnicalData, link: Link) -> list[Row | None]:
    if (key := ("volumes", link.code, link.combination)) not in view.cache:
        table, codes = plant.compiled.table("volumes"), codes_of(plant.compiled, link)
        facts = (Facts(unit=view.facts, side=side, code=codes) for side in SIDES)
        view.cache[key] = [table.find(known, codes) for known in facts]
    rows: list[Row | None] = view.cache[key]
    return rows


def _is_plain(row: Row) -> bool:
    return bool(row.body["from"].text == "previous_profile" and row.body["to"].text == "profile")


class Measurer:
    """Measures one unit's acceptances over a window."""

    def __init__(self, plant: GeneratorUnit, view: TechnicalData, baseline: Curve, window: Window) -> None:
        self.plant, self.view, self.baseline, self.window = plant, view, baseline, window

    def measure(self, previous: Drawn | None, drawn: Drawn) -> Volumes | None:
        link, window = drawn.link, self.window
        start, end = max(link.start, window.start), min(same_from(previous, drawn), window.end)
        if start >= end:
            return None
        before = previous.curve(self.baseline, start, end) if previous else clip(self.baseline, start, end)
        own = drawn.curve(self.baseline, start, end)
        pairs = [(a, b) for a, b in uncrossed(before, own) if abs(b[2] + b[3] - a[2] - a[3]) > DUST]
        known = covers(before, start, end) and covers(own, start, end)
        if known and not pairs:
            return None
        departure = joined(clip(own, pairs[0][0][0], pairs[-1][0][1])) if pairs else []
        volumes = Volumes(
            link, bands_for(self.plant, codes_of(self.plant.compiled, link), link.time), {}, {}, departure
        )
        if not known:
            formulas = [self.view.formula(key) for key in ("baseline", "under_limit", "under_hold")]
            self._note_gaps(volumes, (before, own), formulas, start, end)
        rows = _side_rows(self.plant, self.view, link)
        for side, row in enumerate(rows):
            if row is None:
                continue
            sided = pairs if _is_plain(row) else self._reshaped(volumes, row, before, own, pairs)
            for a, b in sided:
                if (b[2] + b[3] < a[2] + a[3]) == (side == BID):
                    _add(volumes, window, a, b, side)
                    self.plant.compiled.decided(row.ref)
            # A row also decides by measuring nothing, where the profile has moved to its side.
            if self.plant.compiled.probe and any((b[2] + b[3] < a[2] + a[3]) == (side == BID) for a, b in pairs):
                self.plant.compiled.decided(row.ref)
            if "at_least" in row.body:
                facts = Facts(unit=self.view.facts, side=SIDES[side], code=codes_of(self.plant.compiled, link))
                _drop_small(volumes, side, row.body["at_least"].compute(facts) * HOUR)
        return volumes

    def _reshaped(
        self, volumes: Volumes, row: Row, before: Curve, own: Curve, pairs: Sequence[tuple[Piece, Piece]]
    ) -> Iterator[tuple[Piece, Piece]]:
        """The row's own two curves, wherever the profile differs from the one before it."""
        formulas = row.body["from"], row.body["to"]
        for (start, end, *_), _ in pairs:
            known = {
                "previous_profile": clip(before, start, end),
                "profile": clip(own, start, end),
                "code": codes_of(self.plant.compiled, volumes.link),
            }
            curves = [self.plant.evaluate(formula, self.view, start, end, **known) for formula in formulas]
            self._note_gaps(volumes, curves, formulas, start, end)
            yield from uncrossed(*curves)

    def _note_gaps(
        self, volumes: Volumes, curves: Sequence[Curve], formulas: Sequence[Formula | None], start: float, end: float
    ) -> None:
        used = sorted({name for formula in formulas if formula for name in formula.curves})
        origin, length = self.window.start, self.window.period
        for curve in curves:
            for gap in gaps(curve, start, end):
                for period in periods_over(*gap, origin, length):
                    first = origin + period * length
                    lacking = [name for name in used if not covers(self.plant.curve(name), first, first + length)]
                    volumes.unknown[period] = lacking or used[:1]
