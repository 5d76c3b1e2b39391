"""Instructions that act after the time in their row: those that are put off or replaced, and those that follow the FPN.

PEAKER moves at 6 MW/min everywhere, and has a Minimum Stable Generation of 60 MW.
"""

from datetime import timedelta
from pathlib import Path

import pytest
from attrs import evolve

import cases
import semrules
from cases import DAY, PEAKER, at, data, path
from replays import check_same, write_data
from rule_folders import one_row, write_rules

PROPOSALS = Path(__file__).parents[2] / "fixtures/proposals"
NEXT_DAY = DAY + timedelta(1)
OFF_AND_ON = "00:00-1d 60; 10:10 60; 10:20 0; 11:20 0; 11:30 60; 00:00+2d 60"  # an FPN


@pytest.fixture(scope="module")
def late():
    return semrules.load_rules(PROPOSALS / "late-instructions")


def listed(result, target):
    rows = (row for row in result.decisions if not row.pseudo and row.target_level == target)
    return [(cases.label(row.effective_time), row.outcome) for row in rows]


def test_one_that_is_put_off_beyond_a_window_of_several_days_is_listed_from_files_too(late, tmp_path):
    folder = write_data(tmp_path / "d", data(PEAKER, "20:00-1d MWOF 60; 10:00 MWOF 120 issued=01:00+3d", fpn=60))
    files = check_same(folder, late, start=at("00:00"), end=at("00:00+3d"))
    assert sum("after_window" in line for line in files["decisions.csv"]) == 1


def test_one_that_the_run_before_never_saw_is_listed_and_warned_of(late):
    case = data(PEAKER, "20:00-1d MWOF 60; 23:50 MWOF 120 issued=00:10+1d")
    state = semrules.profile(case, late, day=DAY, as_of=at("00:05+1d")).state
    result = semrules.profile(case, late, day=NEXT_DAY, state=state)
    assert listed(result, 120) == [("23:50", "before_window")]
    assert any("again" in warning for warning in result.warnings)


@pytest.mark.parametrize("changes", [True, False])
def test_a_change_of_rules_while_one_is_put_off_is_warned_of(late, changes):
    case = data(PEAKER, "20:00-1d MWOF 60; 23:50 MWOF 120 issued=00:10+1d")
    state = semrules.State.from_json(semrules.profile(case, late, day=DAY).state.to_json())
    result = semrules.profile(case, cases.rules() if changes else late, day=NEXT_DAY, state=state)
    assert any("may not join up" in warning for warning in result.warnings) == changes


def test_an_unreadable_target_in_history_matters_if_it_could_put_its_instruction_off(tmp_path):
    row = one_row("timing", "when: target > 100, then: {takes_effect_at: time + hours(6)}") + "kind: timing"
    rules = semrules.load_rules(write_rules(tmp_path / "p", a=row))
    folder = write_data(tmp_path / "d", data(PEAKER, "20:00-1d MWOF 123; 21:00-1d MWOF 60", fpn=60))
    file = folder / "instructions.csv"
    file.write_text(file.read_text().replace("123.0", "12E"))
    semrules.profile_files(folder, cases.rules(), tmp_path / "a", day=DAY)
    with pytest.raises(semrules.InputError, match="12E"):
        semrules.profile_files(folder, rules, tmp_path / "b", day=DAY)


def test_a_faulty_row_matters_if_history_reads_it_at_the_time_to_which_an_instruction_is_put_off(late, tmp_path):
    fpn = "00:00-1d 60; 20:30-1d 60; 21:30-1d 77; 22:00-1d 60; 23:00-1d 60; 00:00+2d 60"
    folder = write_data(tmp_path / "d", data(PEAKER, "20:00-1d MWOF 60 issued=21:00-1d", fpn=fpn))
    file = folder / "fpn.csv"
    file.write_text(file.read_text().replace("77.0", "7E"))
    semrules.profile_files(folder, cases.rules(), tmp_path / "a", day=DAY)
    with pytest.raises(semrules.InputError, match="7E"):
        semrules.profile_files(folder, late, tmp_path / "b", day=DAY)


def test_a_diff_says_that_one_has_moved(invoke, tmp_path):
    folder = write_data(tmp_path / "d", data(PEAKER, "20:00-1d MWOF 60; 10:00 MWOF 120 issued=10:40", fpn=60))
    found = invoke("diff", "npdr-draft", PROPOSALS / "late-instructions", "--data", folder, "--day", str(DAY))
    causes = " ".join(found.out.partition("Causes")[2].split())
    assert f"MWOF 120 MW (instructions.csv:3) moved from {DAY} 10:00 to {DAY} 10:40" in causes
    assert "may bear on it: timing/issued-late" in causes


def test_a_fail_that_keeps_what_lies_between_keeps_one_that_was_replaced(tmp_path):
    later = "follow_with: {code: MWOF, at: time + 60, target: 180, unless: []}"
    files = {
        "a": one_row("suitability", f"when: target == 240, then: {{{later}, outcome: ignore}}"),
        "b": "table: sequence\namend: [{id: failed-start, then: {keep_between: true}}]",
    }
    case = data(PEAKER, "20:00-1d DESY; 10:00 SYNC; 10:05 MWOF 240; 10:08 FAIL; 10:30 SYNC")
    result = semrules.profile(case, semrules.load_rules(write_rules(tmp_path, **files)), day=DAY)
    assert path(result) == "10:30 0; 10:40 60; 11:05 60; 11:25 180"
    assert listed(result, 240) == [("10:05", "ignored")]


@pytest.fixture
def released(tmp_path):
    def run(plant, lines, start, fpn=OFF_AND_ON, **files):
        """Up to 15:00, which must give the same as a run that resumes at 12:00 with no earlier FPN."""
        rules = semrules.load_rules(write_rules(tmp_path, extends=PROPOSALS / "return-to-fpn", **files))
        case, cut, end = data(plant, lines, fpn=fpn), at("12:00"), at("15:00")
        whole = semrules.profile(case, rules, start=at(start), end=end)
        if at(start) < cut:
            state = semrules.State.from_json(semrules.profile(case, rules, start=at(start), end=cut).state.to_json())
            later = evolve(case, fpn=[row for row in case.fpn if row.to_time > cut])
            rest = semrules.profile(later, rules, start=cut, end=end, state=state)
            assert list(rest.dispatch_quantities) == [
                one for one in whole.dispatch_quantities if one.period_start >= cut
            ]
        return whole

    return run


@pytest.mark.parametrize("start", ["09:00", "10:30", "12:00"])
def test_the_time_on_counts_from_when_the_fpn_last_left_zero(released, start):
    row = one_row("targets", "when: target == 99, then: {set: {target: time_on}}")
    result = released(PEAKER, "08:00 MWOF 60; 09:30 RELS; 13:00 MWOF 99", start, a=row)
    assert [row.profiled_level for row in result.decisions if row.target_level == 99] == [100]


@pytest.mark.parametrize("start", ["09:00", "12:00"])
@pytest.mark.parametrize(("boundary", "arrival"), [(3, "13:10"), (2.5, "13:30")])
def test_the_warmth_counts_from_when_the_fpn_came_to_zero(released, start, boundary, arrival):
    """The unit has been off for 2 hours and 40 minutes. It loads to 60 MW at 6 MW/min if hot, and at 2 if cold."""
    plant = cases.changed(PEAKER, hot_cooling_boundary=boundary, loading_rate_cold=[2])
    fpn = "00:00-1d 60; 10:10 60; 10:20 0; 11:00 0; 00:00+2d 0"
    assert path(released(plant, "08:00 MWOF 60; 09:30 RELS; 13:00 SYNC", start, fpn)).endswith(f"13:00 0; {arrival} 60")


def test_a_periods_time_on_stops_and_starts_with_the_fpn(released):
    row = one_row("periods", "when: time_on > 200, then: {warn: true}")
    quiet = one_row("periods", "when: time_on > 220, then: {warn: true}")
    lines = "08:00 MWOF 60; 09:30 RELS"  # by 15:00 it has been on for the 220 minutes since 11:20
    assert any("periods/new" in warning for warning in released(PEAKER, lines, "09:00", a=row).warnings)
    assert not any("periods/new" in warning for warning in released(PEAKER, lines, "09:00", a=quiet).warnings)
