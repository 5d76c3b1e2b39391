"""A small case for each constraint and for the prices. Periods are an hour long, so that MW and MWh are one figure."""

import signal
from threading import Event

import pytest
from attrs import evolve

pytest.importorskip("highspy", reason="needs the extra `schedule`")

from random_fleets import PENALTIES, random_fleet
from semrules._errors import SemrulesError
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
from semrules._schedule.solver import program, search
from semrules._schedule.solver.system import build
from semrules._schedule.solving import solve

N = 4
OFF = Initial(False, None, 0)


def each(value):
    return value if isinstance(value, list) else [value] * N


def unit(unit_id="A", low=0, high=100, price=10, **details):
    details = {"committed": True, "steps": [[Step(100, one)] for one in each(price)]} | details
    return Resource(unit_id=unit_id, minimum=each(low), maximum=each(high), **details)


def backup(price=50):
    return unit("B", price=price, committed=False)


def solved(demand, *resources, hours=1.0, **details):
    details |= {"penalties": PENALTIES, "demand": each(demand), "resources": resources}
    return solve(Problem(period_hours=hours, day_periods=N, **details), gap=0)


def test_energy_and_no_load_are_paid_by_the_hour_and_a_start_once():
    found = solved(
        100, unit(price=50, no_load_cost=480, starts=[StartOption("hot", 0, 6000, None)], initial=OFF), hours=0.5
    )
    assert found.cost == pytest.approx(2 * (100 * 50 + 480) + 6000)
    assert (found.status, found.gap, found.marginal_costs) == ("optimal", 0, [50] * N)


@pytest.mark.parametrize("costs", [(100, 200, 300), (300, 200, 100), (200, 100, 300)])
@pytest.mark.parametrize(
    ("demand", "initial", "warmth"),
    [
        ([50, 0, 50, 50], Initial(True, 9, 50), 0),
        ([50, 0, 0, 50], Initial(True, 9, 50), 1),
        ([0, 0, 0, 50], Initial(True, 9, 50), 2),
        ([50, 50, 50, 50], Initial(False, 1, 0), 0),
        ([0, 50, 50, 50], Initial(False, 1, 0), 1),
        ([0, 50, 50, 50], Initial(False, 2, 0), 2),
        ([50, 50, 50, 50], OFF, 2),
    ],
)
def test_a_start_costs_what_its_warmth_does_even_if_another_is_cheaper(costs, demand, initial, warmth):
    starts = [StartOption(str(off_for), off_for, cost, None) for off_for, cost in zip((0, 2, 3), costs, strict=True)]
    found = solved(demand, unit(low=50, price=0, starts=starts, initial=initial))
    assert found.cost == pytest.approx(costs[warmth])


@pytest.mark.parametrize(("off_for", "limit"), [(1, 20), (5, 70)])
def test_a_start_is_held_to_the_limit_of_its_own_warmth(off_for, limit):
    starts = [StartOption("hot", 0, 0, each(20)), StartOption("cold", 5, 0, each(70))]
    found = solved(100, unit(starts=starts, initial=Initial(False, off_for, 0)), backup())
    assert found.levels["A"] == [limit, 100, 100, 100]


@pytest.mark.parametrize(
    ("details", "levels"),
    [
        ({"price": 90, "minimum_on": 3, "initial": Initial(True, 1, 20)}, [20, 20, 0, 0]),
        ({"price": [0, 90, 90, 90], "minimum_on": 3, "initial": OFF}, [100, 20, 20, 0]),
        ({"minimum_off": 3, "initial": Initial(False, 1, 0)}, [0, 0, 100, 100]),
        ({"minimum_off": 2, "price": [5, 10, 10, 10], "high": [100, 0, 100, 90]}, [100, 0, 0, 90]),
        ({"maximum_on": 3, "price": [5, 10, 10, 10], "initial": Initial(True, 2, 20)}, [100, 0, 100, 100]),
        ({"ramp_up": 30, "initial": Initial(True, 9, 20), "minimum_off": 4}, [50, 80, 100, 100]),
        ({"ramp_down": 30, "high": [100, 100, 100, 30], "committed": False}, [100, 90, 60, 30]),
        ({"ramp_down": 30, "stop_limit": each(35), "high": [100, 100, 100, 0]}, [95, 65, 35, 0]),
        ({"price": 90, "stop_limit": each(35), "initial": Initial(True, 9, 36)}, [20, 0, 0, 0]),
        ({"price": 90, "stop_limit": each(35), "initial": Initial(True, 9, 35)}, [0, 0, 0, 0]),
        ({"price": [10, 20, 20, 10], "energy_limits": [EnergyLimit(range(2), 70)]}, [70, 0, 100, 100]),
    ],
)
def test_a_unit_keeps_to_its_limits(details, levels):
    found = solved(100, unit(low=20, **details), backup())
    assert found.levels["A"] == levels
    assert found.on["A"] == [level > 0 for level in levels]
    assert not found.relaxations and not found.slack


def store(unit_id="P", **details):
    return unit(unit_id, low=-40, high=40, price=0, reservoir="R", efficiency=0.5, **details)


def lake(**details):
    return [Reservoir(**{"name": "R", "minimum": 0, "maximum": 100, "initial": 0, "targets": {}} | details)]


def test_storage_pumps_when_energy_is_cheap_and_keeps_its_target():
    found = solved(50, store(), backup([10, 11, 60, 70]), reservoirs=lake(maximum=30, targets={3: 5}))
    assert found.levels["P"] == [-40, -20, 0, 25]
    assert found.reservoir_levels["R"] == [20, 30, 30, 5]
    assert found.pumping["R"][:2] == [True, True] and not found.pumping["R"][3]


def test_storage_ramps_only_above_zero():
    pumped = store(ramp_up=15, ramp_down=15, committed=False, initial=Initial(True, None, -40))
    found = solved(50, pumped, backup(), reservoirs=lake(initial=200, maximum=200))
    assert found.levels["P"] == [15, 30, 40, 40]


def test_units_on_a_reservoir_cannot_waste_energy_by_pumping_and_generating_at_once():
    # Drawing 20 and giving back 10 would cost nothing. Drawing 10 overfills the reservoir by 5.
    found = solved([0, 0, 0, -10], store("P"), store("Q"), reservoirs=lake(maximum=0))
    assert found.slack == [Slack("reservoir", "R", 3, 5)]


def test_an_interconnector_ramps_on_its_total_and_can_export():
    cheap, buyer = (unit(name, committed=False, interconnector="L") for name in "IJ")
    buyer = evolve(buyer, minimum=each(-30), maximum=each(0), steps=[[Step(0, 80)]] * N)
    found = solved(100, cheap, buyer, backup(), interconnectors=[Interconnector(name="L", ramp=20, initial=0)])
    assert (found.levels["I"], found.levels["J"]) == ([50, 70, 90, 100], [-30] * N)


def test_slack_is_priced_and_reported_in_mwh():
    found = solved([120, 50, 50, 10], unit(low=50, committed=False), hours=0.5)
    assert found.slack == [Slack("under_generation", None, 0, 10), Slack("over_generation", None, 3, 20)]
    assert found.marginal_costs == [PENALTIES.under_generation, 10, 10, -PENALTIES.over_generation]
    assert found.cost == pytest.approx(125 * 10 + 10 * PENALTIES.under_generation + 20 * PENALTIES.over_generation)


def test_each_other_kind_of_slack_is_reported():
    fixed = unit(low=50, high=50, committed=False, interconnector="L", energy_limits=[EnergyLimit(range(2), 40)])
    links = [Interconnector(name="L", ramp=20, initial=0)]
    found = solved(50, fixed, hours=0.5, interconnectors=links, reservoirs=lake(targets={2: 7}))
    assert set(found.slack) == {
        Slack("energy_limit", "A", 1, 10),
        Slack("reservoir", "R", 2, 7),
        Slack("interconnector_ramp", "L", 0, 15),
    }


@pytest.mark.parametrize(
    ("details", "levels", "relaxed"),
    [
        ({"high": [100, 30, 30, 30], "ramp_down": 20}, [80, 30, 30, 30], [("ramp_down", 1, 30)]),
        ({"high": [100, 100, 0, 0]}, [100, 100, 0, 0], [("minimum_on", 2, 3)]),
        ({"low": [20, 90, 90, 90], "ramp_up": 20, "level": 20}, [40, 90, 100, 100], [("ramp_up", 1, 30)]),
        (
            {"high": [100, 0, 0, 0], "ramp_down": 20, "stop_limit": each(30)},
            [80, 0, 0, 0],
            [("minimum_on", 1, 4), ("stop_limit", 1, 50)],
        ),
        ({"high": 0, "stop_limit": each(30)}, [0] * N, [("minimum_on", 0, 5), ("stop_limit", 0, 70)]),
        ({"maximum_on": 2, "minimum_off": 3}, [100, 0, 0, 0], [("minimum_on", 1, 4)]),
        ({"high": [100, 5, 100, 100]}, [100, 20, 100, 100], [("maximum", 1, 15)]),
        ({"high": [100, 0, 100, 100], "committed": False}, [100, 0, 100, 100], [("minimum", 1, 20)]),
    ],
)
def test_conflicting_limits_give_way_by_the_least(details, levels, relaxed):
    details = {"low": 20, "minimum_on": 6} | details
    found = solved(100, unit(initial=Initial(True, 1, details.pop("level", 100)), **details), backup())
    assert found.relaxations == [Relaxation("A", *one) for one in relaxed]
    assert found.levels["A"] == levels


def test_no_limit_gives_way_if_the_unit_can_stop_instead():
    found = solved(100, unit(high=[100, 30, 30, 30], ramp_down=20, initial=Initial(True, 9, 100)), backup())
    assert (found.levels["A"], found.relaxations) == ([100, 0, 30, 30], [])


def test_the_price_on_a_corner_is_that_of_the_last_mwh_unless_that_is_a_penalty():
    steps = [[Step(60, 10), Step(100, 30)]] * N
    assert solved([20, 60, 61, 100], unit(low=20, steps=steps)).marginal_costs == [10, 10, 30, 30]


def test_a_unit_at_its_minimum_does_not_set_the_price_when_another_can_move():
    held = unit(low=40, price=90, committed=False)
    assert solved([40, 50, 140, 150], held, backup()).marginal_costs == [50, 50, 50, 90]


def test_with_nothing_free_to_move_the_price_is_the_dearest_in_use():
    assert solved([50, 50, 0, 0], unit(low=50, high=50, price=35)).marginal_costs == [35, 35, 0, 0]


def test_a_ramp_carries_a_price_across_periods():
    # A MW more in the first period lets A replace a MW of B in the second: 10 + 10 - 50.
    found = solved([20, 60, 60, 60], unit(committed=False, ramp_up=30), backup())
    assert found.marginal_costs == [-30, 50, 10, 10]


def test_no_units_leave_all_demand_unmet():
    assert solved(5).slack == [Slack("under_generation", None, t, 5) for t in range(N)]


def test_no_schedule_within_the_time_limit_is_an_error():
    with pytest.raises(SemrulesError, match="No schedule was found within the time limit of 0 s"):
        solve(random_fleet(0, units=6, periods=12), time_limit=0)


def test_the_time_limit_leaves_the_best_schedule_found_and_its_gap(monkeypatch):
    problem = random_fleet(0, units=6, periods=12)
    least = solve(problem, gap=0).cost
    monkeypatch.setattr(search, "monotonic", iter([0, 0, 0, 0, 1000]).__next__)  # it runs out before the whole search
    found = solve(problem, gap=0, time_limit=1000)
    assert found.status == "time_limit"
    assert found.bound < least <= found.cost + 1e-6
    assert found.gap == pytest.approx(1 - found.bound / found.cost)


def test_ctrl_c_stops_the_solver(monkeypatch):
    highs = program.load(build(random_fleet(0, units=6, periods=12)).program, mip_rel_gap=0.0)
    cancelled = Event()
    monkeypatch.setattr(program, "Event", lambda: cancelled)

    def press(_):
        if not cancelled.is_set():
            signal.raise_signal(signal.SIGINT)
            cancelled.wait(60)

    highs.cbMipInterrupt.subscribe(press)
    with pytest.raises(KeyboardInterrupt):
        program.run(highs)
    assert highs.getModelStatus().name == "kInterrupt"
