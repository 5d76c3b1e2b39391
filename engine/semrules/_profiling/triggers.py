"""The times at which something other than an instruction may call for a pseudo instruction (Table 3)."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise
from math import ceil, inf, nextafter

from semrules._curves import clip
from semrules._profiling.bands import may_be_chosen
from semrules._profiling.day import UnitDay
from semrules._profiling.series import offers_at
from semrules._profiling.trajectories import DOWN, UP
from semrules._rules.vocabulary.quantities import OFFER_SETS


def _multiples(step: int, day: UnitDay) -> Iterable[float]:
    return map(float, range(ceil(day.start / step) * step, int(day.end), step))


def _fpn_leaves_zero(day: UnitDay, direction: int) -> Iterator[float]:
    """By a ramp or by a step."""
    before = None
    for piece in clip(day.baseline, day.start - 1, day.end):
        ramps = piece.start_level == 0 and direction * piece.end_level > 0
        was_at_zero = before is not None and before.end_level == 0 and before.end == piece.start
        steps = was_at_zero and direction * piece.start_level > 0
        if piece.start >= day.start and (ramps or steps):
            yield piece.start
        before = piece


def _new_offers(day: UnitDay) -> Iterator[float]:
    """A unit's first set revises nothing, and nor does one that the rules pass over for another."""
    cases = {row.codes or frozenset() for row in day.rules.table(OFFER_SETS).rows} or {frozenset()}
    for before, offers in pairwise(day.unit.offers):
        revises = before.start < offers.start and day.start <= offers.start < day.end
        if revises and any(may_be_chosen(day.unit, codes, offers.start) for codes in cases):
            yield offers.start


def _offers_lapse(day: UnitDay) -> set[float]:
    """A set that was in force comes to its end time."""
    sets = day.unit.offers
    ending = (offers for offers in sets if day.start <= offers.end < day.end)
    return {offers.end for offers in ending if offers_at(sets, nextafter(offers.end, offers.start)) is offers}


def _new_availability(day: UnitDay) -> Iterator[float]:
    for before, piece in pairwise(clip(day.unit.curve("availability"), day.start - 1, day.end)):
        if piece.start >= day.start and piece.start_level != before.end_level:
            yield piece.start


def _new_outturn(day: UnitDay) -> set[float]:
    """Any outturn value is first given, changes or lapses."""
    outturn = day.unit.outturn
    edges = (time for one in outturn.stretches for time in (one.start, one.end) if day.start <= time < day.end)
    return {time for time in edges if outturn.at(time) != outturn.at(nextafter(time, -inf))}


TRIGGERS: Mapping[str, Callable[[UnitDay], Iterable[float]]] = {
    "period_boundary": lambda day: _multiples(day.rules.clock.settlement_period, day),
    "minute": lambda day: _multiples(1, day),
    "fpn_leaves_zero": lambda day: _fpn_leaves_zero(day, UP),
    "fpn_falls_from_zero": lambda day: _fpn_leaves_zero(day, DOWN),
    "new_offers": _new_offers,
    "offers_lapse": _offers_lapse,
    "new_availability": _new_availability,
    "new_outturn": _new_outturn,
}
