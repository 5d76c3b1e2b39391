"""What ten times the instructions cost, for one unit in one day. It runs in process, so start-up hides nothing.

python benchmarks/crowded.py
"""

import gc
from collections.abc import Callable, Iterator, Mapping
from datetime import UTC, datetime, timedelta
from itertools import cycle, islice
from random import Random
from time import process_time
from typing import NamedTuple

from attrs import evolve

from semrules import Data, Fpn, Instruction, Offer, Outturn, RuleSet, Unit, load_rules, profile

Order = tuple[str, str | None, float]  # code, combination code and target

_MIDNIGHT = datetime(2024, 1, 15, tzinfo=UTC)
_UNIT, _SIZE, _LEAST = "GU_1", 400, 100
_THERMAL = {
    "registered_capacity": _SIZE,
    "maximum_generation": _SIZE,
    "minimum_stable_generation": _LEAST,
    "minimum_on_time": 0.1,
    "minimum_off_time": 0.1,
    "hot_cooling_boundary": 8,
    "warm_cooling_boundary": 48,
    "ramp_up_rate_1": 12,
    "ramp_down_rate_1": 12,
    "deloading_rate_1": 25,
    "block_load_flag": False,
    **{f"loading_rate_{warmth}_1": 20 for warmth in ("hot", "warm", "cold")},
}


def _thermal(chance: Random) -> Iterator[Order]:
    """Runs of MWOFs, each with a start and a stop. Every other run begins with a start that fails."""
    for fails in cycle((False, True)):
        if fails:
            yield from (("SYNC", None, 0), ("FAIL", None, 0))
        yield "SYNC", None, 0
        yield from (("MWOF", None, chance.randint(_LEAST, _SIZE)) for _ in range(30))
        yield ("DESY" if fails else "TRIP"), None, 0


def _held_down(chance: Random) -> Iterator[Order]:
    """Constraints that come and go under a curtailment that is never lifted."""
    while True:
        yield from (("WIND", code, chance.randint(20, 300)) for code in ("CURL", "LOCL", "CURL", "LOCL", "CURL"))
        yield "WIND", "LCLO", 0


def _limits(chance: Random) -> Iterator[Order]:
    """The same, but the curtailment is lifted after every third constraint."""
    while True:
        yield from islice(_held_down(chance), 18)
        yield "WIND", "CRLO", 0


def _one_limit(chance: Random) -> Iterator[Order]:
    while True:
        yield "WIND", "CURL", chance.randint(20, 300)


def _targets_among_limits(chance: Random) -> Iterator[Order]:
    for limit in _limits(chance):
        yield from (limit, ("MWOF", None, chance.randint(20, 300)))


_WIND = Unit(_UNIT, "wind", {"registered_capacity": _SIZE})
CASES: Mapping[str, tuple[Unit, Callable[[Random], Iterator[Order]]]] = {
    "thermal": (Unit(_UNIT, "generator", _THERMAL), _thermal),
    "wind": (_WIND, _limits),
    "wind without priority dispatch": (
        evolve(_WIND, dispatchable=True, priority_dispatch=False),
        _targets_among_limits,
    ),
    "wind, one limit revised all day": (_WIND, _one_limit),
    # A lifted constraint is held down until the curtailment ends, so here the results themselves grow as the square.
    "wind, held down all day": (_WIND, _held_down),
}


class Cost(NamedTuple):
    seconds: float  # of CPU
    rows: int  # of results


class Growth(NamedTuple):
    """The cost of a day with few instructions, and of one with ten times as many."""

    few: Cost
    many: Cost

    @property
    def ratio(self) -> float:
        return self.many.seconds / self.few.seconds


def _at(minute: float) -> datetime:
    return _MIDNIGHT + timedelta(minutes=minute)


def crowded_day(case: str, count: int, seed: int = 1) -> Data:
    """One unit with `count` instructions, each in a minute of its own."""
    (unit, orders), chance = CASES[case], Random(seed)
    levels = [chance.randint(250, _SIZE) for _ in range(49)]
    times = sorted(chance.sample(range(24 * 60), count))
    return Data(
        units=[unit],
        instructions=[
            Instruction(_UNIT, _at(time), code, float(target), combination_code=combination)
            for time, (code, combination, target) in zip(times, orders(chance), strict=False)
        ],
        fpn=[Fpn(_UNIT, _at(30 * n), levels[n] - 100, _at(30 * n + 30), levels[n + 1] - 100) for n in range(48)],
        outturn=[Outturn(_UNIT, _at(30 * n), _SIZE if case == "thermal" else levels[n]) for n in range(48)],
        offers=[Offer(_UNIT, _MIDNIGHT, side, mw, mw / 4) for side in ("inc", "dec") for mw in (150, 300, _SIZE)],
    )


def _cost(data: Data, rules: RuleSet) -> Cost:
    gc.collect()
    started = process_time()
    result = profile(data, rules, day=_MIDNIGHT.date())
    taken = process_time() - started
    profiled = sum(row.outcome == "profiled" and not row.pseudo for row in result.decisions)
    assert profiled > 0.8 * len(data.instructions), "too many are ignored for the day to count as crowded"
    tables = result.dispatch_quantities, result.profiles, result.acceptances, result.decisions, result.imbalances
    return Cost(taken, sum(map(len, tables)))


def growth(case: str, few: int = 140, repeats: int = 9) -> Growth:
    """The best of `repeats` runs of each size, taken in turn."""
    rules, days = load_rules(), [crowded_day(case, count) for count in (few, 10 * few)]
    rounds = [[_cost(day, rules) for day in days] for _ in range(repeats)]
    return Growth(*map(min, zip(*rounds, strict=True)))


if __name__ == "__main__":
    for name in CASES:
        found = growth(name)
        print(f"{name}: {found.ratio:.1f} times the time, for {found.many.rows / found.few.rows:.1f} times the rows")
