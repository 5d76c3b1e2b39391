"""The model against an enumeration written apart from it, on seeded random fleets."""

from math import inf

import pytest
from attrs import evolve

pytest.importorskip("highspy", reason="needs the extra `schedule`")

from every_commitment import dispatch_cost, least_cost
from random_fleets import random_fleet
from semrules._schedule.solving import solve

SHAPES = {
    "one unit for long": {"units": 1, "periods": 7},
    "two units": {"units": 2, "periods": 4},
    "three units": {"units": 3, "periods": 3},
    "storage": {"units": 1, "periods": 3, "storage": 1},
    "two on a reservoir": {"units": 0, "periods": 3, "storage": 2},
    "interconnector": {"units": 1, "periods": 4, "interconnector": True},
}
EVERYTHING = {"units": 3, "periods": 6, "storage": 2, "interconnector": True}


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("shape", SHAPES)
def test_the_cost_is_the_least_of_every_commitment(shape, seed):
    problem = random_fleet(seed, **SHAPES[shape])
    found = solve(problem, gap=0)
    assert not found.relaxations
    assert found.cost == pytest.approx(least_cost(problem), abs=1e-3)
    assert found.cost == pytest.approx(dispatch_cost(problem, found.on, found.pumping), abs=1e-3)


@pytest.mark.parametrize("seed", range(60))
def test_limits_give_way_only_when_no_commitment_meets_them(seed):
    problem = random_fleet(seed, units=1, periods=5, conflicts=True)
    found, least, unit = solve(problem, gap=0), least_cost(problem), problem.resources[0]
    assert bool(found.relaxations) == (least == inf)
    assert found.relaxations or found.cost == pytest.approx(least, abs=1e-3)
    for on, level, low, high in zip(found.on["G0"], found.levels["G0"], unit.minimum, unit.maximum, strict=True):
        assert low <= level <= high if on else level == 0


@pytest.mark.parametrize("seed", range(10))
def test_a_price_lies_between_the_saving_from_less_demand_and_the_cost_of_more(seed):
    problem, nudge = random_fleet(seed, **EVERYTHING), 0.001
    found = solve(problem, gap=0)

    def rate(period, change):
        demand = [level + change * (t == period) for t, level in enumerate(problem.demand)]
        cost = dispatch_cost(evolve(problem, demand=demand), found.on, found.pumping)
        return (cost - found.cost) / change / problem.period_hours

    for period, price in enumerate(found.marginal_costs):
        assert rate(period, -nudge) - 0.01 <= price <= rate(period, nudge) + 0.01


def test_one_input_has_one_answer():
    assert solve(random_fleet(1, **EVERYTHING)) == solve(random_fleet(1, **EVERYTHING))
