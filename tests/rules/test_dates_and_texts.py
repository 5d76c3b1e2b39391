"""The functions of a date, and the warning for a unit's text that nearly matches a row's."""

import pytest
from attrs import evolve

import semrules
from cases import DAY, PEAKER, at, changed, data, path
from resuming import whole_and_resumed
from rule_folders import one_row, write_rules

LINES = "20:00-1d MWOF 60; 10:00 MWOF 120"


def loaded(folder, head="", **files):
    return semrules.load_rules(write_rules(folder, f"format: 2\n{head}", **files))


@pytest.mark.parametrize(("days", "expected"), [(3, "10:00+3d 60; 10:10+3d 120"), (4, "10:05+4d 60; 10:15+4d 120")])
def test_a_rule_for_winter_weekends(tmp_path, days, expected):
    """DAY is Tuesday 11 February. Stored parameters may have the functions' names."""
    row = one_row("lag", "before: lag, when: day_of_week(time) >= 6 and month(time) <= month, then: {lag: day_of_week}")
    rules = loaded(tmp_path, "parameters: {month: {value: 2}, day_of_week: {value: 5}}", a=row)
    case = data(PEAKER, f"06:00 MWOF 60; 10:00+{days}d MWOF 120")
    assert path(whole_and_resumed(case, rules, f"09:30+{days}d", f"10:30+{days}d")) == expected


def test_the_date_is_local_and_can_be_the_trading_days(tmp_path):
    """Saturday 31 May 2025 ends at 23:00 UTC, and its Trading Day an hour before."""
    formulas = {
        "day_of_week": "day_of_week(period_start)",
        "day_of_month": "day_of_month(period_start)",
        "month": "month(period_start + hours(1))",
    }
    head = "outputs: {" + ", ".join(f"{name}: {{unit: days, adds_up: false}}" for name in formulas) + "}"
    rules = loaded(tmp_path, head, a=one_row("periods", f"then: {{set: {formulas}}}"))
    result = semrules.profile(data(PEAKER, LINES), rules, start=at("21:30+109d"), end=at("23:30+109d"))
    found = [tuple(row.outputs[name] for name in formulas) for row in result.dispatch_quantities]
    assert found == [(6, 31, 5), (6, 31, 6), (6, 31, 6), (7, 1, 6)]


def test_a_number_that_is_no_time_is_a_fault(tmp_path):
    rules = loaded(tmp_path, a=one_row("lag", "before: lag, when: month(time + 1e11) == 1, then: {lag: 5}"))
    with pytest.raises(semrules.InputError, match="has no date"):
        semrules.profile(data(PEAKER, LINES), rules, day=DAY)


def test_lint_wants_a_time(tmp_path):
    rules = loaded(tmp_path, a=one_row("lag", "before: lag, when: month(time_of_day) == 1, then: {lag: 5}"))
    assert "`month` must be a time" in semrules.lint(rules).to_text()


DECLARED = "parameters: {fuel: {value: HARD_COAL}}\ninputs: {zone: {per: unit, type: text, says: A test.}}"


@pytest.mark.parametrize(
    ("condition", "said"),
    [
        ("when: \"unit.fuel_type in ['PEAT', 'HARD COAL']\"", "fuel_type is 'Hard Coal' where lag/new has 'HARD COAL'"),
        ("when: unit.fuel_type != fuel", "fuel_type is 'Hard Coal' where lag/new has 'HARD_COAL'"),
        ("when: \"first(zone, 'none') == 'North'\"", "zone is 'north' where lag/new has 'North'"),
        ("when: unit.fuel_type == 'HARD COAL' or unit.fuel_type == 'Hard Coal'", None),
        ("when: unit.fuel_type == 'COAL' and zone == 'HARD COAL'", None),
    ],
)
def test_a_text_that_nearly_matches_is_named(tmp_path, condition, said):
    rules = loaded(tmp_path, DECLARED, a=one_row("lag", f"before: lag, {condition}, then: {{lag: 0}}"))
    plant = evolve(changed(PEAKER, zone="north"), fuel_type="Hard Coal")
    warnings = semrules.profile(data(plant, LINES), rules, day=DAY).warnings
    assert [one.partition(": ")[2] for one in warnings if "case or spacing" in one] == (
        [f"{said} for U."] if said else []
    )
