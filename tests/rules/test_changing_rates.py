"""Moves that take up new technical data, and closings at an instruction's own rates.

PEAKER moves at 6 MW/min everywhere, and has a Minimum Stable Generation of 60 MW. Areas are in MW-minutes.
"""

from datetime import timedelta

import pytest
from attrs import evolve

import semrules
from cases import DAY, PEAKER, STEAM, UNIT, WIND, at, changed, data, path, volumes
from replays import check_same, write_data
from resuming import whole_and_resumed
from rule_folders import faults_of, one_row, write_rules

RUNS = "12:00 MWOF 60"
LATEST = "table: profiling\namend: [{id: dispatchable, then: {uses_latest_rates: both}}]"


@pytest.fixture
def load(tmp_path):
    return lambda extends="npdr-draft", **files: semrules.load_rules(
        write_rules(tmp_path, "format: 2", extends, **files)
    )


def tomorrow(plant, **technical):
    """The next Trading Day starts at 23:00."""
    return [plant, evolve(changed(plant, **technical), trading_day=DAY + timedelta(1))]


def overnight(case, rules):
    """A run that stops at 23:00, and does not have the next day's data, must agree with a whole one too."""
    whole = whole_and_resumed(case, rules, "22:00", "01:00+1d")
    first = semrules.profile(evolve(case, units=case.units[:1]), rules, start=at("22:00"), end=at("23:00"))
    state = semrules.State.from_json(first.state.to_json())
    second = semrules.profile(
        evolve(case, units=case.units[1:]), rules, start=at("23:00"), end=at("01:00+1d"), state=state
    )
    assert [*first.dispatch_quantities, *second.dispatch_quantities] == list(whole.dispatch_quantities)
    assert {*first.acceptances, *second.acceptances} == set(whole.acceptances)
    assert not whole.imbalances
    return whole


def test_a_ramp_goes_on_at_the_new_days_rate_within_its_acceptance(load, tmp_path):
    """It is 60 MW above the FPN at 23:00 and 180 at 23:40. The PMWO then holds, as the MWOF closes at 6 MW/min."""
    case, rules = data(tomorrow(PEAKER, ramp_up_rate=[3]), f"{RUNS}; 22:50 MWOF 240", fpn=60), load(a=LATEST)
    result = overnight(case, rules)
    assert path(result) == "22:50 60; 23:00 120; 23:40 240"
    assert volumes(result, "23:00") == {"22:50 MWOF": 30 * 105}
    assert volumes(result, "23:30") == {"22:50 MWOF": 10 * 165 + 20 * 120, "23:40 PMWO": 20 * 60}
    folder = write_data(tmp_path / "data", case)
    assert isinstance(check_same(folder, rules, start=at("22:00"), end=at("01:00+1d")), dict)


def test_by_default_it_keeps_its_rate(load):
    case = data(tomorrow(PEAKER, ramp_up_rate=[3]), f"{RUNS}; 22:50 MWOF 240", fpn=60)
    assert path(overnight(case, load())) == "22:50 60; 23:20 240"


def test_a_closing_takes_up_the_new_rate(load):
    """The MWOF closes from 180 MW at 22:50. It is 60 above the FPN at 23:00, and then falls at 2 MW/min."""
    case = data(tomorrow(PEAKER, ramp_down_rate=[2]), f"{RUNS}; 22:30 MWOF 180", fpn=60)
    assert volumes(overnight(case, load(a=LATEST)), "23:00")["22:30 MWOF"] == 30 * 60 / 2


def test_a_dwell_that_has_begun_keeps_its_end(load):
    """STEAM reaches its dwell of 10 minutes, at 200 MW, at 22:55."""
    plant = tomorrow(STEAM, dwell_time_up=[30], ramp_up_rate=[10, 5, 2])
    result = overnight(data(plant, "12:00 MWOF 150; 22:45 MWOF 240", fpn=150), load(a=LATEST))
    assert path(result) == "22:45 150; 22:55 200; 23:05 200; 23:25 240"


def test_rounding_does_not_depend_on_data_that_is_still_to_come(load):
    """At 6 MW/min it would arrive after 20.3 minutes, so it sets out at 122 / 20. The last 61 MW take 15.25 minutes."""
    case = data(tomorrow(PEAKER, ramp_up_rate=[4]), f"{RUNS}; 22:50 MWOF 182", fpn=60)
    assert path(overnight(case, load("mod-15-18", a=LATEST))) == "22:50 60; 23:00 121; 23:15 182"


def test_data_that_follows_the_outturn_counts_too(load):
    slow = one_row("unit-data", "when: outturn.rating_flag == 'secondary', then: {set: {ramp_up_rate_1: 2}}")
    fuels = [("00:00", "primary"), ("09:35", "secondary"), ("10:05", "primary")]
    outturn = [
        semrules.Outturn(UNIT, at(time), 300, secondary_availability=300, rating_flag=fuel) for time, fuel in fuels
    ]
    case = data(PEAKER, "06:00 MWOF 60; 09:25 MWOF 240", fpn=60, outturn=outturn)
    assert path(whole_and_resumed(case, load(a=LATEST, b=slow))) == "09:25 60; 09:35 120; 10:05 180; 10:15 240"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ("units", "22:50 60; 23:00 120; 23:30 240"),
        ("outturn", "22:50 60; 22:55 90; 23:10 135; 23:27:30 240"),
        ("both", "22:50 60; 22:55 90; 23:00 105; 23:10 125; 23:38:45 240"),
    ],
)
def test_a_row_says_which_changes_count(load, tmp_path, changes, expected):
    """The rate is 6 MW/min, and 4 from 23:00. It is halved from 22:55 to 23:10."""
    half = "when: outturn.rating_flag == 'secondary', then: {set: {ramp_up_rate_N: unit.ramp_up_rate_N * 0.5}}"
    rules = load(a=LATEST.replace("both", changes), b=one_row("unit-data", half))
    fuels = [("00:00", "primary"), ("22:55", "secondary"), ("23:10", "primary")]
    outturn = [
        semrules.Outturn(UNIT, at(time), 300, secondary_availability=300, rating_flag=fuel) for time, fuel in fuels
    ]
    case = data(tomorrow(PEAKER, ramp_up_rate=[4]), f"{RUNS}; 22:50 MWOF 240", fpn=60, outturn=outturn)
    assert path(overnight(case, rules)) == expected


def test_a_row_that_applies_only_in_mid_day_is_named_by_diff_and_explain(load):
    rules = load(a=one_row("unit-data", "when: outturn.rating_flag == 'secondary', then: {set: {ramp_up_rate_1: 2}}"))
    fuels = [("00:00", "primary"), ("09:00", "secondary"), ("09:20", "primary")]
    outturn = [
        semrules.Outturn(UNIT, at(time), 300, secondary_availability=300, rating_flag=fuel) for time, fuel in fuels
    ]
    case = data(PEAKER, "12:00-1d MWOF 60; 09:10 MWOF 180", fpn=60, outturn=outturn)
    assert "Every change ran on this data." in semrules.diff("npdr-draft", rules, data=case, day=DAY).to_text()
    for time, is_named in [("08:00", False), ("09:00", True), ("09:30", True)]:  # it ramps until 10:10
        assert ("unit-data/new" in semrules.explain(case, rules, unit=UNIT, at=at(time)).to_text()) == is_named


def test_a_whole_list_sets_its_numbered_columns(load):
    """The first row makes the first rate 3 MW/min, and the second takes 1 from that."""
    rows = """table: unit-data
rows:
  - {id: a, says: Halved., cites: x, then: {set: {ramp_up_rate_N: unit.ramp_up_rate_N * 0.5}}}
  - {id: b, says: Less one., cites: x, then: {set: {ramp_up_rate_1: unit.ramp_up_rate_1 - 1}}}"""
    result = semrules.profile(data(PEAKER, "12:00-1d MWOF 60; 09:00 MWOF 120", fpn=60), load(a=rows), day=DAY)
    assert path(result) == "09:00 60; 09:30 120"


def test_it_is_refused_for_a_unit_that_steps(tmp_path):
    (fault,) = faults_of(write_rules(tmp_path, a=LATEST.replace("dispatchable", "under-limits")))
    assert fault.message == "`uses_latest_rates` can have no effect"


def as_instructed(row):
    return f"table: acceptances\namend: [{{id: {row}, then: {{closes_as_instructed: true}}}}]"


@pytest.mark.parametrize(("files", "area"), [({}, 0), ({"a": as_instructed("mwof")}, 20 * 40 / 2)])
def test_step_2_can_use_the_dispatch_ramp_rate(load, files, area):
    """From 120 MW at 09:20 it closes by 09:30 at the unit's own rate. At 2 MW/min it is then 40 above the FPN."""
    result = whole_and_resumed(data(PEAKER, "06:00 MWOF 60; 09:10 MWOF 120 down=2", fpn=60), load(**files))
    assert (volumes(result, "09:30").get("09:10 MWOF", 0), result.imbalances) == (area, ())


RAMPING_WIND = "table: profiling\namend: [{id: under-limits, then: {motion: trajectories}}]"


def release_ramp(match):
    return f"""
    table: trajectories
    rows:
      - {{id: a, says: A., cites: A, after: below-zero, match: {match},
         then: {{rates: [unit.registered_capacity / 22]}}}}
      - {{id: b, says: B., cites: B, after: a, when: unit.weather_driven, then: {{step: true}}}}
    """


def test_a_lag_into_the_next_day_does_not_change_a_limits_rate(load):
    """The CURL holds the unit. The LOCL's acceptance rises from 40 MW at 23:03 by 1 MW/min, so by 27 MW at 23:30."""
    rates = one_row("trajectories", "after: below-zero, match: {direction: up}, then: {rates: unit.ramp_up_rate_N}")
    falls = one_row("trajectories", "after: below-zero, match: {direction: down}, then: {step: true}")
    lag = one_row("lag", "before: lag, match: {target: 80}, then: {lag: 7}")
    rules = load(a=RAMPING_WIND, b=rates + falls.splitlines()[-1].replace("new", "falls"), c=lag)
    lines = "22:10 WIND/LOCL 40; 22:20 WIND/CURL 20; 22:56 WIND/LOCL 80"
    case = data(tomorrow(changed(WIND, ramp_up_rate=[1]), ramp_up_rate=[5]), lines, availability=80)
    result = whole_and_resumed(case, rules, "22:00", "00:00+1d")
    assert volumes(result, "23:30")["22:10 LOCL"] == -13 * 13 / 2


def test_a_limit_closes_with_the_labels_of_its_release(load):
    """It rises from 30 MW at 09:25 by 5 MW/min, and so is 25 under availability at 09:30."""
    label = one_row("moves", "match: {code: CRLO}, then: {add_label: slow}")
    rules = load(a=RAMPING_WIND, b=release_ramp("{labels: slow}"), c=label, d=as_instructed("limit"))
    result = whole_and_resumed(data(WIND, "06:00 WIND/CURL 30; 09:25 WIND/CRLO", availability=80), rules)
    assert (volumes(result, "09:30"), result.imbalances) == ({"06:00 CURL": -5 * 25 / 2}, ())


def test_a_ramp_that_only_the_unit_makes_is_not_blamed_on_a_lower_limit(load):
    """The CURL's acceptance steps to the LOCL, the only open limit, while the unit takes 3 minutes over the 15 MW."""
    case = data(WIND, "08:00 WIND/LOCL 60; 08:30 WIND/CURL 45; 09:00 WIND/CRLO", availability=80)
    (row,) = whole_and_resumed(case, load(a=RAMPING_WIND, b=release_ramp("{code: CRLO}"))).imbalances
    assert (row.difference_mwh, row.rule) == (3 * 15 / 2 / 60, None)


def test_data_that_sets_another_units_rate_is_still_known_to_be_read(load):
    """The tolerances read PEAKER's Registered Capacity."""
    rows = release_ramp("{code: CRLO}, when: unit.weather_driven")
    result = semrules.profile(data(PEAKER, RUNS, fpn=60), load(a=RAMPING_WIND, b=rows), day=DAY)
    assert not any("registered_capacity" in warning for warning in result.warnings)
