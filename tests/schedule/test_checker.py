"""Schedules and prices pass a checker that shares no code with them, and the checker catches each kind of error."""

from datetime import date, timedelta
from functools import cache
from random import Random

import pytest
from attrs import evolve

pytest.importorskip("highspy", reason="the market schedule needs the extra `schedule`")

import semrules
from random_fleets import PENALTIES, random_fleet
from schedule_checker import Prices, check, costs_of_running
from semrules._schedule.deriving import RUN_TYPES, derive
from semrules._schedule.pricing import price
from semrules._schedule.problem import (
    EnergyLimit,
    Initial,
    Interconnector,
    Problem,
    Relaxation,
    Reservoir,
    Resource,
    Slack,
    StartOption,
    Step,
)
from semrules._schedule.solving import solve
from semrules._shipped import fixtures_folder

DAY = date(2008, 1, 15)


@cache
def msp_day():
    return semrules.read_schedule_data(fixtures_folder() / "msp-day")


@cache
def rules(**parameters):
    return semrules.load_rules("appendix-p-2007", parameters=parameters)


@cache
def derived(**parameters):
    return derive(msp_day(), rules(**parameters), day=DAY, run_type="ex-ante")


def as_prices(rows, valued, relevant, brought_forward):
    values = valued.parameters
    return Prices(
        shadow=[row.shadow_price for row in rows],
        uplift=[row.uplift for row in rows],
        smp=[row.smp for row in rows],
        relevant=frozenset(relevant),
        brought_forward=brought_forward,
        **{name: values[f"price_{name}"] for name in ("cap", "floor")},
        **{name: values[f"uplift_{name}"] for name in ("alpha", "beta", "delta")},
    )


def priced(problem, dispatch, brought_forward, **parameters):
    """Each unit is priced as the unit of its kind in msp-day would be."""
    base = derived(**parameters)
    kinds = {
        unit.unit_id: "PS_UPLAND_1" if unit.reservoir else "IU_EAST" if unit.interconnector else "GU_COAL"
        for unit in problem.resources
    }
    data = {name: base.technical_data[kind] for name, kind in kinds.items()}
    rows = price(evolve(base, problem=problem, technical_data=data), dispatch, brought_forward).prices
    return as_prices(rows, base.rules, (name for name, kind in kinds.items() if kind == "GU_COAL"), brought_forward)


WEIGHTS = [
    {},
    {"uplift_alpha": 0.3, "uplift_beta": 0.7, "uplift_delta": 0.02},
    {"uplift_alpha": 1, "uplift_beta": 0, "price_cap": 120, "price_floor": 5},
]


def checked_fleet(seed):
    problem = random_fleet(
        seed, units=3, periods=8, storage=seed % 3, interconnector=seed % 2 == 0, conflicts=seed % 4 < 2
    )
    dispatch, random = solve(problem), Random(seed)
    brought_forward = {unit.unit_id: random.choice([0, 400]) for unit in problem.resources if unit.committed}
    return check(problem, dispatch, priced(problem, dispatch, brought_forward, **random.choice(WEIGHTS)))


@pytest.mark.parametrize("seed", range(24))
def test_a_random_fleet(seed):
    assert checked_fleet(seed) == []


@pytest.mark.parametrize("run_type", RUN_TYPES)
def test_the_made_up_day_and_the_one_after(run_type):
    relevant_types = ("generator", "demand_side", "wind")  # N.24A
    candidates = {unit.unit_id for unit in msp_day().units if unit.unit_type in relevant_types}
    state, brought_forward, before = None, {}, None
    for day in (DAY, DAY + timedelta(1)):
        result = semrules.schedule(msp_day(), rules(), day=day, run_type=run_type, state=state, gap=0.1)
        problem, dispatch = result._problem, result._dispatch
        relevant = candidates.intersection(dispatch.levels)
        assert check(problem, dispatch, as_prices(result.prices, result._rules, relevant, brought_forward)) == []
        own = sorted(costs_of_running(problem, dispatch, relevant, brought_forward), key=lambda cost: cost[0])
        said = sorted(result.running_costs, key=lambda cost: cost.unit_id)
        assert [cost.cost_of_running for cost in said] == pytest.approx([cost for _, _, cost, _ in own])
        if before:
            assert_it_follows(before, problem)
        brought_forward = {name: carried for name, _, _, carried in own if carried}
        state, before = result.state, dispatch


def assert_it_follows(before, problem):
    """N.4C1. The period from 05:30 is the 48th."""
    for unit in (unit for unit in problem.resources if unit.unit_id in before.on):
        assert unit.initial.on == before.on[unit.unit_id][47]
        assert unit.initial.level == pytest.approx(before.levels[unit.unit_id][47], abs=1e-4)
    for reservoir in problem.reservoirs:
        assert reservoir.initial == pytest.approx(before.reservoir_levels[reservoir.name][47], abs=1e-4)


def unit(name, low, high, cost, **more):
    more = {"committed": False, **more}
    return Resource(unit_id=name, minimum=[low] * 6, maximum=[high] * 6, steps=[[Step(high, cost)]] * 6, **more)


# BASE is full in periods 1 and 2, where PEAK must run. PUMP must store 10 MWh, and LINK always imports all it can.
SMALL = Problem(
    period_hours=0.5,
    day_periods=5,
    demand=[60, 150, 170, 80, 60, 60],
    resources=[
        unit("BASE", 20, 100, 30, committed=True, no_load_cost=100, initial=Initial(True, 4, 50)),
        unit(
            "PEAK",
            10,
            100,
            80,
            committed=True,
            starts=[StartOption("cold", 0, 900, None)],
            initial=Initial(False, 2, 0),
        ),
        unit("PUMP", -40, 0, 0, reservoir="R", efficiency=0.5),
        unit("LINK", 0, 10, 5, interconnector="L"),
    ],
    reservoirs=[Reservoir(name="R", minimum=0, maximum=50, initial=10, targets={0: 20})],
    interconnectors=[Interconnector(name="L", ramp=20, initial=0)],
    penalties=PENALTIES,
)


@cache
def good():
    dispatch = solve(SMALL)
    return dispatch, priced(SMALL, dispatch, {})


def paragraphs(problem=SMALL, dispatch=None, prices=None):
    return {paragraph for paragraph, _ in check(problem, dispatch or good()[0], prices or good()[1])}


def test_the_result_to_be_spoilt_is_sound():
    dispatch, prices = good()
    assert list(dispatch.levels["BASE"]) == pytest.approx([90, 100, 100, 70, 50, 50])
    assert list(dispatch.levels["PEAK"]) == pytest.approx([0, 40, 60, 0, 0, 0])
    # PEAK's 900 falls on 20 and 30 MWh, in that proportion: 900 x 20 / 1300 and 900 x 30 / 1300.
    assert prices.uplift == pytest.approx([0, 180 / 13, 270 / 13, 0, 0], abs=1e-4)
    assert paragraphs() == set()


@pytest.mark.parametrize(
    ("name", "change", "paragraph"),
    [
        ("PEAK", {"maximum_on": 1}, "N.23A(2)(a)"),
        ("BASE", {"maximum_on": 9}, "N.23A(2)(a)"),
        ("PEAK", {"minimum_on": 3}, "N.23A(2)(b)"),
        ("PEAK", {"minimum_off": 4}, "N.23A(2)(c)"),
        ("PEAK", {"minimum": [41] * 6}, "N.23A(2)(e)"),
        ("PEAK", {"maximum": [59] * 6}, "N.23A(2)(e)"),
        ("PEAK", {"starts": [StartOption("cold", 0, 900, [39] * 6)]}, "N.23A(2)(f)"),
        ("PEAK", {"stop_limit": [59] * 6}, "N.23A(2)(g)"),
        ("PEAK", {"stop_limit": [60] * 6, "initial": Initial(True, 9, 61)}, "N.23A(2)(g)"),
        ("PEAK", {"committed": False, "starts": (), "no_load_cost": 900}, "N.23A(2)"),
        ("BASE", {"ramp_up": 39}, "N.23A(3)(b)"),
        ("BASE", {"ramp_down": 29}, "N.23A(3)(b)"),
        ("PEAK", {"energy_limits": [EnergyLimit(range(5), 49)]}, "N.23A(3)(d)"),
        ("PUMP", {"efficiency": 0.6}, "N.23A(3)(g)"),
        ("PEAK", {"starts": [StartOption("hot", 0, 900, None), StartOption("cold", 3, 950, None)]}, "N.23A(1)"),
        ("BASE", {"no_load_cost": 101}, "N.23A(1)"),
        ("LINK", {"maximum": [11] * 6, "steps": [[Step(11, 5)]] * 6}, "N.23B(1)"),
    ],
)
def test_it_sees_a_limit_or_cost_that_the_schedule_ignored(name, change, paragraph):
    units = [evolve(one, **change) if one.unit_id == name else one for one in SMALL.resources]
    assert paragraph in paragraphs(evolve(SMALL, resources=units))


@pytest.mark.parametrize(
    ("change", "paragraph"),
    [
        ({"demand": [61, *SMALL.demand[1:]]}, "N.23A(3)(a)"),
        ({"demand": [59, *SMALL.demand[1:]]}, "N.23A(3)(a)"),
        ({"interconnectors": [Interconnector(name="L", ramp=9, initial=0)]}, "N.23A(3)(c)"),
        ({"reservoirs": [evolve(SMALL.reservoirs[0], maximum=19)]}, "N.23A(3)(e)"),
        ({"reservoirs": [evolve(SMALL.reservoirs[0], minimum=21)]}, "N.23A(3)(e)"),
        ({"reservoirs": [evolve(SMALL.reservoirs[0], targets={4: 21})]}, "N.23A(3)(f)"),
    ],
)
def test_it_sees_slack_that_was_not_reported(change, paragraph):
    assert paragraph in paragraphs(evolve(SMALL, **change))


@pytest.mark.parametrize(
    ("field", "spoilt", "paragraph"),
    [
        ("on", lambda on: {**on, "PEAK": [False] * 6}, "N.23B(2)(a)"),
        ("pumping", lambda _: {"R": [False] * 6}, "N.23A(2)(d)"),
        ("reservoir_levels", lambda _: {"R": [21] * 6}, "N.23A(3)(g)"),
        ("slack", lambda _: [Slack("under_generation", None, 2, 1)], "N.23A(3)(a)"),
        ("slack", lambda _: [Slack("energy_limit", "PEAK", 2, 1)], "N.23A(4)"),
        ("relaxations", lambda _: [Relaxation("BASE", "ramp_up", 0, 5)], "N.41"),
        ("cost", lambda cost: cost - 1, "N.23A(1)"),
        ("bound", lambda bound: bound + 5, "N.23A(1)"),
        ("marginal_costs", lambda costs: [*costs[:5], 30.01], "N.23B(6)"),
    ],
)
def test_it_sees_a_spoilt_dispatch(field, spoilt, paragraph):
    dispatch = good()[0]
    assert paragraph in paragraphs(dispatch=evolve(dispatch, **{field: spoilt(getattr(dispatch, field))}))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"shadow": [30, 80.01, 80, 30, 30]}, {"N.23B(6)"}),
        ({"shadow": [29.99, 80, 80, 30, 30]}, {"N.23B(6)"}),
        ({"cap": 79}, {"N.23B(6)"}),
        ({"floor": 31}, {"N.23B(6)"}),
        ({"cap": 90}, {"N.23"}),
        ({"uplift": [0, 13, 20, 0, 0]}, {"N.38(1)"}),
        ({"brought_forward": {"BASE": 9000}}, {"N.38(1)"}),
        ({"uplift": [-0.001, 180 / 13, 270 / 13, 0, 0]}, {"N.38(2)", "N.38"}),
        ({"delta": 0}, {"N.38(3)"}),
        ({"uplift": [0, 18, 18, 0, 0]}, {"N.38"}),
        ({"alpha": 1}, {"N.38"}),
    ],
)
def test_it_sees_spoilt_prices(change, expected):
    prices = evolve(good()[1], **change)
    if "uplift" in change:
        prices = evolve(prices, smp=[sum(parts) for parts in zip(prices.shadow, prices.uplift, strict=True)])
    assert paragraphs(prices=prices) == expected
