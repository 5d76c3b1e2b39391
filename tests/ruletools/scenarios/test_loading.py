import pickle
import re
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from semrules import Fpn, InputError, Instruction, InterconnectorTrade, Meter, Offer, Outturn, RuleSet
from semrules._rules.compiler import compile_rules
from semrules._ruletools.scenarios import load_suite, rules_for, run_case

SOUND = "title: t\nunit: generator\nexpect: {profile: 0}\n"


def at(hour, minute=0, day=15):
    return datetime(2024, 1, day, hour, minute, tzinfo=UTC)


def test_every_column_can_be_written(suite):
    (case,) = suite("""
        title: t
        unit: {unit_id: U, unit_type: generator, ramp_up_rate_1: 5, minimum_output: 0}
        with: {minimum_output: null}
        energy: MW-min
        instructions: [23:00-1 goop/pump -5 issued=22:00-1 until=01:00+1 up=2 dispatch_ramp_down_rate=3]
        fpn: [10:00 1 11:00 2]
        outturn: [10:00 9 until=11:00 issued=09:00 msg=4 min_output=1 changed=08:00 secondary=7 rating=secondary]
        offers: [2024-01-15T11:00+01:00 dec 50 -2 until=24:00]
        meter: [10:00 600]
        interconnector_trades: [10:00 30 -10]
        expect: {profile: 0}
    """).cases
    data = case.data
    assert data.units[0].technical == {"ramp_up_rate_1": 5}
    times = {"issue_time": at(22, day=14), "effective_until": at(1, day=16)}
    rates = {"dispatch_ramp_up_rate": 2, "dispatch_ramp_down_rate": 3}
    assert data.instructions == (
        Instruction("U", at(23, day=14), "GOOP", -5, combination_code="PUMP", **times, **rates),
    )
    assert data.fpn == (Fpn("U", at(10), 1, at(11), 2),)
    times = {"end_time": at(11), "issue_time": at(9), "last_status_change_time": at(8)}
    levels = {"outturn_minimum_stable_generation": 4, "outturn_minimum_output": 1, "secondary_availability": 7}
    assert data.outturn == (Outturn("U", at(10), 9, rating_flag="secondary", **times, **levels),)
    assert data.offers == (Offer("U", at(10), "dec", 50, -2, end_time=at(0, day=16)),)
    assert data.meter == (Meter("U", at(10), 10, end_time=at(10) + timedelta(minutes=30)),)
    assert data.interconnector_trades == (
        InterconnectorTrade("U", at(10), 30, -10, end_time=at(10) + timedelta(minutes=30)),
    )


def test_fpn_points_are_joined_except_across_a_gap(suite):
    (case,) = suite(f"{SOUND}fpn: [09:00 none, 10:00 1, 11:00 2, 11:00 5, 12:00 5, 12:00 none]").cases
    assert case.data.fpn == (Fpn("generator", at(10), 1, at(11), 2), Fpn("generator", at(11), 5, at(12), 5))


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("title: t\nunit: generator", 1, "expects nothing"),
        ("title: t\nunit: generator\nexpect: {quantities: {}, decisions: {}, profile: null}", 1, "expects nothing"),
        (f"{SOUND}rules: all\nexpect_for: {{mod-15-18: {{profile: null}}}}", 1, "expects nothing of mod-15-18"),
        (f"{SOUND}instruction: []", 4, "Did you mean 'instructions'"),
        (f"{SOUND}instructions:\n- 10:00 SYNC\n- 25:00 SYNC", 6, "not a time"),
        (f"{SOUND}instructions: [10:00 MWOF nan]", 4, "not a number"),
        (f"{SOUND}instructions: [10:00 MWOF 1 isued=09:00]", 4, "Did you mean 'issued'"),
        (f"{SOUND}offers: [10:00 inc 5]", 4, "too few parts"),
        (f"{SOUND}fpn: [11:00 1, 10:00 2]", 4, "order of time"),
        (f"{SOUND}with:\n  ramp_up_rat_1: 2", 5, "Did you mean 'ramp_up_rate_1'"),
        (f"{SOUND}parameters: {{lagtime: 2}}", 4, "Did you mean 'lag_time'"),
        (f"{SOUND}rules: npdr", 4, "neither a shipped rule set"),
        (f"{SOUND}expect_for: {{mod-15-18: {{profile: 1}}}}", 4, "not among"),
        (f"{SOUND}window: [11:00, 10:00]", 4, "empty"),
        (f"{SOUND}day: tomorrow", 4, "not a date"),
        (f"{SOUND}format: 2", 4, "Upgrade"),
        (SOUND.replace("generator", "generater"), 2, "Did you mean 'generator'"),
        (SOUND.replace("profile: 0", "quantities: {10:00: {nots: x}}"), 3, "Did you mean 'note'"),
        (SOUND.replace("profile: 0", "profile: 0, fault: x"), 3, "no results"),
        (
            "unit: generator\nscenarios:\n- {title: t, expect: {profile: 0}}\n- {title: t, expect: {profile: 0}}",
            4,
            "title",
        ),
    ],
)
def test_a_mistake_is_placed_and_explained(suite, text, line, words):
    with pytest.raises(InputError) as caught:
        suite(text)
    (fault,) = caught.value.faults
    assert (fault.file, fault.line) == ("a.scenario.yaml", line)
    assert words in str(fault)


def test_a_units_file_is_found_beside_the_scenario(write, loaded):
    write("units: {generator: {unit_type: solar}}", "sub/mine.yaml")
    (case,) = load_suite([write(f"{SOUND}units_file: mine.yaml", "sub/a.scenario.yaml")], loaded=loaded).cases
    assert case.data.units[0].unit_type == "solar"


def test_the_default_window_is_short_and_the_same_in_every_version(suite):
    found = suite("""
        title: t
        rules: all
        unit: generator
        instructions: [12:00-1 MWOF 200, 05:40 MWOF 300]
        expect: {quantities: {06:30: 150}, decisions: {12:00-1 MWOF: starts_run}}
    """)
    outcomes = [run_case(pickle.loads(pickle.dumps(case)), found.rules[case.rules]) for case in found.cases]
    assert [(one.passed, one.result.start, one.result.end) for one in outcomes] == [(True, at(5, 30), at(7))] * 4


class Probe:
    def __init__(self):
        self.rules = set()

    def decided(self, rule):
        self.rules.add(rule)

    def tested(self, rule, index, outcome):
        return outcome


def test_parameters_are_compiled_once_and_keep_the_probe(suite):
    found = suite("""
        unit: generator
        instructions: [18:00-1 DESY, 10:00 SYNC, 11:10 FAIL]
        scenarios:
          - {title: longer, parameters: {fail_window: 90}, expect: {profile: 0}}
          - {title: as shipped, parameters: {fail_window: 60}, expect: {profile: 0}}
    """)
    (longer, usual), probe = found.cases, Probe()
    rules = RuleSet(compile_rules(found.rules["npdr-draft"]._compiled.text, probe=probe))
    assert run_case(longer, rules).passed
    assert "sequence/failed-start" in probe.rules
    assert not run_case(usual, rules).passed
    assert rules_for(longer, rules) is rules_for(longer, rules)
    assert rules_for(usual, rules) is rules


def test_the_manuals_examples_pass(suite):
    page = (Path(__file__).parents[3] / "docs/scenarios.md").read_text(encoding="utf-8")
    suites = [suite(text) for text in re.findall(r"```yaml\n(.*?)```", page, re.S)]
    assert {run_case(case, one.rules[case.rules]).mismatches for one in suites for case in one.cases} == {()}
