"""Curves that period rows measure, outturn values as curves, warmth as a fact, and outputs that have no column."""

import json
from pathlib import Path

import pytest
from attrs import evolve

import semrules
from cases import DAY, PEAKER, UNIT, WIND, at, data, period
from replays import write_data
from rule_folders import NAMED, faults_of, one_row, write_rules
from semrules import Outturn, State

PROPOSAL = Path(__file__).parents[2] / "fixtures/proposals/within-the-period"
# From 60 MW at 10:00 to 120 MW at 10:10. The FPN falls from 150 to 90 MW over the period, and so meets it at 10:15.
RISING = data(
    PEAKER,
    "20:00-1d MWOF 60; 10:00 MWOF 120",
    fpn="00:00 150; 10:00 150; 10:30 90; 23:00 90",
    availability="00:00 300; 10:20 100",
    outturn=[Outturn(UNIT, at("10:06"), outturn_minimum_output=30)],
)
NUMBER = "{unit: MWh, adds_up: false}"


def measuring(path, head="", **formulas):
    outputs = ", ".join(f"{name}: {NUMBER}" for name in formulas)
    row = one_row("periods", f"then: {{set: {json.dumps(formulas)}}}")
    return write_rules(path, f"format: 2\noutputs: {{{outputs}}}\n{head}", a=row)


def profiled(case, folder, start="10:00", end="10:30", **options):
    return semrules.profile(case, semrules.load_rules(folder), start=at(start), end=at(end), **options)


def test_any_curve_can_be_measured(tmp_path):
    worked = {
        "energy(instructed)": (10 * 90 + 20 * 120) / 60,
        "energy(instructed, period_start + 5, period_end - 15)": (5 * 105 + 5 * 120) / 60,
        "energy(instructed, period_end, period_end)": 0,
        "energy(max(instructed - baseline, 0))": 15 * 30 / 2 / 60,
        "energy(min(instructed, availability))": (10 * 90 + 10 * 120 + 10 * 100) / 60,
        "energy(outturn_minimum_output, period_start + 6, period_end)": 24 * 30 / 60,
        "energy(first(outturn_minimum_output, 10))": (6 * 10 + 24 * 30) / 60,
        "first(energy(meter), 7)": 7,
        "(level_at(instructed, period_start) + level_at(instructed, period_end)) / 2 * period_hours": 45,
        "level_at(instructed - fpn, period_start + 5)": 90 - 140,
        "level_at(availability, period_start + 20)": 100,  # after the step
        "level_at(outturn_minimum_output, period_start + 6)": 30,
        "first(level_at(meter, period_end), 7)": 7,
        "minutes_below(instructed, 90)": 5,
        "minutes_below(instructed, 120)": 10,
        "minutes_above(instructed, 120)": 0,
        "minutes_above(instructed, fpn)": 15,
        "minutes_above(instructed, availability, period_start, period_start + 24)": 4,
        "energy(fpn, period_start, period_start + minutes_below(instructed, 120))": 10 * 140 / 60,
    }
    names = {f"x{index}": formula for index, formula in enumerate(worked)}
    (row,) = profiled(RISING, measuring(tmp_path, **names)).dispatch_quantities
    assert {formula: row.outputs[name] for name, formula in names.items()} == pytest.approx(worked, abs=1e-6)
    assert row.note is None


@pytest.mark.parametrize(
    ("formula", "note"),
    [
        ("energy(instructed - meter)", "no_meter"),
        ("level_at(outturn_minimum_output, period_start)", "no_outturn_minimum_output"),
        ("level_at(instructed, period_end + 1)", "no_times_within_the_period"),
        ("minutes_below(instructed, outturn_minimum_output)", "no_outturn_minimum_output"),  # known from 10:06 alone
        ("minutes_above(instructed, unit.export_limit)", "no_export_limit"),
        ("energy(instructed, period_start - 1, period_end)", "no_times_within_the_period"),
        ("energy(instructed, period_end, period_start)", "no_times_within_the_period"),
    ],
)
def test_what_cannot_be_measured_is_unknown(tmp_path, formula, note):
    folder = measuring(tmp_path, "unit_data: {export_limit: {type: number}}", x=formula)
    (row,) = profiled(RISING, folder).dispatch_quantities
    assert (row.x, row.note) == (None, note)


def test_a_step_at_a_boundary_belongs_to_the_later_period(tmp_path):
    folder = measuring(tmp_path, opens="level_at(instructed, period_start)", ends="level_at(instructed, period_end)")
    result = profiled(data(WIND, "10:30 WIND/CURL 30", availability=80), folder, end="11:00")
    assert [(row.opens, row.ends) for row in result.dispatch_quantities] == [(80, 80), (30, 30)]


def test_a_gap_in_a_condition_empties_a_standard_column_and_the_run_goes_on(tmp_path):
    row = one_row("periods", "when: 'minutes_below(meter, 0) > 15', then: {set: {quantity_mwh: 0}}")
    (found,) = profiled(RISING, write_rules(tmp_path, a=row)).dispatch_quantities
    assert (found.quantity_mwh, found.note) == (None, "no_meter")


def test_a_condition_that_names_no_curve_is_still_asked_of_each_period(tmp_path):
    row = one_row("periods", "when: energy(100) < 60, then: {note: short}")
    result = profiled(RISING, write_rules(tmp_path, a=row), end="11:00")
    assert [row.note for row in result.dispatch_quantities] == ["short", "short"]


def test_a_value_inside_a_measurement_leaves_those_outside_it_alone(tmp_path):
    """A flat 130 MW is 65 MWh, and the Dispatch Quantity is 55."""
    row = one_row("periods", "when: energy(130 if highest_level > 0 else 0) > quantity_mwh, then: {note: a}")
    assert period(profiled(RISING, write_rules(tmp_path, a=row)), "10:00").note == "a"


def test_a_declared_input_is_measured_reading_by_reading(tmp_path):
    head = "inputs: {cap: {per: period, type: number, unit: MW}}"
    readings = [
        semrules.Reading("cap", mw, period_start=at(start), end_time=at(end))
        for start, end, mw in [("10:00", "10:10", 200), ("10:10", "10:20", 200), ("10:20", "10:30", 50)]
    ]
    folder = measuring(tmp_path, head, over="minutes_above(instructed, cap)", average="cap")
    (row,) = profiled(evolve(RISING, readings=readings), folder).dispatch_quantities
    assert (row.over, row.average) == (10, 150)


def test_an_acceptance_measures_from_its_own_time(tmp_path):
    head = "format: 2\noutputs: {since: {per: acceptance, unit: MWh, adds_up: false}}"
    row = one_row("acceptance-outputs", "then: {set: {since: 'energy(instructed, time, period_end)'}}")
    result = profiled(data(PEAKER, "20:00-1d MWOF 60; 10:00 MWOF 120", fpn=60), write_rules(tmp_path, head, a=row))
    assert {row.code: row.since for row in result.acceptances} == {"MWOF": 55, "PMWO": 40}


@pytest.mark.parametrize(
    ("table", "formula", "words"),
    [
        ("sequence", "energy(level)", "there is no period here"),
        ("periods", "energy(instructed, period_start)", "energy is given 2 values"),
        ("periods", "minutes_below(instructed)", "minutes_below is given 1 values"),
        ("periods", "energy(unit.storage)", "where a curve is needed"),
        ("sequence", "level_at(fpn, time)", "there is no period here"),
        ("periods", "level_at(instructed)", "level_at is given 1 values"),
        ("periods", "instructed", "where a number is needed"),
    ],
)
def test_a_measurement_that_makes_no_sense_is_refused(tmp_path, table, formula, words):
    (fault,) = faults_of(write_rules(tmp_path, a=one_row(table, f"when: '{formula} > 0', then: {{warn: true}}")))
    assert words in fault.message and fault.line == 3


def test_explain_gives_each_measurement_and_each_step_in_the_working(tmp_path, invoke):
    head = f"format: 2\noutputs: {{low: {{unit: minutes, adds_up: true, in_results: false}}, x: {NUMBER}}}"
    row = one_row(
        "periods",
        "then: {set: {low: 'minutes_below(instructed, 90)', x: energy(fpn) * low, quantity_mwh: energy(90) + 1}}",
    )
    folder, files = write_rules(tmp_path / "p", head, a=row), write_data(tmp_path / "data", RISING)
    shown = invoke("explain", files, "--unit", UNIT, "--at", f"{DAY}T10:00Z", "--rules", folder)
    words = " ".join(shown.out.split())
    assert "minutes_below(instructed, 90)" in words and "with energy(fpn) = 60, low = 5" in words
    assert "replaced by energy(90) + 1, with energy(90) = 45, which is 46 MWh" in words


def test_a_step_in_the_working_is_no_column_and_no_difference(tmp_path):
    head = """
        format: 2
        outputs:
          rose: {type: flag, in_results: false}
          offered: {per: acceptance, unit: MWh, adds_up: true, in_results: false}
    """
    periods = f"""
        table: periods
        rows:
          - {{id: a, {NAMED}, then: {{set: {{rose: "'MWOF' in codes_in_period"}}}}}}
          - {{id: b, {NAMED}, when: has_previous_period and previous_period.rose,
             then: {{set: {{quantity_mwh: sum(offered)}}}}}}
    """
    bands = one_row("acceptance-outputs", "then: {set: {offered: offer_mwh}}")
    folder = write_rules(tmp_path, head, a=periods, b=bands)
    case = data(PEAKER, "20:00-1d MWOF 60; 10:00 MWOF 120", fpn=60)
    first = profiled(case, folder)
    rest = profiled(case, folder, "10:30", "11:00", state=State.from_json(first.state.to_json()))
    assert period(rest, "10:30").quantity_mwh == 30  # 60 MW above the FPN
    assert [dict(row.outputs) for row in (*rest.dispatch_quantities, *rest.acceptances[:1])] == [{}, {}]
    assert semrules.diff("npdr-draft", folder, case, day=DAY).impact.differing_units == [UNIT]
    steady = data(PEAKER, "20:00-1d MWOF 120", fpn=60)
    assert semrules.diff("npdr-draft", folder, steady, day=DAY).impact.differing_units == []


def test_a_standard_column_stays_in_the_results(tmp_path):
    (fault,) = faults_of(write_rules(tmp_path, "format: 2\noutputs: {mode: {type: text, in_results: false}}"))
    assert "cannot be changed in this way" in fault.message


def test_lint_names_a_step_that_no_row_reads(tmp_path):
    head, row = "format: 2\noutputs: {x: {type: flag, in_results: false}}", "then: {set: {x: true}}"
    assert (
        "no row uses the output 'x'" in semrules.lint(write_rules(tmp_path, head, a=one_row("periods", row))).to_text()
    )


def test_a_scenario_cannot_expect_a_step_in_the_working(tmp_path, invoke):
    file = tmp_path / "a.scenario.yaml"
    expect = "{quantities: {10:00: {minutes_charging: 0}}}"
    file.write_text(f"title: A\nworking: None\nrules: {PROPOSAL}\nunit: battery\nfpn: 0\nexpect: {expect}\n")
    result = invoke("test", file)
    assert result.status and "only a step in the working" in result.out + result.err


def test_any_change_of_outturn_data_is_a_trigger(tmp_path):
    """A value is first given at 10:10 and repeated at 10:20. Another is given at 10:40, and lapses at 11:00."""
    outturn = [
        *(Outturn(UNIT, at(time), outturn_minimum_stable_generation=70) for time in ("10:10", "10:20")),
        Outturn(UNIT, at("10:40"), outturn_minimum_output=5, end_time=at("11:00")),
    ]
    case = data(PEAKER, "20:00-1d MWOF 120", fpn=60, availability=300, outturn=outturn)
    folder = write_rules(tmp_path, a=one_row("pseudo", "match: {trigger: new_outturn}, then: {create: PCOD, hold: 0}"))
    first = profiled(case, folder, end="11:00")
    only_saved = evolve(case, outturn=[])
    rest = profiled(only_saved, folder, "11:00", "12:00", state=State.from_json(first.state.to_json()))
    for runs in ([profiled(case, folder, end="12:00")], [first, rest]):
        times = [row.effective_time for run in runs for row in run.decisions if row.code == "PCOD"]
        assert times == [at("10:10"), at("10:40"), at("11:00")]
        # What a pseudo instruction holds never moves the unit.
        assert {row.quantity_mwh for run in runs for row in run.dispatch_quantities} == {60}


def test_a_missing_outturn_value_leaves_the_quantity_unknown(tmp_path):
    raised = "table: profiling\namend: [{id: dispatchable, then: {under_hold: 'max(target, outturn_minimum_output)'}}]"
    case = data(PEAKER, "20:00-1d MWOF 60", fpn=60, outturn=[Outturn(UNIT, at("10:20"), outturn_minimum_output=80)])
    rows = profiled(case, write_rules(tmp_path, a=raised), end="11:00").dispatch_quantities
    assert [(row.quantity_mwh, row.note) for row in rows] == [(None, "no_outturn_minimum_output"), (40, None)]


@pytest.mark.parametrize(
    "files", [{}, {"b": "table: profiling\namend: [{id: dispatchable, then: {under_hold: target}}]"}]
)
def test_validation_rows_see_the_warmth(tmp_path, files):
    """Nothing is known before the DESY. The starts come after 3, 1 and over 5 hours at 0 MW, whatever the goal is."""
    plant = evolve(PEAKER, technical={**PEAKER.technical, "hot_cooling_boundary": 2, "warm_cooling_boundary": 5})
    rows = "".join(
        f"  - {{id: is-{warmth}, {NAMED}, match: {{warmth: {warmth}}}, then: {{add_label: {warmth}}}}}\n"
        for warmth in ("hot", "warm", "cold")
    )
    folder = write_rules(tmp_path, a=f"table: moves\nrows:\n{rows}", **files)
    lines = "07:00 DESY 0; 10:00 SYNC 60; 15:00 TRIP; 16:00 SYNC 60; 17:00 TRIP; 22:01 SYNC 60"

    def seen(case):
        real = (row for row in profiled(case, folder, end="23:00").decisions if not row.pseudo)
        return [[word for word in ("hot", "warm", "cold") if f"moves/is-{word}" in row.rules_applied] for row in real]

    assert seen(data(plant, lines, fpn=0)) == [[], ["warm"], ["warm"], ["hot"], ["hot"], ["cold"]]
    assert seen(data(WIND, "11:00 WIND/CURL 50", availability=80)) == [[]]
