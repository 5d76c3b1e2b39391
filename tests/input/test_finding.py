"""Several paths, subfolders and zip archives."""

import csv
import zipfile
from datetime import date

import pytest

import semrules
from semrules._input import limits

UNITS = "unit_id,unit_type\nW,wind\n"
RESULTS = "ResourceName,StartTime,DispatchQuantity\nW,2024-01-15T10:00,5\n"


def limit(level, time="10:00"):
    return f"unit_id,effective_time,code,combination_code,target_level\nW,2024-01-15T{time},WIND,CURL,{level}\n"


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def zipped(path, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def levels(data):
    return {row.source.file: row.target_level for row in data.instructions}


def refusal(*paths, **options):
    with pytest.raises(semrules.InputError) as raised:
        semrules.read_data(paths, **options)
    return [(fault.file, fault.line, fault.message) for fault in raised.value.faults]


def test_a_subfolder_that_holds_input_is_named_or_read(tmp_path):
    files = {"units.csv": UNITS, "a.csv": limit(1), "later/deep/a.csv": limit(2, "11:00"), "notes/a.csv": "x,y\n1,2\n"}
    data = semrules.read_data(written(tmp_path, files))
    assert levels(data) == {"a.csv": 1}
    assert [warning.split()[0] for warning in data.warnings] == ["later"] and "--recursive" in data.warnings[0]
    assert levels(semrules.read_data(tmp_path, recursive=True)) == {"a.csv": 1, "later/deep/a.csv": 2}


@pytest.mark.parametrize("recursive", [False, True])
def test_folders_of_results_are_neither_read_nor_mentioned(tmp_path, recursive):
    written(tmp_path, {"units.csv": UNITS, "a.csv": limit(1), "published/q.csv": RESULTS})
    semrules.profile_files(tmp_path, semrules.load_rules(), tmp_path / "out", day=date(2024, 1, 15))
    data = semrules.read_data(tmp_path, recursive=recursive)
    assert (set(data.file_hashes), data.warnings) == ({"units.csv", "a.csv"}, ())


def test_input_among_results_is_named(tmp_path):
    written(tmp_path, {"units.csv": UNITS, "a.csv": limit(1), "Published/b.csv": limit(2)})
    data = semrules.read_data(tmp_path, recursive=True)
    assert levels(data) == {"a.csv": 1}
    assert data.warnings[0].startswith("Published/b.csv was not read: it is in a folder of results")


def test_several_paths_keep_their_files_apart_and_count_each_once(tmp_path):
    written(tmp_path, {"units.csv": UNITS, "one/a.csv": limit(1), "one/two/a.csv": limit(2, "11:00")})
    (tmp_path / "one/two/loop").symlink_to(tmp_path / "one")
    paths = [tmp_path / name for name in ("units.csv", "one", "one/two", "one/a.csv")]
    for recursive in (False, True):
        data = semrules.read_data(paths, recursive=recursive)
        assert (levels(data), data.warnings) == ({"a.csv": 1, "two/a.csv": 2}, ())


def test_paths_of_one_name_are_told_apart(tmp_path):
    written(tmp_path, {"x/day/units.csv": UNITS, "x/day/a.csv": limit(1), "y/day/a.csv": limit(2, "11:00")})
    assert len(levels(semrules.read_data([tmp_path / "x/day", tmp_path / "y/day"]))) == 2


def test_every_path_that_cannot_be_used_is_named(tmp_path):
    written(tmp_path, {"a.pdf": ""})
    messages = {message for _, _, message in refusal(tmp_path / "a.pdf", tmp_path / "b.zip")}
    assert messages == {"Files of this kind (.pdf) are not read", "There is no such file"}


@pytest.mark.parametrize(
    "units, instructions", [("", ""), ("day/", "day/"), ("a/b/", "a/c/"), ("day\\", "day\\"), ("../", "/tmp/../")]
)
def test_a_zip_of_folders_is_read(tmp_path, units, instructions):
    files = {f"{units}units.csv": UNITS, f"{instructions}a.csv": limit(7), "__MACOSX/._a.csv": "\0", "read me.txt": ""}
    data = semrules.read_data(
        zipped(tmp_path / "d.zip", {**files, f"{units}published/q.csv": RESULTS}), recursive=".." in units
    )
    assert (list(levels(data).values()), data.warnings) == ([7], ())
    assert [path.name for path in tmp_path.iterdir()] == ["d.zip"]


def test_subfolders_and_archives_within_a_zip_are_named(tmp_path):
    files = {"d/units.csv": UNITS, "d/a.csv": limit(1), "d/old/a.csv": limit(2, "11:00"), "d/more.zip": "x"}
    archive = zipped(tmp_path / "d.zip", files)
    assert [warning.split()[0] for warning in semrules.read_data(archive).warnings] == [
        "d.zip/d/old",
        "d.zip/d/more.zip",
    ]
    assert levels(semrules.read_data(tmp_path, recursive=True)) == {"d.zip/d/a.csv": 1, "d.zip/d/old/a.csv": 2}


def test_a_fault_names_the_archive_and_the_member(tmp_path):
    archive = zipped(tmp_path / "d.zip", {"units.csv": UNITS, "a.csv": limit("x")})
    assert refusal(archive) == [("d.zip/a.csv", 2, "This is not a number")]


@pytest.mark.parametrize(
    "offset, value, message",
    [(8, 1, "is encrypted"), (10, 12, "by a method that is not read"), (16, 0, "is damaged"), (24, 9, "is damaged")],
)
def test_a_member_that_cannot_be_unpacked(tmp_path, offset, value, message):
    archive = zipped(tmp_path / "d.zip", {"units.csv": UNITS, "a.csv": limit(1), "b.csv": limit(2)})
    content = bytearray(archive.read_bytes())
    content[content.rindex(b"PK\1\2") + offset] = value  # the flags, method, checksum or size of the last member
    archive.write_bytes(content)
    ((file, _, said),) = refusal(archive)
    assert file == "d.zip/b.csv" and said.endswith(message)


@pytest.mark.parametrize(
    "name, value, message",
    [("MEMBERS", 1, "has 2 members"), ("FOLDER_DEPTH", 0, "go 1 deep"), ("SMALL_BYTES", 0, "200 times its size")],
)
def test_an_archive_beyond_a_limit(tmp_path, monkeypatch, name, value, message):
    archive = zipped(tmp_path / "d.zip", {"d/units.csv": UNITS, "d/a.csv": limit(1) + "\n" * 500_000})
    monkeypatch.setattr(limits, name, value)
    ((file, _, said),) = refusal(archive)
    assert file == "d.zip" and message in said


def test_a_damaged_archive(tmp_path):
    written(tmp_path, {"d.zip": "PK"})
    assert refusal(tmp_path / "d.zip") == [("d.zip", None, "The archive is damaged, or is not a zip archive")]


def test_the_commands_take_several_paths(tmp_path, invoke):
    outturn = "unit_id,effective_time,outturn_availability\nW,2024-01-15T09:00,50\n"
    written(tmp_path, {"units.csv": UNITS, "more/deep/outturn.csv": outturn})
    zipped(tmp_path / "d.zip", {"a.csv": limit(10)})
    window = "--recursive --from 2024-01-15T10:00 --to 2024-01-15T10:30"
    invoke(f"profile units.csv d.zip more {window} --out out")
    with open("out/dispatch_quantities.csv") as file:
        assert [row["quantity_mwh"] for row in csv.DictReader(file)] == ["5"]
    assert invoke(f"diff npdr-draft npdr-draft --data units.csv --data d.zip --data more {window}").status == 0
    assert "is the folder of the input" in invoke("profile units.csv d.zip more --out more").err
