"""A selection row that keeps the MWOF nearest the FPN, on a unit that may have no FPN."""

import pytest
from attrs import evolve

import semrules
from cases import PEAKER, at, data
from rule_folders import write_rules

NEAREST = "table: largest-mwof\namend: [{id: largest-mwof, then: {keep: least, of: abs(target - fpn_level)}}]"
RIVALS = "10:00 MWOF 70; 10:00 MWOF 100"


def run(folder, lines, start="10:00", *, has_fpn=False):
    case = data(PEAKER, f"20:00-1d MWOF 60; {lines}", fpn=60)
    rules = semrules.load_rules(write_rules(folder, a=NEAREST))
    result = semrules.profile(case if has_fpn else evolve(case, fpn=[]), rules, start=at(start), end=at("12:00"))
    superseded = [row.target_level for row in result.decisions if row.outcome == "superseded"]
    return superseded, [text for text in result.warnings if "largest-mwof/largest-mwof" in text]


def test_rivals_with_no_value_tie_and_the_run_warns(tmp_path):
    superseded, (warning,) = run(tmp_path, RIVALS)
    assert superseded == [70]  # of equals, the last in sorted order is kept
    assert "10:00" in warning


def test_rivals_with_values_need_no_warning(tmp_path):
    assert run(tmp_path, RIVALS, has_fpn=True) == ([100], [])


@pytest.mark.parametrize(("later", "warnings"), [("", 1), ("; 10:20 MWOF 80", 0)])
def test_a_choice_before_the_window_is_warned_of_if_it_sets_the_starting_level(tmp_path, later, warnings):
    assert len(run(tmp_path, RIVALS + later, start="11:00")[1]) == warnings
