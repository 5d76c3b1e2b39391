"""A label that a row gives to its own closing.

From hot, STEAM steps to 40 MW, takes 5 minutes to 70 MW and 10 more to 100 MW: 2,625 MW-min in half an hour.
A soak of 20 minutes at 70 MW makes that 2,062.5. The FPN is 3,000.
"""

import pytest

import semrules
from cases import STEAM, at, changed, data
from resuming import whole_and_resumed
from rule_folders import faults_of, one_row, write_rules

SOAKS = changed(STEAM, soak_time_hot_1=20, soak_time_trigger_point_hot_1=70)
LOADS = "above: 0, up_to: 100, rates: unit.loading_rate_hot_N, break_points: unit.load_up_break_point_hot_N"
QUICK = {
    "a": one_row("moves", "match: {code: SYNC}, then: {add_label: quick}"),
    "b": one_row("trajectories", f"before: load-hot, match: {{direction: up, labels: quick}}, then: {{{LOADS}}}"),
}


def amended(table, row, then):
    return f"table: {table}\namend: [{{id: {row}, then: {{{then}}}}}]"


@pytest.mark.parametrize(("table", "row", "trip"), [("pseudo", "pisp", "09:10"), ("acceptances", "trip", "10:40")])
@pytest.mark.parametrize(
    ("condition", "offer"),
    [("", 0), (", closing_label_if: level == 0", 0), (", closing_label_if: level > 0", 562.5)],
)
def test_a_start_with_no_soak_is_no_offer_if_the_closing_has_none(tmp_path, table, row, trip, condition, offer):
    files = {"c": amended(table, row, f"closing_label: quick{condition}")}
    if table == "pseudo":
        files["d"] = amended("acceptances", "trip", "closing_label: quick")
    rules = semrules.load_rules(write_rules(tmp_path, "format: 2", **QUICK, **files))
    case = data(SOAKS, f"20:00-1d MWOF 100; {trip} TRIP; 11:00 SYNC 100", fpn=100)
    rows = [
        one for one in whole_and_resumed(case, rules, "09:00", "11:30").acceptances if one.period_start == at("11:00")
    ]
    assert sum(one.offer_mwh for one in rows) * 60 == pytest.approx(offer, abs=1e-3)
    assert sum(one.bid_mwh for one in rows) * 60 == pytest.approx(-375 - offer, abs=1e-3)


@pytest.mark.parametrize(("table", "row"), [("pseudo", "pisp"), ("acceptances", "trip")])
def test_a_condition_needs_its_label(tmp_path, table, row):
    (fault,) = faults_of(write_rules(tmp_path, "format: 2", a=amended(table, row, "closing_label_if: level == 0")))
    assert fault.message == "`closing_label_if` means nothing alone"


def test_lint_names_a_label_that_no_row_asks_about(tmp_path):
    rules = semrules.load_rules(write_rules(tmp_path, "format: 2", a=amended("pseudo", "pisp", "closing_label: idle")))
    assert "no row asks about the label 'idle'" in semrules.lint(rules).to_text()


def test_a_pseudo_instruction_that_is_still_to_come_keeps_its_label_in_saved_state(tmp_path):
    """The PDES is created by the DESY, and is not due until the Minimum Off Time has run."""
    rules = semrules.load_rules(
        write_rules(tmp_path, "format: 2", **QUICK, c=amended("pseudo", "pdes", "closing_label: quick"))
    )
    case = data(SOAKS, "20:00-1d MWOF 100; 09:10 DESY", fpn=100)
    state = semrules.profile(case, rules, start=at("09:00"), end=at("09:30")).state
    assert '"closing_label": "quick"' in state.to_json()
    assert semrules.State.from_json(state.to_json()) == state
