"""What headings say of measures and times, the order of day and month, and tables in other shapes."""

import io
from datetime import UTC, datetime

import pytest
from openpyxl import Workbook

from semrules._input.published import read_published


def orders(*times, heading="effective_time", unit="unit_id"):
    return {"x.csv": "\n".join([f"{unit},{heading},code", *(f"GU_1,{time},SYNC" for time in times)])}


def book(*rows):
    workbook, file = Workbook(), io.BytesIO()
    for row in rows:
        workbook.active.append(row)
    workbook.save(file)
    return file.getvalue()


def with_column(heading, cell):
    return {"units.csv": f'unit_id,unit_type,"{heading}"\nGU_1,generator,{cell}'}


@pytest.mark.parametrize(
    ("heading", "cell", "value"),
    [
        ("Ramp Up Rate 1 (MW/h)", 150, 2.5),
        ("Ramp Up Rate 1 [MW per hour]", 150, 2.5),
        ("Ramp Up Rate 1 (per hour)", 150, 2.5),
        ("Ramp Up Rate 1 (MW/30 min)", 75, 2.5),
        ("Ramp Up Rate 1 (MW per half hour)", 75, 2.5),
        ("Ramp Up Rate 1 (kW/s)", 50, 3),
        ("Ramp Up Rate 1 (MW/min)", 3, 3),
        ("Ramp Up Rate 1 (MW a minute)", 3, 3),
        ("Maximum Generation (kW)", 400_000, 400),
        ("Maximum Generation (net, in gigawatts)", 0.4, 400),
        ("Maximum Generation (MW, exported)", 400, 400),
        ("Maximum Generation (see note 3)", 400, 400),
        ("Dwell Time Up 1 (hours)", 0.25, 15),
        ("Dwell Time Up Trigger Point 1 (MW)", 220, 220),
        ("Minimum On Time (mins)", 90, 1.5),
        ("Hot Cooling Boundary (days)", 0.5, 12),
    ],
)
def test_a_certain_measure_is_converted(read, heading, cell, value):
    data, faults = read(with_column(heading, cell))
    assert list(data.units[0].technical.values()) == [value] and not faults and not data.warnings


@pytest.mark.parametrize(
    "heading",
    [
        "Maximum Generation (MWh)",
        "Maximum Generation (MVA)",
        "Minimum Stable Generation (%)",
        "Ramp Up Rate 1 (MW)",
        "Ramp Up Rate 1 (MW/period)",
        "Ramp Up Rate 1 (%/min)",
        "Minimum On Time (periods)",
        "Minimum On Time (half hours)",
    ],
)
def test_any_other_measure_is_refused_unless_its_column_is_empty(read, heading):
    _, [fault] = read(with_column(heading, 4))
    assert (fault.line, fault.value) == (1, heading) and "cannot be converted" in fault.message
    assert not read(with_column(heading, ""))[1]


def test_prices_energies_and_number_cells_are_converted(read):
    offers = "unit_id,effective_time,direction,quantity (kW),price (c/kWh)\nGU_1,2024-01-15T10:00,inc,5000,9.5"
    meter = book(["unit_id", "period_start", "Metered Quantity (kWh)"], ["GU_1", datetime(2024, 1, 15, 10), 1500])
    data, _ = read({"offers.csv": offers, "meter.xlsx": meter})
    assert (data.offers[0].quantity, data.offers[0].price, data.meter[0].metered_mwh) == (5, 95, 1.5)


def test_a_measure_that_only_the_rules_could_judge_is_a_warning(read):
    data, _ = read(with_column("Energy Limit (GWh)", 2))
    assert data.units[0].technical == {"energy_limit": 2} and "was not converted" in data.warnings[0]
    assert not read(with_column("Energy Limit (MWh)", 2))[0].warnings


@pytest.mark.parametrize(
    ("heading", "zone", "hour"),
    [
        ("effective_time (UTC+1)", None, 13),
        ("effective_time [GMT -05:00]", "Europe/Dublin", 19),
        ("effective_time (Europe/Paris)", None, 12),
        ("effective_time (local)", "Europe/Paris", 12),
        ("effective_time (BST)", "Europe/Dublin", 13),
    ],
)
def test_a_heading_gives_the_offset(read, heading, zone, hour):
    data, faults = read(orders("2024-07-03 14:00", heading=heading), timezone=zone)
    assert data.instructions[0].effective_time == datetime(2024, 7, 3, hour, tzinfo=UTC) and not faults


@pytest.mark.parametrize(("note", "zone"), [("local", None), ("GMT/BST", None), ("CET", "Europe/Dublin")])
def test_a_doubtful_zone_is_refused_unless_the_times_have_offsets(read, note, zone):
    heading = f"effective_time ({note})"
    _, [fault] = read(orders("2024-07-03 14:00", heading=heading), timezone=zone)
    assert fault.line == 1 and "--timezone" in fault.hint
    assert not read(orders("2024-07-03 14:00+01:00", heading=heading), timezone=zone)[1]


@pytest.mark.parametrize(
    ("heading", "hour", "advice"),
    [("EffTime", 14, "'EffTime (local)'"), ("EffTime (local)", 13, None), ("Eff Time", 13, "'Eff Time (UTC)'")],
)
def test_a_semo_report_stays_in_utc(read, heading, hour, advice):
    data, _ = read(orders("2024-07-03 14:00", heading=heading, unit="ResourceName"), timezone="Europe/Dublin")
    assert data.instructions[0].effective_time.hour == hour
    assert advice in data.warnings[0] if advice else not data.warnings


@pytest.mark.parametrize(
    ("heading", "order", "month"),
    [("effective_time", "mdy", 3), ("effective_time", "dmy", 5), ("effective_time (MM/DD/YYYY)", None, 3)],
)
def test_a_stated_order_of_dates_is_obeyed_in_silence(read, heading, order, month):
    data, _ = read(orders("3/5/2024 9:00 PM", heading=heading), date_order=order)
    assert data.instructions[0].effective_time == datetime(2024, month, 8 - month, 21, tzinfo=UTC)
    assert not data.warnings


def test_a_date_against_the_stated_order_is_a_fault(read):
    _, [fault] = read(orders("13/03/2024 10:00"), date_order="mdy")
    assert fault.line == 2 and "no month 13" in fault.message
    assert read({}, date_order="ydm")[1][0].column == "date_order"


@pytest.mark.parametrize(("cell", "warnings"), [(datetime(2024, 12, 3, 21), 1), (datetime(2024, 3, 14, 21), 0)])
def test_date_cells_among_day_first_text_may_have_been_swapped(read, cell, warnings):
    rows = (["unit_id", "effective_time", "code"], ["GU_1", cell, "SYNC"], ["GU_1", "13/03/2024 18:00", "DESY"])
    data, _ = read({"log.xlsx": book(*rows)})
    assert ["swapped" in warning for warning in data.warnings] == [True] * warnings


@pytest.mark.parametrize(
    "text",
    [
        "Parameter,A,B\nunit_type,generator,wind\nRamp Up Rate 1 (MW/h),150,",
        "Technical data\n\n;A;B\nRamp Up Rate 1;2,5;\nUnit Type;generator;wind",
        "unit_id,A,B\nunit_type,generator,wind\nramp_up_rate_1,2.5,",
        "Parameter,Value,Value\nunit_type,generator,wind\nunit_id,A,B\nramp_up_rate_1,2.5,",
        "Parameter,Units,A,B\nunit_type,,generator,wind\nramp_up_rate_1,MW/h,150,",
    ],
)
def test_a_units_table_may_have_its_parameters_down_the_side(read, text):
    data, faults = read({"units.csv": text})
    found = [(unit.unit_id, unit.unit_type, unit.technical) for unit in data.units]
    assert found == [("A", "generator", {"ramp_up_rate_1": 2.5}), ("B", "wind", {})] and not faults


def test_a_fault_in_a_transposed_sheet_names_the_parameters_row(read):
    rows = (["Parameter", "A", "B"], ["unit_type", "generator", "wind"], ["maximum_generation", 400, "lots"])
    data, [fault] = read({"units.csv": None, "units.xlsx": book(*rows)})
    assert (fault.line, fault.unit_id) == (3, "B") and data.units[0].technical == {"maximum_generation": 400}


def test_columns_that_nothing_reads_are_named_but_not_semos_own(read):
    data, _ = read({"x.csv": "ResourceName,ParticipantName,EffTime,code,Reason,\nGU_1,PT_1,2024-01-15T10:00,SYNC,a,b"})
    named, headless = data.warnings
    assert named.endswith("no such column: 'Reason'.") and "column 6 has no heading" in headless


def test_a_published_file_with_semicolons_has_decimal_commas(tmp_path):
    (tmp_path / "p.csv").write_text("ResourceName;StartTime;DispatchQuantity\nGU_1;15/01/2024 10:00;113,021")
    [row] = read_published(tmp_path / "p.csv").quantities
    assert row.quantity_mwh == 113.021
