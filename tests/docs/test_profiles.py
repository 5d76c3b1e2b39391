"""The figures in docs/profiles.md, which are worked out from the units' data, are what the demo's day gives."""

import re
from datetime import date
from pathlib import Path

import pytest

import semrules

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/profiles.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def result():
    data = semrules.read_data(ROOT / "fixtures/market-day")
    units = ["GU_COLD_START", "GU_MAXIMISE", "WIND_COAST"]
    return semrules.profile(data, semrules.load_rules(), day=date(2024, 1, 15), units=units)


def corners(result, unit):
    points = [point for point in result.profiles if (point.unit_id, point.profile) == (unit, "uninstructed")]
    return [(f"{point.time:%H:%M}", point.mw) for point in points]


def levels_listed(heading):
    section = PAGE.split(f"## {heading}\n")[1].split("\n## ")[0]
    return [(time, int(mw)) for time, mw in re.findall(r"^\| (\d\d:\d\d) \|.*\| (\d+) MW \|$", section, re.M)]


def test_each_stage_of_the_trajectory_starts_where_the_last_one_ended(result):
    times, levels = zip(*levels_listed("A trajectory"), strict=True)
    assert set(zip(times, (0, *levels), strict=False)) <= set(corners(result, "GU_COLD_START"))


def test_the_acceptances_have_the_volumes_listed(result):
    listed = re.findall(r"^\| (\w+) of (\d\d:\d\d) \|.*\| ([\d.]+) MWh \|$", PAGE, re.M)
    assert len(listed) == 3
    rows = [row for row in result.acceptances if row.unit_id == "GU_MAXIMISE"]
    for code, time, mwh in listed:
        volume = sum(row.offer_mwh for row in rows if (row.code, f"{row.effective_time:%H:%M}") == (code, time))
        assert f"{volume:.3f}" == mwh


def test_the_limited_unit_steps_to_the_levels_listed(result):
    after_each_step = dict(corners(result, "WIND_COAST"))
    expected = [(time, mw) for time, mw in after_each_step.items() if "00:00" < time < "06:00"]
    assert levels_listed("Limits and their release") == expected
