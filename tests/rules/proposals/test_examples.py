"""Each example proposal has the effect that its wording gives. Areas are MW-minutes, and PEAKER moves 6 MW a minute."""

from functools import cache
from pathlib import Path

import pytest

import semrules
from cases import DAY, PEAKER, areas, at, changed, data, outcomes, path, run, volumes

PROPOSALS = Path(__file__).parents[3] / "fixtures/proposals"


@cache
def proposal(name):
    return semrules.load_rules(PROPOSALS / name)


def under(name, case):
    return semrules.profile(case, proposal(name), day=DAY)


def at_120(lines, plant=PEAKER, **tables):
    return data(plant, f"08:00-1d MWOF 120; {lines}", fpn=120, **tables)


def moved(result, start):
    return {name: area for name, area in volumes(result, start).items() if area}


def test_the_smallest_mwof_wins():
    case = at_120("10:00 MWOF 240; 10:00 MWOF 180")
    assert areas(run(case), "10:00") == [20 * 180 + 10 * 240]
    assert areas(under("smallest-mwof", case), "10:00") == [10 * 150 + 20 * 180]


def test_a_later_issue_still_beats_a_smaller_mwof():
    case = at_120("10:00 MWOF 240; 10:00 MWOF 180 issued=09:55")
    assert path(under("smallest-mwof", case)) == "10:00 120; 10:20 240"


def test_another_precedence_lets_a_mwof_override_a_mxon():
    case = at_120("10:00 MXON; 10:00 MWOF 180")
    assert path(run(case)) == "10:00 120; 10:35 330"
    assert path(under("precedence-and-merge", case)) == "10:00 120; 10:10 180"


def test_a_new_merge_brings_a_mwof_down_at_the_rate_of_a_mxof():
    # The 90 MW from 330 to 240 lie in the range of Ramp Down Rate 2, but a MXOF uses Rate 1.
    plant = changed(PEAKER, ramp_down_rate=[3, 6], ramp_down_break_point=[200])
    case = at_120("08:00 MXON; 10:00 MXOF; 10:00 MWOF 240", plant)
    assert path(run(case)) == "08:00 120; 08:35 330; 10:00 330; 10:15 240"
    assert path(under("precedence-and-merge", case)) == "08:00 120; 08:35 330; 10:00 330; 10:30 240"


def test_a_new_code_has_its_own_rate_and_pseudo_instruction():
    case = at_120("10:05 FAST 240")
    with pytest.raises(semrules.InputError, match="FAST"):
        run(case)
    result = under("fast-ramp", case)
    assert path(result) == "10:05 120; 10:11 240"
    # The FAST rises 120 MW in 6 minutes, and has closed to 6 MW above the FPN 19 minutes later.
    closing = 19 * (120 + 6) / 2
    assert moved(result, "10:00") == {"10:05 FAST": 6 * 60 + closing, "10:11 PFST": 19 * 120 - closing}
    assert not result.imbalances


def test_a_fast_at_the_units_own_rate_crosses_a_boundary_with_no_pisp():
    result = under("fast-ramp", at_120("10:28 FAST 240", changed(PEAKER, fast_ramp_rate=30)))
    assert path(result) == "10:28 120; 10:32 240"
    # Above the FPN, the FAST goes from 60 to 120 MW in 2 minutes and closes in 20.
    assert moved(result, "10:30") == {"10:28 FAST": 2 * 90 + 20 * 60, "10:32 PFST": 28 * 120 - 20 * 60}


def test_with_no_pisp_a_hold_runs_on():
    case = at_120("10:00 MWOF 180")
    assert moved(run(case), "10:30") == {"10:10 PMWO": 10 * 30, "10:30 PISP": 30 * 60 - 10 * 30}
    result = under("no-pisp", case)
    assert moved(result, "10:30") == moved(result, "23:30") == {"10:10 PMWO": 30 * 60}
    assert outcomes(result, "10:30 PISP") == []
    assert result.dispatch_quantities == run(case).dispatch_quantities


RESTRICTED = changed(PEAKER, start_of_restricted_range=[150, 240], end_of_restricted_range=[210, 270])


@pytest.mark.parametrize(
    ("target", "edge"), [(160, 150), (180, 150), (181, 210), (250, 240), (260, 270), (210, 210), (225, 225)]
)
def test_a_restricted_target_moves_to_the_nearer_edge(target, edge):
    case = at_120(f"10:00 MWOF {target}", RESTRICTED)
    assert areas(run(case), "11:00") == [30 * target]
    assert areas(under("nearer-edge", case), "11:00") == [30 * edge]


def test_a_start_into_a_restricted_range_moves_too():
    case = data(RESTRICTED, "08:00-1d DESY; 10:00 SYNC; 10:00 MWOF 200", fpn=0)
    assert path(under("nearer-edge", case)) == "10:00 0; 10:35 210"


def test_a_trip_gives_no_accepted_bid():
    case = at_120("10:10 TRIP", availability="00:00-1d 300; 10:10 0")
    assert moved(run(case), "10:00") == {"10:10 TRIP": -20 * 120}
    result = under("bids-within-availability", case)
    assert [row for row in result.acceptances if row.bid_mwh != 0] == []
    first = result.imbalances[0]
    assert (first.period_start, first.difference_mwh, first.rule) == (at("10:00"), 40, "balance/bids-limited")


@pytest.mark.parametrize(("available", "bid"), [(90, -20 * 90), (300, -20 * 120)])
def test_a_bid_stands_as_far_as_the_unit_is_available(available, bid):
    case = at_120("10:10 TRIP", availability=f"00:00-1d 300; 10:10 {available}")
    assert moved(under("bids-within-availability", case), "10:00") == {"10:10 TRIP": bid}
