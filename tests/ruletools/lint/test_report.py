"""`semrules.lint` and the report that it returns."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import semrules
from rule_folders import one_row, write_rules

DEAD_ROW = one_row("level", "match: {code: SYNC}, when: level > 50, then: {outcome: profile}")


def test_the_library_gives_what_the_command_prints(rules, tmp_path, capsys):
    folder = write_rules(tmp_path / "p", level=DEAD_ROW)
    with ThreadPoolExecutor(1) as pool:
        report = pool.submit(semrules.lint, folder).result()
    assert tuple(capsys.readouterr()) == ("", "")
    (finding,) = (finding for finding in report.findings if finding.severity == "fault")
    assert (report.ok, finding.rules, finding.fault.line) == (False, ("level/new", "level/sync-while-running"), 3)
    assert report.to_text() == rules("lint", folder).out
    assert report.to_json() == rules("lint", folder, "--format=json").out
    assert report == semrules.lint(semrules.load_rules(folder))


def test_notes_on_inherited_rows_are_shown_only_on_request(tmp_path):
    report = semrules.lint(write_rules(tmp_path / "p"))
    assert (report.ok, report.to_text()) == (True, "p: no faults.\n")
    assert "sequence/repeated-trip is marked unreachable" in report.to_text(everything=True)
    assert {entry["inherited"] for entry in json.loads(report.to_json())["marked_unreachable"]} == {True}


def test_a_rule_set_that_does_not_load_raises():
    with pytest.raises(semrules.RulesError, match="Did you mean 'npdr-draft'"):
        semrules.lint("npdr-drft")
