import re
from pathlib import Path

import pytest

from rule_folders import one_row, write_rules
from semrules._ruletools.diff.as_html import redline
from semrules._ruletools.witness import search

FORMS = ["text", "markdown", "json", "html"]


@pytest.mark.parametrize("form", FORMS)
def test_the_status_says_whether_they_differ(semrules, form):
    assert semrules(f"diff npdr-draft npdr-draft --format {form}").status == 0
    done = semrules(f"diff mod-15-18 npdr-draft --format {form} --data fixtures/market-day --day 2024-01-15")
    assert done.status == 1
    for text in ("desy-before-msg", "Table 5, SYNC then DESY", "WIND_NO_PRIORITY", "62.5", "instructions.csv"):
        assert text in done.out


def test_the_redline_marks_words():
    assert list(redline("The largest one wins.", "The smallest one wins.")) == [
        *(("", "The"), ("", " "), ("del", "largest"), ("", " "), ("ins", "smallest"), ("", " one wins."))
    ]


def test_out_takes_its_format_from_its_name_and_stands_alone(semrules):
    done = semrules("diff mod-15-18 npdr-draft --out reports/redline.html")
    page = Path("reports/redline.html").read_text(encoding="utf-8")
    assert (done.status, done.out) == (1, "")
    assert "<del>1</del><ins>0</ins>" in page
    assert not re.search(r'<script|<link|src=|href="[^#]', page)


def test_the_users_text_stays_text(semrules):
    write_rules(Path("p"), 'parameters: {lag_time: {value: 1, says: "<b>x</b> | [a](b) \\e[31m"}}')
    text, markdown, _, html = (semrules(f"diff npdr-draft p --format {form}").out for form in FORMS)
    assert r"<b>x</b> | [a](b) \x1b[31m" in text
    assert r"\<b\>x\</b\> \| \[a\](b) \\x1b\[31m" in markdown
    assert "&lt;b&gt;x&lt;/b&gt;" in html
    assert "\x1b" not in html


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--day 2024-01-15", "--day has no use without --data"),
        ("--seed 1", "--seed has no use without --witness"),
        ("--witness --budget nan", "above zero"),
        ("--out fixtures", "is a folder"),
        ("--out fixtures/market-day/units.csv", "named like input"),
        ("--data fixtures/market-day --unit NOBODY", "NOBODY"),
    ],
)
def test_bad_usage(semrules, options, message):
    done = semrules(f"diff npdr-draft npdr-draft {options}")
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_faults_in_both_rule_sets_are_reported_together(semrules):
    done = semrules("diff npdr mod-15 --format json")
    assert (done.status, len(done.json()["faults"])) == (2, 2)


@pytest.mark.parametrize("form", FORMS)
def test_witnesses_are_in_every_format(semrules, form, monkeypatch):
    monkeypatch.setattr(search, "MOST_TRIES", 20)  # the tries end the search, so a busy machine changes nothing
    write_rules(Path("p"), "parameters: {lag_time: 2, unused: {value: 1}}")
    done = semrules(f"diff npdr-draft p --witness --budget 120 --save saved --format {form}")
    assert (done.status, "equivalent" in done.out) == (1, False)
    assert "none found" in done.out
    assert "saved/parameters.lag_time.changed.scenario.yaml" in done.out
    assert "../p" in Path("saved/parameters.lag_time.changed.scenario.yaml").read_text()


@pytest.mark.parametrize("line", ["diff npdr-draft p", "profile fixtures/market-day --day 2024-01-15 --rules p"])
def test_a_new_row_that_inherited_rows_shadow_is_warned_of(semrules, line):
    row = "match: {code: SYNC, previous: SYNC}, then: {outcome: profile}"
    write_rules(Path("p"), t=one_row("sequence", row))
    assert "Put it ahead with `before: repeated-sync`" in semrules(line).err
    write_rules(Path("q"), t=one_row("sequence", f"before: repeated-sync, {row}"))
    assert "can never apply" not in semrules(line.removesuffix("p") + "q").err


@pytest.mark.parametrize("name", ["book.xlsx", "fixtures/market-day/report.json"])
def test_the_report_never_replaces_input(semrules, name):
    Path(name).write_text("input")
    assert semrules(f"diff mod-15-18 npdr-draft --data fixtures/market-day --out {name}").status == 2
    assert Path(name).read_text() == "input"
