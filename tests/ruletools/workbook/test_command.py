"""`rules export FILE.xlsx` and `rules import`, on real files."""

import io
import re
import zipfile
from datetime import datetime
from functools import cache
from pathlib import Path

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Font

from rule_folders import one_row, write_rules
from semrules import load_rules
from semrules._ruletools.workbook.writing import workbook_of

PAGE = Path(__file__).parents[3] / "docs" / "rule-workbook.md"


@cache
def exported():
    return workbook_of(load_rules("npdr-draft")._compiled.text)


def cell(book, sheet, name, heading):
    headings = [one.value for one in book[sheet][1]]
    return next(row for row in book[sheet].iter_rows() if row[0].value == name)[headings.index(heading)]


def test_the_page_runs_as_shown(invoke):
    text = PAGE.read_text(encoding="utf-8")
    (export, exported_line), (imports, imported_lines) = re.findall(r"^\$ semrules (.*)\n([^`]*)", text, re.M)
    assert invoke(export).out == exported_line
    book = openpyxl.load_workbook("rules.xlsx")
    cell(book, "pseudo", "psyn", "then.at").value = "arrival"
    cell(book, "Parameters", "lag_time", "value").value = 2
    book.save("rules.xlsx")
    done = invoke(imports)
    assert (done.status, done.out, done.err) == (0, imported_lines, "")
    (shown,) = re.findall(r"^```yaml\n([^`]*)", text, re.M)
    assert Path("my-proposal/table-3-pseudo.yaml").read_text() == shown
    assert load_rules("my-proposal").parameters["lag_time"] == 2


def test_every_cell_is_text_and_each_sheet_is_laid_out_for_editing(invoke, tmp_path):
    row = one_row("lag", "when: \"'SYNC' in earlier_codes\", then: {lag: 1}").replace("A test.", "=SUM(A1)")
    write_rules(tmp_path / "mine", lag=row)
    assert invoke("rules export mine Book.XLSX --format json").json()["hash"] == load_rules("mine").hash
    book = openpyxl.load_workbook("Book.XLSX")
    assert book.sheetnames[:5] == ["About", "Tables", "Parameters", "codes", "suitability"]
    assert cell(book, "lag", "new", "says").value == "=SUM(A1)"
    assert cell(book, "lag", "new", "when").value == " 'SYNC' in earlier_codes"
    for sheet in book:
        assert sheet.freeze_panes == "B2"
        filled = [one for row in sheet.iter_rows() for one in row if one.value is not None]
        assert {(one.data_type, one.number_format, one.alignment.wrap_text) for one in filled} == {("s", "@", True)}
        formats = sheet.column_dimensions.values()
        assert {column.number_format for column in formats} == {"@"}
        assert max(column.max for column in formats) > sheet.max_column
    by = cell(book, "moves", "trip", "then.move.by").coordinate
    (offered,) = [one.formula1 for one in book["moves"].data_validations.dataValidation if by in one]
    assert set(offered.strip('"').split(",")) >= {"line", "step"}
    assert cell(book, "Tables", "pseudo", "table").hyperlink.location == "'pseudo'!A1"
    explained = {(row[0], row[2]) for row in book["Facts and actions"].values if row[4]}
    assert {("pseudo", "then.at"), ("pseudo", "arrival")} <= explained


def test_an_existing_file_is_replaced_only_on_request(invoke):
    Path("rules.xlsx").write_text("my edits")
    done = invoke("rules export npdr-draft rules.xlsx")
    assert (done.status, Path("rules.xlsx").read_text()) == (2, "my edits")
    assert "--overwrite" in done.err
    assert invoke("rules export npdr-draft rules.xls").status == 2
    assert invoke("rules export npdr-draft folder --overwrite").status == 2
    assert invoke("rules export npdr-draft rules.xlsx --overwrite").status == 0
    assert zipfile.is_zipfile("rules.xlsx")
    assert [path.name for path in Path().iterdir()] == ["rules.xlsx"]


def test_cells_that_are_not_plain_text_are_faults_and_nothing_is_written(invoke):
    book = openpyxl.load_workbook(io.BytesIO(exported()))
    typed = {
        ("Parameters", "lag_time", "value"): ("=1+1", "holds a formula, =1+1"),
        ("Parameters", "fail_window", "value"): (datetime(2024, 1, 2), "has become a date"),
        ("pseudo", "psyn", "cites"): (3.1, "holds the number 3.1"),
        ("pseudo", "pmwo", "says"): (True, "holds the logical value true"),
        ("pseudo", "pdes", "then.at"): ("#NAME?", "shows the error #NAME?"),
    }
    wanted = {}
    for place, (value, words) in typed.items():
        cell(book, *place).value = value
        wanted[place[0], cell(book, *place).coordinate] = words
    cell(book, "Parameters", "fail_window", "value").number_format = "d-mmm"
    book["lag"]["A2"].font = Font(strike=True)
    book["level"].merge_cells("B2:B3")
    wanted |= {("lag", "A2"): "struck out", ("level", "B2"): "merged", ("level", "B3"): "'says' is missing"}
    book.save("rules.xlsx")
    done = invoke("rules import rules.xlsx out --extends npdr-draft --format json")
    assert (done.status, Path("out").exists()) == (2, False)
    found = {(fault["file"][11:-1], fault["column"].split()[1]): fault["message"] for fault in done.json()["faults"]}
    assert found.keys() == wanted.keys()
    assert [place for place, words in wanted.items() if words not in found[place]] == []


def test_hidden_rows_and_excels_own_flags_take_effect_and_comments_are_named(invoke):
    book = openpyxl.load_workbook(io.BytesIO(exported()))
    warn = cell(book, "sequence", "repeated-desy", "then.warn")
    warn.value = True
    book["sequence"].row_dimensions[warn.row].hidden = True
    book["lag"]["B2"].comment = Comment("Make this 5 minutes.", "An analyst")
    book.save("rules.xlsx")
    report = invoke("rules import rules.xlsx out --format json").json()
    assert report["changes"] == [{"kind": "changed", "table": "sequence", "id": "repeated-desy", "fields": ["then"]}]
    assert report["warnings"] == [
        "rules.xlsx[lag]: notes and comments are not used: B2.",
        f"rules.xlsx[sequence]: hidden or filtered rows count like the rest: {warn.row}.",
    ]


def test_other_files_are_refused(invoke):
    openpyxl.Workbook().save("other.xlsx")
    Path("text.xlsx").write_text("id,says")
    with zipfile.ZipFile("huge.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(21_000_000))
    reasons = {"other": "no workbook of rules", "text": "damaged", "huge": "would unpack", "absent": "no such file"}
    for name, reason in reasons.items():
        done = invoke(f"rules import {name}.xlsx out --extends npdr-draft")
        assert (done.status, reason in done.err, Path("out").exists()) == (2, True, False), done.err


def test_a_workbook_in_format_1_opens(invoke):
    """Release 0.2.0 exported it from npdr-draft, and its lag_time was then edited. It must never be refreshed."""
    done = invoke("rules import --other-base", Path(__file__).parent / "workbook-format-1.xlsx", "proposal")
    assert done.status == 0, done.err
    assert load_rules("proposal").parameters["lag_time"] == 2
