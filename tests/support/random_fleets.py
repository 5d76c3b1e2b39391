"""Small seeded scheduling problems, with every kind of limit and levels chosen so that the limits often bind."""

from random import Random

from semrules._schedule.problem import (
    EnergyLimit,
    Initial,
    Interconnector,
    Penalties,
    Problem,
    Reservoir,
    Resource,
    StartOption,
    Step,
)

PENALTIES = Penalties(
    under_generation=1000, over_generation=900, energy_limit=800, reservoir=700, interconnector_ramp=600
)


def random_fleet(seed, *, units=2, periods=4, storage=0, interconnector=False, conflicts=False):
    """`units` generators, `storage` units on one reservoir, and a dear unit that is always on and has no limits.

    With `conflicts`, a unit's own limits may leave it no schedule, so that N.41 applies.
    """
    random = Random(seed)
    resources = [_generator(random, f"G{index}", periods, conflicts) for index in range(units)]
    resources += [_storage(random, f"P{index}", periods) for index in range(storage)]
    resources += [_trader(random, f"I{index}", periods) for index in range(2 * interconnector)]
    size = random.choice([30, 200, 200])
    resources.append(
        Resource(
            unit_id="D",
            committed=False,
            minimum=[0] * periods,
            maximum=[size] * periods,
            steps=[[Step(size, random.uniform(60, 150))] for _ in range(periods)],
        )
    )
    targets = {periods // 2: random.randint(10, 60), periods - 1: random.randint(10, 60)}
    reservoir = Reservoir(name="R", minimum=10, maximum=70, initial=random.randint(10, 70), targets=targets)
    link = Interconnector(name="L", ramp=random.choice([None, 10, 30]), initial=random.choice([None, -20, 0, 90]))
    return Problem(
        period_hours=0.5,
        day_periods=max(periods * 4 // 5, 1),
        demand=[0 if random.random() < 0.2 else random.randrange(20, 100 * max(units, 1), 5) for _ in range(periods)],
        resources=resources,
        reservoirs=[reservoir] if storage else [],
        interconnectors=[link] if interconnector else [],
        penalties=PENALTIES,
    )


def _steps(random, low, high):
    levels = [*sorted(random.sample(range(low + 5, high, 5), random.randint(0, 2))), high]
    return [Step(*step) for step in zip(levels, sorted(random.uniform(-10, 80) for _ in levels), strict=True)]


def _generator(random, unit_id, periods, conflicts):
    low, high = random.choice([0, 10, 20, 40]), random.choice([60, 80, 100])
    on = random.random() < 0.5
    minimum = [random.choice([low, low, low, low + 15]) for _ in range(periods)]
    maximum = [random.choice([high] * 6 + [55, 0]) for _ in range(periods)]
    level = random.choice([None, low, low + 10, high]) if on else 0
    been, minimum_on = random.choice([None, 1, 1, 2, 3]), random.randint(0, 4)
    maximum_on = random.choice([None, None, 2, 3, 5])
    if on and not conflicts:  # it can hold its level for as long as it must, and then stop
        level = None if level is None else low
        held = max(minimum_on - (been or minimum_on), 0)
        minimum[:held], maximum[:held] = [low] * min(held, periods), [high] * min(held, periods)
        maximum_on = maximum_on and max(maximum_on, minimum_on)

    def limit():
        margin = random.choice([None, 0, 5, 20, 45])
        return None if margin is None else [least + margin for least in minimum]

    off_for = [0, *sorted(random.sample(range(1, 5), random.randint(0, 2)))]
    costs = [random.randint(0, 900) for _ in off_for]
    if random.random() < 0.5:
        costs.sort()
    split = periods // 2
    energy_limits = [EnergyLimit(part, random.randint(20, 120)) for part in (range(split), range(split, periods))]
    return Resource(
        unit_id=unit_id,
        committed=True,
        minimum=minimum,
        maximum=maximum,
        steps=[_steps(random, 0, high)] * periods,
        no_load_cost=random.choice([0, 200, 900]),
        starts=[StartOption(*start, limit()) for start in zip(("hot", "warm", "cold"), off_for, costs, strict=False)],
        stop_limit=limit(),
        ramp_up=random.choice([None, 10, 25]),
        ramp_down=random.choice([None, 10, 25]),
        minimum_on=minimum_on,
        maximum_on=maximum_on,
        minimum_off=random.randint(0, 3),
        energy_limits=energy_limits if random.random() < 0.2 else (),
        initial=Initial(on, been, level),
    )


def _storage(random, unit_id, periods):
    committed, ramp = random.random() < 0.5, random.choice([None, 20])
    return Resource(
        unit_id=unit_id,
        committed=committed,
        minimum=[-random.choice([20, 40])] * periods,
        maximum=[40] * periods,
        steps=[_steps(random, -40, 40) if random.random() < 0.3 else [Step(40, 0)]] * periods,
        starts=[StartOption("hot", 0, random.choice([0, 50]), [10] * periods)] if committed else (),
        stop_limit=[10] * periods if committed else None,
        ramp_up=ramp,
        ramp_down=ramp,
        reservoir="R",
        efficiency=random.choice([0.7, 0.9]),
        initial=Initial(True, None, random.choice([-20, 0, 30])),
    )


def _trader(random, unit_id, periods):
    return Resource(
        unit_id=unit_id,
        committed=False,
        minimum=[random.choice([0, -20, -30]) for _ in range(periods)],
        maximum=[random.choice([0, 20, 30]) for _ in range(periods)],
        steps=[_steps(random, -30, 30) for _ in range(periods)],
        interconnector="L",
    )
