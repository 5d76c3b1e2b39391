import gc
import hashlib
import pickle
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

import semrules
from semrules._errors import InputError
from semrules._input import read_data, read_tables
from semrules._input.files import parse_file
from semrules._records import TimeStyle

SEMO = Path(__file__).parents[3] / "shared" / "semo"
ORDERS = "unit_id,effective_time,code\nGU_1,2024-01-15 10:00,SYNC\n"


def test_several_files_make_one_table(read):
    data, faults = read({"b.CSV": ORDERS.replace("SYNC", "DESY"), "a.txt": ORDERS})
    assert ([row.source.file for row in data.instructions], faults) == (["a.txt", "b.CSV"], ())
    assert data.file_hashes["a.txt"] == hashlib.sha256(ORDERS.encode()).hexdigest()
    assert gc.isenabled()


def test_other_files(read, tmp_path):
    (tmp_path / "old.csv").mkdir()
    (tmp_path / "old.csv" / "a.csv").write_text(ORDERS)
    quiet = dict.fromkeys(("README.md", "notes.txt", "run.json", "state.json", "._a.csv", "~$a.xlsx"), "words")
    data, faults = read({**quiet, "a.xml": "<project/>", "b.json": "{}", "c.xls": "", "d.ods": "", "e.zip": ""})
    assert [warning.split()[0] for warning in data.warnings] == [
        "e.zip",
        "old.csv",
        "a.xml",
        "b.json",
        "c.xls",
        "d.ods",
    ]
    assert ".xlsx" in data.warnings[4] and ".xlsx" in data.warnings[5] and "--recursive" in data.warnings[0]
    assert (data.instructions, faults) == ((), ())


def test_the_required_tables(read):
    _, faults = read({"units.csv": None, "instructions.csv": None, "book.xls": ""})
    assert [fault.message for fault in faults] == ["There is no units table", "There is no instructions table"]
    assert "book.xls was not read" in faults[0].hint


def test_read_data_raises_every_fault(read, tmp_path):
    read({"a.csv": f"{ORDERS}GU_1,soon,\n", "b.csv": ""})
    with pytest.raises(InputError) as caught:
        read_data(tmp_path)
    places = [(fault.file, fault.line, fault.column) for fault in caught.value.faults]
    assert places == [("a.csv", 3, "effective_time"), ("a.csv", 3, "code"), ("b.csv", 1, None)]


def test_paths_that_cannot_be_read(read, tmp_path):
    (tmp_path / "link.csv").symlink_to("nowhere")
    assert [fault.file for fault in read({})[1]] == ["link.csv"]
    assert [fault.message for fault in read_tables(tmp_path / "absent")[1]] == ["There is no such folder"]
    assert [fault.message for fault in read_tables(tmp_path / "units.csv")[1]] == ["There is no instructions table"]


@pytest.mark.parametrize("zone", ["Europe/Dubln", "Europe", "", "../x"])
def test_an_unknown_time_zone(read, zone):
    _, [fault] = read({}, timezone=zone)
    assert (fault.value, fault.message) == (zone, "No such time zone")


def test_a_unit_is_spelt_as_the_units_table_spells_it(read):
    data, [fault] = read({"a.csv": f"{ORDERS.lower()}gu_1,,SYNC\n"})
    assert (data.instructions[0].unit_id, fault.unit_id) == ("GU_1", "GU_1")


@pytest.mark.skipif(not SEMO.is_dir(), reason="SEMO's reports are not distributed with the project")
@pytest.mark.parametrize(
    ("folder", "rows"),
    [
        ("wind-2023-11-19", {"units": 80, "instructions": 2449, "outturn": 1216}),
        ("thermal-2024-02", {"units": 38, "instructions": 1402}),
        ("formats", {"instructions": 12, "fpn": 600 + 26, "outturn": 600, "meter": 307 + 37}),
    ],
)
def test_semo_reports_read_as_they_are(folder, rows):
    data, faults = read_tables(SEMO / folder)
    assert {table: len(getattr(data, table)) for table in rows} == rows
    assert [fault for fault in faults if not fault.message.startswith("There is no")] == []
    reports = {file.name for file in (SEMO / folder).iterdir() if file.suffix in (".csv", ".xml")}
    # The 600 rows of that file are for 307 periods.
    repeats = (
        "The last reading of a repeated period is used, in place of 293 meter readings before it, in meter-data.csv."
    )
    assert (set(data.file_hashes), data.warnings) == (reports, (repeats,) if "meter" in rows else ())


@pytest.mark.parametrize("rows", [4999, 5000, 5001])
def test_an_export_of_exactly_5000_rows_was_probably_cut_short(read, rows):
    data, _ = read({"x.csv": ORDERS + "GU_1,2024-01-15 11:00,DESY\n" * (rows - 1) + "\n"})
    assert ["x.csv has exactly 5,000 rows" in warning for warning in data.warnings] == [True] * (rows == 5000)


def test_units_that_are_not_listed_are_named_once(read):
    others = "".join(f"{unit},2024-01-15 1{hour}:00,SYNC\n" for unit in ("GU_8", "GU_9") for hour in range(3))
    data, _ = read({"a.csv": f"unit_id,effective_time,code\n{others}", "units.csv": "unit_id,unit_type\nW,wind"})
    warnings = semrules.profile(data, semrules.load_rules("npdr-draft"), day=date(2024, 1, 15)).warnings
    [named] = [warning for warning in warnings if "GU_8" in warning or "GU_9" in warning]
    assert (named.count("GU_8"), named.count("GU_9")) == (1, 1)


def test_a_file_is_parsed_from_its_bytes_into_something_that_pickles():
    parsed = parse_file("orders_D4.csv", ORDERS.encode(), TimeStyle())
    [origin] = parsed.origins
    assert pickle.loads(pickle.dumps(parsed)) == parsed
    assert (origin.table, origin.report, origin.days) == ("instructions", "D+4", {date(2024, 1, 15)})


def test_reading_csv_loads_no_other_format(read, tmp_path):
    read({})
    code = "import sys, semrules; semrules.read_data(sys.argv[1]); print({'openpyxl', 'defusedxml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code, tmp_path], text=True).strip() == "set()"
