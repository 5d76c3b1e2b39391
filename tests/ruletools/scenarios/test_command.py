import json
import os
import subprocess
import sys

import pytest
from junitparser import JUnitXml

TWO = """
    unit: generator
    instructions: [18:00-1 MWOF 200, 10:00 MWOF 260]
    scenarios:
      - title: right
        expect: {quantities: {10:00: 127}}
      - title: "wrong <&> \\e"
        expect:
          quantities: {10:00: 130}
"""


def test_the_shipped_scenarios_pass(command):
    done = command("--format", "json")
    assert (done.status, json.loads(done.out)["failed"], done.err) == (0, 0, "")


@pytest.mark.parametrize(("folder", "written"), [("mine", "."), ("mine/scenarios", "..")])
def test_a_proposals_scenario_that_does_not_test_it_gets_a_warning(command, write, folder, written):
    scenario = "title: steady\nunit: generator\ninstructions: [18:00-1 MWOF 200]\nexpect: {quantities: {10:00: 100}}\n"
    write("format: 2\nname: mine\nextends: npdr-draft\n", "mine/ruleset.yaml")
    write(scenario, f"{folder}/a.scenario.yaml")
    done = command("mine")
    assert done.status == 0
    assert f"not the rule set in mine. To test that, write `rules: {written}`" in " ".join(done.err.split())
    assert command("mine", "--rules", "mine").err == ""
    write(f"{scenario}rules: {written}\n", f"{folder}/a.scenario.yaml")
    assert command("mine").err == ""


def test_a_failure_shows_expected_beside_actual_in_every_format(command, write):
    done = command(write(TWO), "--junit", "out/junit.xml")
    assert done.status == 1
    assert "a.scenario.yaml:8: quantities 10:00: quantity: expected 130; actual 127" in done.out
    assert "\x1b" not in done.out
    (suite,) = JUnitXml.fromfile("out/junit.xml")
    assert (suite.tests, suite.failures) == (2, 1)
    right, wrong = suite
    assert right.is_passed
    assert wrong.name == r"wrong <&> \x1b [npdr-draft]"
    assert "expected 130; actual 127" in wrong.result[0].message
    document = json.loads(command(".", "--format", "json").out)
    assert document["cases"][1]["mismatches"] == [
        {"line": 8, "subject": "quantities 10:00: quantity", "expected": "130", "actual": "127"}
    ]


def test_junit_never_replaces_a_scenario(command, write, tmp_path):
    write(TWO)
    done = command("--junit", "a.scenario.yaml")  # as if --junit took no value
    assert (done.status, "named like input" in done.err) == (2, True)
    assert "title: right" in (tmp_path / "a.scenario.yaml").read_text()


def test_a_title_may_be_repeated_only_for_another_version(command, write):
    text = """
        unit: generator
        instructions: [18:00-1 MWOF 200]
        window: [10:00, 10:30]
        scenarios:
          - {title: steady, rules: mod-15-18, expect: {profile: 1}}
          - {title: steady, rules: VERSIONS, expect: {profile: 200}}
    """
    assert command(write(text.replace("VERSIONS", "npdr-draft")), "--rules", "npdr-draft").status == 0
    done = command(write(text.replace("VERSIONS", "all")))
    assert (done.status, done.err.count("an earlier scenario has this title")) == (2, 1)


def test_running_nothing_is_an_error(command, write):
    write(TWO, "misnamed.yaml")
    done = command(".")
    assert done.status == 2
    assert "misnamed.scenario.yaml" in done.err
    assert command("misnamed.yaml", "-k", "RIGHT npdr").status == 0
    assert command("misnamed.yaml", "-k", "neither").status == 2
    assert command("misnamed.yaml", "--rules", "mod-15-18").status == 2
    assert command("misnamed.yaml", "--rules", "mod-15-18", "--written-for", "npdr-draft", "-k", "right").status == 0


def test_a_proposal_takes_the_scenarios_of_the_nearest_version(command, write):
    write("name: mine\nextends: npdr-draft\nparameters: {lag_time: 3}", "mine/ruleset.yaml")
    write("""
        unit: generator
        instructions: [18:00-1 MWOF 200, 10:00 MWOF 260]
        scenarios:
          - {title: old, rules: mod-15-18, expect: {profile: [10:00 200, 10:06 260]}}
          - {title: inherited, rules: [mod-15-18, npdr-draft], expect: {profile: [10:00 200, 10:06 260]}}
          - title: own
            rules: [npdr-draft, mine]
            expect: {profile: [10:00 200, 10:06 260]}
            expect_for: {mine: {profile: [10:03 200, 10:09 260]}}
    """)
    cases = json.loads(command(".", "--rules", "mine", "--format", "json").out)["cases"]
    assert [(case["title"], case["version"], case["rules"], case["passed"]) for case in cases] == [
        ("inherited", "npdr-draft", "mine", False),
        ("own", "mine", "mine", True),
    ]


def python(*arguments):
    environment = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, env=environment).stdout


def test_pytest_collects_scenario_files_and_no_other_yaml(write):
    write(TWO)
    write(TWO, "test_other.yaml")
    write(TWO, "more/b.scenarios.yaml")
    write("name: mine\nextends: npdr-draft", "ruleset.yaml")
    write("title: t\nunit: generator", "empty.scenario.yaml")
    out = python("-m", "pytest", "-p", "semrules._pytest_plugin", "--continue-on-collection-errors", "--color=no")
    assert "1 failed, 1 passed, 3 warnings, 1 error" in out
    assert "test_other.yaml looks like a scenario, but is skipped" in out
    assert "b.scenarios.yaml looks like a scenario, but is skipped" in out
    assert "a.scenario.yaml tests only shipped versions, and not the rule set in" in out
    assert "a.scenario.yaml:8: quantities 10:00: quantity: expected 130; actual 127" in out
    assert "empty.scenario.yaml:1: this scenario expects nothing" in out


def test_the_plugin_imports_no_engine():
    out = python("-c", "import sys, semrules._pytest_plugin; print(*sorted(m for m in sys.modules if 'semrules' in m))")
    assert out.split() == ["semrules", "semrules._identity", "semrules._pytest_plugin", "semrules._version"]
