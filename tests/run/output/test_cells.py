from datetime import UTC, datetime, timedelta, timezone

import pytest

from semrules._formatting import number_text, printable, time_text
from semrules._run.output.cells import text_cell


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0.0, "0"),
        (-0.0, "0"),
        (-1e-9, "0"),
        (100.0, "100"),
        (100, "100"),
        (-12.5, "-12.5"),
        (1e-6, "0.000001"),
        (2 / 3, "0.666667"),
        (1e21, "1" + "0" * 21),
    ],
)
def test_numbers_have_up_to_six_decimals_and_no_exponent_or_negative_zero(number, text):
    assert number_text(number) == text


@pytest.mark.parametrize("number", [float("nan"), float("inf")])
def test_what_is_not_a_number_is_never_written_as_one(number):
    with pytest.raises(ValueError, match="cannot be written"):
        number_text(number)


@pytest.mark.parametrize(
    ("time", "text"),
    [
        (datetime(2024, 1, 15, 10, 0, 0, 499_999, UTC), "2024-01-15T10:00:00Z"),
        (datetime(2024, 1, 15, 23, 59, 59, 500_000, UTC), "2024-01-16T00:00:00Z"),
        (datetime(2024, 7, 1, tzinfo=timezone(timedelta(hours=1))), "2024-06-30T23:00:00Z"),
        (datetime(2024, 7, 1), "2024-07-01T00:00:00Z"),
    ],
)
def test_times_are_utc_to_the_nearest_second(time, text):
    assert time_text(time) == text


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", "  =1+1"])
def test_a_formula_is_made_text(text):
    assert text_cell(text) == f"'{text}"


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("GU-1=2", "GU-1=2"),
        ("Dún Laoghaire", "Dún Laoghaire"),
        ('a "b", c', '"a ""b"", c"'),
        ("a;=1", '"a;=1"'),
        ("\t=1", r"\t=1"),
        ("a\r\n=1", r"a\r\n=1"),
    ],
)
def test_text_stays_in_its_cell(text, cell):
    assert text_cell(text) == cell


def test_what_a_terminal_would_obey_is_spelled_out():
    assert printable("\x1b[2J\x9b\u202e\udcff é") == r"\x1b[2J\x9b\u202e\udcff é"
