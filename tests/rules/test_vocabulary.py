"""Words of the rule language that no shipped row uses, each tried in a small proposal.

PEAKER moves at 6 MW/min everywhere, and has a Minimum Stable Generation of 60 MW.
"""

import pytest
from attrs import evolve

import cases
import semrules
from cases import PEAKER, WIND, areas, bands, data, offers, outcomes, path, volumes
from rule_folders import NAMED, faults_of, one_row, write_rules

UP = "20:00-1d MWOF 60; 10:00 MWOF 120"


@pytest.fixture
def run(tmp_path):
    def run(case, head="", **files):
        rules = semrules.load_rules(write_rules(tmp_path, head, **files))
        whole = semrules.profile(case, rules, day=cases.DAY)
        # Whatever the rules carry from one moment to the next must also survive in saved state.
        cut = cases.at("10:30")
        saved = semrules.profile(case, rules, start=whole.start, end=cut).state.to_json()
        rest = semrules.profile(case, rules, start=cut, end=whole.end, state=semrules.State.from_json(saved))
        for table in ("dispatch_quantities", "acceptances"):
            assert list(getattr(rest, table)) == [row for row in getattr(whole, table) if row.period_start >= cut]
        return whole

    return run


def test_a_target_can_be_capped_at_the_fpn_or_availability(run):
    row = one_row(
        "targets", "match: {code: MWOF}, then: {set: {target: 'min(target, availability_level, fpn_level + 30)'}}"
    )
    assert path(run(data(PEAKER, UP, fpn=60, availability=200), a=row)) == "10:00 60; 10:05 90"
    assert path(run(data(PEAKER, UP, fpn=60, availability=72), a=row)) == "10:00 60; 10:02 72"


def test_a_rule_can_depend_on_the_time_of_day(run):
    row = one_row("lag", "when: time_of_day >= hours(11), then: {lag: 5}")
    assert path(run(data(PEAKER, f"{UP}; 11:00 MWOF 60"), a=row)) == "10:00 60; 10:10 120; 11:05 120; 11:15 60"


def test_a_maximisation_can_end_by_itself_unless_something_comes_first(run):
    row = one_row("moves", "match: {code: MXON}, then: {follow_with: {code: MXOF, at: time + 40}}")
    result = run(data(PEAKER, "20:00-1d MWOF 270; 10:00 MXON", fpn=270), a=row)
    assert path(result) == "10:00 270; 10:10 330; 10:40 330; 10:50 270"
    assert [(row.pseudo, row.outcome) for row in result.decisions if row.code == "MXOF"] == [(True, "profiled")]
    assert not result.imbalances
    overtaken = run(data(PEAKER, "20:00-1d MWOF 270; 10:00 MXON; 10:35 MWOF 300"), a=row)
    assert (path(overtaken), outcomes(overtaken, "10:40 MXOF")) == ("10:00 270; 10:10 330; 10:35 330; 10:40 300", [])


def test_a_limit_can_expire(run):
    row = one_row("moves", "match: {code: CURL}, then: {follow_with: {code: CRLO, at: effective_until, unless: CURL}}")
    case = data(WIND, "10:00 WIND/CURL 40 until=10:45; 10:10 WIND/LOCL 70", fpn=100, availability=100)
    assert path(run(case, a=row)) == "10:00 100; 10:00 40; 10:45 40; 10:45 70"


def test_a_row_that_ignores_an_instruction_can_put_a_later_one_in_its_place(run):
    later = "follow_with: {code: MWOF, at: time + 30, target: 180, unless: []}"
    row = one_row("suitability", f"when: target == 240, then: {{{later}, outcome: ignore}}")
    result = run(data(PEAKER, "20:00-1d MWOF 60; 10:00 MWOF 240; 10:10 MWOF 120"), a=row)
    assert path(result) == "10:10 60; 10:20 120; 10:30 120; 10:40 180"  # at 6 MW a minute


def test_what_an_instruction_arranged_is_dropped_if_a_later_row_ignores_it(run):
    arranging = one_row(
        "suitability", "when: target == 240, then: {follow_with: {code: MWOF, at: time + 30, target: 90}}"
    )
    ignoring = one_row("targets", "when: target == 240, then: {outcome: ignore}")
    result = run(data(PEAKER, "20:00-1d MWOF 60; 10:00 MWOF 240; 12:00 MWOF 120"), a=arranging, b=ignoring)
    assert path(result) == "12:00 60; 12:10 120"


@pytest.mark.parametrize(
    ("table", "then", "said"),
    [
        ("moves", "follow_with: {code: DESY, at: 30}", "over a year in the past"),
        ("moves", "lag: issue_time", "over a year"),
    ],
)
def test_a_time_and_a_length_of_time_are_not_taken_for_each_other(run, table, then, said):
    with pytest.raises(semrules.InputError, match=said):
        run(data(PEAKER, "10:00 MWOF 240", fpn=60), a=one_row(table, f"then: {{{then}}}"))


def timing(at):
    return one_row("timing", f"when: target == 120, then: {{takes_effect_at: {at}}}") + "kind: timing"


def test_an_instruction_that_is_put_off_is_listed_once_at_its_new_time(run):
    result = run(data(PEAKER, "20:00-1d MWOF 60; 10:00 MWOF 120; 23:50 MWOF 120"), a=timing("time + 30"))
    assert path(result) == "10:30 60; 10:40 120"
    listed = [(f"{row.effective_time:%H:%M}", row.outcome) for row in result.decisions if row.code == "MWOF"]
    assert listed == [("20:00", "starts_run"), ("10:30", "profiled"), ("00:20", "after_window")]


def test_an_instruction_cannot_be_brought_forward(run):
    with pytest.raises(semrules.InputError, match="before the effective time"):
        run(data(PEAKER, "20:00-1d MWOF 60; 10:00 MWOF 120"), a=timing("time - 5"))


def test_each_rate_can_be_bounded(run):
    rates = "before: below-zero, then: {above: 0, rates: 'min(unit.ramp_up_rate_N, 2)'}"
    result = run(data(PEAKER, "20:00-1d MWOF 60; 10:00 MWOF 120"), a=one_row("trajectories", rates))
    assert path(result) == "10:00 60; 10:30 120"


@pytest.mark.parametrize(("fail", "outcome"), [("10:20", "ignored"), ("10:21", "profiled")])
def test_how_far_a_row_looks_back_can_be_remembered(tmp_path, fail, outcome):
    files = {
        "a": one_row("moves", "match: {code: SYNC}, then: {remember: {allowance: 20}}"),
        "b": "table: sequence\namend: [{id: failed-start, look_back: {within: memory.allowance}}]",
    }
    folder = write_rules(tmp_path / "p", "memory: {allowance: {type: number}}", extends="npdr-draft", **files)
    case = data(PEAKER, f"20:00-1d DESY; 10:00 SYNC; {fail} FAIL")
    result = semrules.profile(case, semrules.load_rules(folder), day=cases.DAY)
    assert outcomes(result, "10:00 SYNC") == [outcome]


def test_a_fail_can_keep_what_lies_between(run):
    changes = f"""
        table: sequence
        rows:
          - {{id: failed-start, {NAMED}, match: {{code: FAIL}}, look_back: {{to: SYNC, within: fail_window}},
             then: {{cancel_earlier: true, keep_between: true, outcome: ignore}}}}
    """
    result = run(data(PEAKER, "20:00-1d DESY; 10:00 SYNC; 10:20 MWOF 120; 10:50 FAIL"), a=changes)
    assert (path(result), outcomes(result, "10:00 SYNC")) == ("10:20 0; 10:40 120", ["ignored"])


def test_a_code_can_be_like_another_with_a_rate_of_its_own(run):
    rates = "before: below-zero, match: {code: FAST}, then: {above: 0, rates: unit.ramp_up_rate_N * 2}"
    files = {"a": one_row("codes", "code: FAST, like: MWOF"), "b": one_row("trajectories", rates)}
    result = run(data(PEAKER, "20:00-1d MWOF 60; 10:00 FAST 900", fpn=60), **files)
    # Capped at 300 as a MWOF is, and followed by a PMWO.
    assert (path(result), outcomes(result, "10:20 PMWO")) == ("10:00 60; 10:20 300", ["profiled"])
    assert not result.imbalances


def test_one_code_can_be_treated_as_another(run):
    row = one_row("suitability", "match: {code: DESY}, then: {treat_as: TRIP}")
    assert path(run(data(PEAKER, "20:00-1d MWOF 60; 10:00 DESY"), a=row)) == "10:00 60; 10:00 0"


def test_a_closing_can_have_its_own_trajectory(run):
    row = one_row("trajectories", "before: below-zero, when: closing, then: {step: true}")
    # The MWOF's ten minutes up are 300, and then it drops at once. The PMWO holds 60 MW for twenty.
    assert volumes(run(data(PEAKER, UP, fpn=60), a=row), "10:00") == {"10:00 MWOF": 300, "10:10 PMWO": 1200}


def test_a_hold_can_last_a_set_time(run):
    changes = f"""
        table: pseudo
        rows:
          - {{id: pmwo, {NAMED}, match: {{trigger: instruction, code: MWOF}},
             then: {{create: PMWO, at: arrival, hold: target, for: 5}}}}
    """
    assert volumes(run(data(PEAKER, UP, fpn=60), a=changes), "10:00") == {"10:00 MWOF": 600, "10:10 PMWO": 300}


@pytest.mark.parametrize(
    "trigger", ["match: {trigger: minute}, when: 'mod(time_of_day, 60) == 45'", "match: {trigger: new_availability}"]
)
def test_a_pseudo_instruction_can_have_other_triggers(run, trigger):
    row = one_row("pseudo", f"{trigger}, then: {{create: PISP, hold: target}}")
    result = run(data(PEAKER, UP, fpn=60, availability="00:00 300; 10:45 200"), a=row)
    # Each hold buys 15 minutes at 60 MW, less the 300 of closing that the one before it has in this period.
    assert volumes(result, "10:30") == {"10:10 PMWO": 300, "10:30 PISP": 900, "10:45 PISP": 600}


@pytest.mark.parametrize("end", ["10:30", "10:45"])
def test_a_pseudo_instruction_can_come_when_offers_lapse(run, end):
    row = one_row("pseudo", "match: {trigger: offers_lapse}, then: {create: PCOD, hold: target}")
    simple = [evolve(pair, end_time=cases.at(end)) for pair in offers("09:00", (300, 80, 10))]
    result = run(data(PEAKER, UP, fpn=60, offers=[*offers("00:00", (300, 50, 10)), *simple]), a=row)
    assert [price for _, price in bands(result, "10:30", f"{end} PCOD").values()] == [50]


def test_a_pseudo_instruction_can_renew_the_highest_hold(run):
    lines = "09:00 MWOF 20; 09:05 WIND/CURL 50; 09:10 MWOF 70; 09:15 WIND/CRLO"
    case = data(cases.MERCHANT_WIND, lines, fpn=80, availability=80)
    result = run(case, a="table: pseudo\namend: [{id: pisp, then: {hold: highest_hold}}]")
    assert sum(volumes(result, "11:00").values()) == 30 * (70 - 80)


def test_other_target_is_not_given_outside_a_release(run):
    changes = "table: acceptances\namend: [{id: mwof, then: {until: 'first(other_target, arrival)'}}]"
    assert volumes(run(data(PEAKER, UP, fpn=60), a=changes), "10:00")["10:00 MWOF"] == 600


def test_a_merge_can_take_its_rates_from_the_partner(run):
    row = one_row("merge", "pair: [MWOF, MXON], result: MWOF, level_from: MWOF, rates_from: partner")
    case = data(PEAKER, "20:00-1d MWOF 60; 10:00 MWOF 120 up=3; 10:00 MXON up=2")
    assert path(run(case, a=row)) == "10:00 60; 10:30 120"


@pytest.mark.parametrize(("priority", "level"), [("0", 30), ("-partner_issue_time", 80)])
def test_a_priority_chooses_the_partner_of_a_merge(run, priority, level):
    """The MWOF gives its level to the LOCL, or else to the CURL, which then loses to the later issue."""
    changes = f"""
        table: merge
        rows:
          - {{id: both, {NAMED}, before: mwof-with-sync, pair: [MWOF, CURL], result: CURL, level_from: MWOF,
             priority: "{priority}"}}
          - {{id: other, {NAMED}, after: both, pair: [MWOF, LOCL], result: LOCL, level_from: MWOF,
             priority: "{priority}"}}
    """
    lines = "10:00 WIND/CURL 80 issued=09:50; 10:00 WIND/LOCL 80 issued=09:55; 10:00 MWOF 30 issued=09:50"
    result = run(data(WIND, lines, availability=100), a=changes)
    assert areas(result, "10:00") == [30 * level]


def test_small_volumes_can_be_dropped(run):
    changes = f"""
        table: volumes
        rows:
          - {{id: offer, {NAMED}, match: {{side: offer}}, then: {{from: previous_profile, to: profile, at_least: 12}}}}
    """
    # The MWOF's 600 MW·min are 10 MWh, and the PMWO's 900 are 15.
    assert volumes(run(data(PEAKER, UP, fpn=60), a=changes), "10:00") == {"10:10 PMWO": 900}


def test_a_price_can_depend_on_its_band_and_on_a_flag(run):
    row = one_row("prices", "when: capping and band > 1 and offer_price > 70, then: {offer_price: 70}")
    case = data(PEAKER, UP, fpn=60, offers=offers("00:00", (90, 80, 1), (300, 95, 1)))
    result = run(case, "parameters: {capping: {value: true}}", a=row)
    assert bands(result, "10:00", "10:00 MWOF") == {1: (450, 80), 2: (150, 70)}


def test_a_merge_can_have_a_condition(run):
    changes = f"""
        table: merge
        rows:
          - {{id: mwof-with-sync, {NAMED}, pair: [MWOF, SYNC], result: SYNC, level_from: MWOF,
             when: issue_time == partner_issue_time}}
    """
    result = run(data(PEAKER, "20:00-1d DESY; 10:00 MWOF 120 issued=09:50; 10:00 SYNC"), a=changes)
    assert (path(result), outcomes(result, "10:00 MWOF")) == ("10:00 0; 10:10 60", ["superseded"])


def test_the_measured_profile_can_be_capped_and_is_unknown_without_the_cap(run):
    changes = f"""
        table: profiling
        rows:
          - {{id: dispatchable, {NAMED}, then: {{model: trajectories, quantity_from: 'min(instructed, availability)'}}}}
    """
    result = run(data(PEAKER, UP, availability="10:00 90"), a=changes)
    assert areas(result, "09:30 10:00") == [None, 5 * 75 + 25 * 90]
    assert cases.period(result, "09:30").note == "no_availability"


def test_an_instruction_with_no_acceptance_row_is_warned_of(run):
    result = run(data(PEAKER, "20:00-1d MWOF 60; 10:00 STOP 0", fpn=60), a=one_row("codes", "code: STOP"))
    assert any("takes a STOP" in warning for warning in result.warnings)


def test_a_move_that_the_unit_cannot_make_blames_the_rule(run):
    row = one_row("moves", "match: {code: CURL}, then: {move: {by: line, rate: 5}}")
    with pytest.raises(semrules.InputError, match=r"a\.yaml:3: .*the unit moves in steps"):
        run(data(WIND, "10:00 WIND/CURL 40"), a=row)


def test_a_negative_lag_is_refused_where_it_is_written(tmp_path):
    (fault,) = faults_of(write_rules(tmp_path, "parameters: {lag_time: -5}"))
    assert (fault.line, fault.hint) == (3, "It cannot be negative.")
