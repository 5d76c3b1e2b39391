"""`energy_since_previous`, and a further instruction that waits for energy.

PEAKER moves at 6 MW/min everywhere, and has a Minimum Stable Generation of 60 MW.
"""

import pytest
from attrs import evolve

import cases
import semrules
from cases import BATTERY, PEAKER, WIND, data, path
from rule_folders import faults_of, one_row, write_rules

AS_TARGET = one_row("targets", "when: target == 99, then: {set: {target: 'first(energy_since_previous, 66)'}}")


def waiting(when, further):
    return one_row("moves", f"when: {when}, then: {{follow_with: {{{further}}}}}")


@pytest.fixture
def run(tmp_path):
    def run(case, **files):
        """From 10:00 to 14:00, which must give the same as a run that resumes at 11:00 with no earlier input."""
        rules = semrules.load_rules(write_rules(tmp_path, **files))
        start, cut, end = map(cases.at, ("10:00", "11:00", "14:00"))
        whole = semrules.profile(case, rules, start=start, end=end)
        state = semrules.State.from_json(semrules.profile(case, rules, start=start, end=cut).state.to_json())
        later = {
            name: [row for row in getattr(case, name) if row.effective_time >= cut]
            for name in ("instructions", "outturn")
        }
        rest = semrules.profile(evolve(case, **later), rules, start=cut, end=end, state=state)
        assert list(rest.dispatch_quantities) == [row for row in whole.dispatch_quantities if row.period_start >= cut]
        return whole

    return run


def last_level(result):
    return [row.profiled_level for row in result.decisions if not row.pseudo][-1]


def issued(result, code):
    rows = (row for row in result.decisions if row.pseudo and (row.combination_code or row.code) == code)
    return [(cases.label(row.effective_time), row.outcome) for row in rows]


def test_the_energy_counts_ramps_and_passes_over_an_ignored_instruction(run):
    case = data(PEAKER, "08:00 MWOF 60; 10:00 MWOF 120; 10:45 SYNC; 11:30 MWOF 99")
    assert last_level(run(case, a=AS_TARGET)) == (10 * 90 + 80 * 120) / 60


def test_the_energy_since_an_instruction_from_before_the_window_is_not_given(run):
    assert last_level(run(data(PEAKER, "08:00 MWOF 120; 11:30 MWOF 99"), a=AS_TARGET)) == 66


@pytest.mark.parametrize(
    ("availability", "energy"), [("09:00 30; 10:20 90", (20 * 30 + 70 * 60) / 60), ("10:20 90", 66)]
)
def test_the_energy_follows_availability_and_is_not_given_across_a_gap(run, availability, energy):
    case = data(WIND, "10:00 WIND/CURL 60; 11:30 WIND/CURL 99", availability=availability)
    assert last_level(run(case, a=AS_TARGET)) == energy


def test_the_energy_is_not_given_if_the_rules_of_the_run_before_did_not_keep_it(tmp_path):
    case = data(PEAKER, "08:00 MWOF 60; 10:00 MWOF 120; 11:30 MWOF 99")
    state = cases.run(case, "10:00 11:00").state
    rules = semrules.load_rules(write_rules(tmp_path, a=AS_TARGET))
    assert last_level(semrules.profile(case, rules, start=state.time, end=cases.at("12:00"), state=state)) == 66


def test_a_further_instruction_that_is_not_called_off_counts_the_energy_of_later_ones(run):
    """Of 12,000 MW-min, 900 + 2,400 go by 10:30, 1,500 on the way up to 180 MW, and the other 7,200 in 40 minutes."""
    row = waiting("target == 120", "code: MWOF, target: 60, after_energy: 200, unless: []")
    result = run(data(PEAKER, "08:00 MWOF 60; 10:00 MWOF 120; 10:30 MWOF 180"), a=row)
    assert path(result) == "10:00 60; 10:10 120; 10:30 120; 10:40 180; 11:20 180; 11:40 60"


@pytest.mark.parametrize(("mwh", "expected"), [(4.5, ["10:06"]), (6, ["10:12"]), (7, [])])
def test_the_energy_may_come_on_the_way_down_or_never(run, mwh, expected):
    """From 60 MW at 5 MW a minute, 6 minutes give 270 MW-min, and all 12 give 360."""
    plant = cases.changed(PEAKER, deloading_rate=[5])
    row = waiting("code == 'DESY'", f"code: MWOF, target: 60, after_energy: {mwh}")
    assert [time for time, _ in issued(run(data(plant, "08:00 MWOF 60; 10:00 DESY"), a=row), "MWOF")] == expected


def test_a_negative_energy_is_one_that_is_taken_in(run):
    row = waiting("code == 'PUMP'", "code: MWOF, target: 0, after_energy: -50")
    assert path(run(data(BATTERY, "08:00 DESY; 10:00 GOOP/PUMP"), a=row)) == "11:15 -40; 11:15 0"


def test_the_wait_takes_account_of_availability_that_the_first_run_did_not_have(run):
    """Of 6,000 MW-min, 4,200 go by 11:10, and the other 1,800 take an hour."""
    case = data(WIND, "10:00 WIND/CURL 60", availability="09:00 100; 11:10 30")
    assert issued(run(case, a=waiting("code == 'CURL'", "code: CRLO, after_energy: 100")), "CRLO") == [
        ("12:10", "profiled")
    ]


def test_the_wait_is_undone_with_the_instruction_that_arranged_it(run):
    row = waiting("code == 'SYNC'", "code: MWOF, target: 90, after_energy: 20, unless: []")
    assert issued(run(data(PEAKER, "08:00 DESY; 10:50 SYNC"), a=row), "MWOF") == [("11:15", "profiled")]
    assert issued(run(data(PEAKER, "08:00 DESY; 10:50 SYNC; 11:10 FAIL"), a=row), "MWOF") == []


@pytest.mark.parametrize(
    ("lines", "availability", "said"),
    [
        ("10:00 WIND/CURL 60", "10:20 100", "the instructed profile is not known at .*T10:00"),
        ("09:00 WIND/CURL 60", "08:00 100", "it was arranged at .*T09:00:00Z, before the window"),
    ],
)
def test_a_wait_that_cannot_be_timed_is_a_fault(run, lines, availability, said):
    with pytest.raises(semrules.InputError, match=said) as caught:
        run(data(WIND, lines, availability=availability), a=waiting("code == 'CURL'", "code: CRLO, after_energy: 100"))
    assert [(fault.file[-6:], fault.line) for fault in caught.value.faults] == [("a.yaml", 3)]


@pytest.mark.parametrize("timing", ["", ", at: time + 5, after_energy: 5"])
def test_a_further_instruction_is_timed_in_just_one_way(tmp_path, timing):
    (fault,) = faults_of(write_rules(tmp_path, a=waiting("target > 0", f"code: DESY{timing}")))
    assert "`follow_with` needs exactly one of: at, after_energy, when_zero" in fault.message
