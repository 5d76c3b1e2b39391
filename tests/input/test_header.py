from datetime import UTC, date, datetime

import attrs
import pytest

from semrules import _results
from semrules._input.columns import TABLES, UNITS
from semrules._records import Fpn, Frequency, Instruction, InterconnectorTrade, Meter, Offer, Outturn, Source, Unit

A, B, C, D = (f"2024-01-15T{hour}:00:00" for hour in (10, 11, 12, 13))
a, b, c, d = (datetime(2024, 1, 15, hour, tzinfo=UTC) for hour in (10, 11, 12, 13))

ROWS = {
    "instructions": (
        f"GU_1,{A},wind,12,curl,{B},3,4,{C}",
        Instruction(
            "GU_1", a, "WIND", 12, combination_code="CURL", issue_time=b,
            dispatch_ramp_up_rate=3, dispatch_ramp_down_rate=4, effective_until=c,
        ),
    ),
    "fpn": (f"GU_1,{A},1,{B},2", Fpn("GU_1", a, 1, b, 2)),
    "outturn": (
        f"GU_1,{A},1,{B},{C},2,3,{D},4,S",
        Outturn(
            "GU_1", a, 1, end_time=b, issue_time=c, outturn_minimum_stable_generation=2, outturn_minimum_output=3,
            last_status_change_time=d, secondary_availability=4, rating_flag="secondary",
        ),
    ),
    "offers": (f"GU_1,{A},Incremental,1,-2,{B},", Offer("GU_1", a, "inc", 1, -2, end_time=b)),
    "meter": (f"GU_1,{A},1.5,", Meter("GU_1", a, 1.5)),
    "frequency": (f"{A},50,49.9,", Frequency(a, 50, 49.9)),
    "interconnector_trades": (f"I_1,{A},1,-2,", InterconnectorTrade("I_1", a, 1, -2)),
}  # fmt: skip


@pytest.mark.parametrize("table", [table for table in TABLES if table is not UNITS], ids=lambda table: table.name)
@pytest.mark.parametrize("blank", ["", "\n"], ids=["by column", "by row"])
def test_each_table_gives_the_record_that_its_constructor_would(read, table, blank):
    row, expected = ROWS[table.name]
    data, faults = read({"x.csv": f"{','.join(column.name for column in table.columns)}\n{row}\n{blank}"})
    assert (getattr(data, table.name), faults, data.warnings) == ((expected,), (), ())
    assert getattr(data, table.name)[0].source == Source("x.csv", 2)
    assert {column.name for column in table.columns} | {"source"} == set(attrs.fields_dict(table.record))
    # The reader fills absent columns with None and runs no validator.
    assert all(f.default in (None, attrs.NOTHING) and not f.validator for f in attrs.fields(table.record))


@pytest.mark.parametrize(
    ("table", "header"),
    [
        (
            "instructions",
            "ResourceName,EffTime,InstructionCode,DispatchInstructionMW,InstructionCombinationCode,"
            "InstrIssueTime,RampUpRate,RampDownRate,EFFECTIVE-UNTIL",
        ),
        (
            "instructions",
            'Unit ID,Instruction Effective Time [UTC],Instruction Code,"Target Instruction Level\n(MW)",'
            "Instruction Combination Code,Instruction Issue Time,Dispatch Ramp Up Rate (MW/min),"
            "Dispatch Ramp Down Rate,Instruction Effective Until Time for MWOF",
        ),
        ("fpn", "ResourceName,StartTime,StartMW,EndTime,EndMW"),
        ("fpn", "Unit,From time,From (MW),To time,To (MW)"),
        ("meter", "ResourceName,StartTime,MeteredMW"),
        ("frequency", "Period Start,Nominal System Frequency (Hz),Average System Frequency (Hz)"),
    ],
)
def test_other_names(read, table, header):
    row, expected = ROWS[table]
    data, faults = read({"x.csv": f"{header}\n{row}\n"})
    assert (getattr(data, table), faults) == ((expected,), ())


def test_units_keep_columns_of_their_own(read):
    header = "unit_id,unit_type,Dispatchable,trading_day,Ramp Up Rate 1,block_load_flag,My Limit (MW),OwnerName,source"
    data, faults = read({"units.csv": f"{header}\nGU_1,Demand Side,Y,15/01/2024,5,no,7.5,Acme,\n"})
    technical = {"ramp_up_rate_1": 5, "block_load_flag": False, "my_limit": 7.5, "owner_name": "Acme"}
    assert data.units == (Unit("GU_1", "demand_side", technical, dispatchable=True, trading_day=date(2024, 1, 15)),)
    assert (faults, data.warnings) == ((), ())


@pytest.mark.parametrize(
    ("header", "column", "value"),
    [
        ("unit_id,efective_time,code", "effective_time", "efective_time"),
        ("unit_id,effective_time,cdoe", "code", "cdoe"),
        ("unit_id,effective_time,target_level", "code", None),
        ("unit_id,unit_type,from_time,from_mw,to_time", "to_mw", None),
        ("unit_id,registered_capacity", "unit_type", None),
        ("unit_id,effective_time,code,InstructionCode", "code", "InstructionCode"),
        ("unit_id,unit_type,mine,Mine", "mine", "Mine"),
        ("unit_id,effective_time,code,outturn_availability", None, None),
    ],
)
def test_a_bad_header_is_one_fault(read, header, column, value):
    _, [fault] = read({"x.csv": f"Title\n{header}\n"})
    assert (fault.file, fault.line, fault.column, fault.value) == ("x.csv", 2, column, value)


def test_a_near_miss_is_a_warning(read):
    data, faults = read({"x.csv": "unit_id,effective_time,code,traget_level"})
    [warning] = data.warnings
    assert "Did you mean 'target_level'" in warning and not faults


OUTPUTS = [_results.DispatchQuantity, _results.ProfilePoint, _results.Acceptance, _results.Decision, _results.Imbalance]


@pytest.mark.parametrize(
    "header",
    [
        *(",".join(attrs.fields_dict(record)) for record in OUTPUTS),
        "TradeDate,DeliveryDate,StartTime,EndTime,ResourceName,DispatchQuantity",
        "ResourceName,StartTime,EndTime,LossFactor",
        "name,telephone",
    ],
)
def test_what_is_no_input_table_is_skipped_with_one_warning(read, header):
    data, faults = read({"x.csv": f"{header}\n1\n"})
    [warning] = data.warnings
    assert warning.startswith("x.csv was not read") and not faults and "x.csv" not in data.file_hashes
