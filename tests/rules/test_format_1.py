"""Rule sets in format 1 keep their meaning. The folders under format-1 are as released, and must never be refreshed."""

import shutil
from datetime import date
from functools import cache
from pathlib import Path

import pytest

import semrules
from cases import DAY, PEAKER, areas, changed, data
from rule_folders import NAMED, faults_of, one_row, write_rules
from semrules._ruletools.authoring.upgrade import upgrade

SAMPLES, ROOT = Path(__file__).parent / "format-1", Path(__file__).parents[2]


@cache
def market_day():
    return semrules.read_data(ROOT / "fixtures/market-day")


def results(rules):
    result = semrules.profile(market_day(), semrules.load_rules(rules), day=date(2024, 1, 15))
    return list(result.dispatch_quantities), list(result.acceptances)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def comments(folder):
    return {name: [line for line in text.splitlines() if b"#" in line] for name, text in contents(folder).items()}


def upgraded(folder):
    """Loads the folder, upgrades it, and checks that its content is the same and its comments are all there."""
    before, notes = semrules.load_rules(folder), comments(folder)
    assert upgrade(folder)
    assert "format: 2" in (folder / "ruleset.yaml").read_text()
    assert (semrules.load_rules(folder).hash, comments(folder)) == (before.hash, notes)
    assert upgrade(folder) == []
    return before


def row(rules, ref):
    return rules._compiled.rows[ref].definition.data


@pytest.mark.parametrize(
    ("name", "today"),
    [
        ("mod-15-18", "mod-15-18"),
        ("npdr-draft", "npdr-draft"),
        ("fast-ramp", ROOT / "fixtures/proposals/fast-ramp"),
        ("precedence-and-merge", ROOT / "fixtures/proposals/precedence-and-merge"),
    ],
)
def test_a_released_folder_gives_the_same_results_before_and_after(tmp_path, name, today):
    folder = shutil.copytree(SAMPLES / name, tmp_path / name)
    assert results(folder) == results(today)
    upgraded(folder)  # the same hash, and so the same results


def test_only_the_words_that_change_are_rewritten(tmp_path):
    old = """\
table: acceptances\r
rows:\r
  - id: mwof   # until further notice\r
    says: Holds until it has seen its marks.\r
    cites: A test\r
    match: {code: MWOF}\r
    when: >-  # seen\r
      'keeps-its-mwof' not in marks\r
      and not is_part\r
    then: {until: &end arrival,   close_to: [anchor, limit]}\r
  - {id: sync, says: A, cites: B, match: {code: SYNC}, then: {until: *end}}\r
"""
    folder = write_rules(tmp_path)
    (folder / "t.yaml").write_bytes(old.encode("utf-8-sig"))
    upgraded(folder)
    for was, now in {
        "in marks": "in labels",
        "is_part": "is_part_of_split",
        "until: &": "step_1_ends: &",
        "until: *": "closed_to_as: nothing, step_1_ends: *",
        "anchor, limit": "{profile_of: SYNC}, open_limit",
    }.items():
        old = old.replace(was, now)
    assert (folder / "t.yaml").read_bytes() == old.encode("utf-8-sig")


def test_rules_that_do_not_load_are_left_alone(tmp_path):
    folder = write_rules(tmp_path, t=one_row("sequence", "when: before_run and levle > 0, then: {mark: x}"))
    before = contents(folder)
    with pytest.raises(semrules.RulesError, match=r"t\.yaml:3.*levle"):
        upgrade(folder)
    assert contents(folder) == before


def test_the_old_words_are_refused_in_format_2(tmp_path):
    (fault,) = faults_of(write_rules(tmp_path, "format: 2", t=one_row("sequence", "then: {mark: x}")))
    assert "unknown key 'mark'" in fault.message


def test_only_a_row_that_replaces_one_skipped_before_the_window_is_skipped(tmp_path):
    text = one_row("sequence", "match: {code: MXON}, then: {warn: true}")
    rules = upgraded(write_rules(tmp_path, t=text + f"  - {{id: repeated-desy, {NAMED}, then: {{warn: true}}}}\n"))
    assert row(rules, "sequence/repeated-desy")["skipped_before_window"]
    assert "skipped_before_window" not in row(rules, "sequence/new")


def test_an_anchor_that_is_new_is_set_by_no_inherited_row(tmp_path):
    text = one_row(
        "acceptances", "before: sync, match: {code: SYNC}, when: target > 9, then: {until: time, anchor: set}"
    )
    rules = upgraded(write_rules(tmp_path, extends="part-b-v20", t=text))
    assert [row(rules, f"acceptances/{id}")["then"]["closed_to_as"] for id in ("new", "sync")] == ["SYNC", "nothing"]


def test_a_parameter_keeps_a_name_that_a_fact_has_since_taken(tmp_path):
    text = one_row("targets", "match: {code: MWOF}, when: not before_run, then: {set: {target: before_window}}")
    folder = write_rules(tmp_path, "parameters: {before_window: {value: 150}}", t=text)
    upgraded(folder)
    case = data(PEAKER, "08:00-1d MWOF 120; 10:00 MWOF 240", fpn=120)
    result = semrules.profile(case, semrules.load_rules(folder, parameters={"before_window": 180}), day=DAY)
    assert areas(result, "09:00") + areas(result, "11:00") == [30 * 120, 30 * 180]


def test_unit_data_is_read_under_its_former_name(tmp_path):
    text = one_row("unit-data", "when: unit.takes_targets, then: {set: {takes_targets: false}}")
    rules = upgraded(write_rules(tmp_path, t=text))
    assert row(rules, "unit-data/new")["when"] == "unit.can_be_sent_to_a_level"
    assert row(rules, "unit-data/new")["then"] == {"set": {"can_be_sent_to_a_level": False}}
    assert rules._compiled.unit_columns["takes_targets"] == "can_be_sent_to_a_level"


def test_unit_data_keeps_a_name_that_its_base_has_since_taken(tmp_path):
    write_rules(tmp_path / "base", "format: 2\nunit_data: {cap: {type: text, since: 2}}")
    text = one_row("targets", "match: {code: MWOF}, then: {set: {target: unit.cap}}")
    rules = upgraded(write_rules(tmp_path / "mine", "unit_data: {cap: {type: number}}", extends="../base", t=text))
    assert rules._compiled.unit_columns["cap"] == "own_cap"
    assert row(rules, "targets/new")["then"] == {"set": {"target": "unit.own_cap"}}


def test_unit_data_keeps_a_name_that_an_input_has_since_taken(tmp_path):
    text = one_row("targets", "match: {code: MWOF}, when: unit.currency == 'punt', then: {set: {target: 180}}")
    rules = upgraded(write_rules(tmp_path, "unit_data: {currency: {type: text}, energy_limit: {type: text}}", t=text))
    case = data(changed(PEAKER, currency="punt", energy_limit="low"), "10:00 MWOF 240", fpn=120)
    assert areas(semrules.profile(case, rules, day=DAY), "11:00") == [30 * 180]
