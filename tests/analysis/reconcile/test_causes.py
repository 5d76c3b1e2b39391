"""A cause is given only where it accounts for the difference.

GU_RAMPS holds 240 MW until 07:00, makes 170 MWh in the next period, and then holds 400 MW.
"""

from datetime import UTC, datetime, timedelta

import pytest

import semrules
from semrules import Data, Instruction, Outturn, PublishedQuantity, Unit
from semrules._shipped import fixtures_folder

DATA = semrules.read_data(fixtures_folder() / "market-day")
RULES = semrules.load_rules("npdr-draft")
TECHNICAL = {"maximum_generation": 400, "minimum_stable_generation": 50, "ramp_up_rate_1": 2, "ramp_down_rate_1": 2}
GENERATOR = Unit("A", "generator", {**TECHNICAL, "registered_capacity": 400})


def at(hours):
    return datetime(2024, 1, 15, tzinfo=UTC) + timedelta(hours=hours)


def causes(published, data=DATA, unit="GU_RAMPS", rules=RULES, **options):
    rows = [PublishedQuantity(unit, at(hours), mwh) for hours, mwh in published]
    found = semrules.reconcile(data, rules, rows, units=[unit], **options)
    differing = sorted((row for row in found.quantities if row.outcome == "differs"), key=lambda row: row.period_start)
    assert set(found.causes) == {row.cause for row in differing} - {None}
    return [row.cause for row in differing]


@pytest.mark.parametrize(
    ("published", "expected"),
    [
        ([(6.5, 240), (7, 340)], ["in_mw"] * 2),
        ([(6.5, 240), (7, 170)], [None]),  # double in one period is chance
        ([(6.5, -120), (7, -170)], ["opposite_sign"] * 2),
        ([(7.5, 120), (8, 170), (8.5, 200)], ["60_minutes_later"] * 2),
        ([(7.5, 120), (8, 171), (8.5, 200)], [None] * 2),
        ([(6, 120), (6.5, 170), (7, 200)], ["30_minutes_earlier", None]),  # the last is from beyond the window
        ([(7, 120), (7.5, 120)], [None] * 2),  # a steady level shows no shift
        ([(7, 169), (7, 170)], ["published_twice"]),
    ],
)
def test_figures_that_are_ours_in_another_form(published, expected):
    assert causes(published) == expected


def test_rounding_counts_only_if_every_published_figure_is_that_coarse():
    data = Data(units=[GENERATOR], instructions=[Instruction("A", at(-30), "MWOF", 100.08)])  # 50.04 MWh
    assert causes([(1, 50.0), (2, 50.1)], data, "A") == ["rounded", None]
    assert causes([(1, 50.0), (2, 50.04)], data, "A") == [None]


def test_a_move_that_is_under_way_when_the_window_starts():
    # From 100 MW at 23:50, at 2 MW a minute: 120 to 180 MW in the first period. A run from midnight starts at 200.
    data = Data(
        units=[GENERATOR],
        instructions=[Instruction("A", at(-30), "MWOF", 100), Instruction("A", at(-1 / 6), "MWOF", 200)],
    )
    assert causes([(0, 75), (1, 99)], data, "A") == ["late_start", None]


def test_a_guessed_start_must_be_one_level():
    data = Data(
        units=[Unit("A", "generator", {**GENERATOR.technical, "loading_rate_cold_1": 2})],
        instructions=[Instruction("A", at(5), "MWOF", 100)],
    )
    assert causes([(1, 40), (2, 40)], data, "A") == ["guessed_start"] * 2
    assert causes([(1, 40), (2, 41)], data, "A") == [None] * 2


def test_other_rules_must_account_for_the_whole_unit():
    # With a lag of 3 minutes, a ramp from 100 to 160 MW at 10:00 has reached 154 MW by 10:30, and its area is 62.15.
    rules = semrules.load_rules("npdr-draft", parameters={"lag_time": 3})
    moves = [(-30, 100), (10, 160), (12, 100)]
    data = Data(units=[GENERATOR], instructions=[Instruction("A", at(hours), "MWOF", mw) for hours, mw in moves])
    assert causes([(10, 65)], data, "A", rules) == ["rules_npdr-draft"]
    assert causes([(10, 65), (12, 67.85)], data, "A", rules) == [None]
    assert causes([(10, 65), (11, 81)], data, "A", rules) == [None] * 2


def test_an_assumed_combination_code():
    limits = [Instruction("W", at(1), "WIND", 10, combination_code="CURL"), Instruction("W", at(2), "WIND", 0)]
    data = Data(units=[Unit("W", "wind")], instructions=limits, outturn=[Outturn("W", at(-48), 30)])
    assert causes([(1, 5), (2, 15)], data, "W", assume={"WIND": "CURL"}) == ["assume_WIND=CRLO"]


def test_an_instruction_that_was_issued_later():
    late = Instruction("A", at(10), "MWOF", 160, issue_time=at(40))
    data = Data(units=[GENERATOR], instructions=[Instruction("A", at(-30), "MWOF", 100), late])
    assert causes([(10, 65)], data, "A", as_of=at(24)) == ["as_of"]
