import json
import re
import shutil
from pathlib import Path

import pytest

import semrules
from rule_folders import faults_of
from semrules._shipped import fixtures_folder

TARGETS = "my-rules/targets.yaml"
OWN = "scenarios --changed-since npdr-draft"
RATE = "given(dispatch_ramp_up_rate)"
DATA = "--data data --day 2024-01-15"


def mark(edit, text):
    edit(TARGETS, "    then:", f"    unreachable: {text}\n    then:")


@pytest.fixture
def data(project):
    shutil.copytree(fixtures_folder() / "market-day", "data")


def test_each_item_counts_in_the_one_scenario_in_which_it_decides(measured):
    # With its own rate the target is above the cap too, but that is not what settles the row.
    assert measured().hits == {
        "targets/cap": 1,
        "targets/cap: target > cap is true": 1,
        "targets/cap: target > cap is false": 3,  # the instruction of the day before, in each
        f"targets/cap: {RATE} is true": 1,
        f"targets/cap: {RATE} is false": 1,
    }


def test_removing_a_scenario_lowers_coverage_and_fails_the_threshold(coverage):
    assert coverage(f"{OWN} --fail-under 100").status == 0
    Path("scenarios/own-rate.scenario.yaml").unlink()
    done = coverage(f"{OWN} --fail-under 100")
    assert done.status == 1
    assert f"my-rules/targets.yaml:7: targets/cap: {RATE} is true (My proposal, section 1)" in done.out
    assert "FAILED Coverage of my-rules is 80%, under 100%." in done.out
    assert [coverage(f"{OWN} {more}").status for more in ("", "--fail-under 80", "--fail-under 80.01")] == [0, 0, 1]


def test_a_failing_scenario_counts_for_nothing(measured, coverage, edit):
    edit("scenarios/capped.scenario.yaml", "10:10 300", "10:10 301")
    found = measured()
    assert (found.status, found.covered, found.total, found.hits["targets/cap"]) == (1, 2, 5, 0)
    assert "FAILED scenarios/capped.scenario.yaml" in coverage(OWN).out


def test_reformatting_changes_no_figure_and_no_id(measured):
    before = measured("scenarios")
    Path(TARGETS).unlink()
    Path("my-rules/other.yml").write_text(
        "# A comment\n{table: targets, rows: [{then: {set: {target: cap}}, match: {code: [MWOF]}, cites: c, says: s,\n"
        ' when: "((target>cap)  and (not given( dispatch_ramp_up_rate )))", id: cap}]}\n'
    )
    after = measured("scenarios")
    assert (after.hits, after.by_kind, after.percent) == (before.hits, before.by_kind, before.percent)
    assert 0 < after.percent < 100


def test_each_version_has_its_own_figure(coverage, edit):
    edit("scenarios/under.scenario.yaml", "../my-rules", "[part-b-v20, ../scenarios/../my-rules]")
    found = json.loads(coverage("scenarios --format json").out)["rule_sets"]
    assert [one["rules"] for one in found] == ["my-rules", "part-b-v20"]
    assert ["targets/cap" in {item["id"] for item in one["items"]} for one in found] == [True, False]


@pytest.mark.parametrize(
    ("text", "item", "total"),
    [("Never.", "targets/cap", 0), (f"{{'({RATE})  is false': Never.}}", f"targets/cap: {RATE} is false", 4)],
)
def test_a_marked_item_is_listed_apart_and_fails_if_it_fires(text, item, total, measured, coverage, edit):
    mark(edit, text)
    found = measured()
    assert (found.status, found.total) == (1, total)
    assert found.fired == [{"id": item, "where": "scenarios/capped.scenario.yaml:1 (capped)"}]
    assert measured("scenarios --changed-since my-rules").status == 1
    Path("scenarios/capped.scenario.yaml").unlink()
    done = coverage(OWN)
    assert done.status == 0
    assert f"{item} (My proposal, section 1)\n      Never." in done.out.partition("Marked unreachable")[2]


@pytest.mark.parametrize("name", ["target > 1 is true", "target > cap", "target > is false", "target > cap is so"])
def test_a_mark_must_name_an_outcome(name, edit):
    mark(edit, f"{{{name}: Never.}}")
    (fault,) = faults_of("my-rules")
    assert (fault.line, name in fault.message, "target > cap is false" in fault.hint) == (8, True, True)


def test_the_other_tools_read_a_marked_outcome(edit, invoke):
    mark(edit, "{target > cap is false: Never.}")
    assert invoke("rules lint my-rules").status == 0
    assert "target > cap is false: Never." in invoke("diff npdr-draft my-rules").out
    shown = re.findall(r".*\bcap\b.*", invoke("rules show my-rules").out)
    assert shown
    assert [line for line in shown if "(unreachable)" in line] == []


def test_data_exercises_rules_and_fires_marks(data, measured, edit):
    edit("my-rules/ruleset.yaml", "300", "1")
    found = measured(f"{DATA} --rules my-rules")
    assert (found.status, found.hits["targets/cap"], found.hits["unit-types/wind"]) == (0, 1, 1)
    decisions = semrules.profile(semrules.read_data("data"), semrules.load_rules("my-rules")).decisions
    unit = next(decision.unit_id for decision in decisions if decision.rule == "targets/cap")
    mark(edit, "Never.")
    found = measured(f"{DATA} --rules my-rules --unit {unit}")
    assert (found.status, found.hits["unit-types/wind"]) == (1, 0)
    assert [one["where"] for one in found.fired if one["id"] == "targets/cap"] == [
        f"the run of {unit} from 2024-01-15T00:00:00Z"
    ]


def test_data_exercises_the_data_rules_of_the_units_chosen(data, measured):
    rule = "technical-data/cooling-boundaries"
    assert measured(DATA).hits[rule] == 0
    with Path("data/units.csv").open("a") as file:
        header = Path("data/units.csv").read_text().splitlines()[0].split(",")
        row = {"unit_id": "ODD", "unit_type": "generator", "hot_cooling_boundary": "9", "warm_cooling_boundary": "2"}
        print(*(row.get(name, "") for name in header), sep=",", file=file)
    assert measured(DATA).hits[rule] == 1
    assert measured(f"{DATA} --unit GU_TRIP").hits[rule] == 0


@pytest.mark.parametrize(
    ("file", "old", "new", "rules", "unmeasured"),
    [
        ("ruleset", "300", "310", {"targets/cap"}, []),
        ("ruleset", "parameters:", "parameters:\n  day_start: 60", set(), ["parameters/day_start (changed)"]),
        ("targets", "is capped", "is held down", set(), []),
        ("targets", "target > cap", "target >= cap", {"targets/cap"}, []),
        ("targets", "rows:", "remove: [mwof-above-maximum]\nrows:", set(), ["targets/mwof-above-maximum (removed)"]),
    ],
)
def test_changed_since(file, old, new, rules, unmeasured, measured, edit):
    shutil.copytree("my-rules", "base")
    edit(f"base/{file}.yaml" if old == "300" else f"my-rules/{file}.yaml", old, new)
    found = measured("scenarios --changed-since base --fail-under 100")
    assert ({item["rule"] for item in found.items}, found.unmeasured_changes, found.status) == (rules, unmeasured, 0)


def test_mutation_joins_the_report(coverage):
    done = coverage(f"{OWN} --mutate --kill-at-least 100 --format json")
    document = json.loads(done.out)
    # No scenario has a target of just 300, and there `>=` would give the same level anyway.
    assert (done.status, len(document["mutation"]), document["rule_sets"][0]["percent"]) == (1, 1, 100)
    assert "mutants" in done.err


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("--fail-under nan", "from 0 to 100"),
        ("--fail-under 101", "from 0 to 100"),
        ("--day 2024-01-15", "--day has no use without --data"),
        ("scenarios --data scenarios", "PATH is for scenarios"),
        ("--data scenarios --mutate", "--mutate is for scenarios"),
        ("--mutate --format lcov", "no place for mutants"),
        ("--out scenarios", "is a folder"),
        (f"--junit {TARGETS}", "named like input"),
        ("--data scenarios --out book.xlsx", "named like input"),
        ("--data scenarios --out scenarios/instructions.xml", "among the input tables"),
        ("--out a.xml --junit ./a.xml", "the same file"),
        ("scenarios --changed-since nowhere", "nowhere"),
    ],
)
def test_bad_options(line, said, coverage):
    done = coverage(line)
    assert (done.status, done.out, said in done.err) == (2, "", True)
