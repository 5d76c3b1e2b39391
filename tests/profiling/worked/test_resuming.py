"""What crosses midnight, in one run and from saved state, and what was known when. Areas are in MW-minutes."""

import pytest

import semrules
from cases import PEAKER, STEAM, areas, at, data, outcomes, path, run, volumes

BOTH_DAYS, SECOND_DAY = "00:00 00:00+2d", "00:00+1d 00:00+2d"


def one_run(plant, first, second, level):
    return run(data(plant, f"{first}; {second}", fpn=level), BOTH_DAYS)


def resumed(plant, first, second, level):
    """Each run sees only its own day's instructions and FPN."""
    saved = run(data(plant, first, fpn=f"00:00 {level}; 00:00+1d {level}")).state.to_json()
    case = data(plant, second, fpn=f"00:00+1d {level}; 00:00+2d {level}")
    return run(case, SECOND_DAY, state=semrules.State.from_json(saved))


either_way = pytest.mark.parametrize("across", [one_run, resumed])


@either_way
def test_a_tail_crosses_midnight(across):
    result = across(PEAKER, "20:00-1d MWOF 120; 23:35 MWOF 240", "", 120)
    # The MWOF closes from 23:55, so 90 MW is left at midnight: 90*15/2. PMWO: 120*20/2 - 675. PISP: 3600 - 1200.
    assert volumes(result, "00:00+1d") == {"23:35 MWOF": 675, "23:55 PMWO": 525, "00:00+1d PISP": 2400}


@either_way
def test_a_minimum_on_time_crosses_midnight(across):
    result = across(PEAKER, "20:00-1d DESY; 23:15 SYNC", "", 0)
    # Held to 00:15, closed by 00:25: 900 + 300. PSYN: 1800 - 1200.
    assert volumes(result, "00:00+1d") == {"23:15 SYNC": 1200, "00:15+1d PSYN": 600}


@either_way
def test_a_dwell_is_still_owed_after_midnight(across):
    result = across(STEAM, "20:00-1d MWOF 150; 23:45 MWOF 200", "00:01+1d MWOF 240", 150)
    # At 200 MW from 23:55, so it dwells to 00:05: 200*5 + 220*10 + 240*15.
    assert areas(result, "00:00+1d") == [6800]


@either_way
def test_cooling_counts_across_midnight(across):
    result = across(STEAM, "20:00-1d MWOF 100; 21:46 DESY", "02:00+1d SYNC", 0)
    # At 0 MW from 22:00, so just hot: 55*5 + 85*10 + 100*15.
    assert areas(result, "02:00+1d") == [2625]


@either_way
def test_a_sync_fails_after_the_cut(across):
    result = across(PEAKER, "20:00-1d DESY; 23:40 SYNC", "00:20+1d FAIL; 03:00+1d SYNC", 0)
    # As if it was never issued. The next start is 300 + 60*20.
    assert areas(result, "00:00+1d 00:30+1d 03:00+1d") == [0, 0, 1500]
    assert volumes(result, "00:00+1d") == {}


def test_as_of_replays_a_start_before_and_after_its_fail_was_issued():
    case = data(PEAKER, "20:00-1d DESY; 10:00 SYNC issued=09:45; 10:20 FAIL issued=14:00", fpn=0)
    before, after = (run(case, as_of=at(time)) for time in ("13:59", "14:00"))
    assert volumes(before, "10:00") == {"10:00 SYNC": 1500}  # 300 + 60*20
    assert (volumes(after, "10:00"), outcomes(after, "10:00 SYNC")) == ({}, ["ignored"])


def test_as_of_restores_an_instruction_that_was_later_replaced():
    case = data(PEAKER, "20:00-1d MWOF 120; 10:00 MWOF 180 issued=09:50; 10:00 MWOF 150 issued=09:00+1d")
    assert path(run(case, as_of=at("10:05"))) == "10:00 120; 10:10 180"
    assert path(run(case)) == "10:00 120; 10:05 150"
