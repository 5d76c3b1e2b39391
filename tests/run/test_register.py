"""The units table from SEMO's register and technical offer data, under the user's own."""

import csv
import json
from datetime import date, datetime

import pytest

import semrules
from semrules._analysis.check import check
from semrules._input import read_tables

WINDOW = {"start": datetime(2024, 1, 15, 10), "end": datetime(2024, 1, 15, 10, 30)}
REGISTER = {"G": ("GEN", "GAS"), "W": ("GEN", "WIND"), "IDLE": ("GEN", "GAS"), "IDLE2": ("XYZ", None)}
OFFER = {
    "MaxGeneration": 400,
    "MinimumStableGeneration": 100,
    "RampUpRate1": 10,
    "RampDownRate1": 10,
    "SynchronousStartUpTimeCold": 8,
}
ORDERS = """unit_id,effective_time,code,combination_code,target_level
G,2024-01-14T12:00,MWOF,,200
G,2024-01-15T10:00,MWOF,,300
W,2024-01-15T09:00,WIND,CURL,10
"""


def register(units):
    rows = [
        {"TradeDate": "2024-03-01T00:00:00", "ResourceName": name, "ResourceType": resource, "FuelType": fuel}
        for name, (resource, fuel) in units.items()
    ]
    return json.dumps({"items": rows * 2})


def offer(start="2024-01-14T23:00:00", **changes):
    values = {"ResourceName": "G", "StartTime": start, "FuelType": "GAS", **OFFER, **changes}
    row = " ".join(f'{name}="{value}"' for name, value in values.items())
    return f'<OutboundData DatasetName="PUB_DailyTechnicalOfferData"><Row {row}/></OutboundData>'


@pytest.fixture
def folder(tmp_path):
    def written(**changes):
        outturn = "unit_id,effective_time,outturn_availability\nW,2024-01-15T09:00,50\n"
        files = {"register_json": register(REGISTER), "offer_xml": offer(), "a_csv": ORDERS, "b_csv": outturn}
        (tmp_path / "data").mkdir(exist_ok=True)
        for name, text in {**files, **changes}.items():
            if text is not None:
                (tmp_path / "data" / name.replace("_", ".")).write_text(text)
        return tmp_path / "data"

    return written


def run(data, **options):
    """The quantities by unit, and the warnings. Both ways of running must give the same."""
    rules, out = semrules.load_rules(), data.parent / "out"
    result = semrules.profile(semrules.read_data(data), rules, **WINDOW, **options)
    record = semrules.profile_files(data, rules, out, **WINDOW, **options)
    quantities = {row.unit_id: round(row.quantity_mwh, 6) for row in result.dispatch_quantities}
    with (out / "dispatch_quantities.csv").open() as file:
        assert {row["unit_id"]: float(row["quantity_mwh"]) for row in csv.DictReader(file)} == quantities
    assert tuple(record["warnings"]) == result.warnings
    return quantities, " ".join(result.warnings)


def mwh(ramp_minutes):
    """Half an hour at 300 MW, less the triangle of the ramp from 200."""
    return round(150 - 100 * ramp_minutes / 2 / 60, 6)


def test_the_reports_alone_describe_the_units(folder):
    quantities, warnings = run(folder())
    assert quantities == {"G": mwh(10), "W": 5}
    assert "lists 2 units with no other data" in warnings and "IDLE" not in warnings
    assert "not understood, and are not used: SynchronousStartUpTimeCold." in warnings
    assert "lacks a Trading Day" not in warnings


@pytest.mark.parametrize("own", ["unit_id,ramp_up_rate_1\ng,5\n", "unit_id,unit_type,ramp_up_rate_1\ng,,5\n"])
def test_the_users_table_overrides_value_by_value(folder, own):
    assert run(folder(units_csv=own))[0] == {"g": mwh(20), "W": 5}


def test_the_users_type_overrides_the_register(folder):
    assert run(folder(units_csv="unit_id,unit_type\nW,autonomous\n"))[0] == {"G": mwh(10)}


def test_a_unit_that_nothing_gives_a_type_is_a_fault(folder):
    _, (fault,) = read_tables(folder(units_csv="unit_id,ramp_up_rate_1\nG,5\nNEW,5\n"))
    assert (fault.file, fault.line, fault.column) == ("units.csv", 3, "unit_type")


def test_each_trading_day_has_its_own_offer_data(folder):
    days = {"x_xml": offer("2024-01-13T23:00:00", RampUpRate1=1), "y_xml": offer("2024-01-15T23:00:00", RampUpRate1=2)}
    data = folder(**days)
    rates = {
        row.trading_day: row.technical["ramp_up_rate_1"] for row in semrules.read_data(data).units if row.unit_id == "G"
    }
    assert rates == {None: 1, date(2024, 1, 15): 10, date(2024, 1, 16): 2}
    quantities, warnings = run(data)
    assert quantities["G"] == mwh(10) and warnings.count("SynchronousStartUpTimeCold") == 1


def test_another_days_offer_data_is_used_with_a_warning(folder):
    quantities, warnings = run(folder(offer_xml=offer("2024-02-01T23:00:00")))
    assert quantities["G"] == mwh(10) and "G on 2024-01-15" in warnings


def test_of_two_values_for_a_day_the_last_is_used(folder):
    quantities, warnings = run(folder(z_xml=offer(RampUpRate1=5)))
    assert quantities["G"] == mwh(20) and "ramp_up_rate_1 of G" in warnings


@pytest.mark.parametrize(
    "heading, column",
    [
        ("HotSoakTimeTriggerPoint1", "soak_time_trigger_point_hot_1"),
        ("LoadingRate2Cold", "loading_rate_cold_2"),
        ("DWELLTIMETRIGGERPOINTDOWN3", "dwell_time_down_trigger_point_3"),
        ("StartRestrictedRange1", "start_of_restricted_range_1"),
        ("MinOnTime", "minimum_on_time"),
    ],
)
def test_the_codes_words_in_any_order(folder, heading, column):
    units = semrules.read_data(folder(offer_xml=offer(**{heading: 7}))).units
    assert [row.technical[column] for row in units if row.unit_id == "G"] == [7]


def test_registered_capacity_joins_the_register(folder):
    capacity = json.dumps({"items": [{"ResourceName": "W", "StartTime": "2024-01-01T00:00", "RegisteredCapacity": 60}]})
    (unit,) = [row for row in semrules.read_data(folder(c_json=capacity)).units if row.unit_id == "W"]
    assert (unit.technical, unit.fuel_type) == ({"resource_type": "GEN", "registered_capacity": 60}, "WIND")


@pytest.mark.parametrize(
    "files, warning, fault",
    [
        ({"offer_xml": None}, "no technical data for 1 unit in the register", "for G this is not given"),
        ({"register_json": register({**REGISTER, "G": ("GEN", "TIDE")})}, "GEN and fuel type TIDE", "fuel type TIDE"),
    ],
)
def test_a_unit_that_cannot_be_profiled_is_skipped_unless_it_is_asked_for(folder, files, warning, fault):
    data = folder(**files)
    quantities, warnings = run(data)
    assert quantities == {"W": 5} and warning in warnings and "does not list" not in warnings
    report = check(semrules.read_data(data), semrules.load_rules())
    assert report.faults == () and warning in " ".join(report.warnings)
    with pytest.raises(semrules.InputError, match=fault):
        run(data, units=["G"])
