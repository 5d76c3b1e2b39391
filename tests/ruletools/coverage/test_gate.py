"""Ways in which a build could pass though its rules are not tested."""

import json
import re
import shutil
from pathlib import Path

import pytest
from junitparser import JUnitXml

import semrules

COVER = "scenarios --rules my-rules --changed-since npdr-draft --out r.md --junit r.xml"
GATE = f"{COVER} --mutate --require-explanations --table targets"
SHIFT = "targets/cap:when:shift:target"
RESTORE = "targets/mwof-above-maximum:restore"


def scenario(file, rules, instruction="10:00 MWOF 250", profile="10:00 200, 10:05 250", title="another"):
    Path(file).write_text(
        f"title: {title}\nrules: {rules}\nunit: generator\n"
        f"instructions: [18:00-1 MWOF 200, {instruction}]\nexpect: {{profile: [{profile}]}}\n"
    )


def explain(*entries):
    Path("scenarios/survivors.yaml").write_text("survivors:\n  my-rules:\n" + "".join(f"    - {e}\n" for e in entries))


def statuses(rules="my-rules", base="npdr-draft"):
    report = semrules.coverage(rules, scenarios="scenarios", changed_since=base, mutate=True)
    return {one["id"]: one["status"] for one in json.loads(report.to_json())["mutation"][0]["mutants"]}


def junit(kind):
    results = [result for suite in JUnitXml.fromfile("r.xml") for case in suite for result in case.result]
    return [result.message for result in results if type(result).__name__ == kind]


def test_the_suggested_explanation_lapses_when_its_expression_changes(coverage, edit):
    (entry,) = re.findall("To explain it: (.*)", coverage(GATE).out)
    assert junit("Failure") == ["my-rules: Survivors with no explanation: 1."]
    explain(entry)
    assert coverage(GATE).status == 2  # it has no reason yet
    explain(entry.replace('reason: ""', "reason: The level is the same.").replace(" > ", ">"))
    assert coverage(GATE).status == 0
    edit("my-rules/targets.yaml", "target > cap", "target > abs(cap)")
    done = coverage(GATE)
    assert done.status == 1
    assert re.search(f"{SHIFT} was explained for `target>cap .*`, but now has `target > abs", done.out)
    assert "my-rules: Survivors with no explanation: 1." in junit("Failure")


def test_a_number_in_a_condition_is_nudged(edit):
    edit("my-rules/targets.yaml", "target > cap", "target > 330")
    # 331 MW is cut to 300, which takes 10 minutes. With `target > 331` it would not be.
    scenario("scenarios/b.scenario.yaml", "../my-rules", "10:00 MWOF 331", "10:00 200, 10:10 300")
    found = statuses()
    assert found["targets/cap:when:nudge:330-up"] == "killed"
    assert found["targets/cap:when:nudge:330-down"] == "survived"


def test_a_removed_row_needs_a_scenario_that_would_notice_it(coverage):
    Path("my-rules/targets.yaml").write_text("table: targets\nremove: [mwof-above-maximum]\n")
    Path("scenarios/capped.scenario.yaml").unlink()
    assert statuses()[RESTORE] == "survived"
    assert "Only --mutate can test the removal of targets/mwof-above-maximum" in coverage(f"{COVER} --strict").out
    # The unit's Maximum Generation no longer cuts the target: 800 MW more at 10 MW/min takes 80 minutes.
    scenario("scenarios/b.scenario.yaml", "../my-rules", "10:00 MWOF 1000", "10:00 200, 11:20 1000")
    assert statuses()[RESTORE] == "killed"
    assert coverage(f"{GATE} --strict").status == 0


def test_a_removed_row_that_no_longer_loads_is_a_survivor(project):
    shutil.copytree("my-rules", "base")
    Path("my-rules/targets.yaml").unlink()
    Path("my-rules/ruleset.yaml").write_text("name: my-rules\nextends: npdr-draft\n")  # the row needs `cap`
    assert statuses(base="base") == {"targets/cap:restore": "survived"}


def test_a_removed_table_is_restored(project):
    shutil.copytree("my-rules", "base")
    Path("base/extra.yaml").write_text(
        "table: extra\nkind: validation\nrows:\n"
        "  - {id: all, says: Cut., cites: Mine, match: {code: MWOF}, then: {set: {target: cap}}}\n"
    )
    Path("base/order.yaml").write_text("table: order\nrows:\n  - {id: extra, says: Last., cites: Mine, apply: extra}\n")
    assert statuses(base="base") == {"extra/all:restore": "survived", "order/extra:restore": "survived"}


@pytest.mark.parametrize(("rules", "named"), [("mod-15-18", "mod-15-18"), ("../copy", "copy")])
def test_a_scenario_for_another_rule_set_is_named_and_not_run(coverage, invoke, rules, named):
    shutil.copytree("my-rules", "copy")  # whose name is my-rules too
    scenario("scenarios/b.scenario.yaml", rules)
    line = f"Not run: 1 scenario, written only for {named} (b.scenario.yaml:1)."
    assert f"{line}\n3 passed, 0 failed" in coverage(COVER).out
    assert line in Path("r.md").read_text()
    assert junit("Skipped") == [f"Not run: written only for {named}"]
    assert line in invoke("test scenarios --rules my-rules").out


def test_a_scenario_that_gives_way_to_one_with_its_title_is_named(invoke, project):
    Path("a.scenario.yaml").write_text(
        "unit: generator\ninstructions: [18:00-1 MWOF 200]\nscenarios:\n"
        "  - {title: same, rules: my-rules, expect: {profile: 200}}\n  - {title: same, expect: {profile: 999}}\n"
    )
    (left,) = invoke("test a.scenario.yaml --rules my-rules --format json").json()["not_run"]
    assert (left["line"], left["reason"]) == (5, "replaced by one for my-rules that has the same title")


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("my-rules/b.scenario.yaml", "but is not run"),
        ("my-rules/b.scenarios.yaml", "looks like a scenario"),
        ("scenarios/b.yaml", "looks like a scenario"),
        ("my-rules/more.yaml.txt", "looks like rules"),
    ],
)
def test_a_file_that_is_not_read_fails_a_strict_run(coverage, invoke, file, words):
    scenario(file, ".")
    assert (coverage(COVER).status, coverage(f"{COVER} --strict").status) == (0, 1)
    assert words in Path("r.md").read_text()
    assert words in junit("Skipped")[0]
    assert (invoke("test scenarios").status, invoke("test scenarios --strict --junit r.xml").status) == (0, 1)
    assert junit("Failure") == ["A strict run allows no warnings, and has 1."]


def test_a_warning_fails_a_strict_lint(invoke, project):
    assert invoke("rules lint my-rules --strict").status == 0
    Path("my-rules/more.yaml.txt").touch()
    assert semrules.lint("my-rules").ok
    done = invoke("rules lint my-rules --strict")
    assert (done.status, "my-rules: no faults, 1 warning.\nFAILED" in done.out) == (1, True)


@pytest.mark.parametrize(("more", "words"), [("", "there is nothing to cover"), ("--mutate", "no mutant was scored")])
def test_a_strict_run_must_check_something(coverage, more, words):
    line = f"scenarios --rules my-rules --changed-since my-rules --fail-under 100 {more}"
    done = coverage(line)
    assert (done.status, "changed since my-rules (in my-rules)" in done.out) == (0, True)
    done = coverage(f"{line} --strict")
    assert (done.status, f"must check something, and {words}" in done.out) == (1, True)


def test_junit_shows_a_figure_that_is_too_low(coverage):
    Path("scenarios/own-rate.scenario.yaml").unlink()  # one of the five items goes with it
    coverage(f"{COVER} --fail-under 100")
    assert JUnitXml.fromfile("r.xml").failures == 1
    assert junit("Failure") == ["Coverage of my-rules is 80%, under 100%."]


@pytest.mark.parametrize(
    ("line", "warned"),
    [
        ("test scenarios --rules npdr-draft --rules=my-rules", ["--rules"]),
        ("test scenarios -k under -kcapped -v -v", ["-k"]),
        ("rules show npdr-draft parameters --format json --format text", ["--format"]),
        ("coverage scenarios --out a.md --out b.md --mutate --table lag --table lag", ["--out"]),
    ],
)
def test_an_option_that_takes_one_value_warns_when_repeated(invoke, project, line, warned):
    done = invoke(line)
    assert (done.status, re.findall(r"Warning: (\S+) takes one value", done.err)) == (0, warned)


def test_a_strict_run_refuses_a_repeated_option(invoke, project):
    done = invoke("test scenarios --strict --rules npdr-draft --rules my-rules")
    assert (done.status, "give --rules only once" in done.err) == (2, True)


def test_the_recipe_for_the_base_branch(pytestconfig, shell, edit):
    page = (pytestconfig.rootpath / "docs/coverage.md").read_text(encoding="utf-8")
    (recipe,) = re.findall(r"```sh\n(base=.*?)```", page, re.S)
    shell("git update-ref refs/remotes/origin/main HEAD")
    edit("my-rules/targets.yaml", "target > cap", "target > 330")
    done = shell(f"export TMPDIR=$PWD\n{recipe}")
    assert (done.returncode, "targets/cap:when:nudge:330-up" in done.stdout) == (1, True)
    assert "parameters/cap" not in done.stdout  # which the base branch has too
