"""Rows that a proposal adds bind the instructions before a run, see the right facts, and can undo instructions."""

import pytest

import semrules
from cases import HYDRO, PEAKER, STEAM, at, changed, data, outcomes, path, period
from rule_folders import one_row, write_rules


def load(tmp_path, head="", **files):
    return semrules.load_rules(write_rules(tmp_path / "rules", head, **files))


def run(case, rules, start="00:00"):
    return semrules.profile(case, rules, start=at(start), end=at("00:00+1d"))


def quantities(result):
    return [row.quantity_mwh for row in result.dispatch_quantities if row.period_start >= at("00:00")]


TOO_SOON = one_row(
    "sequence",
    "match: {code: SYNC}, when: given(unit.gap), look_back: {to: SYNC, within: hours(unit.gap)}, "
    "then: {outcome: ignore}",
)
GAP = "unit_data: {gap: {type: number, says: Hours between starts.}}"
RESTART = "18:00-2d DESY; 21:00-1d SYNC; 23:00-1d DESY; 01:00 SYNC"


@pytest.mark.parametrize("start", ["00:00-1d", "22:00-1d", "00:00"])
def test_a_row_looks_back_to_before_the_run(tmp_path, start):
    result = run(data(changed(PEAKER, gap=6), RESTART, fpn=0), load(tmp_path, GAP, sequence=TOO_SOON), start)
    assert outcomes(result, "01:00 SYNC") == ["ignored"]
    assert set(quantities(result)) == {0}


def test_an_action_that_needs_the_level_waits_until_history_has_one(tmp_path):
    row = one_row("sequence", "match: {code: MWOF}, then: {set: {target: 'min(target, level + 20)'}}")
    result = run(data(PEAKER, "20:00-1d MWOF 100; 22:00-1d MWOF 200", fpn=0), load(tmp_path, sequence=row))
    assert quantities(result) == [120 / 2] * 48


def test_when_guards_look_back(tmp_path):
    result = run(data(PEAKER, RESTART, fpn=0), load(tmp_path, GAP, sequence=TOO_SOON))
    assert outcomes(result, "01:00 SYNC") == ["profiled"]


@pytest.mark.parametrize(("table", "plant"), [("sequence", PEAKER), ("level", PEAKER), ("storage-level", HYDRO)])
@pytest.mark.parametrize(
    ("when", "lines", "level"),
    [
        ("previous == 'MWOF'", "20:00-1d MWOF 70; 22:00-1d MWOF 90", 70),
        ("previous == 'MWOF'", "20:00-1d MWOF 70; 00:00 MWOF 90", 70),
        ("level > 65", "20:00-1d MWOF 70; 22:00-1d MWOF 90", 70),
        ("previous_target > 65", "20:00-1d MWOF 70; 00:00 MWOF 90", 70),
        ("previous_time > time - 180", "20:00-1d MWOF 70; 22:00-1d MWOF 90", 70),
        ("previous_arrival < time - 180 and target > 80", "20:00-1d MWOF 70; 00:00 MWOF 90", 70),
        ("time_off < 240", "20:00-1d DESY; 22:00-1d MWOF 90", 0),
        ("time_off < 300", "20:00-1d DESY; 00:00 MWOF 90", 0),
        ("time_on > 120 and target > 80", "20:00-1d MWOF 70; 00:00 MWOF 90", 70),
    ],
)
def test_a_day_does_not_depend_on_where_the_run_starts(tmp_path, table, plant, when, lines, level):
    first = "" if table == "sequence" else {"level": "sync-without-level", "storage-level": "sync-while-off"}[table]
    row = f'match: {{code: MWOF}}, when: "{when}", then: {{outcome: ignore}}' + (first and f", before: {first}")
    rules = load(tmp_path, added=one_row(table, row))
    case = data(plant, f"06:00-2d DESY; 08:00-1d SYNC 60; {lines}", fpn=0)
    for start in ("00:00-1d", "21:00-1d", "00:00"):
        assert quantities(run(case, rules, start)) == [level / 2] * 48, start


@pytest.mark.parametrize(
    ("time", "facts"),
    [
        # From 100 MW at 10:00, STEAM passes 150 MW at 10:05 and dwells at 200 MW from 10:15 to 10:25.
        ("10:18", "pause_end == time + 7 and level == 200"),
        ("10:10", "not given(pause_end) and level == 175"),
        ("10:25", "not given(pause_end)"),
        ("10:18", "previous_time == time - 18 and previous_target == 240 and previous_arrival == time + 17"),
        ("10:18", "time_on == 258 and not given(time_off) and not given(lowest_limit)"),
        # It is at 240 MW when it trips at 12:00.
        ("12:45", "time_off == 45 and not given(time_on) and previous_target == 0"),
    ],
)
def test_the_facts_of_validation(tmp_path, time, facts):
    row = f'match: {{code: MXON}}, when: "{facts}", then: {{outcome: ignore}}'
    case = data(STEAM, f"20:00-2d DESY; 06:00 SYNC; 10:00 MWOF 240; 12:00 TRIP; {time} MXON", fpn=0)
    result = run(case, load(tmp_path, added=one_row("sequence", row)))
    assert outcomes(result, f"{time} MXON") == ["ignored"]


def test_undoing_keeps_what_others_remembered_at_the_same_time(tmp_path):
    """Paragraph 19 puts the MXON ahead of the SYNC, so the FAIL leaves it standing."""
    marked = one_row("periods", "when: memory.maximising, then: {note: maximising}")
    case = data(PEAKER, "20:00-1d DESY; 10:00 MXON; 10:00 SYNC; 10:20 FAIL", fpn=0)
    result = run(case, load(tmp_path, periods=marked))
    assert (outcomes(result, "10:00 SYNC"), outcomes(result, "10:00 MXON")) == (["ignored"], ["profiled"])
    assert [period(result, start).note for start in ("09:30", "10:00", "10:30")] == [None, "maximising", "maximising"]


def follow_up_rules(tmp_path, keep_between):
    return load(
        tmp_path,
        sequence=f"""
        table: sequence
        rows:
          - id: timed
            says: A test.
            cites: A test
            match: {{code: MWOF}}
            when: given(effective_until)
            then: {{follow_with: {{code: MWOF, at: effective_until, target: previous_target, unless: TRIP}}}}
          - id: withdrawn
            says: A test.
            cites: A test
            match: {{code: FAIL}}
            before: failed-start
            look_back: {{to: MXON, within: 120}}
            then: {{cancel_earlier: true, keep_between: {keep_between}, outcome: ignore}}
        """,
    )


@pytest.mark.parametrize("keep_between", ["true", "false"])
def test_a_follow_up_that_was_arranged_before_an_undone_instruction_is_issued_once(tmp_path, keep_between):
    case = data(PEAKER, "08:00-1d MWOF 120; 10:00 MWOF 180 until=11:00; 10:30 MXON; 11:30 FAIL", fpn=120)
    result = run(case, follow_up_rules(tmp_path, keep_between))
    assert outcomes(result, "11:00 MWOF") == ["profiled"]
    assert outcomes(result, "10:30 MXON") == ["ignored"]


def test_a_follow_up_of_an_instruction_that_is_kept_is_issued_once(tmp_path):
    case = data(PEAKER, "08:00-1d MWOF 120; 10:00 MXON; 10:30 MWOF 180 until=11:00; 11:30 FAIL", fpn=120)
    result = run(case, follow_up_rules(tmp_path, "true"))
    assert outcomes(result, "11:00 MWOF") == ["profiled"]
    assert path(result) == "10:30 120; 10:40 180; 11:00 180; 11:10 120"


def test_an_ignored_follow_up_of_an_instruction_that_is_kept_is_listed_once(tmp_path):
    """The unit is already at 0 MW when it is told to go back there."""
    lines = "08:00-1d DESY; 10:00 MXON; 10:01 MWOF 0; 10:10 MWOF 0.5 until=11:00; 10:30 DESY; 11:30 FAIL"
    result = run(data(PEAKER, lines, fpn=0), follow_up_rules(tmp_path, "true"))
    assert outcomes(result, "11:00 MWOF") == ["ignored"]
