"""What calls off a further instruction, and what it carries.

PEAKER moves at 6 MW/min everywhere. It has a Minimum Stable Generation of 60 MW, and a Minimum Off Time of an hour.
"""

import pytest

import semrules
from cases import PEAKER, at, data, path
from rule_folders import one_row, write_rules

STOPS = "20:00-1d MWOF 60; 08:00 DESY"  # at 0 MW from 08:10, so a start waits until 09:10
STOPPED = "08:00 60; 08:10 0"


def waiting(more=""):
    """A SYNC within the Minimum Off Time is put off until the end of it."""
    later = f"follow_with: {{code: SYNC, at: time + 60 - time_off, target: target{more}}}"
    row = "before: sync-without-level, match: {code: SYNC}, when: level == 0 and time_off < 60"
    return one_row("level", f"{row}, then: {{outcome: ignore, {later}}}")


@pytest.fixture
def run(tmp_path):
    def whole_and_resumed(lines, cut="09:00", head="", plant=PEAKER, **files):
        rules, case = semrules.load_rules(write_rules(tmp_path, head, **files)), data(plant, lines, fpn=0)
        start, cut, end = at("07:00"), at(cut), at("13:00")
        whole = semrules.profile(case, rules, start=start, end=end)
        state = semrules.State.from_json(semrules.profile(case, rules, start=start, end=cut).state.to_json())
        rest = semrules.profile(case, rules, start=cut, end=end, state=state)
        assert list(rest.dispatch_quantities) == [one for one in whole.dispatch_quantities if one.period_start >= cut]
        return path(whole)

    return whole_and_resumed


@pytest.mark.parametrize("time", ["08:50", "09:05"])
@pytest.mark.parametrize(("unless", "starts"), [(", unless: [DESY]", False), (", unless: [TRIP]", True), ("", True)])
def test_an_ignored_instruction_calls_it_off_only_if_it_is_named(run, time, unless, starts):
    found = run(f"{STOPS}; 08:30 SYNC; {time} DESY", a=waiting(unless))
    assert found == (f"{STOPPED}; 09:10 0; 09:20 60" if starts else STOPPED)


# A DESY arranges a start for 11:00, which an ignored MWOF calls off.
RESTART = one_row("moves", "when: \"'DESY' in code\", then: {follow_with: {code: SYNC, at: time + 180, unless: MWOF}}")
IGNORES = one_row("suitability", "when: target == 7, then: {outcome: ignore}")
KEEPS = "table: sequence\namend: [{id: failed-start, then: {keep_between: true}}]"


@pytest.mark.parametrize("keeps", [True, False])
def test_undoing_arranges_it_again_unless_what_lies_between_is_kept(run, keeps):
    found = run(
        f"{STOPS}; 09:50 SYNC; 10:05 MWOF 7; 10:20 FAIL", "10:00", a=RESTART, b=IGNORES, **{"c": KEEPS} if keeps else {}
    )
    assert found == (STOPPED if keeps else f"{STOPPED}; 11:00 0; 11:10 60")


@pytest.mark.parametrize(("fail", "starts"), [("10:55", False), ("11:05", True)])
def test_an_instruction_that_undoes_another_calls_it_off_only_by_coming_first(run, fail, starts):
    """The SYNC at 10:50 is undone. So is all since, but what was due at 11:00 is then issued again."""
    later = "follow_with: {code: MWOF, at: time + 180, target: 120, unless: FAIL}"
    row = one_row("moves", f"match: {{code: DESY}}, then: {{{later}}}")
    found = run(f"{STOPS}; 10:50 SYNC; {fail} FAIL", "10:30", a=row)
    assert found == (f"{STOPPED}; 11:00 0; 11:20 120" if starts else STOPPED)


def test_a_wait_for_energy_that_history_called_off_is_no_fault(run):
    row = one_row("moves", "when: target == 60, then: {follow_with: {code: DESY, after_energy: 500, unless: MWOF}}")
    assert run("20:00-1d MWOF 60; 21:00-1d MWOF 7; 08:00 DESY", a=row, b=IGNORES) == STOPPED


def test_it_keeps_the_ramp_up_rate_that_it_is_given(run):
    """It loads to 60 MW in 10 minutes, and then takes 30 for the next 60 MW."""
    found = run(
        f"{STOPS}; 08:30 SYNC; 08:30 MWOF 120 up=2", a=waiting(", dispatch_ramp_up_rate: dispatch_ramp_up_rate")
    )
    assert found == f"{STOPPED}; 09:10 0; 09:20 60; 09:50 120"


def test_it_has_the_ramp_down_rate_and_the_end_that_it_is_given(run):
    """It is issued at 10:00, to end 90 minutes later. A row makes those minutes its target: 30 MW down, at 1 MW/min."""
    later = "code: MWOF, at: time + 120, target: 70, dispatch_ramp_down_rate: 1, effective_until: time + 210"
    files = {
        "a": one_row("moves", f"when: target == 120, then: {{follow_with: {{{later}}}}}"),
        "b": one_row("targets", "when: given(effective_until), then: {set: {target: effective_until - time}}"),
    }
    assert run("20:00-1d MWOF 60; 08:00 MWOF 120", **files) == "08:00 60; 08:10 120; 10:00 120; 10:30 90"
