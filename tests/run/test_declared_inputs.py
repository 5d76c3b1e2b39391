"""Inputs that a rule set declares, and readings whose periods are not the settlement period."""

import csv
from datetime import date, datetime

import openpyxl
import pytest
from attrs import evolve

import semrules
from semrules import InputError, Reading, RulesError, State
from semrules._ruletools.lint.unused import unused_findings

DAY = date(2024, 1, 15)
BASE = {
    "units": "unit_id,unit_type\nW,wind",
    "instructions": "unit_id,effective_time,code",
    "outturn": "unit_id,effective_time,outturn_availability\nW,2024-01-10 00:00,100",
}
PRICE = "price_now: {per: period, type: number}"


def rules(tmp_path, inputs, quantity, period=30, name="rules"):
    """A rule set that shows a formula as the Dispatch Quantity."""
    (folder := tmp_path / name).mkdir()
    head = f"name: mine\nextends: npdr-draft\nparameters: {{settlement_period: {period}}}\ninputs: {{{inputs}}}"
    (folder / "ruleset.yaml").write_text(head)
    row = f"{{id: shown, says: Shown., cites: x, then: {{set: {{quantity_mwh: '{quantity}'}}}}}}"
    (folder / "periods.yaml").write_text(f"table: periods\nrows: [{row}]")
    return semrules.load_rules(folder)


def folder(tmp_path, **files):
    (data := tmp_path / "data").mkdir(exist_ok=True)
    for name, text in {**BASE, **files}.items():
        (data / f"{name}.csv").write_text(text.replace("@", "2024-01-15 ") + "\n")
    return data


def run(tmp_path, rule_set, **files):
    """The quantities from 10:00 to 11:00. A spooled run of three days must give what one in memory does."""
    data, window = folder(tmp_path, **files), {"start": date(2024, 1, 14), "end": date(2024, 1, 16)}
    result = semrules.profile(semrules.read_data(data), rule_set, **window)
    semrules.profile_files(data, rule_set, tmp_path / "out", **window)
    with (tmp_path / "out/dispatch_quantities.csv").open() as file:
        spooled = [float(row["quantity_mwh"]) if row["quantity_mwh"] else None for row in csv.DictReader(file)]
    assert spooled == [row.quantity_mwh for row in result.dispatch_quantities]
    return at_ten(result), result


def at_ten(result):
    rows = result.dispatch_quantities
    return [row.quantity_mwh for row in rows if (row.period_start.day, row.period_start.hour) == (15, 10)]


@pytest.mark.parametrize(
    ("per", "file", "text", "expected"),
    [
        ("period", "own", "Period Start,Price Now (EUR/MWh)\n@10:00,7\n@10:30,", [7, None]),
        ("period", "own", "period_start,end_time,price_now\n2024-01-12 00:00,@10:30,7", [7, None]),
        ("period", "own", "period_start,price_now\n@10:00,6\n@10:15,8\n@10:30,1", [7, None]),
        ("period", "own", "period_start,price_now\n@09:00,6\n@10:00,7\n@11:00,8", [7, 7]),
        ("day", "own", "trading_day,price_now\n2024-01-14,6\n2024-01-15,7", [7, 7]),
        ("unit", "own", "unit_id,price_now\nw,7", [7, 7]),
        ("unit", "units", "unit_id,unit_type,price_now\nW,wind,7", [7, 7]),
        ("unit and day", "own", "unit_id,trading_day,price_now\nW,2024-01-15,7\nX,2024-01-15,8", [7, 7]),
        ("unit and day", "units", "unit_id,unit_type,trading_day,price_now\nW,wind,,6\nW,wind,2024-01-15,7", [7, 7]),
        ("unit and period", "meter", "unit_id,period_start,metered_mwh,price_now\nW,@10:30,1,7", [None, 7]),
    ],
)
def test_an_input_is_read_by_its_keys(tmp_path, per, file, text, expected):
    rule_set = rules(tmp_path, f"price_now: {{per: {per}, type: number}}", "price_now")
    quantities, result = run(tmp_path, rule_set, **{file: text})
    assert quantities == expected
    assert not [warning for warning in result.warnings if "not read" in warning or "not used" in warning]


def test_a_trading_day_starts_at_23_00(tmp_path):
    rule_set = rules(tmp_path, "rate: {per: day, type: number}", "rate")
    _, result = run(tmp_path, rule_set, own="trading_day,rate\n2024-01-15,7\n2024-01-16,8")
    assert [row.quantity_mwh for row in result.dispatch_quantities[45:97]] == [None, *[7] * 48, 8, 8, 8]


@pytest.mark.parametrize(
    ("period", "rows", "expected"),
    [
        (15, "metered_mwh\nW,@10:00,50\nW,@10:30,60\nW,@11:00,50", [25, 25, 30, 30]),
        (15, "metered_mwh,end_time\nW,@10:00,50,@10:29:59", [25, 25, None, None]),
        (15, "metered_mwh\nW,@10:00,50\nW,@10:15,60\nW,@10:45,70", [50, 60, None, 70]),
        (30, "metered_mwh\nW,@10:00,50\nW,@10:15,60\nW,@10:30,70", [110, None]),
    ],
)
@pytest.mark.parametrize("name", ["metered_mwh", "loss"])
def test_an_energy_keeps_its_own_period(tmp_path, name, period, rows, expected):
    rule_set = rules(tmp_path, "loss: {per: unit and period, type: number, unit: MWh}", name, period)
    assert run(tmp_path, rule_set, own="unit_id,period_start," + rows.replace("metered_mwh", name))[0] == expected


@pytest.mark.parametrize(
    ("period", "rows", "expected"),
    [
        (15, "@10:00,50,49\n@10:30,50,51\n@11:00,50,50", [49, 49, 51, 51]),
        (30, "@10:00,50,49\n@10:15,50,50\n@10:30,50,50", [49.5, None]),
    ],
)
def test_frequency_is_averaged_over_its_own_period(tmp_path, period, rows, expected):
    rule_set, header = rules(tmp_path, "", "average_frequency", period), "period_start,nominal_frequency"
    assert run(tmp_path, rule_set, own=f"{header},average_frequency\n{rows}")[0] == expected


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("period_start,price_now\n@10:00,7\n@10:15,high", 3, "not a number"),
        ("period_start,price_now\n@10:00,7\n@10:00,8", 3, "own.csv:2 gives 7.0 for the same period"),
        ("period_start,price_now\n@10:07,7", 2, "not the start of a settlement period"),
        ("period_start,end_time,price_now\n@10:00,@11:00,7\n@10:30,@11:00,7", 3, "overlaps the one at own.csv:2"),
        ("period_start,price_now\n@10:00,7\n@10:30,8", 2, "15 minutes or for 30"),
        ("unit_id,period_start,metered_mwh\nW,@10:00,7\nW,@10:30,8", 2, "15 minutes or for 30"),
    ],
)
def test_a_fault_names_its_file_and_line(tmp_path, text, line, words):
    with pytest.raises(InputError) as raised:
        run(tmp_path, rules(tmp_path, PRICE, "price_now", 15), own=text)
    [fault] = raised.value.faults
    assert (fault.file, fault.line) == ("own.csv", line)
    assert words in fault.message


def test_what_is_not_declared_is_named(tmp_path):
    _, result = run(
        tmp_path,
        rules(tmp_path, PRICE, "price_now"),
        own="period_start,price_now,spare\n@10:00,7,1",
        other="period_start,unknown\n@10:00,7",
        units="unit_id,unit_type,curency\nW,wind,GBP",
        daily="trading_day,price_now\n2024-01-15,7",
        meter="unit_id,period_start,metered_mwh,remark\nW,@10:00,1,x",
    )
    for file, words in [("own", "'spare'"), ("other", "not read"), ("daily", "no period_start"), ("meter", "'remark'")]:
        assert any(warning.startswith(f"{file}.csv") and words in warning for warning in result.warnings)
    assert any("curency (did you mean currency?)" in warning for warning in result.warnings)


def test_readings_in_memory_are_used_checked_or_named(tmp_path):
    rule_set, data = rules(tmp_path, PRICE, "price_now"), semrules.read_data(folder(tmp_path))
    readings = [Reading("price_now", 7, period_start=datetime(2024, 1, 15, 10)), Reading("spare", 1)]
    result = semrules.profile(evolve(data, readings=readings), rule_set, day=DAY)
    assert at_ten(result) == [7, None]
    assert any("no such input: spare" in warning for warning in result.warnings)
    with pytest.raises(InputError, match="does not have the keys"):
        semrules.profile(evolve(data, readings=[Reading("price_now", 7, trading_day=DAY)]), rule_set, day=DAY)


def test_a_reading_is_carried_in_state_and_noticed_when_revised(tmp_path):
    rule_set, text = rules(tmp_path, PRICE, "price_now"), "period_start,end_time,price_now\n2024-01-14 10:00,@10:30,"
    first = semrules.profile(semrules.read_data(folder(tmp_path, own=text + "7")), rule_set, day=date(2024, 1, 14))
    state = State.from_json(first.state.to_json())

    def resumed(own):
        return semrules.profile(semrules.read_data(folder(tmp_path, own=own)), rule_set, day=DAY, state=state)

    assert at_ten(resumed("period_start,price_now")) == [7, None]
    assert not any("disagrees" in warning for warning in resumed(text + "7").warnings)
    assert any("readings table disagrees" in warning for warning in resumed(text + "8").warnings)


def test_an_input_is_a_curve_in_a_curve_formula(tmp_path):
    rules(tmp_path, "cap: {per: period, type: number, unit: MW}", "quantity_mwh")
    then = "{profiled: default_level_only, default_level: 'min(availability, cap)'}"
    row = f"{{id: cap, says: Capped., cites: x, when: unit.weather_driven, then: {then}}}"
    first = semrules.load_rules("npdr-draft")._compiled.tables["profiling"].rows[0].definition.id
    (tmp_path / "rules/profiling.yaml").write_text(f"table: profiling\nrows: [{{before: {first}, {row[1:]}]")
    rule_set = semrules.load_rules(tmp_path / "rules")
    assert run(tmp_path, rule_set, own="period_start,cap\n@10:00,40")[0] == [20, None]


@pytest.mark.parametrize("name", ["target", "lag_time", "period_start"])
def test_an_input_cannot_take_a_name_that_is_in_use(tmp_path, name):
    with pytest.raises(RulesError, match="has the name of"):
        rules(tmp_path, f"{name}: {{per: day, type: number}}", "1")


def test_an_input_is_read_from_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Period Start", "Price Now"])
    book.active.append([datetime(2024, 1, 15, 10), 7])
    book.save(folder(tmp_path) / "book.xlsx")
    quantities, result = run(tmp_path, rules(tmp_path, PRICE, "price_now"))
    assert quantities == [7, None]
    assert not any("book.xlsx" in warning for warning in result.warnings)


def test_an_open_acceptance_keeps_its_own_days_rate_in_every_kind_of_run(tmp_path):
    files = {
        "units": "unit_id,unit_type,zero_variable_cost,currency\nW,wind,no,GBP",
        "instructions": "unit_id,effective_time,code,combination_code,target_level\nW,2024-01-14 23:30,WIND,CURL,40",
        "offers": "unit_id,effective_time,direction,quantity,price\nW,2024-01-10 00:00,dec,100,20",
        "rates": "trading_day,euro_per_pound\n2024-01-14,1.1\n2024-01-15,1.2\n2024-01-16,1.3\n2024-01-17,1.4",
    }
    rule_set, data = semrules.load_rules("npdr-draft"), folder(tmp_path, **files)
    semrules.profile_files(data, rule_set, tmp_path / "out", start=date(2024, 1, 14), end=date(2024, 1, 17))
    with (tmp_path / "out/acceptances.csv").open() as file:
        assert {float(row["bid_price"]) for row in csv.DictReader(file)} == {24}  # 20 x 1.2, from 23:00 on the 14th
    first = semrules.profile(semrules.read_data(data), rule_set, start=date(2024, 1, 14), end=date(2024, 1, 16))
    (data / "rates.csv").unlink()
    later = semrules.profile(semrules.read_data(data), rule_set, day=date(2024, 1, 17), state=first.state)
    assert {row.bid_price for row in (*first.acceptances, *later.acceptances)} == {24}


def test_lint_names_an_input_that_no_row_uses(tmp_path):
    rule_set = rules(tmp_path, f"{PRICE}, spare: {{per: day, type: flag}}", "price_now")
    [finding] = [one for one in unused_findings(rule_set._compiled) if "input" in one.fault.message]
    assert "'spare'" in finding.fault.message


def test_a_clash_between_shared_values_names_both_units(tmp_path):
    inputs = "lead: {per: unit, type: text}, extra: {per: unit and period, type: number, shared_by: lead}"
    files = {
        "units": "unit_id,unit_type,lead\nW,wind,\nX,wind,W",
        "extra": "unit_id,period_start,extra\nW,@10:00,5\nX,@10:00,3",
    }
    with pytest.raises(InputError, match="is for W and this is for X, and X has both since extra is shared"):
        run(tmp_path, rules(tmp_path, inputs, "extra"), **files)
