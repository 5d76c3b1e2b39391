import json
from datetime import date, datetime
from pathlib import Path

import attrs
import pytest

import semrules
from semrules._analysis.check import check

COOLING = ("units.csv", "440,440,180,,4,2,8,24", "440,440,180,,4,2,8,2")
ROW = "{id: mine, says: It is high. Lower it., cites: Mine, columns: %s, when: %s, then: {severity: error}}"


def proposal(columns, when):
    Path("mine").mkdir()
    Path("mine/ruleset.yaml").write_text("name: mine\nextends: npdr-draft\nunit_data: {limit: {type: number}}")
    Path("mine/checks.yaml").write_text(f"table: fpn-data\nrows: [{ROW % (columns, when)}]")


@pytest.mark.parametrize("rules", ["appendix-p-2007", "part-b-v20", "mod-15-18", "npdr-draft"])
def test_the_example_day_is_clean(run, rules):
    done = run(f"check data --rules {rules}")
    assert done.status == 0
    # The 2007 text has no dwell times for one direction alone.
    assert "dwell_time_up_trigger_point_1" in done.err if rules == "appendix-p-2007" else not done.err
    assert done.out.endswith(f"checked 12 units under {rules}: nothing to report.\n")


def test_an_error_fails_the_check_but_not_the_run(run, edit):
    edit(*COOLING)
    done = run("check data")
    page = (Path(__file__).parents[3] / "docs/check.md").read_text(encoding="utf-8")
    assert done.status == 1
    assert done.out.startswith(page.split("```text\n")[1].split("```")[0])
    assert run("profile data --day 2024-01-15").status == 0
    assert run("check data --unit GU_TRIP").status == 0


def test_a_warning_passes(run, edit):
    edit("offers.csv", "inc,200,105", "inc,200,90")
    done = run("check data")
    assert done.status == 0
    assert "offers.csv:3: GU_COLD_START: price = 90" in done.out


def test_faults_and_findings_of_one_unit_come_together(run, edit):
    edit(*COOLING)
    edit("fpn.csv", "21:06:00Z,240,2024-01-16T00:00:00Z,240", "21:06:00Z,240,2024-01-16T00:00:00Z,lots")
    edit("offers.csv", "inc,300,88", "inc,180,88")
    done = run("check data --format json")
    report = json.loads(done.out)
    assert (done.status, report["format_version"], report["passed"]) == (2, 1, False)
    assert [(fault["file"], fault["line"]) for fault in report["faults"]] == [("fpn.csv", 7), ("offers.csv", 9)]
    assert report["findings"] == [
        {
            "severity": "error",
            "file": "units.csv",
            "line": 3,
            "unit_id": "GU_RAMPS",
            "column": "warm_cooling_boundary",
            "value": "2",
            "rule": "technical-data/cooling-boundaries",
            "citation": "D.4.3.1(c)",
            "message": "The Warm Cooling Boundary is shorter than the Hot.",
            "hint": "Both are hours since the unit stopped, so see whether they are the wrong way round.",
        }
    ]


@pytest.mark.parametrize(
    "change",
    [
        ("units.csv", "440,440,180", "440,440,lots"),
        ("units.csv", "440,440,180", "440,440,1e10"),
        ("units.csv", "GU_RAMPS,generator", "GU_RAMPS,generater"),
        ("fpn.csv", "GU_TRIP,2024-01-15", "GU_TRIP,1066-01-15"),
    ],
)
def test_a_faulty_cell_is_reported_once(run, edit, change):
    edit(*change)
    done = run("check data --format json")
    report = json.loads(done.out)
    assert (done.status, len(report["faults"]), report["findings"]) == (2, 1, [])


def test_a_calendar_checks_each_row_under_the_rules_of_its_day(run, edit):
    edit("fpn.csv", "GU_TRIP,2024-01-15T00:00:00Z,300", "GU_TRIP,2024-01-15T00:00:00Z,361")
    for day, status in ((15, 1), (16, 0)):
        entries = f"{{from: 2024-01-01, rules: appendix-p-2007}}, {{from: 2024-01-{day}, rules: npdr-draft}}"
        Path("calendar.yaml").write_text(f"calendar: [{entries}]")
        assert run("check data --calendar calendar.yaml").status == status


def test_a_rule_that_lacks_a_value_says_so(run):
    proposal("from_mw", "value > unit.limit")
    done = run("check data --rules mine")
    assert done.status == 1
    assert "unit.limit is not given" in done.out
    assert "... and 10 more" in done.out  # of 18 stretches


def test_a_misspelt_column_is_refused_at_load(run):
    proposal("from_wm", "value > 1")
    done = run("check data --rules mine")
    assert done.status == 2
    assert "Did you mean 'from_mw'?" in done.err


@pytest.mark.parametrize("version", ["appendix-p-2007", "npdr-draft"])
def test_each_empty_cell_that_stops_the_example_day_is_foreseen(data, version):
    whole, rules, stopped = semrules.read_data(data), semrules.load_rules(version), 0
    for unit in whole.units:
        for column in unit.technical:
            one = attrs.evolve(whole, units=[attrs.evolve(unit, technical={**unit.technical, column: None})])
            try:
                semrules.profile(one, rules, day=date(2024, 1, 15), units=[unit.unit_id])
            except semrules.InputError:
                stopped += 1
                assert column in [finding.column for finding in check(one, rules).findings], unit.unit_id
    assert stopped > 20


@pytest.mark.parametrize(
    ("checks", "status", "said"),
    [
        ("[error technical-data/rate ramp_up_rate_1 0.0]", 0, "1 passed"),
        ("[]", 1, "error technical-data/rate ramp_up_rate_1 0"),
        ("[warning technical-data/rate ramp_up_rate_1 0]", 1, "no such finding"),
        ("[technical-data/rate]", 2, "is not a finding"),
    ],
)
def test_a_scenario_expects_every_finding(run, checks, status, said):
    text = f"title: T\nunit: generator\nwith: {{ramp_up_rate_1: 0}}\nexpect: {{checks: {checks}}}"
    Path("a.scenario.yaml").write_text(text)
    done = run("test a.scenario.yaml")
    assert done.status == status
    assert said in done.out + done.err


NINE, TEN = datetime(2024, 1, 15, 9), datetime(2024, 1, 15, 10)


@pytest.mark.parametrize(
    ("table", "row", "column"),
    [
        ("instructions", semrules.Instruction("A", NINE, "MWOF", "high"), "target_level"),
        ("instructions", semrules.Instruction("A", NINE, "MWOF", 100, issue_time="early"), "issue_time"),
        ("instructions", semrules.Instruction("A", NINE, ["MWOF"], 100), "code"),
        ("fpn", semrules.Fpn("A", NINE, "high", TEN, 100), "from_mw"),
        ("fpn", semrules.Fpn("A", NINE, 100, "late", 100), "to_time"),
        ("outturn", semrules.Outturn("A", NINE, "high"), "outturn_availability"),
    ],
)
def test_a_record_with_a_value_of_the_wrong_type_is_a_fault_and_meets_no_data_rule(table, row, column):
    unit = semrules.Unit("A", "generator", {"maximum_generation": 400})
    report = check(semrules.Data(units=[unit], **{table: [row]}), semrules.load_rules())
    assert [fault.column for fault in report.faults] == [column]
