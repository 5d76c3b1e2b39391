"""A validation row puts an instruction off, by the unit's state.

PEAKER moves at 6 MW/min, has a Minimum Stable Generation of 60 MW, and must stay on, or off, for an hour.
"""

import pytest

import semrules
from cases import DAY, PEAKER, at, data, label, path, volumes
from resuming import whole_and_resumed
from rule_folders import NAMED, faults_of, one_row, write_rules

STARTS = "20:00-1d DESY; 08:00 SYNC"
STARTED = "08:00 0; 08:10 60"
STOPS = "20:00-1d MWOF 60; 08:00 DESY"  # at 0 MW from 08:10
STOPPED = "08:00 60; 08:10 0"
WAITS = f"""
table: suitability
rows:
  - {{id: stop, {NAMED}, match: {{code: DESY}}, when: time_on < 60, then: {{defer: {{until: time + 60 - time_on}}}}}}
  - {{id: start, {NAMED}, match: {{code: SYNC}}, when: time_off < 60,
      then: {{defer: {{until: time + 60 - time_off, unless: DESY}}}}}}
  - {{id: move, {NAMED}, match: {{code: MWOF}}, when: time_off < 60, then: {{defer: {{until: time + 60 - time_off}}}}}}
"""


@pytest.fixture
def run(tmp_path):
    def with_rules(lines, head="format: 2", **files):
        rules = semrules.load_rules(write_rules(tmp_path, head, **files or {"a": WAITS}))
        return whole_and_resumed(data(PEAKER, lines, fpn=0), rules)

    return with_rules


def story(result, code):
    rows = (row for row in result.decisions if row.code == code and row.effective_time >= at("08:05"))
    return [f"{label(row.effective_time)} {row.outcome}" for row in rows]


def test_a_stop_waits_for_the_minimum_on_time_and_opens_its_acceptance_then(run):
    result = run(f"{STARTS}; 08:20 DESY issued=08:15")
    assert path(result) == f"{STARTED}; 09:00 60; 09:10 0"
    first, second = (row for row in result.decisions if row.code == "DESY" and row.issue_time)
    assert (first.outcome, first.rule, first.pseudo) == ("deferred", "suitability/stop", False)
    assert "09:00" in first.reason
    assert (second.outcome, second.effective_time, second.issue_time) == ("profiled", at("09:00"), at("08:15"))
    assert volumes(result, "08:30") == {"08:00 SYNC": 60 * 30}
    assert not result.imbalances


def test_with_a_lag_the_unit_acts_just_as_the_time_is_up(run):
    result = run(f"{STARTS}; 08:20 DESY", "format: 2\nparameters: {lag_time: 4}")
    assert (path(result), story(result, "DESY")) == (
        f"{STARTED}; 09:00 60; 09:10 0",
        ["08:20 deferred", "08:56 profiled"],
    )


def test_a_start_keeps_what_was_merged_into_it(run):
    """It loads for 10 minutes, and then takes 30 for the next 60 MW."""
    merged = one_row("moves", "when: \"'MWOF' in merged_with and code == 'SYNC'\", then: {warn: true}")
    result = run(f"{STOPS}; 08:30 SYNC; 08:30 MWOF 120 up=2", a=WAITS, b=merged)
    assert path(result) == f"{STOPPED}; 09:10 0; 09:20 60; 09:50 120"
    assert any("moves/new" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("lines", "code", "expected", "due"),
    [
        (f"{STARTS}; 08:20 DESY; 08:40 MWOF 90", "DESY", f"{STARTED}; 08:40 60; 08:45 90", "09:00"),
        (f"{STOPS}; 08:20 SYNC; 08:40 DESY", "SYNC", STOPPED, "09:10"),  # ignored at 0 MW, but named in `unless`
    ],
)
def test_one_that_is_called_off_is_listed_as_cancelled(run, lines, code, expected, due):
    result = run(lines)
    assert (path(result), story(result, code)) == (expected, ["08:20 deferred", f"{due} cancelled"])
    assert ["08:40" in row.reason for row in result.decisions if row.code == code and row.pseudo] == [True]


def test_explain_says_until_when_it_waits_and_what_called_it_off(tmp_path):
    rules = semrules.load_rules(write_rules(tmp_path, "format: 2", a=WAITS))
    case = data(PEAKER, f"{STARTS}; 08:20 DESY; 08:40 MWOF 90", fpn=0)
    first, second = (
        " ".join(semrules.explain(case, rules, unit="U", at=at(time), day=DAY).to_text().split())
        for time in ("08:20", "09:00")
    )
    assert "deferred It is deferred until 2025-02-11T09:00:00Z." in first
    assert "DESY (deferred from earlier): cancelled The instruction at 2025-02-11T08:40:00Z came" in second


def test_two_that_wait_for_one_time_both_take_effect_in_order(run):
    result = run(f"{STOPS}; 08:20 SYNC; 08:40 MWOF 120")
    assert path(result) == f"{STOPPED}; 09:10 0; 09:30 120"
    assert story(result, "MWOF") == ["08:40 deferred", "09:10 profiled"]


def test_a_later_one_that_is_due_first_calls_off_the_earlier(run):
    row = one_row("suitability", "when: target > 60, then: {defer: {until: time + target}}")
    result = run("20:00-1d MWOF 60; 08:10 MWOF 180; 08:20 MWOF 90", a=row)
    assert path(result) == "09:50 60; 09:55 90"
    assert story(result, "MWOF") == ["08:10 deferred", "08:20 deferred", "09:50 profiled", "11:10 cancelled"]


def test_a_failed_start_takes_a_deferred_stop_with_it(run):
    result = run(f"{STARTS}; 08:20 DESY; 08:40 FAIL; 08:50 SYNC")
    assert (path(result), story(result, "DESY")) == ("08:50 0; 09:00 60", ["08:20 ignored"])


def test_a_deferred_start_can_fail_within_the_hour_of_its_new_time(run):
    result = run(f"{STOPS}; 08:20 SYNC; 10:05 FAIL")
    assert (path(result), story(result, "SYNC")) == (STOPPED, ["08:20 deferred", "09:10 ignored"])


@pytest.mark.parametrize(("code", "due"), [("FAIL", "09:16"), ("FAIL", "09:55"), ("DESY", "09:04")])
def test_one_that_is_deferred_past_the_end_of_a_run_still_undoes_a_start(run, code, due):
    """The runs are cut at 09:00. A FAIL has an hour, and a DESY the 10 minutes in which the unit loads."""
    wait = (at(due) - at("08:56")).seconds // 60
    row = one_row("suitability", f"match: {{code: {code}}}, then: {{defer: {{until: time + {wait}}}}}")
    result = run(f"20:00-1d MWOF 0; 08:55 SYNC; 08:56 {code}", a=row)
    assert {row.quantity_mwh for row in result.dispatch_quantities} == {0}
    assert story(result, "SYNC") + story(result, code) == ["08:55 ignored", "08:56 deferred", f"{due} ignored"]


def test_a_further_instruction_after_the_end_of_a_run_undoes_a_start_too(run):
    row = one_row("moves", "match: {code: SYNC}, then: {follow_with: {code: FAIL, at: time + 20}}")
    result = run("20:00-1d MWOF 0; 08:55 SYNC", a=row)
    assert {row.quantity_mwh for row in result.dispatch_quantities} == {0}


def test_each_row_defers_once_and_it_can_still_arrange_another(run):
    files = {
        "a": one_row("suitability", "when: target == 120, then: {defer: {until: time + 20}}"),
        "b": one_row("sequence", "when: target == 120, then: {defer: {until: time + 5}}"),
        "c": one_row("moves", "when: target == 120, then: {follow_with: {code: MWOF, at: time + 60, target: 60}}"),
    }
    assert path(run("20:00-1d MWOF 60; 08:00 MWOF 120", **files)) == "08:25 60; 08:35 120; 09:25 120; 09:35 60"


def test_a_further_instruction_can_be_deferred_and_still_arranges_no_other(run):
    files = {
        "a": one_row("suitability", "when: target > 100, then: {defer: {until: time + 20}}"),
        "b": one_row(
            "moves", "when: target > 60, then: {follow_with: {code: MWOF, at: time + 30, target: target + 30}}"
        ),
    }
    assert path(run("20:00-1d MWOF 60; 08:00 MWOF 90", **files)) == "08:00 60; 08:05 90; 08:50 90; 08:55 120"


def test_a_row_that_would_not_delay_it_leaves_it_to_the_rows_below(run):
    row = one_row("level", "before: sync-without-level, match: {code: DESY}, then: {defer: {until: time}}")
    result = run("20:00-1d MWOF 0; 09:00 DESY", a=row)
    assert [row.rule for row in result.decisions if row.code == "DESY"] == ["level/desy-while-off"]


def test_an_earlier_row_counts_it_once_and_the_deferring_row_remembers(run):
    """The count is 1 and the deferring row adds 30 MW, so the target is 60 * 1 + 30."""
    files = {
        "a": one_row("suitability", "when: target == 7, then: {remember: {seen: 'first(memory.seen, 0) + 1'}}"),
        "b": one_row("sequence", "when: target == 7, then: {defer: {until: time + 20}, remember: {more: 30}}"),
        "c": one_row("targets", "when: target == 7, then: {set: {target: 60 * memory.seen + memory.more}}"),
    }
    head = "format: 2\nmemory: {seen: {type: number}, more: {type: number}}"
    assert path(run("20:00-1d MWOF 60; 08:00 MWOF 7", head, **files)) == "08:20 60; 08:25 90"


@pytest.mark.parametrize(
    ("start", "earlier", "warns"),
    [("08:30", "", True), ("08:30", "06:00-1d MWOF 60; ", False), ("09:30", "06:00-1d MWOF 60; ", False)],
)
def test_history_defers_as_a_longer_run_does(run, tmp_path, start, earlier, warns):
    """With no level before the first DESY, the time for which the unit was off is only an estimate."""
    lines = f"{earlier}{STARTS}; 08:20 DESY"
    longer = [row for row in run(lines).dispatch_quantities if row.period_start >= at(start)]
    short = semrules.profile(
        data(PEAKER, lines, fpn=0), semrules.load_rules(tmp_path), start=at(start), end=at("13:00")
    )
    assert [row.quantity_mwh for row in short.dispatch_quantities] == [row.quantity_mwh for row in longer]
    assert any("could only estimate" in warning for warning in short.warnings) == warns


@pytest.mark.parametrize(("until", "problem"), [("60", "length of time"), ("time * 2", "over a year after")])
def test_a_time_that_makes_no_sense_stops_the_run(run, until, problem):
    with pytest.raises(semrules.InputError, match=f"(?s)until.*{problem}"):
        run(STARTS, a=one_row("suitability", f"match: {{code: SYNC}}, then: {{defer: {{until: {until}}}}}"))


def test_an_action_that_would_be_lost_is_refused(tmp_path):
    row = one_row("suitability", "match: {code: SYNC}, then: {set: {target: 5}, defer: {until: time + 5}}")
    assert [fault.message for fault in faults_of(write_rules(tmp_path, a=row))] == ["`set` cannot go with `defer`"]
