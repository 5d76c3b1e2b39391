import io
import zipfile
from datetime import UTC, date, datetime, time

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from semrules._input import read_tables
from semrules._records import Instruction, Unit

HEADER = ["Unit", "Instruction Effective Time", "Instruction Code", "Target Instruction Level (MW)"]
TEN = datetime(2024, 7, 3, 10)
ROW = ["GU_1", TEN, "MWOF", 1.234]
ORDER = Instruction("GU_1", TEN, "MWOF", 1.234)
SHEET = "xl/worksheets/sheet1.xml"


def book(*rows, change=lambda sheet: None, edits=()):
    """A workbook whose first sheet has these rows. Each edit is (a part of the archive, old text, new text)."""
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.title = "orders"
    for row in rows:
        sheet.append(row)
    change(sheet)
    workbook.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source:
        parts = {name: source.read(name).decode().replace("<v />", "<v/>") for name in source.namelist()}
    parts[SHEET] = parts[SHEET].replace("<v></v>", "<v/>")
    for part, old, new in edits:
        assert old in parts[part]
        parts[part] = parts[part].replace(old, new)
    with zipfile.ZipFile(edited := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return {"b.xlsx": edited.getvalue()}


def test_a_workbook_may_be_the_whole_input(tmp_path):
    def more(sheet):
        units = sheet.parent.create_sheet("Sheet2")
        units.append(["unit_id", "unit_type", "dispatchable", "trading_day", "minimum_output"])
        units.append(["GU_1", "Generator", True, date(2024, 7, 1), 0.1 + 0.2])
        sheet.parent.create_sheet("empty")
        sheet.parent.create_sheet("notes").append(["Ask about July"])

    rows = ["Dispatch Instructions by unit"], [], [None, *HEADER], [], [None, *ROW, None, "a remark"]
    (tmp_path / "b.xlsx").write_bytes(book(*rows, change=more)["b.xlsx"])
    data, faults = read_tables(tmp_path / "b.xlsx")
    unit = Unit("GU_1", "generator", {"minimum_output": 0.3}, dispatchable=True, trading_day=date(2024, 7, 1))
    assert (data.units, data.instructions, faults, list(data.file_hashes)) == ((unit,), (ORDER,), (), ["b.xlsx"])
    assert (data.instructions[0].source.file, data.instructions[0].source.line) == ("b.xlsx[orders]", 5)
    assert [warning.split()[0] for warning in data.warnings] == ["b.xlsx[notes]"]


def test_the_1904_date_system(read):
    files = book(HEADER, ROW, change=lambda sheet: setattr(sheet.parent, "epoch", CALENDAR_MAC_1904))
    assert b"<v>44014.41" in zipfile.ZipFile(io.BytesIO(files["b.xlsx"])).read(SHEET)  # 45476 in the 1900 system
    assert read(files)[0].instructions == (ORDER,)


@pytest.mark.parametrize("serial", [45476.4166666, 45476.4166667, 45476 + 10 / 24])
def test_dust_on_a_time_is_removed(read, serial):
    files = book(HEADER, ["GU_1", serial, *ROW[2:]], change=lambda s: setattr(s["B2"], "number_format", "d/m/yy h:mm"))
    assert read(files)[0].instructions == (ORDER,)


def test_date_cells_take_the_time_zone(read):
    rows = HEADER, ROW, ["GU_1", datetime(2024, 10, 27, 1, 30), "DESY"]
    data, [fault] = read(book(*rows), timezone="Europe/Dublin")
    assert data.instructions[0].effective_time == datetime(2024, 7, 3, 9, tzinfo=UTC) and "twice" in fault.message


def test_midnight_is_a_time_and_a_date_alone_is_a_warning(read):
    assert read(book(HEADER, ["GU_1", datetime(2024, 7, 3), "DESY"]))[0].warnings == ()
    assert "00:00" in read(book(HEADER, ["GU_1", date(2024, 7, 3), "DESY"]))[0].warnings[0]


def test_number_cells_say_nothing_of_the_decimal_mark_in_text(read):
    data, faults = read(book(HEADER, ROW, [*ROW[:3], "2,5"]))
    assert ([row.target_level for row in data.instructions], faults) == ([1.234, 2.5], ())
    assert "ambiguous" in read(book(HEADER, [*ROW[:3], 2.5], [*ROW[:3], "1,234"]))[1][0].message


@pytest.mark.parametrize(
    ("row", "column", "said"),
    [
        ([*ROW[:3], "=1+1"], "target_level", "formula"),
        (["#REF!", *ROW[1:]], "unit_id", "error"),
        (["GU_1", time(10), "DESY"], "effective_time", "not a date"),
        (["GU_1", 45476.5, "DESY"], "effective_time", "serial"),
        ([*ROW[:3], TEN], "target_level", "not a number"),
    ],
)
def test_a_cell_with_no_usable_value_is_a_fault(read, row, column, said):
    data, [fault] = read(book(HEADER, row))
    assert (fault.line, fault.column, data.instructions) == (2, column, ()) and said in fault.message


CALCULATED = ("xl/workbook.xml", 'fullCalcOnLoad="1"', "")


@pytest.mark.parametrize(
    ("edits", "levels"),
    [
        ([(SHEET, "<v/>", "<v>2</v>")], [2]),
        ([(SHEET, "<v/>", "<v>0</v>"), CALCULATED], [0]),
        ([(SHEET, 'r="D2"', 'r="D2" t="str"'), CALCULATED], [None]),
        ([(SHEET, "<v/>", "<v>0</v>")], []),
        ([(SHEET, "<v/>", ""), CALCULATED], []),
        ([(SHEET, ' r="D2"', "")], []),
    ],
    ids=["result", "zero", "empty text", "a library's stand-in", "no result", "no address"],
)
def test_a_formula_counts_only_with_a_result(read, edits, levels):
    data, faults = read(book([*HEADER, "remark"], [*ROW[:3], "=1+1", "=2+2"], edits=edits))
    assert ([row.target_level for row in data.instructions], len(faults)) == (levels, 1 - len(levels))


def test_merged_cells(read):
    def merge(sheet):
        for cells in ("A1:D1", "A3:A4", "C5:D5"):
            sheet.merge_cells(cells)

    data, [fault] = read(book(["Title"], HEADER, ROW, [None, *ROW[1:]], ROW, change=merge))
    assert (data.instructions, fault.line, fault.column) == ((ORDER, ORDER), 5, "target_level")


def test_hidden_rows_and_columns_are_read_and_hidden_sheets_are_not(read):
    def hide(sheet):
        sheet.parent.copy_worksheet(sheet).sheet_state = "hidden"
        sheet.row_dimensions[2].hidden = sheet.column_dimensions["D"].hidden = True

    data, faults = read(book(HEADER, ROW, change=hide))
    assert (data.instructions, faults) == ((ORDER,), ())
    assert "hidden or filtered rows" in data.warnings[0] and "the sheet is hidden" in data.warnings[1]


@pytest.mark.parametrize("size", ["A1:A1", "A1:XFD1048576"])
def test_the_recorded_size_is_not_trusted(read, size):
    assert read(book(HEADER, ROW, edits=[(SHEET, "A1:D2", size)]))[0].instructions == (ORDER,)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: {"b.xlsx": b""}, "damaged"),
        (lambda: {"b.xlsx": book(HEADER, ROW)["b.xlsx"][:-200]}, "damaged"),
        (lambda: {"b.xlsx": b"\xd0\xcf\x11\xe0" + bytes(600)}, "password"),
        (lambda: book(HEADER, *[ROW] * 600, edits=[(SHEET, "</sheetData>", "")]), "damaged"),
        (lambda: book(HEADER, ROW, edits=[(SHEET, "<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet')]), "dam"),
        (lambda: book(HEADER, ROW, edits=[(SHEET, "<sheetData>", "<sheetData>" + " " * 21_000_000)]), "unpack"),
    ],
    ids=["empty", "cut short", "password", "bad sheet", "entity", "zip bomb"],
)
def test_a_workbook_that_cannot_be_read_is_one_fault(tmp_path, make, said):
    (tmp_path / "b.xlsx").write_bytes(make()["b.xlsx"])
    _, [fault] = read_tables(tmp_path / "b.xlsx")
    assert said in fault.message and fault.file.startswith("b.xlsx")


@pytest.mark.parametrize("name", ["b.xls", "b.ods"])
def test_other_spreadsheets_are_refused_with_the_remedy(tmp_path, name):
    (tmp_path / name).write_bytes(b"x")
    _, [fault] = read_tables(tmp_path / name)
    assert ".xlsx" in fault.hint
