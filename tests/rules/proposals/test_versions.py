"""Where the shipped versions differ. Areas are MW-minutes, and PEAKER moves 6 MW a minute."""

from functools import cache

import pytest

import semrules
from cases import HYDRO, PEAKER, UNIT, areas, at, changed, data, path, period, unit

OLD, V20, MOD, DRAFT = "appendix-p-2007", "part-b-v20", "mod-15-18", "npdr-draft"
load = cache(semrules.load_rules)


def under(version, case):
    return semrules.profile(case, load(version), start=at("09:00"), end=at("13:00"))


def flagged(result):
    return [f"{row.period_start:%H:%M}" for row in result.dispatch_quantities if row.maximisation_flag]


@pytest.mark.parametrize("end", ["MXOF", "MWOF 120", "DESY"])
def test_2007_flags_each_period_of_a_maximisation(end):
    case = data(PEAKER, f"08:00 MWOF 120; 10:10 MXON; 11:10 {end}", fpn=120)
    assert flagged(under(OLD, case)) == ["10:00", "10:30", "11:00"]
    assert {row.maximisation_flag for row in under(V20, case).dispatch_quantities} == {None}


def test_2007_sums_the_trades_of_a_residual_capacity_unit():
    trades = [
        semrules.InterconnectorTrade(UNIT, at("10:00"), 100, -30),
        semrules.InterconnectorTrade(UNIT, at("10:30"), 0, -50),
    ]
    case = data(unit("interconnector_residual_capacity"), interconnector_trades=trades)
    result = under(OLD, case)
    assert areas(result, "10:00 10:30 11:00") == [30 * 70, 30 * -50, None]
    assert period(result, "10:00").average_mw == 70
    assert period(result, "11:00").note
    assert not under(V20, case).dispatch_quantities


@pytest.mark.parametrize(
    ("version", "before", "minutes"),
    [(OLD, "", 0), (OLD, "09:50 GOOP/SCP;", 28), (OLD, "10:00 GOOP/SCP;", 28), (MOD, "", 30)],
)
def test_only_2007_needs_an_scp_before_a_pump(version, before, minutes):
    result = under(version, data(HYDRO, f"08:00 DESY; {before} 10:00 GOOP/PUMP", fpn=0))
    assert areas(result, "10:00") == [minutes * -75]


@pytest.mark.parametrize(
    ("version", "outturn", "expected"),
    [(OLD, 90, "10:00 0; 10:15 90"), (OLD, None, "10:00 0; 10:10 60"), (V20, 90, "10:00 0; 10:10 60")],
)
def test_only_2007_starts_to_the_outturn_msg(version, outturn, expected):
    rows = [semrules.Outturn(UNIT, at("08:00"), 300, outturn_minimum_stable_generation=outturn)]
    assert path(under(version, data(PEAKER, "08:00 DESY; 10:00 SYNC", fpn=0, outturn=rows))) == expected


@pytest.mark.parametrize(
    ("version", "end_point", "expected"),
    [
        (OLD, 30, "10:00 0; 10:05 30; 10:35 120"),
        (OLD, 90, "10:00 0; 10:15 90; 10:25 120"),
        (OLD, None, "10:00 0; 10:10 60; 10:30 120"),
        (V20, 90, "10:00 0; 10:10 60; 10:30 120"),
    ],
)
def test_only_2007_loads_to_the_end_point_of_start_up(version, end_point, expected):
    plant = changed(PEAKER, ramp_up_rate=[3], end_point_of_start_up_period=end_point)
    assert path(under(version, data(plant, "08:00 DESY; 10:00 SYNC; 10:00 MWOF 120", fpn=0))) == expected


def test_2007_checks_the_sequence_before_the_level():
    # The first SYNC finds the unit still coming down, and is ignored. In 2007 it has passed Table 3 by then, so the
    # second is a repeat.
    case = data(PEAKER, "08:00 MWOF 120; 10:00 DESY; 10:10 SYNC; 11:00 SYNC", fpn=120)
    assert path(under(OLD, case)) == "10:02 120; 10:22 0"
    assert path(under(V20, case)) == "10:00 120; 10:20 0; 11:00 0; 11:10 60"


def test_2007_takes_the_largest_mwof_whenever_it_was_issued():
    case = data(PEAKER, "08:00 MWOF 120; 10:00 MWOF 240 issued=09:50; 10:00 MWOF 180", fpn=120)
    assert path(under(OLD, case)) == "10:02 120; 10:22 240"
    assert path(under(V20, case)) == "10:00 120; 10:10 180"


@pytest.mark.parametrize(("version", "cap"), [(OLD, 320), (V20, 300)])
def test_2007_caps_at_registered_capacity(version, cap):
    assert areas(under(version, data(PEAKER, "08:00 MWOF 120; 10:00 MWOF 400", fpn=120)), "11:00") == [30 * cap]


@pytest.mark.parametrize(("version", "arrival"), [(V20, "10:10:30"), (MOD, "10:11"), (DRAFT, "10:10:30")])
def test_only_mod_15_18_rounds_an_arrival(version, arrival):
    assert path(under(version, data(PEAKER, "08:00 MWOF 120; 10:00 MWOF 183", fpn=120))) == f"10:00 120; {arrival} 183"


@pytest.mark.parametrize(("version", "area"), [(MOD, 10 * 30 / 2), (DRAFT, 0)])
def test_only_the_draft_lets_an_early_desy_wipe_out_a_start(version, area):
    assert areas(under(version, data(PEAKER, "08:00 DESY; 10:00 SYNC; 10:05 DESY", fpn=0)), "10:00") == [area]
