"""What calls off a further instruction, and what it carries.

PEAKER moves at 6 MW/min everywhere. It has a Minimum Stable Generation of 60 MW, and a Minimum Off Time of an hour.
"""

import pytest

import semrules
from cases import PEAKER, STEAM, at, data, path
from resuming import whole_and_resumed
from rule_folders import one_row, write_rules

STOPS = "20:00-1d MWOF 60; 08:00 DESY"  # at 0 MW from 08:10, so a start waits until 09:10
STOPPED = "08:00 60; 08:10 0"
NEVER_STARTS = "13:00 0"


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


def estimates(tmp_path, lines, start, head="", **files):
    rules = semrules.load_rules(write_rules(tmp_path, head, **files))
    result = semrules.profile(data(PEAKER, lines, fpn=0), rules, start=at(start), end=at("13:00"))
    return [warning for warning in result.warnings if "Start the window earlier, or resume" in warning]


@pytest.mark.parametrize(
    ("lines", "warns"),
    [(f"{STOPS}; 08:30 SYNC", False), ("08:00 DESY; 08:30 SYNC", True), ("08:00 DESY; 08:30 SYNC; 08:40 DESY", False)],
)
def test_one_that_history_times_by_an_estimate_is_warned_of(tmp_path, lines, warns):
    """With no level before the DESY, it is not known when the unit stopped."""
    found = estimates(tmp_path, lines, "09:00", a=waiting(", unless: DESY"))
    assert ["level/new" in one and "08:30" in one for one in found] == [True] * warns


@pytest.mark.parametrize(("value", "warns"), [("time_on", True), ("target", False)])
def test_an_estimate_is_followed_through_memory(tmp_path, value, warns):
    files = {
        "a": one_row("suitability", f"when: target == 120, then: {{remember: {{wait: {value}}}}}"),
        "b": one_row("moves", "when: target == 120, then: {follow_with: {code: DESY, at: time + memory.wait}}"),
    }
    found = estimates(tmp_path, "06:00 MWOF 60; 08:00 MWOF 120", "09:00", "memory: {wait: {type: number}}", **files)
    assert ["suitability/new" in one for one in found] == [True] * warns


def fails_within(level):
    return f"table: sequence\namend: [{{id: failed-start, look_back: {{from_level: {level}, within: 15}}}}]"


@pytest.mark.parametrize(
    ("level", "last", "late"),
    [
        ("unit.minimum_stable_generation", "10:15", "10:16"),
        (90, "10:20", "10:21"),
        (0, "10:05", "10:06"),
        (999, "10:25", "10:26"),
    ],
)
def test_a_look_back_can_count_from_when_a_level_is_reached(run, level, last, late):
    """From 09:50, the unit is at 60 MW at 10:00, at 90 at 10:05, and at its target of 120 at 10:10."""
    lines = "20:00-1d DESY; 09:50 SYNC; 09:50 MWOF 120"
    assert run(f"{lines}; {last} FAIL", "10:00", a=fails_within(level)) == NEVER_STARTS
    assert run(f"{lines}; {late} FAIL", "10:00", a=fails_within(level)) == "09:50 0; 10:10 120"


@pytest.mark.parametrize(("earlier", "warns"), [("20:00-1d DESY; ", False), ("", True)])
def test_a_reach_that_history_cuts_short_is_warned_of(tmp_path, earlier, warns):
    found = estimates(tmp_path, f"{earlier}09:50 SYNC; 10:10 FAIL", "10:00", a=fails_within(60))
    assert ["sequence/failed-start" in one for one in found] == [True] * warns


def test_a_level_is_reached_after_the_soaks_below_it_and_before_the_one_at_it(run):
    """From a block load of 10 MW: 20 minutes to 30 MW, a soak of 20, 15 to 60 MW, and 10 to 100 MW, at 10:05."""
    lines, options = "20:00-3d DESY; 09:00 SYNC; 09:00 MWOF 200", {"plant": STEAM, "a": fails_within(100)}
    assert run(f"{lines}; 10:20 FAIL", "10:00", **options) == NEVER_STARTS
    assert "10:05 100; 10:20 100" in run(f"{lines}; 10:21 FAIL", "10:00", **options)


@pytest.mark.parametrize(
    ("earlier", "warns"),
    [("", True), ("23:00-1d MWOF 120; ", True), ("12:00-1d DESY; 23:00-1d SYNC; ", False)],
)
def test_a_time_on_that_is_only_the_least_it_can_be_is_warned_of(tmp_path, earlier, warns):
    row = one_row("sequence", "match: {code: DESY}, when: time_on < 240, then: {outcome: ignore}")
    rules = semrules.load_rules(write_rules(tmp_path, a=row))
    result = semrules.profile(data(PEAKER, f"{earlier}01:00 DESY", fpn=120), rules, start=at("00:00"), end=at("02:00"))
    assert ["sequence/new" in one for one in result.warnings if "reads time_on" in one] == [True] * warns


def test_one_that_is_the_last_of_a_run_can_be_undone_from_after_it(tmp_path):
    """The SYNC is issued at 09:10, and the FAIL comes within the hour."""
    case, rules = data(PEAKER, f"{STOPS}; 08:30 SYNC; 10:05 FAIL", fpn=0), write_rules(tmp_path, a=waiting())
    assert path(semrules.profile(case, semrules.load_rules(rules), start=at("07:00"), end=at("10:00"))) == STOPPED


def watching(tmp_path, curve, code="TRIP"):
    row = one_row("moves", f"match: {{code: MWOF}}, then: {{follow_with: {{code: {code}, when_zero: '{curve}'}}}}")
    return semrules.load_rules(write_rules(tmp_path, "format: 2", a=row))


@pytest.mark.parametrize(
    ("curve", "more", "time"),
    [
        ("availability", "", "10:00"),
        ("availability - target", "", "09:10"),
        ("availability - target", "; 08:00 MWOF 60", "10:00"),  # which calls the first off, and arranges its own
        ("fpn - 30", "", "08:45"),  # on the way from 120 MW at 08:00 to 0 MW at 09:00
    ],
)
def test_it_can_wait_for_a_curve_to_come_to_zero(tmp_path, curve, more, time):
    fpn, availability = "00:00-1d 120; 08:00 120; 09:00 0; 14:00 0", "00:00-1d 300; 09:10 100; 10:00 0; 10:40 300"
    case, rules = (
        data(PEAKER, f"20:00-1d MWOF 120{more}", fpn=fpn, availability=availability),
        watching(tmp_path, curve),
    )
    assert path(whole_and_resumed(case, rules)).endswith(f"{time} {60 if more else 120}; {time} 0")
    from_history = semrules.profile(case, rules, start=at("11:00"), end=at("12:00"))
    assert [row.quantity_mwh for row in from_history.dispatch_quantities] == [0, 0]


def test_it_lapses_with_a_warning_under_rules_that_have_no_such_curve(tmp_path):
    case = data(PEAKER, "20:00 MWOF 120", fpn=0, availability="00:00-1d 300; 01:00+1d 0")
    calendar = {at("00:00").date(): watching(tmp_path, "availability"), at("00:00+1d").date(): semrules.load_rules()}
    result = semrules.profile(case, calendar, start=at("19:00"), end=at("02:00+1d"))
    assert result.dispatch_quantities[-1].quantity_mwh == 60
    assert any("TRIP was waiting" in warning for warning in result.warnings)


@pytest.mark.parametrize("instructed", ["20:00-1d", "07:30"])
def test_a_gap_in_that_curve_is_a_fault_unless_the_rule_fills_it(tmp_path, instructed):
    case = data(PEAKER, f"{instructed} MWOF 120", fpn=0, availability="09:00 300; 10:00 0")
    with pytest.raises(
        semrules.InputError, match=f"cannot time the TRIP, since its curve is not known at .*{instructed[:5]}"
    ):
        whole_and_resumed(case, watching(tmp_path, "availability"))
    assert path(whole_and_resumed(case, watching(tmp_path, "first(availability, 1)"))).endswith("10:00 120; 10:00 0")
