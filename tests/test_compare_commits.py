"""The script that compares two commits must notice a difference."""

import pytest

import compare_commits
from compare_commits import ComparisonError, Run, check_out, differences, main


def test_a_changed_rule_is_a_difference_and_a_cached_run_is_not_repeated(tmp_path, monkeypatch, capsys):
    def check_out_and_change(commit, folder):
        check_out(".", folder)
        if commit == "changed":
            path = folder / "rules/part-b-v20/ruleset.yaml"
            path.write_text(path.read_text().replace("Europe/Dublin", "Europe/Paris"))

    run = Run("one-day", ("--day", "2024-01-15"))
    monkeypatch.setattr(compare_commits, "check_out", check_out_and_change)
    monkeypatch.setattr(compare_commits, "runs_of", lambda seed, rule_sets: [run])
    assert main([".", ".", "--cache", str(tmp_path)]) == 0
    (kept,) = tmp_path.glob("*/one-day/dispatch_quantities.csv")
    written = kept.stat().st_mtime_ns
    assert main([".", "changed", "--cache", str(tmp_path)]) == 1
    assert "Seed 0, one-day: dispatch_quantities.csv" in capsys.readouterr().out
    assert kept.stat().st_mtime_ns == written


def test_a_lost_row_or_table_is_a_difference_and_no_tables_is_an_error(tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    old.mkdir()
    new.mkdir()
    with pytest.raises(ComparisonError):
        list(differences(old, new))
    (old / "a.csv").write_text("x\n1\n2\n")
    (new / "a.csv").write_text("x\n1\n")
    (old / "b.csv").write_text("x\n")
    row, table = differences(old, new)
    assert "line 3\n    OLD 2" in row
    assert table == "b.csv is written only by OLD"
