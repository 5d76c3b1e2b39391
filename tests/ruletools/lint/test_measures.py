"""Lint reports hours used as minutes and MW added to MWh, and says nothing where a unit is not known."""

import pytest

import semrules
from rule_folders import one_row, write_rules
from semrules import _technical as technical
from semrules._measures import measure_of
from semrules._ruletools.lint.measures import measure_findings

HEAD = """
    format: 2
    parameters:
      per_hour: {value: 60, unit: minutes per hour}
      notice: {value: 2, unit: h}
      slope: {value: 120, unit: MW an hour}
      mystery: {value: 3}
      odd: {value: 3, unit: furlongs}
    unit_data: {warm_up: {type: number, unit: hours}}
    memory: {stored: {type: number, unit: MWh}}
    inputs: {spot: {per: period, type: number, unit: €/MWh}}
    outputs:
      worth: {unit: EUR, adds_up: true}
"""


def lag(expression):
    return "sequence", f"then: {{lag: '{expression}'}}"


def when(expression):
    return "sequence", f"when: '{expression}', then: {{outcome: ignore}}"


def output(name, expression):
    return "periods", f"then: {{set: {{{name}: '{expression}'}}}}"


WRONG = [
    (lag("issue_time"), "is a time, but `lag` must be a length of time", "issue_time - time"),
    (
        ("sequence", "then: {follow_with: {code: DESY, at: hours(notice)}}"),
        "`at` must be a time",
        "time + hours(notice)",
    ),
    (("sequence", "then: {set: {effective_until: issue_time - time}}"), "must be a time", "Add it to a time"),
    (lag("unit.minimum_on_time"), "in hours, but `lag` must be in minutes", "hours(unit.minimum_on_time)"),
    (lag("2 * notice + 1"), "is in hours", "multiply by 60"),
    (lag("max(unit.warm_up, 1)"), "is in hours", "multiply by 60"),
    (lag("0 if unit.storage else -parameters.notice"), "is in hours", "multiply by 60"),
    (lag("target / slope"), "is in hours", "multiply by 60"),
    (lag("lag_time * 60"), "is in seconds", "Divide by 60"),
    (lag("hours(fail_window)"), "fail_window is in minutes", "Leave out hours"),
    (lag("target"), "is in MW", "Correct the expression"),
    (when("level > 0 and not time_on < unit.minimum_on_time"), "time_on is in minutes, but", "hours(unit.minimum_on"),
    (when("time < previous_time + unit.minimum_off_time"), "minimum_off_time is in hours", "multiply by 60"),
    (when("slope > unit.ramp_up_rate_1"), "slope is in MW/h", "write unit.ramp_up_rate_1 * 60"),
    (("sequence", "look_back: {to: SYNC, within: notice}, then: {outcome: ignore}"), "`within`", "hours(notice)"),
    (("sequence", "then: {remember: {stored: level * time_on}}"), "in MW-minutes", "(level * time_on) / 60"),
    (("sequence", "then: {set: {target: memory.stored}}"), "`target` must be in MW", "Divide memory.stored by"),
    (("trajectories", "then: {rates: [slope, 5]}"), "`rates` must be in MW/min", "Divide by 60"),
    (("acceptances", "then: {split: [{as: MWOF, target: arrival}]}"), "must be in MW", "Correct"),
    (("unit-data", "then: {set: {minimum_on_time: unit.soak_time_hot_1}}"), "must be in hours", "Divide by 60"),
    (("volumes", "then: {from: fpn, to: 'min(profile, unit.warm_up)'}"), "profile is in MW", "Correct"),
    (output("quantity_mwh", "quantity_mwh + lowest_level"), "lowest_level is in MW", "Multiply lowest_level by"),
    (output("worth", "spot * highest_level"), "is in money/h, but `worth` must be in money", "time in hours"),
    (output("quantity_mwh", "minutes_below(instructed, 0)"), "is in minutes", "Correct"),
    (output("quantity_mwh", "energy(fpn) + lowest_level"), "energy(fpn) is in MWh", "Multiply lowest_level by"),
    (
        ("periods", "when: 'minutes_above(instructed, fpn_mwh) > 5', then: {warn: true}"),
        "fpn_mwh is in MWh",
        "Multiply instructed by",
    ),
    (output("quantity_mwh", "energy(instructed, period_start, 10)"), "`to` must be a time", "Add it to a time"),
    (output("worth", "sum(offer_mwh)"), "is in MWh", "Correct"),
    (output("worth", "sum(offer_price * (bid_mwh - lowest_level))"), "bid_mwh is in MWh", "Multiply lowest_level"),
]
RIGHT = [
    output("worth", "spot * energy(instructed - fpn, period_start + minutes_below(fpn, 5), period_end)"),
    *map(lag, ("hours(notice)", "notice * 60", "60 * notice / 2", "notice * per_hour", "notice * 30", "hours(2)")),
    *map(lag, ("notice * 60 * 0.1", "notice * mystery", "odd", "target / 5", "target / unit.ramp_up_rate_1", "60")),
    lag("notice * (60 if unit.storage else 30)"),
    *map(when, ("time_on / 60 < notice", "time_on / per_hour < notice", "time_on > 2 * 60", "mod(time, 60) == 0")),
    *map(when, ("target > level + 5 * dispatch_ramp_up_rate", "target > level * 60 / 100", "notice > odd")),
    output("quantity_mwh", "lowest_level * 0.5"),
    output("quantity_mwh", "lowest_level * time_on / 60 + highest_level * period_hours"),
    output("worth", "spot * metered_mwh + sum(offer_price * offer_mwh)"),
]


@pytest.mark.parametrize(("case", "message", "hint"), WRONG, ids=[case[1] for case, _, _ in WRONG])
def test_a_mixture_is_reported_once_with_what_to_write(tmp_path, case, message, hint):
    rules = semrules.load_rules(write_rules(tmp_path, HEAD, change=one_row(*case)))
    (finding,) = measure_findings(rules._compiled)
    assert (finding.fault.file, finding.fault.line) == (str(tmp_path / "change.yaml"), 3)
    assert message in finding.fault.message
    assert hint in finding.fault.hint


def test_conversions_bare_numbers_and_unknown_units_pass(tmp_path):
    files = {}
    for number, (table, row) in enumerate(RIGHT):
        line = one_row(table, row).splitlines()[-1].replace("id: new", f"id: new-{number}")
        files[table] = files.get(table, f"table: {table}\nrows:") + f"\n{line}"
    rules = semrules.load_rules(write_rules(tmp_path, HEAD, **files))
    assert [str(finding.fault) for finding in measure_findings(rules._compiled)] == []


def test_a_mixture_fails_lint(tmp_path):
    report = semrules.lint(write_rules(tmp_path, change=one_row(*lag("unit.minimum_on_time"))))
    assert [finding.severity for finding in report.findings if finding.check == "units"] == ["fault"]


@pytest.mark.parametrize(("name", "words"), [("fail_window", "`within` must be"), ("settlement_period", "always read")])
def test_an_inherited_parameter_cannot_be_given_in_hours(tmp_path, name, words):
    rules = semrules.load_rules(write_rules(tmp_path, f"parameters: {{{name}: {{value: 1, unit: hours}}}}"))
    assert any(words in finding.fault.message for finding in measure_findings(rules._compiled))


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("maximum_down_time", "hours"),
        ("warm_cooling_boundary", "hours"),
        ("soak_time_cold_2", "minutes"),
        ("dwell_time_down", "minutes"),
        ("dwell_time_up_trigger_point_1", "MW"),
        ("deloading_rate_1", "MW a minute"),
        ("end_point_of_start_up_period", "MW"),
    ],
)
def test_technical_data_has_the_units_that_the_manual_gives(name, unit):
    assert measure_of(technical.unit_of(name)) == measure_of(unit) is not None
