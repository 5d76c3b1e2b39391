"""`semrules reconcile`. GU_RAMPS holds 240 MW all night, which is 120 MWh in each period."""

import json
import shlex
from datetime import datetime
from functools import partial
from pathlib import Path

import pytest

from semrules import load_rules, read_data
from semrules import reconcile as call_reconcile

OURS = "unit_id,period_start,quantity_mwh"
SEMOS = "ResourceName,StartTime,EndTime,DispatchQuantity"
AGREES = "GU_RAMPS,2024-01-15T01:00,120"


@pytest.fixture
def reconcile(semrules):
    def run(*rows, header=OURS, more=""):
        Path("statement.csv").write_text("\n".join([header, *rows, ""]), encoding="utf-8")
        done = semrules(f"reconcile data --published statement.csv {more}")
        as_json = semrules(f"reconcile data --published statement.csv --format json {more}")
        assert as_json.status == done.status
        done.json = json.loads(as_json.out or "{}")
        done.counts = {name: count for name, count in done.json.get("counts", {}).items() if count}
        return done

    return run


def test_our_own_results_agree(semrules):
    semrules("profile data --day 2024-01-15 --out out")
    done = semrules("reconcile data --published out/dispatch_quantities.csv")
    assert done.status == 0
    assert "576 of 576 rows (100%)" in done.out


@pytest.mark.parametrize("more", ["", "--unit GU_RAMPS"])
def test_a_unit_is_checked_whatever_its_letter_case(reconcile, more):
    done = reconcile(AGREES, AGREES.lower().replace("t01", "T01"), "Gu_Ramps,2024-01-15T03:00,999", more=more)
    assert (done.status, done.counts) == (1, {"agrees": 1, "differs": 1})
    assert "--unit GU_RAMPS --at 2024-01-15T03:00Z" in done.out


def test_the_window_is_the_one_that_the_rows_span(reconcile):
    window = reconcile("GU_RAMPS,2024-01-15T03:00,120", AGREES).json["window"]
    assert (window["start"], window["end"]) == ("2024-01-15T01:00:00Z", "2024-01-15T03:30:00Z")


def test_for_one_file_the_call_starts_with_the_day_and_agrees_with_the_command_given_its_window(reconcile):
    """GU_RAMPS is on its way from 240 to 400 MW at 07:15, which only a run from before 07:00 follows."""
    done = reconcile("GU_RAMPS,2024-01-15T07:15,0", more="--period 15 --unit GU_RAMPS").json
    call = partial(call_reconcile, read_data("data"), load_rules(), "statement.csv", period=15, units=["GU_RAMPS"])
    assert done["window"]["start"] == "2024-01-15T07:15:00Z"
    assert json.loads(call().to_json())["window"]["start"] == "2024-01-15T00:00:00Z"
    (same,) = call(start=datetime(2024, 1, 15, 7, 15), end=datetime(2024, 1, 15, 7, 30)).quantities
    assert same.ours_mwh == done["differences"][0]["ours_mwh"] == 400 / 4
    assert call().quantities[0].ours_mwh < 400 / 4


@pytest.mark.parametrize(
    ("published", "more", "status"),
    [
        (120.001, "", 0),  # 0.0010000000000047748 apart, in floating point
        (119.999, "", 0),
        (120.001001, "", 1),
        (120.7, "--tolerance 0.7", 0),
        (120, "--tolerance 0", 0),
        (120.000001, "--tolerance 0", 1),
    ],
)
def test_the_edge_of_the_tolerance(reconcile, published, more, status):
    assert reconcile(f"GU_RAMPS,2024-01-15T01:00,{published}", more=more).status == status


def test_the_largest_differences_come_first(reconcile):
    rows = [f"GU_RAMPS,2024-01-15T0{n // 2}:{n % 2 * 3}0,{120 + n * (-1) ** n}" for n in range(13)]
    done = reconcile(*rows)
    assert (done.status, done.counts) == (1, {"agrees": 1, "differs": 12})
    assert [row["difference_mwh"] for row in done.json["differences"][:3]] == [-12, 11, -10]
    assert "1 of 13 rows (7.6%)" in done.out
    assert "and 2 more" in done.out


def test_each_explain_command_gives_our_figure(reconcile, semrules):
    more = "--rules mod-15-18 --set lag_time=2 --timezone Europe/Paris --assume WIND=CURL --as-of 2024-01-15T12:10"
    done = reconcile("GU_RAMPS,2024-01-15T12:00,1", "GU_TRIP,2024-01-15T10:30,1", more=more)
    assert len(done.json["differences"]) == 2
    for row in done.json["differences"]:
        assert row["explain"] in done.out
        shown = json.loads(semrules("", *shlex.split(row["explain"])[1:], "--format", "json").out)
        assert (shown["period_start"], shown["quantity"]["area_mwh"]) == (row["period_start"], row["ours_mwh"])


def test_a_quantity_that_we_cannot_work_out_is_not_zero(reconcile):
    done = reconcile(AGREES, "WIND_COAST,2024-01-14T16:00,0")
    assert (done.status, done.counts, done.json["share"]) == (1, {"agrees": 1, "not_computed": 1}, 0.5)
    assert "our quantity is unknown: 1 row (1 no_availability" in done.out


def test_rows_that_are_no_part_of_the_check(reconcile):
    others = ["GU_OTHER,2024-01-15T01:00,0", "GU_FAILED_START,2024-01-15T01:00,", "GU_RAMPS,2024-01-16T01:00,5"]
    done = reconcile(AGREES, *others, more="--day 2024-01-15")
    assert (done.status, done.counts) == (0, {"agrees": 1, "unknown_unit": 1, "not_published": 1, "not_chosen": 1})
    assert "1 row for units that the units table does not list: GU_OTHER" in done.out
    done = reconcile(AGREES, "GU_TRIP,2024-01-15T01:00,1", more="--unit GU_RAMPS")
    assert (done.status, done.counts) == (0, {"agrees": 1, "not_chosen": 1})


def test_a_check_of_nothing_does_not_pass(reconcile):
    done = reconcile("GU_OTHER,2024-01-15T01:00,0")
    assert (done.status, done.json["share"]) == (1, None)
    assert "No row could be checked." in done.out


@pytest.mark.parametrize(
    ("times", "outcome"),
    [
        ("01:00,01:30", "agrees"),
        ("01:00,01:29:59", "agrees"),
        ("01:00,02:00", "other_period"),
        ("01:00,01:05", "other_period"),
        ("01:10,01:40", "other_period"),
    ],
)
def test_periods_of_another_length(reconcile, times, outcome):
    start, end = times.split(",")
    done = reconcile(f"GU_RAMPS,2024-01-15T{start},2024-01-15T{end},120", header=SEMOS)
    assert (done.status, done.counts) == (int(outcome != "agrees"), {outcome: 1})


def test_short_periods_are_known_by_their_spacing(reconcile):
    rows = [f"GU_RAMPS,2024-01-15T01:{minute:02},20" for minute in range(0, 35, 5)]
    assert reconcile(*rows).counts == {"other_period": 7}
    assert reconcile(*rows, more="--period 5").counts == {"agrees": 7}


def test_a_repeat_counts_once_and_a_contradiction_shows(reconcile):
    done = reconcile(AGREES, AGREES, "GU_RAMPS,2024-01-15T01:00,119")
    assert done.counts == {"agrees": 1, "differs": 1}
    assert "repeats 1 row" in done.err


@pytest.mark.parametrize(
    ("rows", "more", "message"),
    [
        ([], "", "statement.csv"),
        (["GU_RAMPS,2024-01-15T01:00,lots"], "", "statement.csv:2"),
        ([AGREES], "--tolerance -1", "--tolerance"),
        ([AGREES], "--tolerance nan", "--tolerance"),
        ([AGREES], "--period 0", "does not divide"),
        (["GU_RAMPS,9999-12-31T23:45,1"], "", "statement.csv:2"),
    ],
)
def test_mistakes(reconcile, rows, more, message):
    done = reconcile(*rows, more=more)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_our_periods_that_the_statement_lacks_are_counted_and_do_not_fail_it(reconcile):
    """The day has 12 units of 48 periods each."""
    done = reconcile(AGREES, more="--day 2024-01-15")
    assert done.status == 0
    assert "for want of a published row: 575 periods of ours, in 12 units.\n  No row at all for 11 units" in done.out
    lacking = done.json["only_ours"]
    assert (lacking["periods"], lacking["by_unit"]["GU_RAMPS"], len(lacking["units_with_no_row"])) == (575, 47, 11)


def test_only_the_units_and_window_that_were_asked_for_can_lack_rows(reconcile):
    whole = reconcile(AGREES, more="--unit GU_RAMPS")
    assert "Not checked" not in whole.out and whole.json["only_ours"]["periods"] == 0
    assert reconcile(AGREES, "GU_RAMPS,2024-01-15T02:00,120", more="--unit GU_RAMPS").json["only_ours"] == {
        "periods": 1,
        "by_unit": {"GU_RAMPS": 1},
        "units_with_no_row": [],
    }
