"""Seeded random data for one unit, over the same few hours around a midnight as `random_data`."""

from itertools import pairwise
from random import Random

from random_data import CODES, LENGTH, UNIT, at
from semrules import Data, Fpn, Instruction, Outturn, Unit

LEVELS = [0, 15, 40, 40, 55, 70, 70, 90, 120]
RATES = [0.5, 1, 2, 5]
STORED_ENERGY = 25  # MWh, of a battery


def _unit(random, kind):
    data = {"maximum_generation": 130, **{f"ramp_{way}_rate_1": random.choice(RATES) for way in ("up", "down")}}
    if kind.startswith(("wind", "solar")):
        return Unit(UNIT, kind.partition("_")[0], data, priority_dispatch="without" not in kind)
    data |= {
        "registered_capacity": 135,
        "minimum_stable_generation": 40,
        "short_term_maximisation_capability": 140,
        "minimum_on_time": random.choice([0, 0.5, 2]),
        "minimum_off_time": random.choice([0, 1]),
        "battery_storage_capacity": 50,
        "deloading_rate_1": random.choice(RATES),
    }
    if kind == "battery":
        data["stored_energy"] = STORED_ENERGY
    for way in ("up", "down"):
        data |= {f"dwell_time_{way}_trigger_point_1": 70, f"dwell_time_{way}_1": random.choice([None, 25])}
    return Unit(UNIT, kind, data | {f"loading_rate_{warmth}_1": 2 for warmth in ("hot", "warm", "cold")})


def market(seed, kind, codes=None, *, gaps=False):
    """Some instructions come before the run. With `gaps`, the FPN may have holes and availability may start late."""
    random = Random(seed)

    def times(most):
        def one():
            return random.choice([random.randint(-60, LENGTH + 30), random.randint(-1, LENGTH // 30) * 30])

        return {one() for _ in range(random.randint(most // 2, most))}

    levels = [*LEVELS, 0, -20, -50] if kind == "battery" else LEVELS
    instructions = []
    for time in sorted(times(12)):
        code, _, combination = random.choice(codes or CODES[kind]).partition("/")
        target = random.choice(levels) if code == "MWOF" or combination in ("CURL", "LOCL") else None
        instructions.append(Instruction(UNIT, at(time), code, target, combination_code=combination or None))
    fpn, level = [], random.choice(levels)
    for start, end in pairwise(sorted({-120, *times(5), LENGTH + 1440})):
        first = random.choice([level, level, random.choice(levels)])
        level = random.choice([first, random.choice(levels)])
        if not (gaps and fpn and random.random() < 0.2):
            fpn.append(Fpn(UNIT, at(start), first, at(end), level))
    changes = times(6) if gaps else {-120, *times(6)}
    outturn = [Outturn(UNIT, at(time), random.choice([*LEVELS, 120, 120, 130])) for time in sorted(changes)]
    return Data(units=[_unit(random, kind)], instructions=instructions, fpn=fpn, outturn=outturn)
