import gc
import hashlib
from pathlib import Path

import pytest

from semrules._errors import InputError
from semrules._read import read_data, read_tables

SEMO = Path(__file__).parents[3] / "shared" / "semo"
ORDERS = "unit_id,effective_time,code\nGU_1,2024-01-15 10:00,SYNC\n"


def test_several_files_make_one_table_and_every_row_is_kept(read):
    data, faults = read({"b.CSV": ORDERS, "a.txt": ORDERS})
    assert ([row.source.file for row in data.instructions], faults) == (["a.txt", "b.CSV"], ())
    assert data.file_hashes["a.txt"] == hashlib.sha256(ORDERS.encode()).hexdigest()
    assert gc.isenabled()


def test_other_files(read, tmp_path):
    (tmp_path / "old.csv").mkdir()
    (tmp_path / "old.csv" / "a.csv").write_text(ORDERS)
    quiet = dict.fromkeys(("README.md", "notes.txt", "run.json", "state.json", "._a.csv", "~$a.xlsx"), "words")
    data, faults = read({**quiet, "a.xml": "", "b.json": "", "c.xlsx": ""})
    assert [warning.split()[0] for warning in data.warnings] == ["a.xml", "b.json", "c.xlsx"]
    assert (data.instructions, faults) == ((), ())


def test_the_required_tables(read):
    _, faults = read({"units.csv": None, "instructions.csv": None, "book.xlsx": ""})
    assert [fault.message for fault in faults] == ["There is no units table", "There is no instructions table"]
    assert "book.xlsx" in faults[0].hint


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
    assert [fault.message for fault in read_tables(tmp_path / "units.csv")[1]] == ["This is not a folder"]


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
        ("formats", {"fpn": 600, "outturn": 600, "meter": 600}),
    ],
)
def test_semo_reports_read_as_they_are(folder, rows):
    data, faults = read_tables(SEMO / folder)
    assert {table: len(getattr(data, table)) for table in rows} == rows
    assert [fault for fault in faults if not fault.message.startswith("There is no")] == []
