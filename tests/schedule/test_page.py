"""schedule.html, for a fleet with more units than there are colours, on the day that the clocks go back."""

import re
from datetime import date, datetime

import pytest

import semrules
from semrules import Demand, Offer, ScheduleData, Unit
from semrules._schedule.plot import page

pytest.importorskip("highspy")

UNITS = 75


@pytest.fixture(scope="module")
def html():
    start, end = datetime(2008, 10, 25, 5), datetime(2008, 10, 26, 12)
    plant = {"registered_capacity": 10, "minimum_stable_generation": 0, "no_load_cost": 0, "start_cost": 0}
    data = ScheduleData(
        units=[Unit(f"GU_{number}", "generator", plant) for number in range(UNITS)],
        offers=[Offer(f"GU_{number}", start, "inc", 10, 20 + number) for number in range(UNITS)],
        demand=[Demand(start, end, forecast_demand=10 * UNITS - 5)],
    )
    prices = {"price_cap": 1000, "price_floor": -100, "uplift_alpha": 0, "uplift_beta": 1, "uplift_delta": 5}
    penalties = {"under_generation_penalty": 10_000, "over_generation_penalty": 10_000}
    rules = semrules.load_rules("appendix-p-2007", parameters=prices | penalties)
    return page(semrules.schedule(data, rules, day=date(2008, 10, 25), run_type="ex-ante"))


def test_no_two_units_look_alike_and_the_key_matches_the_stack(html):
    stack = re.findall(r'class="layer" d="[^"]*" fill="([^"]*)"><title>(\w+)', html)
    assert re.findall(r'fill="([^"]*)"/></svg>(\w+)', html) == stack
    patterns = dict(re.findall(r'<pattern id="([^"]*)"(.*?)</pattern>', html))
    looks = {patterns[fill.removeprefix("url(#").removesuffix(")")] if "url" in fill else fill for fill, _ in stack}
    assert len(looks) == UNITS


def test_the_hour_that_comes_twice_has_its_offsets(html):
    times = re.findall(r"<tr><td>(.*?)</td>", html)
    assert times[37:43] == ["00:30", "01:00+01:00", "01:30+01:00", "01:00+00:00", "01:30+00:00", "02:00"]
    assert len(set(times)) == 50
