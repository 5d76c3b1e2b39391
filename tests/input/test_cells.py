from datetime import UTC, datetime

import pytest

from semrules._errors import Fault


def levels(*cells):
    rows = "".join(f"GU_1;2024-01-15 10:00;MWOF;{cell}\n" for cell in cells)
    return {"x.csv": f"unit_id;effective_time;code;target_level\n{rows}"}


def times(*cells, heading="effective_time"):
    return {"x.csv": f"unit_id;{heading};code\n" + "".join(f"GU_1;{cell};SYNC\n" for cell in cells)}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["+5", "\N{MINUS SIGN}5", "1e2", ".5", "1.234"], [5, -5, 100, 0.5, 1.234]),
        (["", "n/a", "NULL", "0"], [None, None, None, 0]),
        (["1,234", "0,203"], [1.234, 0.203]),
        (["1,234", "12.5"], [1234, 12.5]),
        (["1,234.5", "1,234,567"], [1234.5, 1234567]),
        (["1.234,5", "1 234,5"], [1234.5, 1234.5]),
        (["1,234", *["1"] * 600, "2,5"], [1.234, *[1] * 600, 2.5]),
    ],
)
def test_numbers(read, cells, expected):
    data, faults = read(levels(*cells))
    assert ([row.target_level for row in data.instructions], faults) == (expected, ())


@pytest.mark.parametrize("cells", [["1,234"], ["1,234", "2.345"], ["1.234", "2,5"], ["1,234", "2,5", "2.5"]])
def test_an_ambiguous_number_is_a_fault(read, cells):
    _, [fault] = read(levels(*cells))
    assert fault.value == cells[0] and "ambiguous" in fault.message and "1234" in fault.hint


@pytest.mark.parametrize("cell", ["NaN", "inf", "-Infinity", "1e999", "1_0", "-", "5 MW", "1,2,3", "#DIV/0!"])
def test_what_is_not_a_number_is_never_read(read, cell):
    data, [fault] = read(levels(cell, "1"))
    assert (fault.line, fault.column, fault.value, fault.unit_id) == (2, "target_level", cell, "GU_1")
    assert [row.target_level for row in data.instructions] == [1]


@pytest.mark.parametrize(
    "cell",
    [
        "2024-07-03T14:05:00",
        "2024-07-03 14:05Z",
        "2024-07-03t14:05:00.000z",
        "2024-07-03T15:05+01:00",
        "2024-07-03 09:05:00 -0500",
        "2024/07/03 14:05 UTC",
        "20240703T140500Z",
        "03/07/2024 14:05",
        "3.7.24 2:05 PM",
        "03-Jul-2024 14:05",
        "Wed, 3 July 2024 14:05",
    ],
)
def test_times(read, cell):
    [row] = read(times(cell))[0].instructions
    assert row.effective_time == datetime(2024, 7, 3, 14, 5, tzinfo=UTC) and row.effective_time.tzinfo is UTC


def test_midnight(read):
    data, _ = read(times("2024-01-14 24:00", "15/01/2024 12:00 am", "2024-01-15"))
    assert [row.effective_time for row in data.instructions] == [datetime(2024, 1, 15, tzinfo=UTC)] * 3
    assert ["00:00" in warning for warning in data.warnings] == [True]


@pytest.mark.parametrize("cell", ["", "10:00", "2024-02-30 10:00", "2024-01-15 25:00", "45306.5", "9999-12-31 00:00"])
def test_what_is_not_a_time_is_a_fault(read, cell):
    data, [fault] = read(times(cell))
    assert (fault.column, fault.value, data.instructions) == ("effective_time", cell, ())


def test_day_and_month_are_never_swapped_silently(read):
    assert "day first" in read(times("01/02/2024 10:00"))[0].warnings[0]
    assert read(times("01/02/2024 10:00", "13/02/2024 10:00"))[0].warnings == ()
    data, faults = read(times("01/02/2024 10:00", "01/13/2024 10:00"))
    assert (data.instructions, [fault.line for fault in faults]) == ((), [2, 3])


def test_a_time_zone_applies_only_to_times_with_no_offset(read):
    data, _ = read(times("2024-07-03 14:00", "2024-01-03 14:00", "2024-07-03 14:00Z"), timezone="Europe/Dublin")
    assert [row.effective_time.hour for row in data.instructions] == [13, 14, 14]
    data, _ = read(times("2024-07-03 14:00", heading="effective_time (UTC)"), timezone="Europe/Dublin")
    assert data.instructions[0].effective_time.hour == 14


def test_a_time_that_happens_twice_or_not_at_all_is_named(read):
    _, [twice, never] = read(times("2024-10-27 01:30", "2024-03-31 01:30"), timezone="Europe/Dublin")
    assert "twice" in twice.message and "01:30:00+01:00 is the first" in twice.hint
    assert "does not exist" in never.message


def test_a_unit_loses_only_its_bad_cells(read):
    data, faults = read({"units.csv": "unit_id,unit_type,dispatchable,minimum_output\nA,wind,maybe,5\nB,,y,5\n"})
    [unit] = data.units
    assert (unit.unit_id, unit.dispatchable, unit.technical) == ("A", None, {"minimum_output": 5})
    assert faults[0] == Fault(
        file="units.csv", line=2, column="dispatchable", value="maybe", unit_id="A",
        message="This is not a value that the column takes", hint="Write true or false.",
    )  # fmt: skip
    assert (faults[1].column, faults[1].unit_id) == ("unit_type", "B")


def test_local_times_read_as_the_clean_file(read):
    local = read(times("03/07/2024 15:05", "15/01/2024 10:00"), timezone="Europe/Dublin")
    assert local == read(times("2024-07-03T14:05:00Z", "2024-01-15T10:00:00Z")) and len(local[0].instructions) == 2
