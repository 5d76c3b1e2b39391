"""Each kind of unit, the start of a run, and the length of a day. Areas are in MW-minutes."""

from datetime import UTC, date, datetime

import attrs
import pytest

import semrules
from cases import (
    BATTERY,
    DEMAND,
    HYDRO,
    PEAKER,
    SOLAR,
    STEAM,
    UNIT,
    WIND,
    areas,
    at,
    changed,
    data,
    outcomes,
    path,
    period,
    rules,
    run,
    unit,
    volumes,
)


def test_a_demand_side_unit_is_capped_and_bought_for_its_minimum_down_time():
    # 30 is capped at 24: 24/4 = 6 min up, 24/2 = 12 min down.
    result = run(data(DEMAND, "20:00-1d DESY; 10:00 SYNC; 10:00 MWOF 30; 11:00 DESY"))
    assert path(result) == "10:00 0; 10:06 24; 11:00 24; 11:12 0"
    # With an MSG of 8: 8*2/2 + 8*28 = 232, held to 10:30; then 8*4/2 = 16.
    result = run(data(changed(DEMAND, minimum_stable_generation=8), "20:00-1d DESY; 10:00 SYNC", fpn=0))
    assert [volumes(result, start)["10:00 SYNC"] for start in ("10:00", "10:30")] == [232, 16]


def test_a_battery_ramps_above_zero_and_steps_below_it():
    result = run(data(BATTERY, "20:00-1d MWOF 50; 10:10 GOOP/PUMP; 11:10 MWOF 20"))
    assert path(result) == "10:10 50; 10:15 0; 10:15 -40; 11:10 -40; 11:10 0; 11:12 20"
    # 500 + 125 - 600 = 25; -400 + 20 + 360 = -20. A period that nets above zero is still charging (F.2.1.4).
    assert areas(result, "10:00 10:30 11:00") == [25, -1200, -20]
    modes = [period(result, start).mode for start in ("09:30", "10:00", "11:00", "11:30")]
    assert modes == ["generating", "charging", "charging", "generating"]


def test_pumping_that_starts_and_ends_on_boundaries_marks_no_neighbour():
    result = run(data(HYDRO, "20:00-1d DESY; 01:50 GOOP/SCP; 02:00 GOOP/PUMP; 02:00 MWOF 50; 02:30 DESY"))
    assert areas(result, "01:30 02:00 02:30") == [0, -75 * 30, 0]
    assert [period(result, start).mode for start in ("01:30", "02:00", "02:30")] == [None, "pumping", None]


@pytest.mark.parametrize("plant", [WIND, SOLAR], ids=["wind", "solar"])
def test_the_least_of_both_limits_and_availability(plant):
    lines = "10:00 WIND/CURL 50; 10:10 WIND/LOCL 30; 10:20 WIND/LOCL 70; 10:40 WIND/CRLO; 11:10 WIND/LCLO"
    result = run(data(plant, lines, fpn=80, availability="00:00 100; 10:50 60; 11:05 100"))
    # The FPN plays no part: 100*30; 500 + 300 + 500; 500 + 700 + 600; 300 + 350 + 100*20.
    assert areas(result, "09:30 10:00 10:30 11:00") == [3000, 1300, 1800, 2650]


def test_a_limit_from_before_the_window_holds_unless_released():
    lines = "20:00-1d WIND/CURL 20; 21:00-1d WIND/LOCL 45; 22:00-1d WIND/CRLO; 00:20 WIND/LCLO"
    # 45*20, then availability, 90*10.
    assert areas(run(data(SOLAR, lines, availability=90)), "00:00") == [1800]


def test_the_rating_flag_picks_the_availability():
    rows = [
        semrules.Outturn(UNIT, at("00:00"), 90, secondary_availability=40),
        semrules.Outturn(UNIT, at("10:10"), 90, secondary_availability=40, rating_flag="secondary"),
    ]
    # Only a limit reads availability: 70*10 + 40*20.
    assert areas(run(data(WIND, "09:00 WIND/CURL 70", outturn=rows)), "10:00") == [1500]
    # A dual-rated thermal unit is profiled to its instruction on either fuel: 120*30.
    assert areas(run(data(PEAKER, "20:00-1d MWOF 120", outturn=rows)), "10:30") == [3600]


@pytest.mark.parametrize("unit_type", ["assetless", "interconnector_residual_capacity", "autonomous"])
def test_a_unit_that_is_not_profiled(unit_type):
    result = run(data(unit(unit_type), "10:00 MWOF 50", fpn=20))
    assert (result.dispatch_quantities, result.acceptances) == ((), ())
    assert outcomes(result, "10:00 MWOF") == ["not_profiled"]


def test_an_uncontrollable_priority_unit_follows_its_availability():
    case = data(attrs.evolve(WIND, controllable=False), "10:00 WIND/CURL 5", fpn="10:00 20; 10:30 40", availability=99)
    assert areas(run(case, "10:00 10:30"), "10:00") == [2970]  # F.2.4.4, reading 20: 99*30


@pytest.mark.parametrize(
    ("lines", "level"),
    [
        ("23:59-1d MWOF 500", 300),  # capped, and there at once
        ("22:00-1d SYNC; 22:00-1d MWOF 150", 150),
        ("22:00-1d SYNC", 60),
        ("20:00-1d DESY; 22:00-1d SYNC; 22:10-1d MWOF 150; 22:30-1d FAIL", 0),
        ("20:00-1d MWOF 150; 21:00-1d MXON", 330),
        ("20:00-1d MWOF 150; 21:00-1d MXON; 22:00-1d MXOF", 150),
        ("20:00-1d MWOF 150; 21:00-1d TRIP", 0),
    ],
)
def test_the_starting_level(lines, level):
    assert areas(run(data(PEAKER, lines, fpn=90), "00:00 00:30"), "00:00") == [level * 30]


@pytest.mark.parametrize(("fpn", "level"), [("00:00 90; 12:00 210", 90), (None, 0)])
def test_no_history_holds_the_first_fpn_level(fpn, level):
    result = run(data(PEAKER, "10:10 MWOF 120", fpn=fpn))
    assert areas(result, "09:30") == [level * 30]
    assert [period(result, start).note for start in ("00:00", "10:00", "10:30")] == ["no_history", "no_history", None]
    assert any("no instruction before the window" in warning for warning in result.warnings)


def test_last_status_change_time_sets_the_warmth():
    # By the DESY the unit has been off 7 h (warm, block 20); by the status change, 3 h (hot).
    rows = [semrules.Outturn(UNIT, at("23:00-1d"), 400, last_status_change_time=at("23:00-1d"))]
    result = run(data(STEAM, "19:00-1d DESY; 02:00 SYNC", outturn=rows))
    assert path(result) == "02:00 0; 02:00 40; 02:05 70; 02:15 100"


@pytest.mark.parametrize(
    ("day", "first", "count"),
    [
        (date(2025, 3, 30), datetime(2025, 3, 30, 0, tzinfo=UTC), 46),
        (date(2025, 10, 26), datetime(2025, 10, 25, 23, tzinfo=UTC), 50),
    ],
)
def test_a_ramp_across_a_clock_change(day, first, count):
    ramp = semrules.Instruction(UNIT, datetime(day.year, day.month, day.day, 0, 50), "MWOF", 240)
    case = data(PEAKER, "00:00 MWOF 120")
    rows = semrules.profile(attrs.evolve(case, instructions=[*case.instructions, ramp]), rules(), day=day)
    rows = rows.dispatch_quantities
    assert (rows[0].period_start, len(rows)) == (first, count)
    # The ramp is centred on 01:00 UTC. The short day: 1 h at 120 + 22 h at 240. The long: 2 h + 23 h.
    assert sum(row.quantity_mwh for row in rows) == pytest.approx({46: 5400, 50: 5760}[count])


def test_a_unit_that_follows_its_fpn_is_not_warned_of_a_lack_of_instructions():
    assert run(data(semrules.Unit(UNIT, "wind", controllable=False), fpn=40)).warnings == ()
    assert "start/no-earlier-limit" in run(data(semrules.Unit(UNIT, "wind"), fpn=40)).warnings[0]
