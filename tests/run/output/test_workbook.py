import csv
import tempfile
from datetime import datetime
from pathlib import Path
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from cli.conftest import semrules
from semrules._formatting import number_text
from semrules._run.output import workbook
from semrules._run.output.results import TABLES

__all__ = ["semrules"]
PROFILE = "profile data --from 2024-01-15T09:00 --to 2024-01-15T12:00"


def as_csv(value):
    if isinstance(value, datetime):
        return f"{value.isoformat()}Z"
    return number_text(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def test_the_sheets_hold_what_the_files_do(semrules):
    semrules(f"{PROFILE} --out out")
    done = semrules(f"{PROFILE} --out out/results.xlsx")
    assert done.out.splitlines()[-1].startswith(f"Written to {Path('out/results.xlsx')}, with the state in")
    assert "Nothing was written" not in done.out
    book = load_workbook("out/results.xlsx")
    assert book.sheetnames == [*TABLES, "run"]
    for name in TABLES:
        with Path(f"out/{name}.csv").open(encoding="utf-8", newline="") as file:
            expected = [[{"": None, "true": True, "false": False}.get(c, c) for c in row] for row in csv.reader(file)]
        assert [list(map(as_csv, row)) for row in book[name].values] == expected
        assert book[name].freeze_panes == "A2"
    sheet = book["dispatch_quantities"]
    assert (sheet["B2"].value, sheet["C2"].data_type) == (datetime(2024, 1, 15, 9), "n")
    assert sheet.column_dimensions["B"].width >= len("2024-01-15 09:00:00")
    record = dict(book["run"].values)
    assert (record["rules.name"], record["rows.dispatch_quantities"]) == ("npdr-draft", 12 * 6)
    assert Path("out/results.state.json").read_bytes() == Path("out/state.json").read_bytes()


def test_the_same_input_gives_the_same_bytes(semrules):
    for name in ("a.xlsx", "b.XLSX"):
        semrules(f"{PROFILE} --out {name}")
    assert Path("a.xlsx").read_bytes() == Path("b.XLSX").read_bytes()
    with ZipFile("a.xlsx") as archive:
        assert {member.date_time[0] for member in archive.infolist()} == {1980}
    assert load_workbook("a.xlsx").properties.modified.year == 1980


@pytest.mark.parametrize("name", ["=1+1", "#REF!", "@A1", "007"])
def test_text_stays_text(semrules, name):
    for path in Path("data").glob("*.csv"):
        path.write_text(path.read_text(encoding="utf-8").replace("GU_RAMPS", name), encoding="utf-8")
    assert semrules(f"{PROFILE} --unit {name} --out a.xlsx").status == 0
    book = load_workbook("a.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value == name]
    assert len(cells) > 6
    assert {cell.data_type for cell in cells} == {"s"}


def test_rows_beyond_the_limit_go_on_further_sheets(semrules, monkeypatch):
    semrules(f"{PROFILE} --out whole.xlsx")
    monkeypatch.setattr(workbook, "MOST_ROWS", 37)  # the 72 quantities fill two sheets exactly
    semrules(f"{PROFILE} --out cut.xlsx")
    book = load_workbook("cut.xlsx")
    assert book.sheetnames[:3] == ["dispatch_quantities", "dispatch_quantities_2", "profiles"]
    first, second = (list(sheet.values) for sheet in book.worksheets[:2])
    assert first[0] == second[0]
    assert first + second[1:] == list(load_workbook("whole.xlsx")["dispatch_quantities"].values)


def test_a_failed_run_leaves_the_earlier_workbook_and_nothing_else(semrules, monkeypatch, tmp_path):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    semrules(f"{PROFILE} --out out/a.xlsx")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}

    def full(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(workbook._Timeless, "write", full)
        done = semrules(f"{PROFILE} --unit GU_TRIP --out out/a.xlsx")
    assert done.status == 2
    assert "No space left" in done.err
    units = Path("data/units.csv")  # a missing rate, which is found only while profiling
    units.write_text(units.read_text(encoding="utf-8").replace(",10,300,14,", ",,300,,"), encoding="utf-8")
    assert semrules(f"{PROFILE} --out out/a.xlsx").status == 2
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
    assert not list((tmp_path / "temporary").iterdir())


@pytest.mark.parametrize(
    ("data", "out", "message"),
    [
        ("input.xlsx", "input.xlsx", "part of the input"),
        ("input.xlsx", "data/../input.xlsx", "part of the input"),
        ("data", "data/results.xlsx", "in the folder of the input"),
        ("data", "folder.xlsx", "is a folder"),
        ("data", "input.xlsx/results.xlsx", "is not a folder"),
    ],
)
def test_places_that_are_refused(semrules, data, out, message):
    Path("input.xlsx").write_bytes(b"precious")
    Path("folder.xlsx").mkdir()
    done = semrules(f"profile {data} --out {out}")
    assert done.status == 2
    assert message in done.err
    assert Path("input.xlsx").read_bytes() == b"precious"
