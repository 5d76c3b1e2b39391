import json
import re
from pathlib import Path

import pytest

from rule_folders import write_rules


def test_list_gives_the_chain_and_the_default(rules):
    listed = json.loads(rules("list", "--format", "json").out)["rule_sets"]
    assert [(item["name"], item["extends"], item["default"]) for item in listed] == [
        ("appendix-p-2007", None, False),
        ("part-b-v20", None, False),
        ("mod-15-18", "part-b-v20", False),
        ("npdr-draft", "mod-15-18", True),
    ]
    assert "npdr-draft (default)" in rules("list").out


@pytest.mark.parametrize(
    ("version", "wanted", "names"),
    [
        *[
            ("npdr-draft", name, {"sequence"})
            for name in ("sequence", "5", "table-5", "Table 5", "table-5-sequence.yaml")
        ],
        ("npdr-draft", "paragraph 19", {"latest-issue", "latest-mwof", "precedence"}),
        ("npdr-draft", "paragraph 28", {"trajectories", "reversal"}),
        ("npdr-draft", "F.3", {"prices"}),
        ("npdr-draft", "F.3.2.5", {"prices"}),
        ("npdr-draft", "F.9.2.4", {"periods"}),
        ("appendix-p-2007", "Table 4", {"sequence"}),
        ("appendix-p-2007", "P.19", {"periods"}),
    ],
)
def test_a_table_by_any_of_its_names(rules, version, wanted, names):
    shown = json.loads(rules("show", version, *wanted.split(), "--format", "json").out)
    assert {table["name"] for table in shown["tables"]} == names


@pytest.mark.parametrize(
    ("table", "order"),
    [
        ("trajectories", "At each level, the first matching row whose range covers it decides."),
        ("balance", "The first matching row that accounts for the gap decides."),
        ("targets", "Every matching row applies, in order, until one ignores, rejects or cancels an instruction."),
        ("sequence", "The first matching row decides."),
    ],
)
def test_a_table_says_which_of_its_rows_apply(rules, table, order):
    assert order in rules("show", "npdr-draft", table).out.splitlines()


def test_a_paragraph_that_only_a_parameter_cites_names_it(rules):
    assert "cited only by parameters: mw_tolerance, regulation_factor" in rules("show", "npdr-draft", "F.9.1.2").err


def test_rows_have_their_facts_in_columns_and_their_version(rules):
    out = rules("show", "npdr-draft", "5").out
    assert re.search(
        r"^Row +previous +code +skipped_before_window +Condition +Action +Meaning +Citation +From", out, re.M
    )
    assert re.search(r"^desy-before-msg +SYNC +DESY .* npdr-draft", out, re.M)
    assert re.search(r"^repeated-desy +DESY +DESY +true +outcome: ignore .* part-b-v20", out, re.M)


def test_a_narrow_terminal_breaks_no_name(rules, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    assert "unit.minimum_stable_generation" in rules("show", "npdr-draft", "5").out


def test_parameters_show_who_set_them_and_text_stays_text(rules):
    write_rules(Path("p"), 'parameters: {lag_time: {value: 2, says: "[red]\\e[2J"}}')
    out = rules("show", "p", "parameters").out
    assert re.search(r"^lag_time +2 +minutes +\[red\]\\x1b\[2J .* p *$", out, re.M)


def test_an_unknown_table(rules):
    done = rules("show", "npdr-draft", "sequense")
    assert (done.status, done.out) == (2, "")
    assert "Did you mean 'sequence'?" in done.err
