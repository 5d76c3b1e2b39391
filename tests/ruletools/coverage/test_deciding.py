"""An item counts only where it decides something."""

from pathlib import Path

import pytest

import semrules
from semrules._ruletools.coverage.recorder import Recorder, verdict
from semrules._ruletools.scenarios import load_suite, run_case
from semrules._shipped import fixtures_folder


@pytest.fixture
def reached(project):
    def run(instructions, more="", rules="npdr-draft"):
        Path("one.scenario.yaml").write_text(
            f"title: One\nunit: generator\nwindow: [10:00, 10:30]\ninstructions: [{instructions}]\n{more}\n"
            "expect: {warnings: []}\n"
        )
        recorder = Recorder(semrules.load_rules(rules))
        assert run_case(load_suite(["one.scenario.yaml"]).cases[0], recorder.rules).result
        return recorder.reached()

    return run


def within(table, ids):
    return {id.partition("/")[2] for id in ids if id.startswith(f"{table}/") and ": " not in id}


@pytest.mark.parametrize(
    ("when", "outcomes", "expected"),
    [
        ("a and b", {0: True, 1: True}, (True, {"a is true", "b is true"})),
        ("a and b", {0: True, 1: False}, (False, {"b is false"})),
        ("a or not b", {0: False, 1: True}, (False, {"a is false", "b is true"})),
        ("(a and b) or c", {0: False, 2: True}, (True, {"c is true"})),
        ("a and b", {0: True}, (None, set())),
        ("a > 1.0", {0: False}, (False, {"a > 1 is false"})),
    ],
)
def test_an_outcome_must_settle_its_when(when, outcomes, expected):
    assert verdict(when, tuple(outcomes.items())) == expected


def test_a_condition_is_not_tried_outside_its_match(reached):
    assert not [id for id in reached("10:00 SYNC 350", rules="my-rules") if id.startswith("targets/cap")]


def test_precedence_needs_a_rival_issued_at_the_same_time(reached):
    assert within("precedence", reached("18:00-1 MWOF 200, 10:00 MWOF 250")) == set()
    assert within("precedence", reached("18:00-1 MWOF 200, 10:00 MXON, 10:00 MXOF")) == {"mxon", "mxof"}
    Path("my-rules/issue.yaml").write_text("table: latest-issue\nremove: [latest-issue]\n")
    apart = reached("18:00-1 MWOF 200, 10:00 MXON issued=09:00, 10:00 MXOF issued=09:30", rules="my-rules")
    assert (within("precedence", apart), "order/precedence" in apart) == (set(), False)


def test_precedence_also_decides_which_pair_merges(reached):
    assert within("precedence", reached("10:00 SYNC, 10:00 MWOF 150")) == set()
    assert within("precedence", reached("10:00 SYNC, 10:00 MWOF 150, 10:00 DESY")) >= {"sync", "desy"}


def test_a_selection_row_must_drop_something(reached):
    ids = reached("18:00-1 MWOF 200, 10:00 MWOF 250, 10:00 MWOF 260")
    assert ("largest-mwof/largest-mwof" in ids, "latest-mwof/latest-mwof" in ids) == (True, False)


def test_a_trajectory_must_be_drawn_and_not_only_planned(reached):
    # From 200 MW at 10 MW/min, deloading begins after 10 minutes.
    assert within("trajectories", reached("18:00-1 MWOF 200, 10:00 DESY")) == {"ramp-down", "deload"}
    assert within("trajectories", reached("18:00-1 MWOF 200, 10:25 DESY")) == {"ramp-down"}
    assert within("trajectories", reached("18:00-1 MWOF 200, 10:00 DESY, 10:05 TRIP")) == {"ramp-down"}


def test_a_step_and_a_closing_are_drawn_too(reached):
    block = "with: {block_load_flag: true, block_load_cold: 50}"
    assert within("trajectories", reached("10:00 SYNC 100", block)) == {"block-load-cold", "load-cold"}
    assert within("trajectories", reached("18:00-1 MWOF 200, 10:00 MWOF 250", "fpn: 200")) == {"ramp-up", "ramp-down"}


def test_a_volumes_row_needs_a_move_to_its_side(reached):
    assert within("volumes", reached("18:00-1 MWOF 200, 10:00 MWOF 250", "fpn: 200")) == {"offer"}


def test_watching_changes_no_result():
    data, rules = semrules.read_data(fixtures_folder() / "market-day"), semrules.load_rules()
    plain, watched = semrules.profile(data, rules), semrules.profile(data, Recorder(rules).rules)
    for table in ("dispatch_quantities", "profiles", "acceptances", "decisions", "imbalances", "warnings"):
        assert getattr(plain, table) == getattr(watched, table)
