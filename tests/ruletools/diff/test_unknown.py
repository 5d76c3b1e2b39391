"""Outputs that cannot be worked out, for the unit that diff_example.py describes."""

import pytest

from diff_example import TABLES
from rule_folders import one_row

WITH_FREQUENCY = {
    "frequency": "period_start,nominal_frequency,average_frequency\n2024-01-15T09:00Z,50,50\n2024-01-15T09:30Z,50,50",
    "units": TABLES["units"].replace("\n", ",engineering_tolerance,registered_capacity\n") + ",0.01,300",
}
DOUBLED = one_row(
    "periods", "when: given(engineering_limit_mw), then: {set: {engineering_limit_mw: 2 * engineering_limit_mw}}"
)
COMMAND = ("diff", "npdr-draft", "p", "--data", "data", "--day", "2024-01-15")


def opening(text):
    return " ".join(text.split())


def test_a_parameter_that_is_not_given_is_named_as_the_cause(proposal):
    result = proposal(tables=WITH_FREQUENCY, t=DOUBLED)
    text = opening(result.to_text())
    assert "no known result differs" in text
    assert (
        "Unknown in both versions: engineering_limit_mw, in 2 unit-periods without the parameter mw_tolerance" in text
    )
    assert result.changes[0].activity.why_not.endswith("which is unknown without the parameter mw_tolerance.")


def test_a_new_output_that_lacks_its_input_is_not_said_to_change_no_number(proposal):
    head = "inputs: {spot: {per: period, type: number}}\noutputs: {worth: {unit: EUR, adds_up: true}}"
    text = opening(proposal(head, t=one_row("periods", "then: {set: {worth: quantity_mwh * spot}}")).to_text())
    assert "Unknown in the new version: worth, in 6 unit-periods without the input spot." in text
    assert "changed no number" not in text


def test_set_gives_a_value_to_both_versions(proposal, invoke):
    """The limit is the greater of 5 MW and a hundredth of 100 MW, and then twice that."""
    proposal(tables=WITH_FREQUENCY, t=DOUBLED)
    text = opening(invoke(*COMMAND, "--set", "mw_tolerance=5", "--set", "regulation_factor=0.04").out)
    assert "in place of what their files say: mw_tolerance = 5, regulation_factor = 0.04." in text
    assert "The output engineering_limit_mw differs in 2 unit-periods." in text
    assert "Unknown in" not in text


def test_set_reaches_a_parameter_that_only_one_version_has(proposal, invoke):
    head = "parameters: {rate: {value: null, says: A rate.}}\noutputs: {worth: {unit: EUR, adds_up: true}}"
    proposal(head, t=one_row("periods", "then: {set: {worth: rate}}"))
    assert "the output worth, which comes to 96" in opening(invoke(*COMMAND, "--set", "rate=2").out)


@pytest.mark.parametrize(
    ("more", "said"),
    [(["nothing=1"], "unknown parameter 'nothing'"), (["lag_time=1", "--witness", "--save", "w"], "cannot go with")],
)
def test_a_value_that_could_not_take_effect_is_refused(proposal, invoke, more, said):
    proposal()
    result = invoke(*COMMAND, "--set", *more)
    assert (result.status, said in result.err) == (2, True)


def test_an_output_that_no_row_sets_is_not_unknown(proposal):
    """The unit is above 100 MW in the four half hours from 10:00. It reaches 130 MW at 10:15."""
    head = "parameters: {settlement_period: 15}\noutputs: {high: {unit: hours, adds_up: true}}"
    row = "when: lowest_level >= 130, then: {set: {high: period_hours}, mode: high}"
    text = opening(proposal(head, t=one_row("periods", row)).to_text())
    assert "the output high, which comes to 1.750 hours." in text
    assert "the output high (hours), which makes a difference in 4 unit-periods." in text
    assert "2024-01-15 10:00 not set not set, then high" in text
    assert "It is unknown" not in text


def test_an_output_that_does_not_add_up_has_no_blank_cell(proposal):
    """All six periods get a label, which the old version lacks."""
    page = proposal("outputs: {tag: {type: text}}", t=one_row("periods", "then: {set: {tag: \"'a'\"}}")).to_markdown()
    assert "| tag | All units | 6 | n/a | n/a | n/a | 0 |" in page
    assert "| tag | G | 2024-01-15 09:00 | none | a | n/a |" in page
    assert page.count("n/a: a change needs a number from both versions") == 2
