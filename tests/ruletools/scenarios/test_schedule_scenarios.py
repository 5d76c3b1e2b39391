"""Scenarios that run the market schedule."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from semrules import InputError
from semrules._cli import main
from semrules._ruletools.scenarios import run_case, running
from semrules._ruletools.scenarios.loading import shipped_folder
from semrules._ruletools.scenarios.schema import FIGURES, OF_A_SCHEDULE
from semrules._schedule.deriving import RUN_TYPES

needs_solver = pytest.mark.skipif(not find_spec("highspy"), reason="needs the extra `schedule`")

HEAD = """\
title: One unit
rules: appendix-p-2007
schedule: ex-ante
parameters: {price_cap: 1000, price_floor: 0, uplift_alpha: 0, uplift_beta: 1, uplift_delta: 5,
  under_generation_penalty: 9000, over_generation_penalty: 9000}
demand: {forecast_demand: {06:00: 100, 12:00: 150}}
units:
  G: {unit: price-maker, offers: [06:00 inc 200 50], periods: {forecast_availability: 200}}
"""


def mismatches(suite, expect):
    found = suite(f"{HEAD}expect: {expect}")
    (case,) = found.cases
    return [(one.subject, one.expected, one.actual) for one in run_case(case, found.rules[case.rules]).mismatches]


@pytest.mark.parametrize(
    ("claim", "said"),
    [
        ("schedule_demand: {06:00: 100, 12:00: 150}", None),
        ("schedule_demand: {12:00: 150}", None),
        ("schedule_demand: 100", ("schedule_demand at 12:00", "100", "150")),
        ("schedule_demand: {11:30+1: 1}", ("schedule_demand at 11:30+1", "1", "150")),
        ("schedule_demand: {12:00+1: 150}", ("schedule_demand at 12:00+1", "150", "no period of the run starts then")),
        ("G ramp_up: 301", ("G ramp_up", "301", "300")),
        ("G maximum_on: 0", ("G maximum_on", "0", "null")),
        ("G no_load_cost: null", ("G no_load_cost", "null", "480")),
        ("G committed: 1", ("G committed", "1", "true")),
        ("G start_costs: [6000, 6000]", ("G start_costs", "[6000, 6000]", "[6000]")),
        ("G price_maker: null", ("G price_maker", "null", "true")),
        ("H ramp_up: null", ("H ramp_up", "null", "no such value")),
        ("H price_maker: null", ("H price_maker", "null", "no such value")),
    ],
)
def test_an_input_is_compared_in_every_period(suite, claim, said):
    assert mismatches(suite, f"{{inputs: {{{claim}}}}}") == ([(f"inputs {said[0]}", *said[1:])] if said else [])


@needs_solver
def test_a_wrong_result_fails(suite):
    found = mismatches(suite, "{results: {shadow_price: 51, G quantity: {12:00: 150}, G carried_forward: [1]}}")
    assert found == [("results shadow_price at 06:00", "51", "50"), ("results G carried_forward", "[1]", "[0]")]


def test_a_fault_or_warning_that_never_comes_fails(suite):
    assert mismatches(suite, "{fault: offers}") == [("fault", "offers", "none")]
    assert mismatches(suite, "{warnings: [offers]}") == [("warnings", "offers", "none")]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (HEAD + "expect: {inputs: {G ramp: 1}}", 9, "'G ramp' is not among"),
        (HEAD + "expect: {inputs: {ramp_up: 1}}", 9, "Write NAME ramp_up"),
        (HEAD + "expect: {inputs: {G ramp_up: fast}}", 9, "not a number"),
        (HEAD + "expect: {inputs: {G minimum: {12:00: 1, 06:00: 2}}}", 9, "listed after"),
        (HEAD + "expect: {inputs: {}}", 1, "expects nothing"),
        (HEAD + "expect: {profile: 100}", 9, "`profile` has no use"),
        (HEAD + "meter: 5\nexpect: {warnings: []}", 9, "under `units`"),
        (HEAD.replace("schedule: ex-ante", "") + "expect: {warnings: []}", 6, "Give the run type"),
        (HEAD.partition("units:")[0] + "expect: {warnings: []}", 3, "'units' is missing"),
        (HEAD.replace("forecast_availability", "availability") + "expect: {warnings: []}", 8, "availability"),
    ],
)
def test_a_mistake_is_refused_at_its_line(suite, text, line, words):
    with pytest.raises(InputError) as caught:
        suite(text)
    assert [fault.line for fault in caught.value.faults if words in str(fault)][:1] == [line]


def test_rules_with_no_schedule_fail_the_scenario(write, command):
    result = command(
        write(HEAD + "expect: {warnings: []}"), "--rules", "npdr-draft", "--written-for", "appendix-p-2007"
    )
    assert result.status == 1
    assert "FAILED" in result.out


def test_the_schema_and_the_manual_keep_up():
    assert tuple(OF_A_SCHEDULE["schedule"]["enum"]) == RUN_TYPES
    manual = (Path(__file__).parents[3] / "docs" / "scenarios.md").read_text(encoding="utf-8")
    assert [name for kinds in FIGURES.values() for names in kinds for name in names if f"`{name}`" not in manual] == []


@pytest.mark.parametrize(
    ("text", "unused"),
    [
        ("title: A\nunit: generator\ninstructions: [18:00-1 MWOF 200]\nexpect: {profile: 200}", "semrules._schedule"),
        (HEAD + "expect: {inputs: {G ramp_up: 300}}", "highspy"),
    ],
)
def test_a_scenario_imports_only_what_it_needs(write, text, unused):
    script = f"import sys; sys.modules[{unused!r}] = None; from semrules._cli import main; sys.exit(main(sys.argv[1:]))"
    done = subprocess.run([sys.executable, "-c", script, "test", write(text)], capture_output=True, check=False)
    assert (done.returncode, done.stdout.strip()) == (0, b"1 passed, 0 failed (1 scenario).")


@pytest.fixture
def no_solver(monkeypatch):
    monkeypatch.setattr(running, "find_spec", lambda _: None)


def test_without_the_solver_a_scenario_that_needs_it_is_skipped(no_solver, write, command):
    name = write(HEAD + "expect: {results: {smp: 1}}")
    result = command(name, "--junit", "out.xml")
    assert result.status == 0
    assert "pip install highspy" in result.out
    assert "0 passed, 0 failed, 1 skipped" in result.out
    assert "<skipped" in Path("out.xml").read_text(encoding="utf-8")
    assert json.loads(command(name, "--format", "json").out)["skipped"] == 1
    strict = command(name, "--strict")
    assert (strict.status, "skipped 1 scenario" in strict.out) == (1, True)


def test_without_the_solver_coverage_says_what_it_left_out(no_solver, capsys):
    arguments = ["--rules", "appendix-p-2007", "--fail-under", "100", "--mutate", "--table", "uplift"]
    assert main(["coverage", str(shipped_folder()), *arguments]) == 0
    out = capsys.readouterr().out
    assert "left out: market-price, " in out
    assert "0 of 0 mutants" in out
