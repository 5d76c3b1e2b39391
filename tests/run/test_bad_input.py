from datetime import UTC, date, datetime

import pytest

import semrules
from semrules import Data, Fpn, Instruction, Meter, Offer, Outturn, Source, Unit

RULES = semrules.load_rules()
DAY = date(2024, 1, 15)
TECHNICAL = {"maximum_generation": 200, "minimum_stable_generation": 50, "ramp_up_rate_1": 5}
LINE_7 = Source("input.csv", 7)


def at(hour, minute=0):
    return datetime(2024, 1, 15, hour, minute, tzinfo=UTC)


def faults(options=None, **tables):
    tables.setdefault("units", [Unit("A", "generator", TECHNICAL, source=Source("units.csv", 2))])
    tables["instructions"] = [Instruction("A", datetime(2024, 1, 14, 20), "MWOF", 100), *tables.get("instructions", ())]
    with pytest.raises(semrules.InputError) as caught:
        semrules.profile(Data(**tables), RULES, **(options or {"day": DAY}))
    return caught.value.faults


@pytest.mark.parametrize(
    ("table", "rows", "column", "words"),
    [
        ("instructions", [Instruction("A", at(9), "MWOFF", 1, source=LINE_7)], "code", "Did you mean 'MWOF'?"),
        ("instructions", [Instruction("A", at(9), "PISP", 1, source=LINE_7)], "code", "no such instruction code"),
        ("instructions", [Instruction("A", at(9), "CURL", 1, source=LINE_7)], "code", "Write WIND"),
        ("instructions", [Instruction("A", at(9), "WIND", 1, source=LINE_7)], "combination_code", "--assume WIND="),
        ("instructions", [Instruction("A", at(9), "MWOF", source=LINE_7)], "target_level", "is not given"),
        ("instructions", [Instruction("A", at(9), "MWOF", -5, source=LINE_7)], None, "Only a storage unit"),
        ("instructions", [Instruction("A", at(9), "MWOF", float("inf"), source=LINE_7)], "target_level", "a number"),
        ("instructions", [Instruction("A", at(9), "MWOF", "90", source=LINE_7)], "target_level", "a number"),
        ("instructions", [Instruction("A", "09:00", "MWOF", 90, source=LINE_7)], "effective_time", "a time"),
        ("units", [Unit("A", "genrator", source=LINE_7)], "unit_type", "Did you mean 'generator'?"),
        ("units", [Unit("A", "wind"), Unit("A", "solar", source=LINE_7)], "unit_id", "already describes"),
        ("units", [Unit("A", "wind", {"minimum_on_time": "long"}, source=LINE_7)], "minimum_on_time", "number"),
        ("units", [Unit("A", "wind", trading_day=date(2024, 1, 16), source=LINE_7)], "trading_day", "first row"),
        ("fpn", [Fpn("A", at(9), 1, at(8), 1, source=LINE_7)], "to_time", "ends before it starts"),
        ("fpn", [Fpn("A", at(8), 1, at(10), 1), Fpn("A", at(9), 2, at(11), 2, source=LINE_7)], "from_time", "overlaps"),
        ("outturn", [Outturn("A", at(9), 1), Outturn("A", at(9), 2, source=LINE_7)], "outturn_availability", "gives 1"),
        ("offers", [Offer("A", at(9), "up", 1, 1, source=LINE_7)], "direction", "inc or dec"),
        ("offers", [Offer("A", at(9), "inc", 1, 1), Offer("A", at(9), "inc", 1, 2, source=LINE_7)], "price", "gives 1"),
        ("meter", [Meter("A", at(9, 10), 1, source=LINE_7)], "period_start", "not the start"),
    ],
)
def test_a_bad_row_is_placed_and_explained(table, rows, column, words):
    (fault,) = faults(**{table: rows})
    assert (fault.file, fault.line, fault.column) == ("input.csv", 7, column)
    assert words in str(fault)


@pytest.mark.parametrize(
    ("code", "level", "column"),
    [("MWOF", 60, "ramp_down_rate_1"), ("MXON", None, "short_term_maximisation_capability")],
)
def test_missing_unit_data_is_blamed_on_the_units_row_once(code, level, column):
    (fault,) = faults(instructions=[Instruction("A", at(hour), code, level) for hour in (9, 10)])
    assert (fault.file, fault.line, fault.column) == ("units.csv", 2, column)
    assert "2024-01-15T09:00:00Z" in fault.message


def test_a_rate_that_only_a_closing_needs_says_which_acceptance_it_closes():
    (fault,) = faults(fpn=[Fpn("A", at(0), 100, at(23), 100)], instructions=[Instruction("A", at(9), "MWOF", 150)])
    assert fault.column == "ramp_down_rate_1"
    assert "to close the MWOF of 2024-01-15T09:00:00Z" in fault.message


def test_a_missing_capacity_is_named_as_the_units_table_names_it():
    (fault,) = faults(
        units=[Unit("A", "battery", {**TECHNICAL, "ramp_down_rate_1": 5})],
        instructions=[Instruction("A", at(9), "GOOP", combination_code="PUMP")],
    )
    assert fault.column == "battery_storage_capacity"


def test_faults_found_by_checking_and_by_profiling_come_in_one_report():
    found = faults(
        units=[Unit("A", "generator", TECHNICAL), Unit("B", "windmill")],
        instructions=[Instruction("A", at(9), "MWOF", 60)],
    )
    assert {(fault.unit_id, fault.column) for fault in found} == {("A", "ramp_down_rate_1"), ("B", "unit_type")}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"start": at(9), "end": at(9)}, "the window is empty"),
        ({"start": at(9, 10), "end": at(10)}, "Use 2024-01-15T09:00:00Z"),
        ({"start": DAY, "end": at(10)}, "two dates, or two times"),
        ({"day": DAY, "end": DAY}, "two ways"),
        ({"start": DAY, "end": date(2060, 1, 1)}, "over 3,700 days"),
        ({"day": "2024-01-15"}, "Pass a datetime.date"),
        ({"day": DAY, "state": "{}"}, "State.from_json"),
        ({"day": DAY, "period": 7}, "does not divide"),
        ({"day": DAY, "units": ["a"]}, "Did you mean 'A'?"),
        ({"day": DAY, "assume": {"WIND": "CURLY"}}, "Did you mean 'WIND=CURL'?"),
    ],
)
def test_a_bad_option_is_explained(options, words):
    (fault,) = faults(options)
    assert words in str(fault)
