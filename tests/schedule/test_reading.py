"""The schedule's own tables, beside those of profiling."""

import json
import re
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

from semrules import InputError, load_rules, read_data
from semrules._analysis.check.draft import _technical_columns
from semrules._cli import main
from semrules._schedule.deriving import derive
from semrules._schedule.reading import Demand, Parameter, UnitPeriod, read_schedule_tables

ROOT = Path(__file__).parents[2]
SIX = datetime(2008, 1, 15, 6, tzinfo=UTC)
RULES = load_rules("appendix-p-2007")


@pytest.fixture
def folder(tmp_path):
    """The least that will run, as the manual gives it."""
    page = (ROOT / "docs" / "schedule-input.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"```csv\n# (\S+)\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).write_text(text)
    return tmp_path


def derived(folder, run_type="ex-ante"):
    data, faults = read_schedule_tables(folder)
    return derive(data, RULES, day=date(2008, 1, 15), run_type=run_type, faults=faults)


def faults_of(folder, run_type="ex-ante"):
    with pytest.raises(InputError) as error:
        derived(folder, run_type)
    return [(fault.file, fault.line, fault.column) for fault in error.value.faults]


def test_the_manuals_example(folder):
    problem = derived(folder).problem
    assert (problem.demand, problem.resources[0].maximum) == ((100,) * 60, (200,) * 60)


def test_other_forms_and_the_codes_names(folder):
    (folder / "demand.csv").write_text("Forecasts\n\nStart Time;Load Forecast (MW)\n15/01/2008 06:00;100,5\n", "utf-16")
    (folder / "a.json").write_text(json.dumps([{"ResourceName": "gu_1", "StartTime": "2008-01-15T06:00", "MIUN": -5}]))
    xml = (
        '<OutboundData><Row ResourceName="GU_1" StartTime="2008-01-15T06:00:00" NominationProfile="7"/></OutboundData>'
    )
    (folder / "b.xml").write_text(xml)
    data, faults = read_schedule_tables(folder)
    assert (faults, data.demand) == ((), (Demand(SIX, forecast_demand=100.5),))
    assert data.unit_periods == (
        UnitPeriod("GU_1", SIX, modified_nomination=-5),
        UnitPeriod("GU_1", SIX, nominated_quantity=7),
    )


def test_a_workbook(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for rows in ([("unit_id", "unit_type"), ("G", "generator")], [("Parameter", "Value"), ("Price Cap", 1000)]):
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "day.xlsx")
    data, faults = read_schedule_tables(tmp_path / "day.xlsx")
    assert (faults, data.parameters) == ((), (Parameter("price_cap", 1000),))


@pytest.mark.parametrize(
    ("text", "line", "column"),
    [
        ("period_start,forecast_demand\n2008-01-15 07:00,lots", 2, "forecast_demand"),
        ("period_start,forecast_demand\n2008-01-15 07:00,101", 2, "forecast_demand"),
        ("period_start,demand_control\n2008-01-15 07:10,5", 2, "period_start"),
        ("period_start,end_time,demand_control\n2008-01-15 07:00,2008-01-15 07:00,5", 2, "end_time"),
        ("period_start,demand_control\n2008-01-15 07:00,-5", 2, "demand_control"),
        ("unit_id,period_start,maximum_export_capacity\nGU_1,2008-01-15 07:00,80", 2, "maximum_export_capacity"),
        ("period_start,forecast_availability\n2008-01-15 07:00,80", 1, "unit_id"),
        ("parameter,value\nprice_kap,5", 2, "parameter"),
        ("parameter,value\nprice_cap,5", 2, "value"),
        ("parameter,value\nreservoir_penalty,", 2, "value"),
    ],
)
def test_a_fault_names_its_file_line_and_column(folder, text, line, column):
    (folder / "z.csv").write_text(f"{text}\n")
    assert faults_of(folder) == [("z.csv", line, column)]


def test_instructions_are_needed_only_for_a_dispatch_quantity(tmp_path):
    for file in (ROOT / "fixtures" / "msp-day").glob("*.csv"):
        if file.name != "instructions.csv":
            (tmp_path / file.name).write_bytes(file.read_bytes())
    assert derived(tmp_path).warnings == ()
    with pytest.raises(InputError, match=r"DSU_CITY .* there is no instructions table"):
        derived(tmp_path, "ex-post")
    (tmp_path / "instructions.csv").write_text("unit_id,effective_time,code\n")
    assert any("DSU_CITY" in warning for warning in derived(tmp_path, "ex-post").warnings)


def test_profiling_passes_the_schedules_tables_over():
    data = read_data(ROOT / "fixtures" / "msp-day")
    assert data.warnings == tuple(
        f"{name}.csv was not read: only the market schedule uses it."
        for name in ("demand", "parameters", "unit_periods")
    )


def test_a_meter_table_with_a_forecast_column_is_still_profiled(folder):
    (folder / "instructions.csv").write_text("unit_id,effective_time,code\n")
    (folder / "meter.csv").write_text("unit_id,period_start,metered_mwh,forecast_output\nGU_1,2008-01-15 06:00,5,9\n")
    assert [row.metered_mwh for row in read_data(folder).meter] == [5]


def test_coverage_of_data_leaves_the_schedules_tables_out(capsys):
    data = str(ROOT / "fixtures" / "msp-day")
    assert main(["coverage", "--data", data, "--day", "2008-01-15", "--rules", RULES.name, "--format", "json"]) == 0
    text = capsys.readouterr().out
    assert "trajectories/demand-side-up" in text
    assert "schedule-ramps/" not in text


def test_a_draft_units_table_has_no_columns_of_the_schedule():
    columns = _technical_columns([RULES._compiled])
    assert "ramp_up_rate_1" in columns
    assert "no_load_cost" not in columns


@pytest.mark.parametrize(("number", "warned"), [("1.842", True), ("1842.125", False)])
def test_a_demand_that_may_have_a_thousands_point_is_warned_of(folder, number, warned):
    (folder / "demand.csv").write_text(f"period_start;forecast_demand\n2008-01-15 06:00;{number}\n")
    assert any("not as 1234" in warning for warning in read_schedule_tables(folder)[0].warnings) == warned
