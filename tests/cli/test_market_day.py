"""The example day does what its README says. Each value was worked out by a model from the Code, in MW·minutes."""

import csv

import pytest

from semrules._cli import main
from semrules._shipped import fixtures_folder

WORKED = [
    ("GU_COLD_START", "05:00", 30 * (10 + 40) / 2),  # the cold block load, then 1 MW/min
    ("GU_COLD_START", "05:30", 30 * 40),  # the soak
    ("GU_COLD_START", "06:00", 30 * (40 + 100) / 2),  # 2 MW/min
    ("GU_COLD_START", "07:00", 20 * (100 + 180) / 2 + 10 * 180),  # 4 MW/min, then the dwell
    ("GU_COLD_START", "22:00", 12 * (100 + 40) / 2 + 18 * (40 + 4) / 2),  # deloads at 5, then 2 MW/min
    ("GU_RAMPS", "07:00", 10 * (240 + 300) / 2 + 10 * (300 + 400) / 2 + 10 * 400),
    ("GU_RAMPS", "16:30", 30 * (300 + 420) / 2),  # the dispatch ramp rate of 4 MW/min
    ("GU_RAMPS", "17:30", 30 * 440),  # capped
    ("GU_TRIP", "09:30", 10 * 300),
    ("GU_TRIP", "13:00", 15 * (30 + 150) / 2 + 15 * (150 + 300) / 2),  # a hot start, then 10 MW/min
    ("GU_FAILED_START", "09:30", 0),
    ("GU_FAILED_START", "10:00", 11 * 55 / 2 + 4 * 55),
    ("GU_MAXIMISE", "17:00", 4 * (200 + 220) / 2 + 26 * 220),
    ("GU_MAXIMISE", "18:00", 5 * (220 + 200) / 2 + 25 * 200),
    ("GU_DUAL_RATED", "14:00", 20 * (180 + 240) / 2 + 10 * 240),
    ("DSU_CITY", "17:00", 6 * 24 / 2 + 24 * 24),
    ("PS_UPLAND", "06:00", 10 * -70),
    ("BATTERY_PORT", "03:00", 30 * -50),
    ("BATTERY_PORT", "09:30", 1 * 50 / 2 + 18 * 50),
    ("WIND_COAST", "02:00", 10 * 60 + 20 * 45),  # 02:10:40 counts as 02:10
    ("WIND_COAST", "03:00", 20 * 35 + 10 * 45),
    ("WIND_NO_PRIORITY", "01:00", 5 * 70 + 25 * 40),
    ("WIND_NO_PRIORITY", "02:00", 10 * 40 + 20 * 25),
    ("SOLAR_SOUTH", "09:00", 30 * 8),
    ("SOLAR_SOUTH", "12:00", 30 * 15),
]


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    assert main(["profile", str(fixtures_folder() / "market-day"), "--day", "2024-01-15", "--out", str(out)]) == 0
    return {path.stem: list(csv.DictReader(path.read_text("utf-8").splitlines())) for path in out.glob("*.csv")}


def rows(table, unit, clock):
    return [row for row in table if (row["unit_id"], row["period_start"]) == (unit, f"2024-01-15T{clock}:00Z")]


@pytest.mark.parametrize(("unit", "clock", "area"), WORKED)
def test_quantity(tables, unit, clock, area):
    (row,) = rows(tables["dispatch_quantities"], unit, clock)
    assert float(row["quantity_mwh"]) == pytest.approx(area / 60, abs=1e-6)


def test_every_period_has_a_quantity_that_rests_on_no_guess(tables):
    assert len(tables["dispatch_quantities"]) == 12 * 48
    assert [row for row in tables["dispatch_quantities"] if row["note"] or not row["quantity_mwh"]] == []


def test_every_instruction_is_accounted_for(tables):
    lines = (fixtures_folder() / "market-day" / "instructions.csv").read_text().splitlines()
    decided = sorted(int(row["line"]) for row in tables["decisions"] if row["pseudo"] == "false")
    assert decided == list(range(2, len(lines) + 1))


def test_pumping_past_the_fpn_is_a_bid_in_a_negative_band(tables):
    (row,) = rows(tables["acceptances"], "PS_UPLAND", "05:30")
    assert (row["band"], row["bid_mwh"], row["bid_price"]) == ("-1", "-35", "45")
