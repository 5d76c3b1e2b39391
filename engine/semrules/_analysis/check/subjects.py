"""The facts that data rules see about each row of a unit's tables.

For speed, each function yields one Facts again and again, with new values. Use it before asking for the next.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Any

from semrules._curves import FOREVER, level_at
from semrules._profiling.unit import GeneratorUnit, TimedInstruction
from semrules._records import Fpn
from semrules._rules.ruleset import Clock, Facts
from semrules._time import day_of, minutes, start_of

Span = tuple[float, float]  # the time for which the plant's rule set is in force
Subjects = Iterator[tuple[Any, Facts]]

_minutes = lru_cache(maxsize=1 << 16)(minutes)  # units share their times


@lru_cache(maxsize=1 << 16)
def _trading_day_start(time: float, clock: Clock) -> float:
    zone, offset = clock.time_zone, clock.trading_day_start
    return start_of(day_of(time, zone, offset), zone, offset)


def _units(plant: GeneratorUnit, span: Span) -> Subjects:
    rows, facts = plant.tables.units, Facts()
    starts = [-FOREVER, *(start for start, _ in rows[1:])]  # the first row serves for history too
    for (_, record), start, end in zip(rows, starts, [*starts[1:], FOREVER], strict=True):
        start, end = max(start, span[0]), min(end, span[1])
        if start < end:
            received = _between(plant, start, end)
            names = {row.combination_code or row.code for _, row in received}
            facts.instructed = bool(received)
            facts.received = {
                code for name in names & plant.rules.codes.keys() for code in plant.rules.codes[name].codes
            }
            # Derived values may rest on outturn data, which is likeliest to be there by the last instruction.
            facts.unit = plant.data_at(received[-1][0] if received else start).facts
            yield record, facts


def _between(plant: GeneratorUnit, start: float, end: float) -> list[TimedInstruction]:
    first, last = (bisect_left(plant.instructions, time, key=itemgetter(0)) for time in (start, end))
    return plant.instructions[first:last]


def _fpn(plant: GeneratorUnit, span: Span) -> Subjects:
    clock, facts = plant.rules.clock, Facts()
    period = clock.settlement_period
    # A row that is given twice counts once.
    rows: dict[tuple[float, float, float, float], Fpn] = {
        (_minutes(row.from_time), _minutes(row.to_time), row.from_mw, row.to_mw): row
        for row in reversed(plant.tables.fpn)
    }
    last_time, last_mw = -FOREVER, 0.0
    for day_start, group in groupby(sorted(rows), key=lambda stretch: _trading_day_start(stretch[0], clock)):
        day = list(group)
        facts.day_in_steps = all(mw == to_mw and not (start % period or end % period) for start, end, mw, to_mw in day)
        facts.previous_to_time, facts.previous_to_mw = (last_time, last_mw) if last_time > day_start else (None, None)
        for stretch in day:
            facts.from_time, facts.to_time, facts.from_mw, facts.to_mw = stretch
            if span[0] <= facts.from_time < span[1]:
                facts.unit = plant.data_at(facts.from_time).facts
                yield rows[stretch], facts
            facts.previous_to_time = last_time = facts.to_time
            facts.previous_to_mw = last_mw = facts.to_mw


def _offers(plant: GeneratorUnit, span: Span) -> Subjects:
    facts = Facts()
    for offers in plant.offers:
        if not span[0] <= offers.start < span[1]:
            continue
        facts.unit = plant.data_at(offers.start).facts
        facts.availability_level = level_at(plant.curve("availability"), offers.start)
        pairs = {(row.direction, row.quantity): row for row in reversed(offers.pairs)}
        for facts.offer_direction, group in groupby(sorted(pairs), key=itemgetter(0)):
            side = [pairs[key] for key in group]
            facts.pair_count, facts.opposite_count, facts.previous_price = len(side), len(pairs) - len(side), None
            for facts.pair_number, row in enumerate(side, 1):
                facts.quantity, facts.price = row.quantity, row.price
                yield row, facts
                facts.previous_price = row.price


def _outturn(plant: GeneratorUnit, span: Span) -> Subjects:
    facts = Facts()
    for row in plant.tables.outturn:
        if span[0] <= (time := _minutes(row.effective_time)) < span[1]:
            facts.unit = plant.data_at(time).facts
            yield row, facts


SUBJECTS: Mapping[str, Callable[[GeneratorUnit, Span], Subjects]] = {
    "unit-checks": _units,
    "fpn-checks": _fpn,
    "offer-checks": _offers,
    "outturn-checks": _outturn,
}
