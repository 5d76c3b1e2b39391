"""What rows see of a unit's moves before the window. PEAKER moves at 6 MW/min everywhere."""

import pytest
from attrs import evolve

import semrules
from cases import PEAKER, STEAM, at, data, path
from rule_folders import one_row, write_rules

CODE = "table: codes\nrows: [{id: hold, code: HOLD, like: MWOF, says: It holds., cites: x}]"


def holding(tmp_path, target="level"):
    row = one_row("suitability", f"match: {{code: HOLD}}, then: {{set: {{target: '{target}'}}}}")
    return semrules.load_rules(write_rules(tmp_path, "format: 2", a=CODE, b=row))


def from_noon(rules, lines, plant=PEAKER):
    """The last level, and the warnings about estimates."""
    result = semrules.profile(data(plant, lines, fpn=60), rules, start=at("12:00"), end=at("13:00"))
    return float(path(result).split()[-1]), [one for one in result.warnings if "could only estimate" in one]


@pytest.mark.parametrize(
    ("target", "lines", "level"),
    [
        ("level", "10:00 MWOF 180; 10:05 HOLD", 90),
        ("level", "10:00 MWOF 180; 10:10 MWOF 60; 10:12 HOLD", 108),
        ("100 + (previous_arrival - time)", "10:00 MWOF 180; 10:05 HOLD", 115),
        ("100 + time_off", "10:00 DESY; 10:30 HOLD", 120),
        ("100 + time_on", "08:00 DESY; 10:00 SYNC; 10:30 HOLD", 130),
        ("100 + energy_since_previous", "10:00 MWOF 120; 10:10 HOLD", 115),
    ],
)
def test_a_row_sees_what_it_would_in_a_longer_run(tmp_path, target, lines, level):
    assert from_noon(holding(tmp_path, target), f"06:00 MWOF 60; {lines}") == (level, [])


def test_a_row_sees_a_dwell(tmp_path):
    """STEAM reaches its dwell of 10 minutes, at 200 MW, at 10:10."""
    rules = holding(tmp_path, "150 + (pause_end - time)")
    assert from_noon(rules, "00:00 MWOF 150; 10:00 MWOF 240; 10:14 HOLD", STEAM) == (156, [])


def test_a_row_that_ignores_sees_that_a_unit_has_not_stopped_yet(tmp_path):
    row = one_row("suitability", "match: {code: SYNC}, when: level > 0, then: {outcome: ignore}")
    rules = semrules.load_rules(write_rules(tmp_path, a=row))
    assert from_noon(rules, "06:00 MWOF 60; 10:00 DESY; 10:05 SYNC") == (0, [])


@pytest.mark.parametrize(
    ("lines", "level", "warns"),
    [
        ("10:00 MWOF 180; 10:05 HOLD", 180, True),  # from an unknown level
        ("10:00 MWOF 180; 10:05 HOLD; 11:00 HOLD", 180, True),
        ("10:00 MWOF 180; 10:05 HOLD; 11:00 MWOF 90", 90, False),
        ("06:00 MWOF 60; 11:55 MWOF 180; 12:05 HOLD", 180, True),  # the run starts at the last target
        ("06:00 MWOF 60; 11:55 MWOF 180; 12:20 HOLD", 180, False),
    ],
)
def test_an_estimate_that_reaches_the_window_is_warned_of(tmp_path, lines, level, warns):
    found, warnings = from_noon(holding(tmp_path), lines)
    assert (found, ["suitability/new" in one for one in warnings]) == (level, [True] * warns)


def test_a_missing_rate_gives_a_warning_and_no_fault(tmp_path):
    plant = evolve(PEAKER, technical={name: one for name, one in PEAKER.technical.items() if "ramp_up" not in name})
    level, warnings = from_noon(holding(tmp_path), "06:00 MWOF 60; 10:00 MWOF 180; 10:05 HOLD", plant)
    assert (level, len(warnings)) == (180, 1)


def test_a_state_can_be_saved_while_history_is_still_in_play(tmp_path):
    """A FAIL could yet undo the SYNC, so the checkpoint lies before the window."""
    rules, case = holding(tmp_path), data(PEAKER, "06:00 MWOF 60; 08:00 DESY; 11:50 SYNC; 11:55 HOLD", fpn=0)
    whole = semrules.profile(case, rules, start=at("12:00"), end=at("13:00"))
    state = semrules.State.from_json(semrules.profile(case, rules, start=at("12:00"), end=at("12:30")).state.to_json())
    assert (
        semrules.profile(case, rules, start=at("12:30"), end=at("13:00"), state=state)
        .dispatch_quantities[0]
        .quantity_mwh
        == 15
    )
    assert [row.quantity_mwh for row in whole.dispatch_quantities] == [15, 15]
