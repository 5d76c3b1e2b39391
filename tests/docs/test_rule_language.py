"""docs/rule-language.md is in step with the vocabulary, and its examples do what it says."""

import json
import re
import runpy
import shlex
from datetime import datetime
from pathlib import Path

import pytest

from semrules import Data, Fpn, InputError, Instruction, Offer, Unit, load_rules, profile
from semrules._cli import main
from semrules._rules.expressions import FUNCTIONS

PAGE = "docs/rule-language.md"
TECHNICAL = {
    "maximum_generation": 120,
    "minimum_stable_generation": 50,
    "minimum_off_time": 1,
    **dict.fromkeys(
        ("ramp_up_rate_1", "ramp_down_rate_1", "deloading_rate_1", "loading_rate_hot_1", "loading_rate_cold_1"), 10
    ),
}


@pytest.fixture
def page(root):
    return (root / PAGE).read_text(encoding="utf-8")


@pytest.fixture
def proposal(blocks, clone):
    for language, text in blocks(PAGE):
        if language == "yaml":
            path = clone / text.splitlines()[0].removeprefix("# ")
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")
    return clone / "my-proposal"


def at(hour):
    return datetime(2024, 1, 15, hour)


def run(rules, code, target, offers=(), **technical):
    """Two hours from 10:00, when a unit at 100 MW gets one instruction."""
    data = Data(
        units=[Unit("U", "generator", {**TECHNICAL, **technical})],
        instructions=[Instruction("U", at(8), "MWOF", 100), Instruction("U", at(10), code, target)],
        fpn=[Fpn("U", at(0), 100, at(23), 100)],
        offers=offers,
    )
    return profile(data, load_rules(rules), start=at(10), end=at(12))


def test_the_reference_is_current(page):
    refreshed = runpy.run_path(str(Path(__file__).with_name("reference.py")))["refreshed"]
    assert page == refreshed(page), "Refresh it with: python tests/docs/reference.py"


def test_every_function_is_described(page):
    assert set(re.findall(r"`(\w+)\(", page)) == set(FUNCTIONS)


def test_the_command_runs_the_proposal(blocks, proposal, capsys):
    (command,) = [text.removeprefix("$ semrules ") for language, text in blocks(PAGE) if language == "console"]
    assert main(shlex.split(command)) == 0
    assert "my-proposal" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("code", "target", "technical", "mw_minutes"),
    [
        pytest.param("MWOF", 104, {}, 100 * 30, id="added: a small move is ignored"),
        pytest.param("MWOF", 110, {}, 100 * 2 + 105 + 110 * 27, id="parameter: two minutes of lag"),
        pytest.param("DESY", 0, {}, 50 * 10, id="replaced: a DESY has no lag"),
        pytest.param("MWOF", 140, {}, 100 * 2 + 120 * 4 + 140 * 24, id="removed: no cap at 120"),
        pytest.param("MWOF", 140, {"export_limit": 130}, 100 * 2 + 115 * 3 + 130 * 25, id="new table: export limit"),
    ],
)
def test_the_proposal_does_what_the_page_says(proposal, code, target, technical, mw_minutes):
    first = run(proposal, code, target, **technical).dispatch_quantities[0]
    assert first.quantity_mwh == pytest.approx(mw_minutes / 60, abs=1e-6)


def test_the_moved_row_lets_a_pisp_win(proposal):
    def winner(rules):
        offers = [Offer("U", at(hour), "inc", 200, price) for hour, price in [(0, 50), (11, 60)]]
        decisions = run(rules, "MWOF", 110, offers).decisions
        return [
            row.code for row in decisions if row.effective_time.time() == at(11).time() and row.outcome == "profiled"
        ]

    assert (winner("npdr-draft"), winner(proposal)) == (["PCOD"], ["PISP"])


def with_condition(proposal, when):
    row = {"id": "probe", "says": "A probe.", "cites": "None", "when": when, "then": {"outcome": "ignore"}}
    (proposal / "table-5-sequence.yaml").write_text(json.dumps({"table": "sequence", "rows": [row]}))
    return proposal


def holds(proposal, when):
    return any(row.rule == "sequence/probe" for row in run(with_condition(proposal, when), "MWOF", 110).decisions)


def test_the_examples_of_operations_have_values(page, proposal):
    examples = re.findall(r"\| `([^`]+)` \|$", page.split("| Operation |")[1].split("\n\n")[0], re.M)
    values = ["5", "6", "true", "true", "false", "2"]  # at 100 MW, with a target of 110, and no SYNC so far
    for example, value in zip(examples, values, strict=True):
        assert holds(proposal, f"({example}) == {value}"), example


@pytest.mark.parametrize(
    ("when", "expected"),
    [
        ("effective_until > 0", False),
        ("effective_until <= 0", False),
        ("effective_until == 0", False),
        ("effective_until != 0", True),
        ("effective_until == effective_until", False),
        ("unit.block_load_flag", False),
        ("first(unit.export_limit * 2, 7) == 7", True),
        ("latest(unit.export_limit, 3, 2) == 3", True),
    ],
)
def test_what_is_not_given_is_passed_over(proposal, when, expected):
    assert holds(proposal, when) is expected


@pytest.mark.parametrize("when", ["unit.export_limit > 0", "effective_until + 1 > 0", "mw_tolerance > 0", "1 / 0 > 0"])
def test_what_is_needed_stops_the_run(proposal, when):
    with pytest.raises(InputError, match="sequence/probe"):
        holds(proposal, when)
