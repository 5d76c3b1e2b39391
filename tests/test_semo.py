"""Runs on SEMO's own reports, which are not distributed with the project. See docs/validation.md."""

import csv
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

SEMO = Path(__file__).parents[2] / "shared" / "semo"

pytestmark = pytest.mark.skipif(not SEMO.is_dir(), reason="SEMO's reports are not in ../shared/semo")


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def run(folder, start, end, assume, out):
    options = ["--from", start, "--to", end, "--assume", assume, "--out", out]
    done = subprocess.run([sys.executable, "-m", "semrules", "profile", folder, *options], capture_output=True)
    assert done.returncode == 0, done.stderr


def test_wind_quantities_agree_with_the_published_ones(tmp_path):
    folder = SEMO / "wind-2023-11-19"
    run(folder, "2023-11-19T00:00", "2023-11-19T07:30", "WIND=CURL", tmp_path)
    ours = {(r["unit_id"], r["period_start"]): r["quantity_mwh"] for r in rows(tmp_path / "dispatch_quantities.csv")}
    differences = [
        Decimal(ours[row["ResourceName"], row["StartTime"] + "Z"]) - Decimal(row["DispatchQuantity"])
        for row in rows(folder / "published" / "dispatch-quantity.csv")
    ]
    misses = [difference for difference in differences if abs(difference) > Decimal("0.001")]
    assert (len(ours), len(differences), len(differences) - len(misses)) == (1200, 903, 898)
    assert (round(min(misses), 3), round(max(misses), 3)) == (Decimal("0.004"), Decimal("0.130"))


def test_every_thermal_instruction_has_one_decision(tmp_path):
    source = SEMO / "thermal-2024-02" / "daily-dispatch-instructions.csv"
    run(source.parent, "2024-02-10", "2024-02-14", "GOOP=PUMP", tmp_path)
    given = [(line, row["ResourceName"], row["InstructionCode"]) for line, row in enumerate(rows(source), start=2)]
    decisions = [row for row in rows(tmp_path / "decisions.csv") if row["pseudo"] == "false"]
    assert len(given) == 1402
    assert sorted((int(row["line"]), row["unit_id"], row["code"]) for row in decisions) == given
    assert all(row["outcome"] and row["reason"] for row in decisions)
    quantities = rows(tmp_path / "dispatch_quantities.csv")
    assert len(quantities) == 38 * 5 * 48
    assert all(row["quantity_mwh"] for row in quantities)
