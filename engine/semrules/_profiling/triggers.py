"""The times at which something other than an instruction may create a pseudo instruction."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping
from math import ceil

from semrules._curves import Curve, onwards
from semrules._profiling.plant import GeneratorUnit


def _multiples(step: int, start: float, end: float) -> Iterable[float]:
    return map(float, range(ceil(start / step) * step, int(end), step))


def _leaves_zero(plant: GeneratorUnit, baseline: Curve, start: float, end: float) -> Iterator[float]:
    """By a ramp or by a step."""
    last_end, last_level = None, None
    for t0, t1, v0, v1, _ in onwards(baseline, start - 1):
        if t0 >= end:
            return
        if t0 >= start and ((v0 == 0 and v1 > 0) or (v0 > 0 and last_level == 0 and last_end == t0)):
            yield t0
        last_end, last_level = t1, v1


def _new_offers(plant: GeneratorUnit, baseline: Curve, start: float, end: float) -> Iterator[float]:
    """A unit's first set revises nothing."""
    offers = plant.offers
    for index in range(max(bisect_left(offers, start, key=lambda offer_set: offer_set.start), 1), len(offers)):
        if offers[index].start >= end:
            return
        if offers[index].start > offers[index - 1].start:
            yield offers[index].start


def _new_availability(plant: GeneratorUnit, baseline: Curve, start: float, end: float) -> Iterator[float]:
    last_level = None
    for t0, _, v0, v1, _ in onwards(plant.curve("availability"), start - 1):
        if t0 >= end:
            return
        if t0 >= start and last_level is not None and v0 != last_level:
            yield t0
        last_level = v1


TRIGGERS: Mapping[str, Callable[[GeneratorUnit, Curve, float, float], Iterable[float]]] = {
    "period_boundary": lambda plant, _, start, end: _multiples(plant.compiled.clock.settlement_period, start, end),
    "minute": lambda plant, _, start, end: _multiples(1, start, end),
    "fpn_leaves_zero": _leaves_zero,
    "new_offers": _new_offers,
    "new_availability": _new_availability,
}
