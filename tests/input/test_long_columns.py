"""Once a file has shown its decimal mark, plain numbers are read a batch at a time. A late odd cell is still seen."""

from datetime import UTC, datetime, timedelta

import pytest

import semrules
from semrules._input.sheet import BATCH_SIZE

START = datetime(2024, 1, 1, tzinfo=UTC)
ROWS = 3 * BATCH_SIZE
LATE = 2 * BATCH_SIZE + 7


def meter_file(folder, late_cell, early_cells=("1.5", "2.125")):
    cells = [*early_cells, *(f"{number}.250" for number in range(len(early_cells), ROWS))]
    cells[LATE] = late_cell
    lines = [f"GU_1;{(START + timedelta(minutes=30 * n)).isoformat()};{cell}" for n, cell in enumerate(cells)]
    (folder / "meter.csv").write_text("\n".join(["unit_id;period_start;metered_mwh", *lines]))
    (folder / "units.csv").write_text("unit_id,unit_type\nGU_1,wind\n")
    (folder / "instructions.csv").write_text("unit_id,effective_time,code\n")
    return folder


@pytest.mark.parametrize(("cell", "value"), [("-3.75", -3.75), ("1e2", 100), ("1 234.5", 1234.5), (" 7 ", 7)])
def test_every_value_is_read_and_keeps_its_line(tmp_path, cell, value):
    meter = semrules.read_data(meter_file(tmp_path, cell)).meter
    expected = [1.5, 2.125, *(number + 0.25 for number in range(2, ROWS))]
    expected[LATE] = value
    assert [row.metered_mwh for row in meter] == expected
    assert [row.source.line for row in meter] == list(range(2, ROWS + 2))


@pytest.mark.parametrize("cell", ["1_000", "nan", "inf", "\N{ARABIC-INDIC DIGIT SEVEN}", "9" * 400, ""])
def test_what_only_python_would_take_for_a_number_is_refused(tmp_path, cell):
    with pytest.raises(semrules.InputError) as caught:
        semrules.read_data(meter_file(tmp_path, cell))
    assert [(fault.line, fault.column) for fault in caught.value.faults] == [(LATE + 2, "metered_mwh")]


def test_a_late_decimal_comma_puts_every_earlier_point_before_three_digits_in_doubt(tmp_path):
    with pytest.raises(semrules.InputError, match="ambiguous") as caught:
        semrules.read_data(meter_file(tmp_path, "7,5"))
    assert {3, BATCH_SIZE + 50} <= {fault.line for fault in caught.value.faults}
