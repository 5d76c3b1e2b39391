"""Records built in memory get the care that a file's rows get."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import semrules
from semrules import Data, Fpn, InputError, Instruction, Source, Unit

RULES = semrules.load_rules("npdr-draft")
TEN = datetime(2024, 1, 15, 10)
WINDOW = {"start": TEN, "end": datetime(2024, 1, 15, 10, 30)}
TECHNICAL = {"maximum_generation": 400, "minimum_stable_generation": 80, "ramp_up_rate_1": 10, "ramp_down_rate_1": 10}
HISTORY = Instruction("GU_1", datetime(2024, 1, 15, 6), "MWOF", 100)
# From 100 MW to 200 MW in ten minutes, and then twenty minutes there: (150 x 10 + 200 x 20) / 60.
RAMPED = 91.666667


class Code(StrEnum):
    TARGET = "MWOF"


def run(instruction=None, technical=TECHNICAL, **options):
    instruction = instruction or Instruction("GU_1", TEN, "MWOF", 200)
    data = Data(
        units=[Unit("GU_1", "generator", technical)],
        instructions=[HISTORY, instruction],
        fpn=[Fpn("GU_1", datetime(2024, 1, 15), 100, datetime(2024, 1, 16), 100)],
    )
    return semrules.profile(data, RULES, **{**WINDOW, **options})


def fault_of(call, *arguments, **options):
    with pytest.raises(InputError) as raised:
        call(*arguments, **options)
    return str(raised.value)


@pytest.mark.parametrize(
    "instruction",
    [
        Instruction("GU_1", TEN, "MWOF", Decimal(200)),
        Instruction("GU_1", TEN, "MWOF", Fraction(200)),
        Instruction(np.str_("GU_1"), np.datetime64("2024-01-15T10:00", "ns"), "MWOF", np.int64(200)),
        Instruction("GU_1", pd.Timestamp("2024-01-15 11:00+01:00"), Code.TARGET, np.float32(200)),
        Instruction(" gu_1 ", TEN, "mwof ", 200, combination_code=""),
        Instruction("GU_1", TEN, "MWOF", 200, issue_time=pd.NaT, combination_code=pd.NA, dispatch_ramp_up_rate=np.nan),
        Instruction("GU_1", TEN, "MWOF", 200, effective_until=np.datetime64("NaT", "s"), combination_code=np.nan),
        Instruction("GU_1", TEN, "MWOF", 200, source=Source("orders", np.int64(7))),
    ],
)
def test_a_value_counts_whatever_library_it_came_from(instruction):
    result = run(instruction)
    assert result.dispatch_quantities[0].quantity_mwh == RAMPED
    assert semrules.State.from_json(result.state.to_json()).time == datetime(2024, 1, 15, 10, 30, tzinfo=UTC)
    assert {type(row.effective_time) for row in result.decisions} == {datetime}
    assert {type(row.line) for row in result.decisions} <= {int, type(None)}


def test_technical_keys_are_matched_as_headings_are():
    technical = {**TECHNICAL, "Ramp Up Rate 1": np.float64(10), "ramp_up_rate_2": np.nan, "minimum_output": pd.NA}
    del technical["ramp_up_rate_1"]
    result = run(technical=technical)
    assert result.dispatch_quantities[0].quantity_mwh == RAMPED
    assert json.loads(result.state.to_json())


def test_a_technical_key_given_twice_is_refused():
    assert "are both ramp_up_rate_1" in fault_of(run, technical={**TECHNICAL, "RampUpRate1": 5})


def test_a_misspelt_technical_key_is_named_with_the_nearest():
    warnings = run(technical={**TECHNICAL, "dwel_time_up_1": 10}).warnings
    assert any("dwel_time_up_1" in warning and "mean dwell_time_up_1?" in warning for warning in warnings), warnings


@pytest.mark.parametrize(
    ("instruction", "said"),
    [
        (Instruction("GU_1", pd.NaT, "MWOF", 200), "effective_time: this is not given"),
        (Instruction("GU_1", TEN, "MWOF", np.nan), "is not given"),
        (Instruction("GU_1", TEN, "MWOF", [200]), "of type list"),
        (Instruction("GU_1", TEN, "MWOF", np.array([200])), "of type ndarray"),
        (Instruction("GU_1", TEN, "MWOF", 200j), "of type complex"),
        (Instruction("GU_1", TEN, "MWOF", True), "of type bool"),
        (Instruction("GU_1", TEN, "MWOF", np.timedelta64(200, "ns")), "of type timedelta64"),
        (Instruction("GU_1", date(2024, 1, 15), "MWOF", 200), "of type date"),
        (Instruction("GU_1", TEN, b"MWOF", 200), "of type bytes"),
        (Instruction(["GU_1"], TEN, "MWOF", 200), "unit_id: this is of type list"),
        (Instruction(None, TEN, "MWOF", 200), "unit_id: this is not given"),
        (Instruction("GU_1", TEN, "MWOF", 200, source="orders"), "source in instructions is of type str"),
        ({"unit_id": "GU_1"}, "instructions holds a value of type dict"),
    ],
)
def test_anything_else_is_refused_by_its_type(instruction, said):
    assert said in fault_of(run, instruction)


def test_technical_data_of_another_type_is_refused():
    assert "of type list" in fault_of(run, technical={**TECHNICAL, "ramp_up_rate_1": [10]})


def test_arguments_may_come_from_numpy_and_pandas():
    result = run(period=np.int64(5), start=pd.Timestamp(TEN), units=np.array(["GU_1"]), as_of=pd.Timestamp("2024-02"))
    assert [row.average_mw for row in result.dispatch_quantities] == [125, 175, 200, 200, 200, 200]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"period": "5"}, "of type str"),
        ({"period": True}, "of type bool"),
        ({"period": 2.5}, "a whole number"),
        ({"start": pd.NaT}, "start is of type NaTType"),
        ({"as_of": pd.NaT}, "as_of is of type NaTType"),
    ],
)
def test_an_unusable_argument_is_refused(options, said):
    assert said in fault_of(run, **options)


def test_a_parameter_may_come_from_numpy_or_a_database():
    rules = semrules.load_rules(parameters={"lag_time": np.int64(2), "fail_window": Decimal(90)})
    assert rules.hash == semrules.load_rules(parameters={"lag_time": 2, "fail_window": 90}).hash
    with pytest.raises(semrules.RulesError, match="not a finite number"):
        semrules.load_rules(parameters={"mw_tolerance": np.nan})


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: run(technical={**TECHNICAL, "owners": ["A", "B"]}), "owners = .*: this is of type list"),
        (lambda: run(technical={**TECHNICAL, "ramp_up_rate_1": "10"}), "it is of type str"),
        (lambda: run(Instruction("GU_1", pd.NaT, "MWOF", 200)), "in an Instruction record"),
        (lambda: run(start=None, end=None, day=pd.Timestamp("2024-01-15")), "day is a time"),
        (lambda: run(units=1), "units is of type int"),
        (lambda: run().write("results.parquet", file_format="parquet"), "this names a file"),
        (lambda: run(executor=4), "executor is of type int. Pass a concurrent.futures.Executor"),
        (lambda: run(executor=ThreadPoolExecutor), "executor is of type type"),
        (lambda: semrules.profile_files("data", RULES, "out", executor=4), "executor is of type int"),
        (lambda: semrules.diff(RULES, RULES, Data(), executor="4"), "executor is of type str"),
        (lambda: Data.from_frames(timezone=UTC), "timezone: This is of type timezone"),
        (lambda: semrules.State.from_json(None), "of type NoneType"),
        (lambda: semrules.State.from_json(json.loads(run().state.to_json())), "of type dict"),
        (lambda: semrules.profile_files(Data(), RULES, "out"), "the input is of type Data"),
    ],
)
def test_what_a_program_may_pass_by_mistake_is_named(call, said, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=said):
        call()


def test_none_is_a_table_or_technical_data_that_is_not_given():
    with_none = semrules.Data(units=[semrules.Unit("W", "wind", None)], fpn=None)
    assert with_none == semrules.Data(units=[semrules.Unit("W", "wind")])
