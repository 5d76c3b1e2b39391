"""Export and then import loses nothing. With SEMRULES_ALL_WORKBOOKS=1, it is tried on every rule set."""

import os
import random
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from rule_workbooks import Book, documents
from semrules import load_rules
from semrules._rules.layers import shipped_names
from semrules._ruletools.authoring.folder import write_rule_set
from semrules._ruletools.diff.changes import compare
from semrules._ruletools.diff.normal import normal
from semrules._ruletools.workbook import sheets
from semrules._ruletools.workbook.contents import contents_of
from semrules._ruletools.workbook.entries import Remarks, read_entries
from semrules._ruletools.workbook.forms import tidied
from semrules._ruletools.workbook.importing import proposal_from
from semrules._ruletools.workbook.reading import Cell, SheetCells, read_sheets
from semrules._ruletools.workbook.writing import workbook_of

EXAMPLES = Path(__file__).parents[3] / "fixtures" / "proposals"
if os.environ.get("SEMRULES_ALL_WORKBOOKS"):
    PROPOSALS = sorted(path.parent for path in EXAMPLES.glob("*/ruleset.yaml"))
    THROUGH_FILES = [*shipped_names(), *PROPOSALS]
else:
    PROPOSALS = [EXAMPLES / "fast-ramp", EXAMPLES / "imbalance-value"]
    THROUGH_FILES = ["npdr-draft", "appendix-p-2007"]


def assert_no_differences(path, rules):
    proposal = proposal_from(path.name, read_sheets(path), Path("proposal"), str(rules))
    assert (proposal.changes, proposal.warnings, documents(proposal)) == ((), (), {}), path
    assert proposal.hash == proposal.base.hash


def test_a_workbook_imports_with_no_differences_before_and_after_libreoffice_saves_it(tmp_path):
    files = {tmp_path / f"{Path(rules).name}.xlsx": rules for rules in THROUGH_FILES}
    for path, rules in files.items():
        path.write_bytes(workbook_of(load_rules(rules)._compiled.text))
        assert_no_differences(path, rules)
    if not shutil.which("soffice"):
        pytest.skip("The workbooks read back as written, but LibreOffice is not installed to save them again.")
    # Text that is partly struck out is tried here too, since openpyxl does not store it as spreadsheet programs do.
    struck = openpyxl.Workbook()
    struck.active["A1"] = CellRichText("FAIL", TextBlock(InlineFont(strike=True), ", TRIP"))
    struck.save(tmp_path / "struck.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved", *files]
    subprocess.run([*command, tmp_path / "struck.xlsx"], check=True, capture_output=True, timeout=500)
    for path, rules in files.items():
        assert_no_differences(tmp_path / "saved" / path.name, rules)
    assert read_sheets(tmp_path / "saved" / "struck.xlsx")["Sheet"].rows == {1: {1: Cell("FAIL, TRIP", "struck out")}}


@pytest.mark.parametrize("name", shipped_names())
def test_every_row_can_be_rebuilt_from_its_cells_alone(name):
    """An import keeps the base's value where a cell is unchanged, so the round trip alone would not show this."""
    text = load_rules(name)._compiled.text
    written = {sheet.title: sheet.rows for sheet in contents_of(text)}
    for table in text.tables.values():
        sheet, remarks = sheets.table_sheet(table.name, table, {}), Remarks()
        rows = {
            number: {n: Cell(tidied(cell)) for n, cell in enumerate(row, 1) if cell}
            for number, row in enumerate(written[table.name], 1)
        }
        empty = sheets.EntrySheet(sheet.title, sheet.key, sheet.columns, {})
        entries = read_entries(empty, SheetCells("", rows, (), ()), (), "", remarks)
        assert remarks == Remarks()
        rebuilt = [(entry.id, normal({"then": {}, **entry.data}, table.kind)) for entry in entries]
        assert rebuilt == [(row.id, normal(row.data, table.kind)) for row in table.rows]


@pytest.mark.parametrize("folder", PROPOSALS, ids=lambda folder: folder.name)
def test_an_example_proposal_is_rebuilt_from_its_workbook_and_its_base(folder, tmp_path):
    rules = load_rules(folder)
    proposal = Book(folder).proposal(rules._compiled.text.lineage[1])
    write_rule_set(tmp_path / "rebuilt", proposal.files, proposal.hash)
    assert compare(rules, load_rules(tmp_path / "rebuilt")) == ()
    (warning,) = proposal.warnings
    assert f"also holds all that {rules.name} changes" in warning


def edit_at_random(book, table, chance):
    """Makes each edit in the sheet, and in plain copies of the rows, which it returns."""
    rows, expected = book.sheets[table.name], [dict(row.data) for row in table.rows]
    for step in range(8):
        index = chance.randrange(len(expected))
        row, edit = expected[index], chance.choice(["add", "remove", "move", "move", "when", "says", "warn"])
        if edit == "add":
            place = chance.randrange(len(expected) + 1)
            rows.insert(place + 1, [f"new-{step}", *rows[index + 1][1:]])
            expected.insert(place, {**row, "id": f"new-{step}"})
        elif edit == "remove" and len(expected) > 1:
            del rows[index + 1], expected[index]
        elif edit == "move":
            place = chance.randrange(len(expected))
            rows.insert(place + 1, rows.pop(index + 1))
            expected.insert(place, expected.pop(index))
        elif edit == "when" and "unreachable" not in row:
            row["when"] = chance.choice(["", f"target > {step}", "'SYNC' in earlier_codes"])
            book.put(table.name, row["id"], "when", row["when"] or row.pop("when"))
        elif edit == "says":
            row["says"] = chance.choice(["=1+1", "10:30", "no", "1/2", "It\u2019s # 1: {a, b}", "null"])
            book.put(table.name, row["id"], "says", row["says"])
        elif edit == "warn":
            row["then"] = {**row["then"], "warn": True}
            book.put(table.name, row["id"], "then.warn", "TRUE")
    return expected


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEMRULES_SEEDS", "3"))))
def test_random_edits_survive(seed, tmp_path):
    chance, book, tables = random.Random(seed), Book(), load_rules("npdr-draft")._compiled.text.tables
    names = ["suitability", "sequence", "targets", "maximisation", "level", "storage-level"]
    expected = {name: edit_at_random(book, tables[name], chance) for name in names}
    lag = chance.randrange(1, 9) / 4
    book.put("Parameters", "lag_time", "value", str(lag))
    proposal = book.proposal()
    write_rule_set(tmp_path / "proposal", proposal.files, proposal.hash)
    loaded = load_rules(tmp_path / "proposal")
    assert loaded.parameters["lag_time"] == lag
    for name, rows in expected.items():
        found = [row.data for row in loaded._compiled.text.tables[name].rows]
        assert found == rows
        assert [list(row["then"]) for row in found] == [list(row["then"]) for row in rows]
