"""Paragraphs 17 to 23 acting together, the outcomes that they give, and the warnings."""

import attrs
import pytest

import semrules
from cases import PEAKER, WIND, areas, at, changed, data, outcomes, path, period, run, volumes


def test_every_outcome_in_one_day():
    lines = """
        19:00-1d MWOF 90; 20:00-1d DESY; 08:00 DESY; 10:00 SYNC; 10:00 MWOF 120;
        11:00 MWOF 240; 11:00 MWOF 240; 11:10 MWOF 90; 12:00 MWOF 300 issued=11:40; 12:00 MWOF 150 issued=11:50;
        13:00 TRIP issued=09:00+1d; 01:00+1d MWOF 70 issued=23:00
    """
    case = data(PEAKER, lines, fpn=0)
    stranger = semrules.Instruction("OTHER", at("05:00"), "MWOF", 10)
    result = run(attrs.evolve(case, instructions=[*case.instructions, stranger]), as_of=at("08:00+1d"))
    expected = {
        "19:00-1d MWOF": ["before_window"],
        "20:00-1d DESY": ["starts_run"],
        "05:00 MWOF": ["skipped"],
        "08:00 DESY": ["ignored"],
        "10:00 SYNC": ["profiled"],
        "10:00 MWOF": ["merged"],
        "11:00 MWOF": ["duplicate", "profiled"],
        "11:20 PMWO": ["cancelled"],  # due after 120/6 = 20 min, and overtaken at 11:10
        "12:00 MWOF": ["profiled", "superseded"],
        "13:00 TRIP": ["not_yet_issued"],
        "01:00+1d MWOF": ["after_window"],
    }
    assert {name: outcomes(result, name) for name in expected} == expected
    assert path(result) == "10:00 0; 10:20 120; 11:00 120; 11:10 180; 11:25 90; 12:00 90; 12:10 150"


SEQUENCES = {
    # Paragraph 19 leaves 90 and 120, paragraph 21 picks 120, and it merges though the SYNC is older.
    "latest, then largest, then merge": (
        "10:00 SYNC issued=09:00; 10:00 MWOF 300 issued=09:10; 10:00 MWOF 90 issued=09:20; 10:00 MWOF 120 issued=09:20",
        "10:00 0; 10:20 120",
    ),
    "an ignored SYNC takes its MWOF with it": ("10:00 SYNC; 11:00 SYNC; 11:00 MWOF 200", "10:00 0; 10:10 60"),
    # Not merged, as their times differ. Both act at 10:00 in that order; the MWOF finds 0 MW.
    "seconds are dropped after sorting": ("10:00:10 SYNC; 10:00:50 MWOF 90", "10:00 0; 10:15 90"),
    "a DESY before MSG wipes the start": ("10:00 SYNC; 10:09 DESY; 12:00 SYNC", "12:00 0; 12:10 60"),
    "a DESY at MSG does not": ("10:00 SYNC; 10:10 DESY", "10:00 0; 10:10 60; 10:20 0"),
    "nor one after a MWOF": ("10:00 SYNC; 10:02 MWOF 90; 10:05 DESY", "10:00 0; 10:05 30; 10:10 0"),
    "a FAIL on the hour wipes all between": (
        "10:00 SYNC; 10:20 MWOF 200; 11:00 FAIL; 12:00 SYNC",
        "12:00 0; 12:10 60",
    ),
    "the hour counts from the SYNC that stood": ("10:00 SYNC; 10:40 SYNC; 11:01 FAIL", "10:00 0; 10:10 60"),
}


@pytest.mark.parametrize(("lines", "expected"), SEQUENCES.values(), ids=SEQUENCES)
def test_sequence(lines, expected):
    assert path(run(data(PEAKER, f"20:00-1d DESY; {lines}"))) == expected


@pytest.mark.parametrize(("stop", "warned"), [("11:50", False), ("11:51", True)])
def test_maximum_on_time_only_warns(stop, warned):
    # On from 10:00 until 10 min after the DESY: 120 min, or 121. The period from 11:00 is 60*30 either way.
    result = run(data(changed(PEAKER, maximum_on_time=2), f"20:00-1d DESY; 10:00 SYNC; {stop} DESY"))
    assert any("Maximum On Time" in warning for warning in result.warnings) is warned
    assert areas(result, "11:00") == [1800]


@pytest.mark.parametrize(("target", "arrival", "warned"), [(150, "10:05", True), (180, "10:10", False)])
def test_a_restricted_range_warns_of_stopping_in_it_but_not_of_crossing(target, arrival, warned):
    plant = changed(PEAKER, start_of_restricted_range=[70, 140], end_of_restricted_range=[80, 160])
    result = run(data(plant, f"20:00-1d MWOF 120; 10:00 MWOF {target}"))
    assert any("restricted range" in warning for warning in result.warnings) is warned
    assert path(result) == f"10:00 120; {arrival} {target}"


def test_a_limit_with_no_availability_is_left_empty():
    result = run(data(WIND, "10:10 WIND/CURL 50; 10:30 WIND/CRLO", fpn=80))
    assert areas(result, "09:30 10:00 10:30") == [2400, None, 2400]
    assert "availability" in period(result, "10:00").note
    (row,) = (row for row in result.acceptances if row.period_start == at("10:00"))
    assert row.bid_mwh is None
    assert "availability" in row.note


def test_wind_with_neither_fpn_nor_availability_is_left_empty():
    row = period(run(data(WIND)), "10:00")
    assert row.quantity_mwh is None
    assert row.note


def test_where_the_fpn_runs_out_volumes_are_empty_and_the_quantity_stands():
    result = run(data(PEAKER, "20:00-1d MWOF 120; 10:05 MWOF 180", fpn="00:00 120; 11:00 120"))
    assert volumes(result, "10:00") == {"10:05 MWOF": 600, "10:15 PMWO": 600}
    assert areas(result, "11:00") == [5400]
    rows = [row for row in result.acceptances if row.period_start == at("11:00")]
    assert any(row.offer_mwh is None and "fpn" in row.note.lower() for row in rows)


def test_a_thermal_unit_with_no_fpn_has_no_acceptances():
    result = run(data(PEAKER, "20:00-1d MWOF 120; 10:05 MWOF 180"))
    assert result.acceptances == ()
    assert areas(result, "10:00") == [4800]  # 120*5 + 150*10 + 180*15
