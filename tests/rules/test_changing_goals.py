"""A target that is raised to a curve, or capped by one, and the facts about a unit's state.

PEAKER moves at 6 MW/min everywhere, and has a Minimum Stable Generation of 60 MW.
"""

import pytest
from attrs import evolve

import semrules
from cases import MERCHANT_WIND, PEAKER, STEAM, UNIT, WIND, at, data, label, path, volumes
from resuming import whole_and_resumed
from rule_folders import faults_of, one_row, write_rules

RUNS = "20:00-1d MWOF 180"
CAPPED = "under_hold: 'min(target, availability)', ramps_after_steps: true"
BY_CODE = "under_hold: \"min(target, availability) if code == 'SYNC' else target\""


def profiling(keys, row="dispatchable"):
    return f"table: profiling\namend: [{{id: {row}, then: {{{keys}}}}}]"


@pytest.fixture
def load(tmp_path):
    return lambda head="format: 2", **files: semrules.load_rules(write_rules(tmp_path, head, **files))


@pytest.mark.parametrize(
    ("lines", "availability", "expected"),
    [
        pytest.param(RUNS, "09:25 120; 10:55 300", "09:25 180; 09:35 120; 10:55 120; 11:05 180", id="down and back"),
        pytest.param(RUNS, "09:25 60; 09:35 300", "09:25 180; 09:35 120; 09:45 180", id="turns back on the way"),
        pytest.param(RUNS, "09:30 120", "09:30 180; 09:40 120", id="just as a run starts"),
        pytest.param(f"{RUNS}; 09:35 MWOF 30", "09:25 60", "09:25 180; 09:50 30", id="instructed on the way"),
        pytest.param(f"{RUNS}; 09:25 MWOF 30", "09:25 60", "09:25 180; 09:50 30", id="instructed at the step"),
        pytest.param(f"{RUNS}; 09:15 MWOF 300", "09:25 120", "09:15 180; 09:25 240; 09:45 120", id="in the approach"),
    ],
)
def test_it_ramps_when_the_cap_is_redeclared(load, lines, availability, expected):
    case = data(PEAKER, lines, fpn=0, availability=f"00:00-1d 300; {availability}")
    result = whole_and_resumed(case, load(a=profiling(CAPPED)))
    assert (path(result), result.imbalances) == (expected, ())


def test_the_acceptance_ramps_too_and_explain_says_why(load):
    """From 09:30 it falls from 150 MW to 120 in five minutes."""
    case, rules = data(PEAKER, RUNS, fpn=0, availability="00:00-1d 300; 09:25 120"), load(a=profiling(CAPPED))
    assert sum(volumes(whole_and_resumed(case, rules), "09:30").values()) == 135 * 5 + 120 * 25
    text = semrules.explain(case, rules, unit=UNIT, at=at("09:30")).to_text()
    assert "the level under its target has changed" in " ".join(text.split())


def test_it_serves_a_dwell_on_the_way_to_a_new_minimum(load):
    """STEAM rises at 5 MW/min from 150 to 200 MW, dwells there for 10 minutes, and goes on at 4 MW/min."""
    rows = [
        semrules.Outturn(UNIT, at(time), outturn_minimum_stable_generation=mw)
        for time, mw in [("00:00-1d", 100), ("09:15", 240)]
    ]
    keys = "under_hold: 'max(target, outturn_minimum_stable_generation)', ramps_after_steps: true"
    result = whole_and_resumed(data(STEAM, "20:00-1d MWOF 150", fpn=0, outturn=rows), load(a=profiling(keys)))
    assert path(result) == "09:15 150; 09:25 200; 09:35 200; 09:45 240"


def test_it_takes_the_rate_that_is_in_force_at_each_moment(load):
    """On its secondary fuel from 09:20, it falls at 2 MW/min."""
    slow = one_row("unit-data", "when: outturn.rating_flag == 'secondary', then: {set: {ramp_down_rate_1: 2}}")
    row = one_row(
        "trajectories", "before: ramp-down, match: {direction: down}, then: {above: 0, rates: [unit.ramp_down_rate_1]}"
    )
    switch = semrules.Outturn(UNIT, at("09:20"), secondary_availability=90, rating_flag="secondary")
    case = data(PEAKER, RUNS, fpn=0, availability="00:00-1d 300; 09:15 90", outturn=[switch])
    assert path(whole_and_resumed(case, load(a=profiling(CAPPED), b=slow, c=row))) == "09:15 180; 09:20 150; 09:50 90"


def test_it_drops_with_a_level_that_it_is_never_above_and_ramps_back(load):
    case = data(PEAKER, RUNS, fpn=0, availability="00:00-1d 300; 09:00 60; 09:20 300")
    result = whole_and_resumed(case, load(a=profiling("never_above: availability, ramps_after_steps: true")))
    assert path(result) == "09:00 180; 09:00 60; 09:20 60; 09:40 180"


@pytest.mark.parametrize("start", ["10:00", "11:00"])
@pytest.mark.parametrize("is_limit", [False, True])
def test_a_run_from_history_starts_on_the_curve_as_a_longer_one_is(load, start, is_limit):
    keys = "motion: trajectories, ramps_after_steps: true"
    rules = load(a=profiling(keys, "under-limits") if is_limit else profiling(CAPPED))
    plant, lines = (evolve(PEAKER, unit_type="wind"), "20:00-1d WIND/CURL 180") if is_limit else (PEAKER, RUNS)
    case = data(plant, lines, fpn=0, availability="00:00-1d 300; 09:25 120; 11:25 300")
    longer, short = whole_and_resumed(case, rules), whole_and_resumed(case, rules, start)
    assert path(short) == "11:25 120; 11:35 180"
    assert short.dispatch_quantities == longer.dispatch_quantities[-len(short.dispatch_quantities) :]
    assert sum(volumes(short, "11:00").values()) == sum(volumes(longer, "11:00").values())
    assert not short.imbalances


@pytest.mark.parametrize(
    ("keys", "message"),
    [("ramps_after_steps: true", "can have no effect"), ("baseline: \"fpn if code == 'SYNC' else 0\"", "is only for")],
)
def test_a_key_that_could_not_work_is_refused(tmp_path, keys, message):
    assert [message in fault.message for fault in faults_of(write_rules(tmp_path, a=profiling(keys)))] == [True]


@pytest.mark.parametrize("start", ["07:00", "09:00"])
def test_the_curve_depends_on_the_code_that_set_the_target(load, start):
    """Only a SYNC is capped. Its MWOF part and the pseudo instructions keep to that curve, so the volumes balance."""
    lines = "20:00-1d DESY; 08:00 SYNC; 08:00 MWOF 180; 10:00 MWOF 180"
    result = whole_and_resumed(data(PEAKER, lines, fpn=0, availability=120), load(a=profiling(BY_CODE)), start)
    assert path(result).removeprefix("08:00 0; 08:20 120; ") == "10:00 120; 10:10 180"
    assert not result.imbalances


def test_each_kind_of_limit_can_have_its_own_curve(load):
    keys = "under_limit: \"availability * (target / 100) if code == 'CURL' else min(target, availability)\""
    case = data(WIND, "09:00 WIND/CURL 50; 10:00 WIND/CRLO; 11:00 WIND/LOCL 50", availability=80)
    result = whole_and_resumed(case, load(a=profiling(keys, "under-limits")))
    assert path(result) == "09:00 80; 09:00 40; 10:00 40; 10:00 80; 11:00 80; 11:00 50"
    assert not result.imbalances


def due(result, code):
    return [f"{label(row.effective_time)} {row.outcome}" for row in result.decisions if row.code == code]


@pytest.mark.parametrize(("stop", "time"), [("06:00", "09:10"), ("20:00-2d", "11:10")])
def test_a_pseudo_instruction_is_timed_by_warmth(load, stop, time):
    row = "table: pseudo\namend: [{id: psyn, then: {at: \"time + (190 if warmth == 'cold' else 70)\"}}]"
    result = whole_and_resumed(data(STEAM, f"{stop} DESY; 08:00 SYNC", fpn=0), load(a=row))
    assert due(result, "PSYN") == [f"{time} profiled"]


@pytest.mark.parametrize(("start", "warns"), [("07:00", False), ("08:30", True)])
def test_a_pseudo_instruction_is_timed_by_time_on(load, start, warns):
    """With the SYNC as the first that is known of it, the unit may have been on for longer."""
    row = "table: pseudo\namend: [{id: pmwo, then: {at: time + 100 - time_on}}]"
    result = whole_and_resumed(data(PEAKER, "08:00 SYNC; 09:10 MWOF 90", fpn=0), load(a=row), start)
    assert due(result, "PMWO") == ["09:40 profiled"]
    assert any("pseudo/pmwo reads time_on" in warning for warning in result.warnings) == warns


@pytest.mark.parametrize(("time", "outcome"), [("09:05", "cancelled"), ("09:15", "profiled")])
def test_cancellation_sees_the_level_that_the_instruction_finds(load, time, outcome):
    """The unit passes 240 MW at 09:10, and the first PMWO is due at 09:20."""
    row = one_row("cancellation", "before: same-time, when: level > 240, then: {outcome: keep}")
    result = whole_and_resumed(data(PEAKER, f"{RUNS}; 09:00 MWOF 300; {time} MWOF 30", fpn=0), load(a=row))
    assert due(result, "PMWO")[0] == f"09:20 {outcome}"


def test_validation_sees_the_highest_hold(load):
    row = one_row("suitability", "match: {code: CURL}, when: target > highest_hold, then: {outcome: ignore}")
    case = data(MERCHANT_WIND, "08:00 MWOF 50; 09:00 WIND/CURL 60; 10:00 WIND/CURL 40", fpn=80, availability=80)
    assert due(whole_and_resumed(case, load(a=row)), "WIND") == ["09:00 ignored", "10:00 profiled"]


@pytest.mark.parametrize(("lines", "level"), [("06:00 MXON", 70), ("06:00 MWOF 180", 180)])
def test_a_run_can_start_from_the_meter(load, lines, level):
    row = "before: last-target, match: {previous: MXON}, then: {level: 'min(metered_level, availability_level)'}"
    case = data(PEAKER, lines, fpn=0, availability=300, meter=[semrules.Meter(UNIT, at("07:00"), 35)])
    result = whole_and_resumed(case, load(a=one_row("start", row)))
    assert {row.quantity_mwh for row in result.dispatch_quantities} == {level / 2}


def test_a_stored_parameter_keeps_its_meaning_where_a_fact_of_its_name_is_now_known(load):
    row = one_row("targets", "match: {code: MWOF}, then: {set: {target: highest_hold}}")
    rules = load("parameters: {highest_hold: {value: 120}}", a=row)
    assert path(whole_and_resumed(data(PEAKER, "20:00-1d DESY; 09:00 MWOF 300", fpn=0), rules)) == "09:00 0; 09:20 120"
