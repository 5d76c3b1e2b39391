"""What becomes of a file that is there already, when the user names it for a report."""

from pathlib import Path

import pytest

SCENARIO = "title: A\nunit: generator\ninstructions: [18:00-1 MWOF 200]\nexpect: {profile: 200}"
COMMANDS = [
    "report data --day 2024-01-15 --unit GU_RAMPS --out kept.html",
    "test a.scenario.yaml --junit kept.xml",
    "diff npdr-draft npdr-draft --out kept.txt",
    *(f"diff mod-15-18 npdr-draft --out kept.{ending}" for ending in ("html", "json", "md", "txt")),
    *(f"coverage a.scenario.yaml --out kept.{ending}" for ending in ("json", "md", "txt", "xml", "info")),
    "coverage a.scenario.yaml --junit kept.xml",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_only_a_file_that_is_no_report_is_copied_first(semrules, command):
    Path("a.scenario.yaml").write_text(SCENARIO)
    file = Path(command.split()[-1])
    file.write_text("My notes on semrules.")
    assert f"a copy of it is kept as {file}.1.bak" in semrules(command).err
    assert "My notes" not in file.read_text(encoding="utf-8")
    assert "a copy of it" not in semrules(command).err
    assert [copy.read_text() for copy in Path().glob("*.bak")] == ["My notes on semrules."]


def test_a_copy_never_replaces_an_earlier_one_and_an_empty_file_needs_none(semrules):
    for text in ("first", "", "second"):
        Path("notes.md").write_text(text)
        assert semrules("diff npdr-draft npdr-draft --out notes.md").status == 0
    assert [copy.read_text() for copy in sorted(Path().glob("*.bak"))] == ["first", "second"]


def test_a_new_folder_that_is_named_like_a_file_is_pointed_out(semrules):
    command = "profile data --day 2024-01-15 --unit GU_RAMPS --out results.csv"
    assert "results.csv is named like a file, but will be a folder" in semrules(command).err
    assert Path("results.csv/dispatch_quantities.csv").exists()
    assert "named like a file" not in semrules(command).err
