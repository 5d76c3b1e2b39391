"""What `semrules explain` says. The expected figures follow from fixtures/market-day."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from rule_folders import write_rules

PAGE = Path(__file__).parents[3] / "docs" / "explain.md"


@pytest.fixture
def said(semrules):
    def run(unit, time, more=""):
        done = semrules(f"explain data --unit {unit} --at 2024-01-{time} {more}")
        assert done.status == 0, done.err
        return " ".join(done.out.split())

    return run


def add(name, text):
    with Path("data", name).open("a", encoding="utf-8") as file:
        file.write(text)


def test_rates_and_a_dwell(said):
    text = said("GU_RAMPS", "15T11:29")
    assert "2024-01-15 11:00 to 11:30 UTC" in text
    assert "07:00 MWOF 400 MW (instructions.csv, line 11): took effect" in text
    assert "11:00 to 11:07:09 Falls from 400 to 300 MW at 14 MW a minute, on the way to 200 MW." in text
    assert "11:07:09 to 11:17:09 Pauses at 300 MW" in text
    assert "[trajectories/ramp-down: Appendix O, paragraph 29]" in text
    assert "11:27:09 PMWO 200 MW (pseudo instruction): cancelled" in text
    assert "Band 3 (above 300 MW), offer at a price of 102: 5.952381 MWh" in text  # 100 MW / 2 for 100/14 minutes


def test_a_merge_a_step_and_a_pause_that_outlasts_the_period(said):
    text = said("GU_COLD_START", "15T05:00", "--day 2024-01-15")
    assert "MWOF 100 MW (instructions.csv, line 5): merged" in text
    assert "[merge/mwof-with-sync: Table 4, rows 1 and 2]" in text
    assert "05:00 Steps from 0 to 10 MW." in text
    assert "Pauses at 40 MW until 06:00" in said("GU_COLD_START", "15T05:35", "--period 5")


def test_a_failed_start_is_ignored_with_its_rule(said):
    assert re.search(
        r"SYNC 0 MW \(instructions.csv, line 22\): ignored .*\[sequence/", said("GU_FAILED_START", "15T09:45")
    )


def test_limits_and_availability(said):
    text = said("WIND_COAST", "15T03:00")
    assert "03:00 to 03:20 Follows the availability at 35 MW, below the CURL limit of 45 MW" in text
    assert "03:20 to 03:30 Held at the CURL limit of 45 MW (from 02:10). Also open, but no lower: the LOCL" in text
    assert "01:00 WIND LOCL 60 MW (instructions.csv, line 61)" in text
    assert "Dispatch Quantity: 11.666667 + 7.5 = 19.166667 MWh" in text


def test_a_lag(said):
    assert "the move to 400 MW has yet to begin" in said("GU_RAMPS", "15T07:00", "--set lag_time=2")


def test_a_quantity_that_the_meter_replaces(said):
    assert "replaced by metered_mwh, which is unknown" in said("PS_UPLAND", "15T02:00", "--rules part-b-v20")
    add("meter.csv", "unit_id,period_start,metered_mwh\nPS_UPLAND,2024-01-15T02:00:00Z,-33\n")
    text = said("PS_UPLAND", "15T02:00", "--rules part-b-v20")
    assert "Area: -35 MWh" in text
    assert "[periods/metered-while-pumping: Appendix O, paragraph 40]" in text
    assert "which is -33 MWh. Dispatch Quantity: -33 MWh" in text
    assert "2 MWh below the Dispatch Quantity of -33 MWh" in text
    assert "5/30 of that. Dispatch Quantity: -5.5 MWh" in said("PS_UPLAND", "15T02:00", "--rules part-b-v20 --period 5")


def test_why_something_is_unknown(said):
    text = said("WIND_COAST", "14T16:00")
    assert "Dispatch Quantity: unknown" in text
    assert "Unknown, because the input has no availability." in text
    assert "Note no_history" in said("GU_RAMPS", "14T10:00")
    text = said("GU_RAMPS", "14T21:00")
    assert "no FPN for this unit before 2024-01-15 00:00, so acceptances cannot be worked out" in text
    assert "Accepted: 0" not in text
    with Path("data/fpn.csv").open("a") as file:
        file.write("GU_RAMPS,2024-01-14T00:00:00Z,0,2024-01-14T01:00:00Z,0\n")
    assert "Its volume is unknown, because the input has no FPN" in said("GU_RAMPS", "14T21:00")


def test_a_volume_that_is_too_small(said):
    then = "{from: previous_profile, to: profile, at_least: 3}"
    row = f"{{id: offer, says: A., cites: B, match: {{side: offer}}, then: {then}}}"
    write_rules(Path("small"), volumes=f"table: volumes\nrows:\n  - {row}\n")
    assert "Its offer of 2.244898 MWh is too small to count." in said("GU_RAMPS", "15T11:00", "--rules small")


def test_units_with_no_instructions_no_fpn_or_no_profile(said):
    columns = Path("data/units.csv").read_text(encoding="utf-8").splitlines()
    add("units.csv", columns[2].replace("GU_RAMPS", "IDLE") + "\nTRADER,assetless" + "," * (columns[0].count(",") - 1))
    text = said("IDLE", "15T12:00")
    assert "The input has no FPN for this unit" in text
    assert text.endswith("semrules profile data --unit IDLE --day 2024-01-15")
    assert "The unit is not profiled" in said("TRADER", "15T12:00")


def test_an_instruction_that_had_not_been_issued(said):
    assert "line 13): not yet issued" in said("GU_RAMPS", "15T11:00", "--as-of 2024-01-15T11:10")


def test_the_time_is_read_in_the_zone(said):
    assert "2024-01-15 11:00 to 11:30 UTC" in said("GU_RAMPS", "15T12:00", "--timezone Europe/Paris")


@pytest.mark.parametrize(
    "more",
    [
        "",
        "--from 2024-01-15T11:00 --to 2024-01-15T12:00",
        "--rules mod-15-18 --set lag_time=2 --period 5",
        "--day 2024-01-15 --state before/state.json",
        "--state before/state.json",
        "--as-of 2024-01-15T11:10 --timezone Europe/Dublin --assume WIND=CURL",
    ],
)
def test_the_command_that_it_names_gives_the_same_numbers(semrules, more):
    semrules("profile data --day 2024-01-14 --out before")
    shown = json.loads(semrules(f"explain data --unit GU_RAMPS --at 2024-01-15T11:00 --format json {more}").out)
    assert shown["format_version"] == 1
    for line in (shown["same_as"].removeprefix("semrules "), f"profile data --unit GU_RAMPS {more}"):
        assert semrules(line, "--out", "out").status == 0
        with Path("out/dispatch_quantities.csv").open(encoding="utf-8") as file:
            (row,) = [row for row in csv.DictReader(file) if row["period_start"] == "2024-01-15T11:00:00Z"]
        assert float(row["quantity_mwh"]) == shown["quantity"]["area_mwh"]
        assert json.loads(Path("out/run.json").read_text(encoding="utf-8"))["window"] == shown["window"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--at 2024-01-15T11:00", "Name one unit"),
        ("--unit GU_RAMPS --unit GU_TRIP --at 2024-01-15T11:00", "Name one unit"),
        ("--unit GU_RAMP --at 2024-01-15T11:00", "Did you mean 'GU_RAMPS'?"),
        ("--unit GU_RAMPS --at 2024-01-15", "has no time of day"),
        ("--unit GU_RAMPS --at 9999-12-31T23:00", "outside the years"),
        ("--unit GU_RAMPS --at 2024-01-16T00:00 --day 2024-01-15", "is outside the window"),
        ("--unit GU_RAMPS --at 2024-01-15T11:00 --period 7", "does not divide"),
    ],
)
def test_mistakes(semrules, options, message):
    done = semrules(f"explain data {options}")
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_the_examples_in_the_manual(semrules):
    page = PAGE.read_text(encoding="utf-8")
    Path("fixtures").mkdir()
    Path("data").rename("fixtures/market-day")
    examples = re.findall(r"^```console\n\$ semrules (.*?)\n(.*?)^```$", page, re.M | re.S)
    assert len(examples) == 1
    for line, shown in examples:
        assert semrules("", *shlex.split(line)).out == shown
