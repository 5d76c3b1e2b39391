import json
import re
from pathlib import Path

import pytest

from rule_folders import write_rules
from semrules._cli import main
from semrules._ruletools.traceability.citations import cited
from semrules._ruletools.traceability.outline import read_outline

ROOT = Path(__file__).parents[3]
SCENARIOS = """\
unit: generator
scenarios:
  - title: A second | SYNC <b>
    instructions: [18:00-1 MWOF 200, 10:00 SYNC]
    expect: {profile: 200}
  - title: Wrong
    instructions: [18:00-1 MWOF 200, 10:00 TRIP]
    expect: {profile: 200}
"""


@pytest.fixture
def trace(capsys, tmp_path):
    (tmp_path / "a.scenario.yaml").write_text(SCENARIOS)

    def run(rules, *options):
        status = main(["rules", "trace", str(rules), str(tmp_path / "a.scenario.yaml"), *options])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("cites", "places", "unknown"),
    [
        ("Appendix O, paragraphs 17, 25 and 32(d)", ["paragraph 17", "paragraph 25", "paragraph 32(d)"], []),
        ("Appendix O, paragraphs 28 to 30", ["paragraph 28", "paragraph 29", "paragraph 30"], []),
        ("paragraph 37(a) to (c)", ["paragraph 37(a)", "paragraph 37(b)", "paragraph 37(c)"], []),
        ("Appendix O, paragraph 37(a) and (b)", ["paragraph 37(a)", "paragraph 37(b)"], []),
        ("Appendix O, paragraph 27(a)(i)", ["paragraph 27"], []),
        ("Appendix O, paragraph 10; Appendix I, Table 2; F.2.1.2", ["paragraph 10"], []),
        ("Table 9, rows 6 and 10; paragraph 24", ["Table 9, row 6", "Table 9, row 10", "paragraph 24"], []),
        ("Table 7, row 1 and paragraph 24", ["Table 7, row 1", "paragraph 24"], []),
        ("Table 8, PSYN", ["Table 8, row 10", "Table 8, row 11"], []),
        ("Table 2, SYNC, Steps 1 and 2", ["Table 2, row 5"], []),
        ("Table 6, footnote 2", ["Table 6, footnote 2"], []),
        ("Example proposal, amending Table 7, row 3", ["Table 7, row 3"], []),
        ("Appendix O, Table 1 and paragraph 37(e)", ["paragraph 37(e)"], []),
        ("Appendix P, P.11(3), Table 7", [], []),
        ("paragraphs 37(h), 41 and 21(a)", [], ["paragraph 37(h)", "paragraph 41", "paragraph 21(a)"]),
        ("Table 7, rows 3 and 4; Table 10", ["Table 7, row 3"], ["Table 7, row 4", "Table 10"]),
        ("Table 5, SYNC then TRIP", [], ["Table 5, SYNC then TRIP"]),
    ],
)
def test_citations(cites, places, unknown):
    found = cited(cites, read_outline())
    assert ([place.id for place in found.places], list(found.unknown)) == (places, unknown)


def test_the_outline_has_every_paragraph_and_table_row():
    outline = read_outline()
    assert [place.key for place in outline if place.key.isdigit()] == [str(n) for n in range(1, 41)]
    rows = [sum(p.table == table and p.key.startswith("row") for p in outline) for table in range(1, 10)]
    assert rows == [15, 5, 9, 12, 7, 9, 3, 25, 20]


def test_every_citation_is_in_the_outline_and_every_place_has_a_rule_or_a_reason(trace):
    found = json.loads(trace("npdr-draft", "--format", "json")[1])
    assert found["unknown_citations"] == []
    assert [place for place in found["places"] if not place["rules"] and not place["note"]] == []


def test_a_scenario_counts_where_it_passes_and_the_rule_decided(trace):
    status, out, err = trace("npdr-draft", "--format", "json")
    found = json.loads(out)
    places = {place["place"]: place["rules"] for place in found["places"]}
    assert places["Table 8, row 6"] == ["level/sync-while-running"]
    assert found["rules"]["level/sync-while-running"]["scenarios"] == [
        "a.scenario.yaml::A second | SYNC <b> [npdr-draft]"
    ]
    assert found["rules"]["level/sync-without-level"]["scenarios"] == []  # tried, but it did not hold
    assert found["rules"]["moves/trip"]["scenarios"] == []
    assert status == 0
    assert "Wrong [npdr-draft] fails" in err


def test_a_proposal_shows_what_it_leaves_without_a_rule_and_what_it_miscites(trace, tmp_path):
    level = """
        table: level
        remove: [trip-while-off]
        rows:
          - {id: new, says: A test., cites: 'Table 8, row 26', match: {code: MXON}, then: {outcome: ignore}}
    """
    _, out, err = trace(write_rules(tmp_path / "mine", level=level))
    assert "| row 9 | At 0 MW, TRIP | No rule. **No reason is recorded.** |" in out
    assert "| `level/new` | Table 8, row 26 |" in out
    assert r"1: A second \| SYNC \<b\> (a) |" in out
    assert re.search(r"level.yaml:4: Appendix O has no Table 8, row 26", err)
    assert "no rule cites Table 8, row 9" in err


def test_appendix_p_is_refused_since_its_tables_have_other_numbers(trace):
    status, out, err = trace("appendix-p-2007", "--written-for", "npdr-draft")
    assert (status, out) == (2, "")
    assert "no rule of appendix-p-2007 cites Appendix O" in err


def test_the_page_is_up_to_date(capsys):
    assert main(["rules", "trace", "npdr-draft"]) == 0
    is_current = capsys.readouterr().out == (ROOT / "docs/traceability.md").read_text(encoding="utf-8")
    assert is_current, "Run: semrules rules trace npdr-draft > docs/traceability.md"
