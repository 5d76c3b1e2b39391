"""A unit's Operating Trajectory in one direction, as rungs between levels."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from attrs import frozen

from semrules._profiling.plant import TechnicalData
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Codes, CompiledRules, Facts, Row

UP, DOWN = 1, -1


class Rung(NamedTuple):
    """One rate between two levels. A step has an infinite rate, and a rung with none cannot be climbed."""

    low: float
    high: float
    rate: float | None
    row: Row | None
    number: int = 0  # which of the row's rates it is, from 1


@frozen
class Ladder:
    rungs: Sequence[Rung]
    edges: Sequence[float]  # the levels between the rungs
    pauses: dict[float, tuple[float, str]]  # trigger point: minutes and rule
    block_load: Row | None
    facts: Facts

    def rung(self, level: float, direction: int) -> Rung:
        """The rung that a unit at this level enters next."""
        return self.rungs[(bisect_right if direction == UP else bisect_left)(self.edges, level)]


def _rungs(row: Row, facts: Facts, low: float, high: float) -> list[Rung]:
    if row.body.get("step"):
        return [Rung(low, high, inf, row)]
    rates = row.body["rates"].compute(facts) or (None,)
    points = row.body["break_points"].compute(facts) if "break_points" in row.body else ()
    sign = -1 if row.body.get("numbered_from") == "top" else 1
    # A rate beyond a break point that is not given is never reached, and past the last rate that one continues.
    edges = [-inf]
    for point in points[: len(rates) - 1]:
        if point is None:
            break
        edges.append(max(sign * point, edges[-1]))
    rungs = []
    for number, ends in enumerate(pairwise([*edges, inf]), 1):
        start, end = sorted(sign * end for end in ends)
        if max(start, low) < min(end, high):
            rungs.append(Rung(max(start, low), min(end, high), rates[number - 1], row, number))
    return rungs


def _pauses(row: Row, facts: Facts, low: float, high: float) -> dict[float, tuple[float, str]]:
    if "pauses" not in row.body:
        return {}
    points, times = (row.body["pauses"][key].compute(facts) for key in ("at", "minutes"))
    pauses: dict[float, tuple[float, str]] = {}
    for index, point in enumerate(points):
        time = times[index] if index < len(times) else None
        if point is not None and time and time > 0 and low < point <= high:
            pauses[point] = max((time, row.ref), pauses.get(point, (0, "")))
    return pauses


def _build(compiled: CompiledRules, facts: Facts) -> Ladder:
    free = [(-inf, 0.0), (0.0, inf)]  # always cut at zero, where starts and stops happen
    rungs: list[Rung] = []
    pauses: dict[float, tuple[float, str]] = {}
    block_load = None
    for row in compiled.table("trajectories").matching(facts, facts.code):
        if "block_load" in row.body:
            block_load = block_load or row
            continue
        if not free:
            continue
        above = row.body["above"].compute(facts) if "above" in row.body else -inf
        up_to = row.body["up_to"].compute(facts) if "up_to" in row.body else inf
        left: list[tuple[float, float]] = []
        for low, high in free:
            start, end = max(low, above), min(high, up_to)
            if start < end:
                rungs += _rungs(row, facts, start, end)
                pauses |= _pauses(row, facts, start, end)
            left += [(low, start), (end, high)] if start < end else [(low, high)]
        free = [(low, high) for low, high in left if low < high]
    rungs += [Rung(low, high, None, None) for low, high in free]
    cut = [
        Rung(low, high, *rung[2:])
        for rung in sorted(rungs, key=lambda rung: rung.low)
        for low, high in pairwise([rung.low, *sorted(p for p in pauses if rung.low < p < rung.high), rung.high])
    ]
    return Ladder(cut, [rung.high for rung in cut[:-1]], pauses, block_load, facts)


def ladder_for(
    compiled: CompiledRules,
    view: TechnicalData,
    direction: int,
    warmth: str | None,
    rate_up: float | None,
    rate_down: float | None,
    code: Codes,
    marks: frozenset[str],
    closing: bool,
) -> Ladder:
    # Instructions share a ladder unless some row can tell them apart.
    names = compiled.table("trajectories").names
    key = (
        "ladder",
        direction,
        warmth,
        rate_up,
        rate_down,
        "code" in names and code,
        marks,
        "closing" in names and closing,
    )
    if key not in view.cache:
        facts = Facts(unit=view.facts, direction="up" if direction == UP else "down", warmth=warmth, closing=closing)
        facts.dispatch_ramp_up_rate, facts.dispatch_ramp_down_rate = rate_up, rate_down
        facts.code, facts.marks = code, marks
        view.cache[key] = _build(compiled, facts)
    ladder: Ladder = view.cache[key]
    return ladder


def no_rate(rung: Rung, facts: Facts) -> MissingError:
    if rung.row is None:
        span = f"for going {facts.direction} between {rung.low:g} and {rung.high:g} MW with warmth {facts.warmth}"
        return MissingError("a rate", "", f"is given by no row of the trajectories table {span}")
    name = rung.row.body["rates"].text.strip("[]").replace("_N", f"_{rung.number}")
    return MissingError(name, rung.row.ref, "is not given" if rung.rate is None else "is not above zero")
