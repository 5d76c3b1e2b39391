import os

import pytest

from semrules._errors import InputError
from semrules._input import disk, limits


@pytest.mark.parametrize("name", ["x.csv", "x.txt", "x.xml", "x.json", "x.xlsx"])
def test_a_file_that_is_too_large_is_refused(read, monkeypatch, name):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    _, [fault] = read({name: bytes(1001)})
    assert fault.file == name and "the limit is 1,000" in fault.message


def test_a_long_line_near_the_top_is_refused_before_parsing(tmp_path):
    (path := tmp_path / "x.csv").write_text("unit_id,effective_time,code\n")
    os.truncate(path, 10 * limits.LINE_BYTES)
    with pytest.raises(InputError, match=r"x\.csv:2: The line is longer"):
        disk.load(path)


@pytest.mark.parametrize("ending", [b"\n", b"\r"])
def test_the_longest_line(ending):
    above = (b"x" * 999 + ending) * 5000
    limits.check_lines("x", above + b"x" * 1_000_000 + ending + above)
    with pytest.raises(InputError, match="x:5001: "):
        limits.check_lines("x", above + b"x" * 1_000_001 + ending + above)


def test_too_many_columns(read):
    _, [fault] = read({"x.csv": "unit_id,effective_time,code" + ",x" * 1998})
    assert "2,000 columns" in fault.message
