from itertools import pairwise

from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import semrules
from random_data import END, START, markets

RULES = semrules.load_rules()


def run(data, **options):
    return semrules.profile(data, RULES, start=START, end=END, **options)


def lines(result):
    """Each straight line of the Uninstructed Imbalance profile: minutes, first level, last level."""
    points = [point for point in result.profiles if point.profile == "uninstructed"]
    return [((b.time - a.time).total_seconds() / 60, a.mw, b.mw) for a, b in pairwise(points)]


@given(markets(), st.randoms(use_true_random=False))
def test_the_order_of_rows_never_matters(data, random):
    tables = ("instructions", "fpn", "outturn", "offers")
    shuffled = evolve(data, **{name: random.sample(rows := getattr(data, name), len(rows)) for name in tables})
    one, other = run(data), run(shuffled)
    assert one == other
    assert one.state.to_json() == other.state.to_json()


@given(markets(kinds=["generator"], codes=["MWOF", "MWOF", "SYNC", "DESY", "FAIL"]))
def test_a_profile_never_exceeds_its_rates(data):
    unit = data.units[0].technical
    dispatched = [row.dispatch_ramp_up_rate or 0 for row in data.instructions]
    for minutes, first, last in lines(run(data)):
        if minutes == 0:
            assert first == last or (first == 0 and unit["block_load_flag"] and last <= 10)
            continue
        middle = (first + last) / 2
        if last < first:
            names = ["deloading_rate_2", "deloading_rate_1", "ramp_down_rate_1", "ramp_down_rate_2"]
            allowed = unit[names[(middle > 15) + (middle > 40) + (middle > 80)]]
        elif middle > 40:
            allowed = max([unit["ramp_up_rate_2" if middle > 80 else "ramp_up_rate_1"], *dispatched])
        else:
            allowed = max(unit[f"loading_rate_{warmth}_1"] for warmth in ("hot", "warm", "cold"))
        assert abs(last - first) <= allowed * minutes + 1e-5


@given(markets())
def test_the_periods_sum_to_the_area_under_the_whole_profile(data):
    result = run(data)
    whole = sum(minutes * (first + last) / 2 for minutes, first, last in lines(result)) / 60
    assert sum(row.quantity_mwh for row in result.dispatch_quantities) == approx(whole, abs=1e-4)


@given(markets())
def test_every_instruction_has_exactly_one_decision(data):
    decided = [(row.effective_time, row.code) for row in run(data).decisions if not row.pseudo]
    assert sorted(decided) == sorted((row.effective_time, row.code) for row in data.instructions)
