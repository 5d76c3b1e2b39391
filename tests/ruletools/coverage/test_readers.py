"""The reports, as other programs read them."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from junitparser import JUnitXml

OWN = "scenarios --changed-since npdr-draft"


@pytest.mark.parametrize("report", ["coverage.xml", "coverage.info"])
def test_diff_cover_finds_the_lines_of_a_row_that_is_not_covered(report, coverage, shell):
    def read():
        assert coverage(f"scenarios --out {report}").status == 0
        done = shell(f"diff-cover {report} --format json:found.json --fail-under 100")
        found = json.loads(Path("found.json").read_text())["src_stats"]["my-rules/targets.yaml"]
        return done.returncode, found["violation_lines"]

    assert read() == (0, [])
    Path("scenarios/capped.scenario.yaml").unlink()
    # In LCOV, diff-cover takes a line as covered if any of its branches is, and line 7 is the `when`.
    assert read() == (1, [3, 4, 5, 6, *([7] if report.endswith(".xml") else []), 8, 9])


@pytest.mark.skipif(not shutil.which("genhtml"), reason="genhtml, from the lcov package, is not installed")
def test_genhtml_agrees_on_rows_and_outcomes(coverage, measured, shell):
    coverage("scenarios --out coverage.info")
    done = shell("genhtml --branch-coverage coverage.info --output-directory html")
    assert done.returncode == 0, done.stderr
    kinds = measured("scenarios").by_kind
    rows = [kinds["row"][key] + kinds["precedence"][key] for key in ("covered", "total")]
    assert "({} of {} functions)".format(*rows) in done.stdout
    assert "({covered} of {total} branches)".format(**kinds["condition"]) in done.stdout


def test_junitparser_reads_the_results(coverage, edit):
    edit("scenarios/under.scenario.yaml", "10:05 250", "10:05 251")
    assert coverage(f"{OWN} --junit reports/tests.xml").status == 1
    found = {case.name.split()[0]: case.is_passed for suite in JUnitXml.fromfile("reports/tests.xml") for case in suite}
    assert found == {"capped": True, "own-rate": True, "under": False}


def test_versions_that_share_a_file_add_their_hits(coverage, edit):
    Path("next").mkdir()
    Path("next/ruleset.yaml").write_text("name: next\nextends: ../my-rules\n")
    edit("scenarios/capped.scenario.yaml", "../my-rules", "[../my-rules, ../next]")
    Path("scenarios/own-rate.scenario.yaml").unlink()
    (file,) = ElementTree.fromstring(coverage(f"{OWN} --format cobertura").out).iter("class")
    (when,) = file.findall("lines/line[@branch='true']")
    assert file.get("filename") == "my-rules/targets.yaml"
    assert when.attrib == {"number": "7", "hits": "2", "branch": "true", "condition-coverage": "75% (3/4)"}


def test_text_from_the_rules_stays_text(coverage, edit):
    edit("my-rules/targets.yaml", "My proposal, section 1", '"<b>|@all \\e[2J"')
    Path("scenarios/capped.scenario.yaml").unlink()
    done = coverage(f"{OWN} --out coverage.md")
    page = Path("coverage.md").read_text()
    assert "| my-rules | 0/1 | 0/0 | 2/4 | 2/5 | 40% | 0 |" in page
    assert r"| targets/cap | my-rules/targets.yaml:3 | \<b\>\|\@all " in page
    assert "\x1b" not in page + done.out
