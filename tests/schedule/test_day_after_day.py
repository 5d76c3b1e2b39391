"""What the state carries over several days, whatever part a unit played, and the warning for unread data."""

from datetime import timedelta

import pytest
from attrs import evolve

from priced_days import DAY, run, unit
from semrules import ScheduleState
from semrules._schedule.derived import Previous
from semrules._schedule.problem import Initial
from semrules._schedule.spells import after_levels

pytest.importorskip("highspy")

DEAR = unit("B", pairs=((200, 60),), minimum_stable_generation=0, no_load_cost=0, start_cost=0)


def cheap(**technical):
    return unit("A", pairs=((200, 20),), **{"no_load_cost": 0, "start_cost": 100, **technical})


def under_test(level, until=None, **technical):
    """A price taker at this level, and at 0 MW from `until` on."""
    record, offers, (period,) = cheap(under_test=True, **technical)
    if until is None:
        return record, offers, [evolve(period, nominated_quantity=level)]
    first = evolve(period, end_time=until, nominated_quantity=level)
    return record, offers, [first, evolve(period, period_start=until, nominated_quantity=0)]


def days(*units, state=None, first=0):
    """One day for each form of A, or None for a day without it. The state goes through its file."""
    results = []
    for number, one in enumerate(units, first):
        results.append(run(*filter(None, [one, DEAR]), day=DAY + timedelta(number), state=state))
        state = ScheduleState.from_json(results[-1].state.to_json())
    return results


def on(result):
    return [row.committed for row in result.quantities if row.unit_id == "A"]


def limited(hours, **technical):
    """A start costs more than B does in a day, so A runs for as long as it may, and then stays off."""
    return cheap(maximum_on_time=hours, start_cost=1e6, **technical)


@pytest.mark.parametrize(("hours", "count"), [(36, 2), (60, 3)])
def test_maximum_on_time_runs_on_from_an_unknown_start(hours, count):
    *earlier, last = days(*[limited(hours)] * count)
    assert all(all(on(result)) for result in earlier)
    assert on(last) == [True] * 24 + [False] * 24
    assert [price.shadow_price for price in last.prices[23:25]] == [20, 60]


def test_a_forced_stop_that_costs_the_same_at_any_time_comes_as_late_as_it_may():
    second = days(*[cheap(maximum_on_time=36, minimum_off_time=1)] * 2)[1]
    assert on(second) == [True] * 24 + [False] * 2 + [True] * 22


def test_an_unknown_start_owes_no_minimum_on_time_on_a_later_day():
    dear = unit("A", pairs=((200, 90),), minimum_on_time=40)
    assert not any(on(days(cheap(minimum_on_time=40), dear)[1]))


@pytest.mark.parametrize(
    "before", [(limited(60), under_test(50)), (under_test(50), under_test(50)), (under_test(50, initial_hours=24),)]
)
def test_time_as_a_price_taker_counts_towards_maximum_on_time(before):
    assert on(days(*before, limited(60))[-1]) == [True] * 24 + [False] * 24


def test_a_start_as_a_price_taker_counts_towards_minimum_on_time():
    dear = unit("A", pairs=((200, 90),), minimum_on_time=30)
    assert on(days(under_test(50, initial_level=0), dear)[1]) == [True] * 12 + [False] * 36


def test_a_price_taker_ramps_from_its_last_quantity():
    second = days(under_test(20), cheap(ramp_up_rate_1=1))[1]
    assert [row.msq_mw for row in second.quantities[:3]] == [50, 80, 100]


@pytest.mark.parametrize("idle", [None, under_test(0), cheap(availability=0)], ids=["absent", "taker", "unavailable"])
def test_a_day_without_output_counts_as_time_off(idle):
    warmths = {"hot_cooling_boundary": 8, "warm_cooling_boundary": 40, "start_cost_warm": 70}
    _, second, third = days(cheap(), idle, cheap(minimum_off_time=30, **warmths))
    assert on(third) == [False] * 12 + [True] * 36
    assert [cost.start_cost + cost.carried_forward for cost in third.running_costs if cost.unit_id == "A"] == [70]
    assert any("count as off: A" in warning for warning in second.warnings) == (idle is None)


def test_a_stop_as_a_price_taker_counts_towards_minimum_off_time():
    midnight = cheap()[2][0].period_start.replace(day=16, hour=0)  # six hours before the first day ends
    assert on(days(under_test(50, until=midnight), cheap(minimum_off_time=8))[1]) == [False] * 4 + [True] * 44


def with_previous(result, previous):
    return ScheduleState(evolve(result.state._saved, previous=previous))


def test_a_state_with_no_count_gives_one_day_and_a_warning():
    state = with_previous(days(cheap())[0], Previous({"A": Initial(True, None, 100)}))
    (second,) = days(limited(36), state=state, first=1)
    assert on(second) == [True] * 24 + [False] * 24
    assert any("does not say how long A has been on" in warning for warning in second.warnings)


def test_a_reservoir_that_no_price_maker_uses_keeps_its_level():
    state = with_previous(days(cheap())[0], Previous(reservoir_levels={"LAKE": 123}))
    (second,) = days(cheap(), state=state, first=1)
    assert second.state._saved.previous.reservoir_levels == {"LAKE": 123}
    assert any("LAKE" in warning for warning in second.warnings)


def test_a_missing_quantity_is_not_taken_for_zero():
    assert after_levels(Initial(True, 5, 10), [10, None]) is None
    assert after_levels(Initial(True, 5, 10), [10, None, 10, 20]) == Initial(True, None, 20, at_least=2)


@pytest.mark.parametrize(
    ("technical", "unread"),
    [
        ({"minimum_off_time": 1, "initial_hours": 3, "dwell_time_1": 5, "registered_capacity": 200}, None),
        ({"minimum_down_time": 1.5}, "minimum_down_time"),
        ({"shutdown_cost": 5, "dwell_time_up_1": 5}, "dwell_time_up_1, shutdown_cost"),
        ({"cycle_efficiency": 0.7, "start_cost_hot": 5}, "cycle_efficiency, start_cost_hot"),
    ],
)
def test_data_that_no_rule_reads_for_the_unit_is_named(technical, unread):
    found = [warning for warning in days(cheap(**technical))[0].warnings if "never read" in warning]
    assert found == ([f"The market schedule's rules never read this data: {unread} for A."] if unread else [])
