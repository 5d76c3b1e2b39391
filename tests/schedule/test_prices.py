"""Prices worked out from N.23 to N.38. Unless a test says otherwise, a unit offers 200 MW at 50, costs 480 an hour with
no load and 6,000 to start, and is running. Demand is 100 MW, so the day has 2,400 MWh."""

from datetime import date, timedelta

import pytest

from priced_days import DAY, at, run, unit
from semrules import InputError, RulesError, ScheduleState

pytest.importorskip("highspy")

NEXT = DAY + timedelta(1)


def column(result, name):
    return [getattr(row, name) for row in result.prices]


def close(values):
    return pytest.approx(values, abs=1e-6, rel=0)


def test_no_load_cost_is_spread_over_a_flat_day():
    result = run(unit())
    assert [(row.shadow_price, row.uplift, row.smp) for row in result.prices] == [(50, 4.8, 54.8)] * 48
    (cost,) = result.running_costs
    assert (cost.energy_cost, cost.no_load_cost, cost.start_cost, cost.carried_forward) == (120_000, 11_520, 0, 0)
    assert cost.cost_of_running == cost.revenue == result.minimum_revenue == 131_520
    assert result.warnings == ()


def test_a_start_is_recovered_over_two_days_and_no_more():
    first = run(unit(initial_level=0))
    assert column(first, "smp") == [56.8] * 48
    assert [(cost.start_cost, cost.carried_forward) for cost in first.running_costs] == [(4800, 1200)]
    second = run(unit(initial_level=0), day=NEXT, state=ScheduleState.from_json(first.state.to_json()))
    assert column(second, "smp") == [55.3] * 48  # 54.80 + 1,200 / 2,400
    assert [(cost.start_cost, cost.carried_forward) for cost in second.running_costs] == [(1200, 0)]
    third = run(unit(initial_level=0), day=NEXT + timedelta(1), state=second.state)
    assert column(third, "smp") == [54.8] * 48


@pytest.mark.parametrize(
    ("first", "last", "carried"),
    [(41, 52, 2000), (41, 48, 0), (41, 49, 6000 / 9), (48, 60, 6000 * 12 / 13), (11, 20, 0)],
)
def test_the_carried_share_is_the_overlaps_share_of_the_spell(first, last, carried):
    result = run(unit(initial_level=0), demand={1: 0, first: 100, last + 1: 0})
    (cost,) = result.running_costs
    assert (cost.start_cost, cost.carried_forward) == close((6000 - carried, carried))
    periods = min(last, 48) - first + 1
    uplift = 4.8 + (6000 - carried) / (50 * periods)
    assert column(result, "uplift") == close([uplift if first <= period <= last else 0 for period in range(1, 49)])


def test_a_start_in_the_overlap_is_left_to_the_next_day():
    result = run(unit(initial_level=0), demand={1: 0, 49: 100})
    assert (result.running_costs, set(column(result, "uplift")), result.minimum_revenue) == ((), {0}, 0)


def test_a_short_day_has_its_own_count_of_periods():
    result = run(unit(initial_level=0), day=date(2008, 3, 29))
    assert result.running_costs[0].carried_forward == close(6000 * 12 / 58)
    assert column(result, "smp") == close([54.8 + 6000 / 58 / 50] * 46)


WARMTHS = {
    "start_cost_hot": 1000,
    "start_cost_warm": 2000,
    "start_cost_cold": 4000,
    "hot_cooling_boundary": 4,
    "warm_cooling_boundary": 10,
}


def test_each_spell_recovers_its_own_start_at_its_own_warmth():
    # Off for 20 hours, then for 1, then for 6. Each spell has 4 periods, and so 200 MWh.
    demand = {1: 100, 5: 0, 7: 100, 11: 0, 23: 100, 27: 0}
    result = run(unit(initial_level=0, initial_hours=20, **WARMTHS), demand=demand)
    assert [cost.start_cost for cost in result.running_costs] == [4000, 1000, 2000]
    assert [result.prices[period - 1].smp for period in (1, 7, 23)] == [74.8, 59.8, 64.8]


def test_time_off_is_counted_across_days():
    demand = {1: 100, 43: 0, 53: 100, 61: 0}  # off for 3 hours of one day and 2 of the next
    first = run(unit(**WARMTHS), demand=demand)
    second = run(unit(**WARMTHS), demand=demand, day=NEXT, state=first.state)
    assert [cost.start_cost for cost in second.running_costs] == [2000]


def test_a_carried_cost_is_lost_if_the_unit_does_not_run_on():
    first = run(unit(initial_level=0))
    second = run(unit(), demand={1: 100, 49: 0, 51: 100, 61: 0}, day=NEXT, state=first.state)
    assert [cost.start_cost for cost in second.running_costs] == [6000]
    assert second.warnings == ("GU_1 does not run on into this day, so the 1,200.00 carried forward is not recovered.",)


def test_least_squares_put_uplift_in_proportion_to_output():
    # 11,520 / (24 x 50^2 + 24 x 100^2) = 0.0384 for each MWh of the period.
    assert column(run(unit(), demand={1: 100, 25: 200}), "uplift") == [1.92] * 24 + [3.84] * 24


@pytest.mark.parametrize(("no_load_cost", "uplift"), [(480, 0), (1000, 2)])
def test_what_cheaper_pairs_earn_counts_towards_the_cost(no_load_cost, uplift):
    result = run(unit(pairs=[(80, 40), (200, 50)], no_load_cost=no_load_cost))  # 80 x 10 = 800 an hour
    assert result.running_costs[0].energy_cost == 24 * (80 * 40 + 20 * 50)
    assert column(result, "smp") == [50 + uplift] * 48


@pytest.mark.parametrize(
    ("alpha", "beta", "delta", "early", "late"),
    [
        (0, 1, 5, 10, 10),
        (0.1, 1, 5, 15, 5),  # 110 alpha + 2 beta early = 310 alpha + 2 beta late
        (0.2, 2, 5, 15, 5),
        (1, 0, 5, 20, 0),
        (1, 1e-12, 5, 20, 0),
        (0, 0, 5, 10, 10),
        (0, 1, 0, 20, 0),
        (0, 1, 9600 / 556_800, 18, 2),  # each 1 that moves to the late periods costs 24 x 200
    ],
)
def test_alpha_beta_and_delta_trade_payments_against_spikes(alpha, beta, delta, early, late):
    """The peaker makes 10 MWh a period and lacks 100, so early + late = 20. All are paid for 110 MWh, then 310."""
    base = unit("BASE", pairs=[(600, 10)], availability={1: 200, 25: 600}, no_load_cost=0)
    terms = {"uplift_alpha": alpha, "uplift_beta": beta, "uplift_delta": delta}
    result = run(base, unit("PEAK", no_load_cost=200), demand={1: 220, 25: 620}, **terms)
    assert result.minimum_revenue == 24 * (50 * 420 + 20 * 110) == 556_800
    assert column(result, "uplift") == close([early] * 24 + [late] * 24)


def test_a_negative_minimum_revenue_can_be_met():
    result = run(unit(pairs=[(200, -20)]))
    assert (result.minimum_revenue, column(result, "smp")) == (-15.2 * 2400, [-15.2] * 48)


def test_the_cap_bounds_the_price_and_the_loss_is_reported():
    result = run(unit(), price_cap=52)
    assert {(row.shadow_price, row.uplift, row.smp) for row in result.prices} == {(50, 4.8, 52)}
    (warning,) = result.warnings
    assert "GU_1 does not recover 6,720.00" in warning and "capped" in warning


def test_a_shortage_is_priced_at_the_cap_and_only_the_days_is_published():
    result = run(unit(), demand={1: 100, 48: 250, 50: 100})
    assert column(result, "shadow_price") == column(result, "smp") == [50] * 47 + [1000]
    assert [(row.kind, row.period_start.replace(tzinfo=None), row.mwh) for row in result.slack] == [
        ("under_generation", at(48), 25)
    ]
    (warning,) = result.warnings
    assert "by 50.000 MWh in 2 periods" in warning and "1 of them in the overlap" in warning


def test_a_surplus_is_priced_at_the_floor():
    result = run(unit(minimum_stable_generation=100), demand={1: 95, 2: 150})
    assert column(result, "shadow_price") == [-100] + [50] * 47


def test_a_unit_with_no_output_is_left_out_of_uplift():
    held = {"minimum_stable_generation": 0, "initial_on": True, "initial_hours": 1, "minimum_on_time": 3}
    result = run(unit(), unit("IDLE", pairs=[(200, 90)], initial_level=0, **held))
    assert column(result, "smp") == [54.8] * 48
    (warning,) = result.warnings
    assert "IDLE does not recover 960.00" in warning and "no output" in warning


def test_a_limit_that_gives_way_is_warned_of():
    result = run(unit(ramp_down_rate_1=1, ramp_up_rate_1=1, initial_level=200), demand=100)
    assert not any("N.41" in warning for warning in result.warnings)  # it can ramp down, at the cost of slack
    result = run(unit(ramp_down_rate_1=1, ramp_up_rate_1=1, initial_level=200, availability=100))
    assert any("GU_1" in warning and "N.41" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"price_floor": 2000}, "floor is above the price cap"),
        ({"uplift_alpha": -1}, "Alpha is below zero"),
        ({"uplift_beta": -1}, "Beta is below zero"),
        ({"uplift_delta": -0.1}, "Delta is below zero"),
        ({"uplift_delta": None}, "uplift_delta has no value"),
    ],
)
def test_unusable_parameters_are_refused(parameters, words):
    with pytest.raises(InputError, match=words):
        run(unit(), **parameters)


def proposal(folder, table):
    (folder / "ruleset.yaml").write_text("name: proposal\nextends: appendix-p-2007\n")
    (folder / "table.yaml").write_text(table)
    return folder


def test_a_proposal_can_change_the_carried_share(tmp_path):
    row = "{id: share-carried, says: Nothing is carried., cites: Us, then: {set: {carried_forward: 0}}}"
    result = run(unit(initial_level=0), rules=proposal(tmp_path, f"table: running-costs\nrows: [{row}]"))
    assert column(result, "smp") == [57.3] * 48  # 54.80 + 6,000 / 2,400


@pytest.mark.parametrize(
    ("table", "row", "error", "words"),
    [
        ("running-costs", "cost-of-running", RulesError, "sets cost_of_running for GU_1"),
        ("running-costs", "started-before", InputError, "start_cost is not given"),
        ("relevant-units", "other-price-makers", RulesError, "no row of the relevant-units table"),
    ],
)
def test_a_proposal_that_leaves_a_hole_is_refused(tmp_path, table, row, error, words):
    with pytest.raises(error, match=words):
        run(unit(), rules=proposal(tmp_path, f"table: {table}\nremove: [{row}]"))
