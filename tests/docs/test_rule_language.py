"""The rule language's pages are in step with the vocabulary, and their examples do what they say."""

import json
import re
import runpy
import shlex
from datetime import datetime
from pathlib import Path

import pytest
import yaml

from semrules import Data, Fpn, InputError, Instruction, Offer, Unit, load_rules, profile
from semrules._cli import main
from semrules._rules.expressions import FUNCTIONS
from semrules._rules.kinds import KINDS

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
def expressions_page(root):
    return (root / "docs/rule-expressions.md").read_text(encoding="utf-8")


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


def test_the_generated_pages_are_current(root):
    pages = runpy.run_path(str(Path(__file__).with_name("reference.py")))["pages"]()
    stale = [file for file, text in pages.items() if (root / "docs" / file).read_text(encoding="utf-8") != text]
    assert stale == [], "Refresh them with: python tests/docs/reference.py"


def test_every_kind_is_described_once(root):
    text = "".join(page.read_text(encoding="utf-8") for page in root.glob("docs/rule-kinds-*.md"))
    assert sorted(re.findall(r"^## (.*)", text, re.M)) == sorted(KINDS)


def test_every_function_is_described(expressions_page):
    assert set(re.findall(r"`(\w+)\(", expressions_page)) == set(FUNCTIONS)


def test_the_concepts_page_quotes_a_shipped_row(blocks, root):
    (row,) = yaml.safe_load(dict(blocks("docs/rule-concepts.md"))["yaml"])
    assert row in yaml.safe_load((root / "rules/part-b-v20/table-5-sequence.yaml").read_bytes())["rows"]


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


def test_the_examples_of_operations_have_values(expressions_page, proposal):
    operations = expressions_page.split("| Operation |")[1].split("\n\n")[0]
    examples = re.findall(r"\| `([^`]+)` \|$", operations, re.M)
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
