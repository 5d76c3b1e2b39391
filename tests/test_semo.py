"""Runs on SEMO's own reports, which are not distributed with the project. See docs/validation.md."""

import csv
import json
import shlex
from decimal import Decimal
from pathlib import Path

import pytest

SEMO = Path(__file__).parents[2] / "shared" / "semo"
WIND = SEMO / "wind-2023-11-19"
PUBLISHED = WIND / "published" / "dispatch-quantity.csv"
UNLIMITED = SEMO / "unlimited-2023-11-19"

pytestmark = pytest.mark.skipif(not SEMO.is_dir(), reason="SEMO's reports are not in ../shared/semo")


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize("window", [[], ["--day", "2023-11-19"]])
def test_reconcile_lists_the_five_known_differences(invoke, window):
    done = invoke("reconcile", WIND, "--published", PUBLISHED, "--assume", "WIND=CURL", "--format", "json", *window)
    found = json.loads(done.out)
    assert (done.status, found["checked"], found["counts"]["agrees"], found["not_compared"]) == (1, 903, 898, [])
    assert [(row["unit_id"], row["period_start"][11:16], row["difference_mwh"]) for row in found["differences"]] == [
        ("GU_501700", "01:00", 0.130),
        ("GU_501210", "00:30", 0.021),
        ("GU_500010", "01:00", 0.011),
        ("GU_500790", "06:30", 0.006),
        ("GU_503790", "04:30", 0.004),
    ]
    explained = invoke(*shlex.split(found["differences"][0]["explain"])[1:])
    assert "Held at the CURL limit of 6 MW" in explained.out


def test_periods_after_the_availability_ends_are_empty_with_a_note(invoke, tmp_path):
    assert invoke("profile", WIND, "--day", "2023-11-19", "--assume", "WIND=CURL", "--out", tmp_path).status == 0
    ours = rows(tmp_path / "dispatch_quantities.csv")
    averages = sorted(rows(WIND / "average-outturn-availability.csv"), key=lambda row: row["EndTime"])
    ends = {row["ResourceName"]: row["EndTime"] for row in averages}  # 07:30, or 08:00 for a few units
    late = [row for row in ours if row["period_start"] >= ends[row["unit_id"]]]
    assert len(late) >= 80 * 32
    assert all(row["quantity_mwh"] == "" and "no_availability" in row["note"] for row in late)
    # The comparison once more, without reconcile.
    by_key = {(row["unit_id"], row["period_start"]): row["quantity_mwh"] for row in ours}
    differences = [
        Decimal(by_key[row["ResourceName"], row["StartTime"] + "Z"]) - Decimal(row["DispatchQuantity"])
        for row in rows(PUBLISHED)
    ]
    assert sum(abs(difference) > Decimal("0.001") for difference in differences) == 5


def test_reconcile_does_not_take_such_a_period_for_zero(invoke, tmp_path):
    statement = tmp_path / "statement.csv"
    statement.write_text("unit_id,period_start,quantity_mwh\nGU_501700,2023-11-19T12:00,0\n", encoding="utf-8")
    done = invoke("reconcile", WIND, "--published", statement, "--assume", "WIND=CURL", "--day", "2023-11-19")
    assert done.status == 1
    assert "our quantity is unknown: 1 row (1 no_availability" in done.out


@pytest.mark.skipif(not UNLIMITED.is_dir(), reason="SEMO's reports for unlimited wind are not in ../shared/semo")
def test_priority_wind_under_no_limit_follows_availability_and_not_its_fpn(invoke, tmp_path):
    window = ["--from", "2023-11-19T00:00", "--to", "2023-11-19T07:30"]
    done = invoke("profile", UNLIMITED, *window, "--out", tmp_path)
    assert done.status == 0, done.err
    quantities = rows(tmp_path / "dispatch_quantities.csv")
    ours = {(row["unit_id"], row["period_start"]): Decimal(row["quantity_mwh"]) for row in quantities}
    published = {
        (row["ResourceName"], row["StartTime"] + "Z"): Decimal(row["DispatchQuantity"])
        for row in rows(UNLIMITED / "published" / "dispatch-quantity.csv")
    }
    assert len(published) == 60
    assert [key for key in published if abs(ours[key] - published[key]) > Decimal("0.1")] == []
    # GU_404000 submitted an FPN for each of its 15 periods, and to follow it would miss every one.
    fpn_mwh = {
        (row["ResourceName"], row["StartTime"] + "Z"): (Decimal(row["StartMW"]) + Decimal(row["EndMW"])) / 4
        for row in rows(UNLIMITED / "final-physical-notifications.csv")
    }
    misses = [abs(fpn_mwh[key] - published[key]) for key in published if key[0] == "GU_404000"]
    assert len(misses) == 15
    assert min(misses) > Decimal("0.1")


def test_every_thermal_instruction_has_one_decision(invoke, tmp_path):
    source = SEMO / "thermal-2024-02" / "daily-dispatch-instructions.csv"
    done = invoke("profile --from 2024-02-10 --to 2024-02-14 --assume GOOP=PUMP", source.parent, "--out", tmp_path)
    assert done.status == 0, done.err
    given = [(line, row["ResourceName"], row["InstructionCode"]) for line, row in enumerate(rows(source), start=2)]
    decisions = [row for row in rows(tmp_path / "decisions.csv") if row["pseudo"] == "false"]
    assert len(given) == 1402
    assert sorted((int(row["line"]), row["unit_id"], row["code"]) for row in decisions) == given
    assert all(row["outcome"] and row["reason"] for row in decisions)
    quantities = rows(tmp_path / "dispatch_quantities.csv")
    assert len(quantities) == 38 * 5 * 48
    assert all(row["quantity_mwh"] for row in quantities)
