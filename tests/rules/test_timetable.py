"""The timetable's times, worked out from Appendices E and K and the two lists of holidays."""

from pathlib import Path

import pytest

from semrules._shipped import rules_folder

SHIPPED = (rules_folder() / "timetable.yaml").read_text(encoding="utf-8")


def due_times(done):
    return {item["id"]: item["due"] for item in done.json()["items"]}


def test_every_time_for_a_friday_before_a_holiday_in_northern_ireland(invoke):
    # Irish summer time is an hour ahead of UTC. The Twelfth is a Sunday, so Monday the 13th is the holiday.
    daily = "technical-offer-data outturn-availability fpn commercial-offer-data instructions interconnector-trades"
    expected = {
        "2026-07-10T22:00:00Z": """accepted-quantities bid-offer-prices anonymised-offers hourly-outturn-availability
            hourly-instructions hourly-interconnector-trades technical-characteristics-submitted instructions-submitted
            interconnector-trades-submitted""",
        "2026-07-11T15:00:00Z": f"{daily} technical-characteristics frequency",
        "2026-07-14T15:00:00Z": "meter dispatch-quantity",
        "2026-07-15T15:00:00Z": "tolerances",
        "2026-07-15T16:00:00Z": "instructions-revised meter-revised",
        "2026-07-20T16:00:00Z": "tolerances-revised",
        None: "frequency-submitted interconnector-fpn-submitted imbalance-parameters-submitted",
    }
    done = invoke("timetable --day 2026-07-10 --format json")
    assert due_times(done) == {item: due for due, items in expected.items() for item in items.split()}
    firsts = {item["id"]: item["first"][11:16] for item in done.json()["items"] if item["first"]}
    assert {item: first for item, first in firsts.items() if first != "22:05"} == {
        "anonymised-offers": "22:30",
        **dict.fromkeys(
            ("hourly-outturn-availability", "hourly-instructions", "hourly-interconnector-trades"), "23:00"
        ),
    }


def test_a_holiday_in_ireland_alone_and_a_change_of_the_clocks(invoke):
    lines = [" ".join(line.split()) for line in invoke("timetable --day 2026-10-23").out.splitlines()]
    assert lines[0] == "Trading Day 2026-10-23 runs from Thu 2026-10-22 23:00 IST to Fri 2026-10-23 23:00 IST."
    assert "Metered Generation by Unit Appendix E, Table 8 By Tue 2026-10-27 16:00 GMT" in lines


def test_a_timetable_of_ones_own_may_close_a_day(invoke, tmp_path):
    (tmp_path / "own.yaml").write_text(SHIPPED.replace("closed: []", "closed: [2026-12-24]"))
    done = invoke("timetable --day 2026-12-23 --timetable own.yaml --format json")
    assert due_times(done)["meter"] == "2026-12-29T16:00:00Z"  # Boxing Day is kept on Monday the 28th


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("Europe/Dublin", "Europe/Dubln", "is not a time zone"),
        ("NIR", "NI", "no holidays are known for GB-NI"),
        ("closed: []", "closed: [24/12/2026]", "is not a date"),
        ("id: bid-offer-prices", "id: accepted-quantities", "is used twice"),
        ('days: 5, at: "17:00"', 'days: 5, at: "25:00"', "is not a time of day"),
        ("after_each: 30", "after_each: 30, days: 1", "does not give one time"),
        ("working_days: 2", "workng_days: 2", "Did you mean 'working_days'"),
    ],
)
def test_a_mistake_is_named_with_its_line(invoke, tmp_path, right, wrong, message):
    (tmp_path / "own.yaml").write_text(SHIPPED.replace(right, wrong, 1))
    done = invoke("timetable --day 2026-11-03 --timetable own.yaml")
    line = SHIPPED.partition(right)[0].count("\n") + 1
    assert (done.status, f"own.yaml:{line}:" in done.err, message in done.err) == (2, True, True)


def test_a_timetable_in_format_1_opens(invoke):
    """The stored file is as released, and must never be refreshed."""
    done = invoke(
        "timetable --day 2026-11-03 --format json --timetable", Path(__file__).parent / "timetable-format-1.yaml"
    )
    assert due_times(done)["technical-offer-data"] == "2026-11-04T16:00:00Z"
