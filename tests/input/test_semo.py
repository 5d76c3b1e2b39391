"""SEMO's downloads as they come: pages, repeated readings, hourly reports, and reports that are no input."""

import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest

import semrules
from semrules._analysis.check import check
from semrules._input.declared import with_readings
from semrules._records import DeclaredInput

SEMO = Path(__file__).parents[3] / "shared/semo"
needs_reports = pytest.mark.skipif(not SEMO.is_dir(), reason="SEMO's reports are not distributed with the project")
METER = "TradeDate,ResourceName,ResourceType,StartTime,MeteredMW\n"


def at(time):
    return f"2024-01-15T{time}:00"


def xml(name, *rows, published=""):
    tags = ("<Row " + " ".join(f'{key}="{value}"' for key, value in row.items()) + "/>\n" for row in rows)
    return f'<OutboundData DatasetName="{name}" PublishTime="{published}">\n{"".join(tags)}</OutboundData>'


def page(minute, rows=1, **paging):
    item = {"ResourceName": "GU_1", "EffTime": at(f"10:{minute}"), "InstructionCode": "SYNC"}
    return json.dumps({"items": [item] * rows, "pagination": paging})


@pytest.mark.parametrize(
    "pages, lack",
    [
        ([{"totalPages": 2}], "it has 2 pages, and the input holds 1 of them"),
        ([{"totalPages": 3, "currentPage": n} for n in (1, 3)], "lacks 1 of its 3 pages, from page 2"),
        ([{"totalPages": 2, "currentPage": n} for n in (1, 2, 1)], "lacks 1 of its 2 pages, from page 2"),
        ([{"totalPages": 1, "currentPage": 1, "totalItems": 4}], "holds 1 of 4 rows"),
        ([{"totalPages": 2, "currentPage": n, "totalItems": 2} for n in (1, 2)], None),
        ([{"totalPages": 2, "currentPage": 1, "totalItems": 3, "rows": 3}], None),
        ([{"totalPages": 1, "currentPage": 1, "totalItems": 5000, "rows": 5000}], None),
    ],
)
def test_missing_pages(read, pages, lack):
    data, faults = read({f"{n}.json": page(10 + n, **paging) for n, paging in enumerate(pages)})
    assert faults == () and [lack in warning for warning in data.warnings] == ([True] if lack else [])


def test_a_page_that_was_saved_twice_does_not_stand_for_another(read):
    data, _ = read(dict.fromkeys(("a.json", "b.json"), page(10, totalPages=2)))
    assert "holds 1 of them" in data.warnings[0]


def readings(*values):
    return METER + "".join(f"2024-01-15,GU_1,GEN,{at('10:00')},{value}\n" for value in values)


def test_the_last_meter_reading_wins(read):
    data, faults = read({"m.csv": readings(0, 7, 5, "")})
    assert ([row.metered_mwh for row in data.meter], faults) == ([5], ())
    assert "in place of 2 meter readings" in data.warnings[0] and "1 row in m.csv" in data.warnings[1]


def test_between_files_the_last_is_by_publication_and_then_by_name(read):
    files = {"m.csv": readings(1), "m (2).csv": readings(2), "m (10).csv": readings(3)}
    data, faults = read(files)
    assert ([row.metered_mwh for row in data.meter], faults) == ([3], ())
    assert "in place of 2 meter readings" in data.warnings[0]
    for name, value, time in (("a.xml", 8, "12:00"), ("b.xml", 9, "11:00")):
        row = {"ResourceName": "GU_1", "StartTime": at("10:00"), "MeteredMW": value}
        files[name] = xml("PUB_Meter", row, published=at(time))
    assert [row.metered_mwh for row in read(files)[0].meter] == [8]


def test_a_blank_nominal_frequency_leaves_its_period_without_one(read):
    rows = f"StartTime,NominalFrequency,AverageFrequency\n{at('10:00')},,49.9\n{at('10:30')},50,50.1\n"
    data, faults = read({"f.csv": rows})
    assert ([row.average_frequency for row in data.frequency], faults) == ([50.1], ())
    assert "1 row in f.csv" in data.warnings[0]


def test_xml_has_no_column_for_what_every_row_leaves_blank(read):
    frequency = {"TradeDate": "2024-01-15", "StartTime": at("10:00"), "AverageFrequency": 49.9}
    change = {"ResourceName": "GU_1", "IssueTime": at("10:00"), "OutturnMinimumStableGen": 3}
    data, faults = read({"f.xml": xml("PUB_Frequency", frequency), "o.xml": xml("PUB_HrlyOutturnAvailability", change)})
    assert (faults, data.frequency, [row.outturn_availability for row in data.outturn]) == ((), (), [None])


def daily(time, level):
    row = {"ResourceName": "GU_1", "EffTime": at(time), "InstrIssueTime": at("09:00"), "InstructionCode": "MWOF"}
    return {**row, "DispatchInstructionMW": level, "RampUpRate": 0}


def hourly(time, level):
    row = {"ResourceName": "GU_1", "InstructionTimeStamp": at(time), "InstructionIssueTime": at("09:00")}
    return {**row, "InstructionCode": "MWOF", "DispatchInstruction": level}


@pytest.mark.parametrize("report, levels, revised", [("D1", [1, 2, 3, 4], "1 row"), ("D4", [1, 3, 4], "2 rows")])
def test_hourly_instructions_add_to_the_daily_ones(read, report, levels, revised):
    hours = [hourly("10:00", 1), hourly("10:30", 2), hourly("11:00", 30), hourly("12:00", 4)]
    days = xml(f"PUB_DailyDispatchInstr{report}", daily("10:00", 1), daily("11:00", 3))
    data, faults = read({"a.xml": xml("PUB_HrlyDispatchInstr", *hours), "b.xml": days})
    assert (sorted(row.target_level for row in data.instructions), faults) == (levels, ())
    assert len(data.warnings) == 2 and "copies left out: 1" in data.warnings[0] and revised in data.warnings[1]


def test_hourly_availability_holds_from_its_issue(read):
    hours = [{"ResourceName": "GU_1", "IssueTime": at(time), "OutturnAvailability": 9} for time in ("10:00", "11:00")]
    day = {**hours[0], "EffectiveTime": at("10:00"), "OutturnMinimumStableGen": 2}
    data, faults = read({"a.xml": xml("PUB_HrlyOutturnAvailability", *hours), "b.xml": xml("PUB_Dly", day)})
    found = {
        (row.effective_time.hour, row.issue_time.hour, row.outturn_minimum_stable_generation) for row in data.outturn
    }
    assert (found, len(data.outturn), faults) == ({(10, 10, 2), (11, 11, None)}, 2, ())


@pytest.mark.parametrize(
    "header",
    [
        "TradeDate,ResourceName,StartTime,EndTime,MeteredFlow",
        "ResourceName,ResourceType,StartTime,EndTime,ScheduledQuantity",
        "ResourceName,ResourceType,FuelType,StartTime,ForecastMW",
        "ResourceName,ResourceType,FuelType,StartTime,ForecastAvailability,MinimumOutput",
        "ResourceName,StartTime,MeteredMVar",
        "ResourceName,StartTime,PBOA,QBOA",
        "ParticipantName,ResourceName,TradeDate,StartTime,EndTime",
    ],
)
def test_other_reports_are_passed_over_in_a_line(read, header):
    data, faults = read({"meter.csv": f"{header}\n{',1' * header.count(',')}\n"})
    assert (faults, data.meter, len(data.units)) == ((), (), 1)
    assert [warning.partition(":")[0] for warning in data.warnings] == ["meter.csv was not read"]


def test_many_files_of_one_report_take_one_line(read):
    data, _ = read({f"{n}.xml": xml("PUB_X", {"TradeDate": "2024-01-15", "MeteredFlow": n}) for n in range(9)})
    (line,) = check(data, semrules.load_rules()).warnings
    assert line.endswith("1.xml, 2.xml, 3.xml and 5 more.")


def test_the_price_of_a_settlement_period_is_the_imbalance_price(read):
    keys = f"2024-01-15,{at('10:00')}"
    half_hour = f"TradeDate,StartTime,NetImbalanceVolume,ImbalanceSettlementPrice\n{keys},1,80\n"
    five_minutes = f"TradeDate,StartTime,ImbalancePrice,DefaultPriceUsage\n{keys},75,N\n"
    declared = {"imbalance_price": DeclaredInput("imbalance_price", "number", ("period_start",), adds_up=False)}
    data, faults = with_readings(read({"a.csv": half_hour, "b.csv": five_minutes})[0], declared)
    assert [(row.period_start, row.value) for row in data.readings] == [(datetime(2024, 1, 15, 10, tzinfo=UTC), 80)]
    assert ([warning.split()[0] for warning in data.warnings], faults) == (["b.csv"], [])


@needs_reports
@pytest.mark.parametrize("own_units", [True, False])
def test_a_night_of_wind_among_all_the_downloads_in_one_zip(tmp_path, invoke, own_units):
    day = shutil.copytree(SEMO / "wind-2023-11-19", tmp_path / "day")
    shutil.copytree(SEMO / "downloads", day, dirs_exist_ok=True)
    if not own_units:
        unit_ids = [line.split(",")[0] for line in (day / "units.csv").read_text().splitlines()[1:]]
        rows = ({"ResourceName": unit_id, "ResourceType": "GEN", "FuelType": "WIND"} for unit_id in unit_ids)
        (day / "register.xml").write_text(xml("PUB_DailyUnitData", *rows))
        (day / "units.csv").unlink()
    shutil.make_archive(tmp_path / "all", "zip", tmp_path, "day")
    ran = invoke("reconcile all.zip --published day/published/dispatch-quantity.csv --assume WIND=CURL")
    assert ran.status == 1 and "898 of 903" in ran.out
