"""Data frames and Parquet as input."""

import pickle
from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

import semrules
from semrules import Data, InputError
from semrules._shipped import fixtures_folder

RULES = semrules.load_rules("npdr-draft")
WINDOW = {"start": datetime(2024, 1, 15, 10), "end": datetime(2024, 1, 15, 10, 30)}
UNITS = {
    "Resource Name": ["GU_1"],
    "unit_type": ["Generator"],
    "Maximum Generation (MW)": [400],
    "minimum_stable_generation": [80.0],
    "ramp_up_rate_1": [Decimal(10)],
    "ramp_down_rate_1": [10],
}
INSTRUCTIONS = {
    "unit_id": ["GU_1", "gu_1"],
    "effective_time": [datetime(2024, 1, 15, 6), datetime(2024, 1, 15, 10)],
    "code": ["MWOF", "mwof"],
    "target_level": [100, 200],
}
RAMPED = 91.666667  # (150 MW x 10 min + 200 MW x 20 min) / 60

either_library = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pl.LazyFrame])


def quantity(data, rules=RULES):
    return semrules.profile(data, rules, **WINDOW).dispatch_quantities[0]


def faults_of(**frames):
    with pytest.raises(InputError) as raised:
        Data.from_frames(**{"units": pd.DataFrame(UNITS), "instructions": pd.DataFrame(INSTRUCTIONS), **frames})
    return raised.value.faults


@either_library
def test_headings_and_cells_are_matched_as_in_a_file(frame):
    data = Data.from_frames(units=frame(UNITS), instructions=frame(INSTRUCTIONS), fpn=None)
    assert quantity(data).quantity_mwh == RAMPED
    assert data.instructions[1].source == semrules.Source("instructions", 2)


def test_nan_nat_and_na_are_not_given():
    instructions = pd.DataFrame(INSTRUCTIONS).assign(
        issue_time=pd.NaT, combination_code=pd.array([pd.NA, pd.NA], dtype="string"), dispatch_ramp_up_rate=np.nan
    )
    row = Data.from_frames(units=pd.DataFrame(UNITS), instructions=instructions).instructions[1]
    assert (row.issue_time, row.combination_code, row.dispatch_ramp_up_rate) == (None, None, None)


def test_a_named_index_is_a_column_and_the_frame_is_left_alone():
    instructions = pd.DataFrame(INSTRUCTIONS).set_index(["unit_id", "effective_time"])
    assert quantity(Data.from_frames(units=pd.DataFrame(UNITS), instructions=instructions)).quantity_mwh == RAMPED
    assert instructions.index.names == ["unit_id", "effective_time"]


def test_numbers_are_never_taken_for_thousands():
    instructions = pd.DataFrame({**INSTRUCTIONS, "target_level": np.array([100.125, 0.1], dtype="float32")})
    data = Data.from_frames(units=pd.DataFrame(UNITS), instructions=instructions)
    assert [row.target_level for row in data.instructions] == [100.125, 0.1]


def test_only_a_time_with_no_offset_follows_the_time_zone():
    noon = pd.Timestamp("2024-07-15 12:00")
    instructions = pd.DataFrame({**INSTRUCTIONS, "effective_time": noon, "issue_time": noon.tz_localize("UTC")})
    row = Data.from_frames(units=pd.DataFrame(UNITS), instructions=instructions, timezone="Europe/Dublin").instructions[
        0
    ]
    assert (row.effective_time.hour, row.issue_time.hour) == (11, 12)


@pytest.mark.parametrize(
    ("changes", "row", "column", "said"),
    [
        ({"target_level": [100, "lots"]}, 2, "target_level", "not a number"),
        ({"target_level": [np.inf, 200]}, 1, "target_level", "not a number"),
        ({"target_level": [100, [200]]}, 2, "target_level", "of type list"),
        ({"effective_time": [datetime(2024, 1, 15), pd.NaT]}, 2, "effective_time", "No value"),
    ],
)
def test_a_fault_names_the_table_and_row(changes, row, column, said):
    (fault,) = faults_of(instructions=pd.DataFrame({**INSTRUCTIONS, **changes}))
    assert (fault.file, fault.line, fault.column) == ("instructions", row, column)
    assert said in fault.message


@pytest.mark.parametrize(
    ("frames", "said"),
    [
        ({"fpn": [1, 2]}, "fpn: This is of type list"),
        ({"fpn": pd.Series([1, 2])}, "fpn: This is of type Series"),
        ({"fpn": pd.DataFrame({"colour": ["red"]})}, "fpn: This is not the fpn table"),
        ({"fpn": pd.DataFrame(INSTRUCTIONS)}, "fpn: This is not the fpn table"),
        ({"fpn": pd.DataFrame([[1, 2]], columns=["from_mw", "from_mw"])}, "same name"),
        ({"instructions": pd.DataFrame(INSTRUCTIONS).drop(columns="code")}, "no code column"),
    ],
)
def test_a_frame_that_is_not_its_table_is_refused(frames, said):
    assert said in "\n".join(map(str, faults_of(**frames)))


def test_a_frame_that_nothing_reads_is_named():
    weather = pd.DataFrame({"colour": ["grey"]})
    data = Data.from_frames(units=pd.DataFrame(UNITS), instructions=pd.DataFrame(INSTRUCTIONS), weather=weather)
    assert any(
        warning.startswith("weather was not read") for warning in semrules.profile(data, RULES, **WINDOW).warnings
    )


@either_library
def test_a_declared_input_comes_from_a_frame_of_any_name(frame):
    start = [WINDOW["start"]]
    data = Data.from_frames(
        units=frame(UNITS),
        instructions=frame(INSTRUCTIONS),
        meter=frame({"unit_id": ["GU_1"], "period_start": start, "metered_mwh": [100.0]}),
        prices=frame({"period_start": start, "imbalance_price": [60.0]}),
    )
    rules = semrules.load_rules(fixtures_folder() / "proposals" / "imbalance-value")
    # The meter is 8.333 MWh above the Dispatch Quantity.
    assert quantity(pickle.loads(pickle.dumps(data)), rules).uninstructed_value == pytest.approx(500)


def test_parquet_is_read_with_its_types(tmp_path):
    pl.DataFrame({**UNITS, "trading_day": [date(2024, 1, 1)]}).write_parquet(tmp_path / "a.parquet")
    instructions = pd.DataFrame(INSTRUCTIONS, index=[7, 3]).astype({"effective_time": "datetime64[ns]"})
    instructions.astype({"code": "category"}).to_parquet(tmp_path / "b.PARQUET")
    data = semrules.read_data(tmp_path)
    assert data.warnings == ()
    assert data.instructions[1].effective_time == datetime(2024, 1, 15, 10, tzinfo=UTC)
    assert data.instructions[1].source == semrules.Source("b.PARQUET", 2)
    assert quantity(data).quantity_mwh == RAMPED


def test_a_damaged_parquet_file_is_named(tmp_path):
    pd.DataFrame(UNITS).to_csv(tmp_path / "units.csv")
    (tmp_path / "instructions.parquet").write_bytes(pd.DataFrame(INSTRUCTIONS).to_parquet()[:-20])
    with pytest.raises(InputError, match=r"instructions\.parquet: The file is damaged"):
        semrules.read_data(tmp_path)
