"""The analyst's guide, followed from top to bottom, prints what it shows."""

import re
import shlex
from pathlib import Path

import openpyxl
import pytest

from semrules._cli import main

PAGE = "docs/guides/analyst.md"
CELL_EDIT = r"^\| `(\w+)` \| `([\w-]+)` \| `([\w.]+)` \| (?:`(.+)`|Empty the cell) \|$"


@pytest.fixture
def run(clone, capsys, monkeypatch):
    """Runs a command in a narrow terminal, and gives its status and all that it printed."""
    monkeypatch.setenv("COLUMNS", "80")

    def run(command):
        status = main(shlex.split(command.removeprefix("$ semrules ")))
        out, err = capsys.readouterr()
        return status, re.sub(r" +\n", "\n", out + err)

    return run


def assert_shown(shown, printed):
    """`...` stands for any text, and a line of it for any lines."""
    pattern = ".*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n|\.\.\.", shown)))
    assert re.fullmatch(pattern, printed, re.S), printed


def save(text):
    Path(text.splitlines()[0].removeprefix("# ")).write_text(text, encoding="utf-8")


def edit_workbook(page):
    book = openpyxl.load_workbook("rules.xlsx")
    for sheet, name, heading, value in re.findall(CELL_EDIT, page, re.M):
        column = [cell.value for cell in book[sheet][1]].index(heading)
        (row,) = [row for row in book[sheet].iter_rows() if row[0].value == name]
        row[column].value = value or None
    book.save("rules.xlsx")


def lint_with_the_typo(run):
    file = Path("my-proposal/table-6-targets.yaml")
    text = file.read_text(encoding="utf-8")
    save(text.replace("sync-above-maximum", "sync-above-maximun"))
    status, printed = run("rules lint my-proposal")
    save(text)
    assert status == 1
    return printed


def test_each_step_prints_what_is_shown(blocks, root, run):
    for language, text in blocks(PAGE):
        if language == "yaml":
            save(text)
        elif language == "text":
            assert_shown(text, lint_with_the_typo(run))
        else:
            command, shown = text.split("\n", 1)
            if "rules import" in command:
                edit_workbook((root / PAGE).read_text(encoding="utf-8"))
            status, printed = run(command)
            assert_shown(shown, printed)
            assert status == (1 if "diff npdr-draft" in command else 0), command
    report = Path("impact.html").read_text(encoding="utf-8")
    assert "<del>" in report
    assert "-620.833" in report
