"""What a diff opens with, for the unit that diff_example.py describes."""

import json
from datetime import datetime

import pytest

from diff_example import IGNORE, TABLES
from rule_folders import NAMED, one_row
from semrules import InputError

FAST = f"table: codes\nrows: [{{id: fast, {NAMED}, code: FAST, like: MWOF}}]"
INSTRUCTIONS = "unit_id,effective_time,code,target_level\nG,2024-01-10T12:00Z,MWOF,100\n"
TWO_DAYS = {"start": datetime(2024, 1, 14, 23), "end": datetime(2024, 1, 15, 12)}


def summary(result):
    return " ".join(json.loads(result.to_json())["summary"])


def test_every_format_gives_the_answer_before_the_redline(proposal):
    result = proposal("parameters: {spare: {value: 1}}", t=IGNORE)
    # 15 MWh in the ramp and 30 in each of three periods, at 50.
    answers = (
        "1 of 1 unit: G",
        "Quantities -105.000 MWh",
        "-5,250.00 euro",
        "Never ran on this data: parameters/spare",
    )
    for text in (result.to_text(), result.to_markdown(), result.to_html(), result.to_json()):
        opening, _ = " ".join(text.split()).split("A test.", 1)
        assert [answer for answer in answers if answer not in opening] == []


def test_each_output_is_given_in_its_own_unit(proposal):
    head = "outputs: {north: {unit: GBP, adds_up: true}, south: {unit: EUR, adds_up: true}}"
    said = summary(proposal(head, t=one_row("periods", "then: {set: {north: 2, south: 3}}")))
    assert "north, which comes to 12.000 GBP" in said
    assert "south, which comes to 18.000 EUR" in said


def test_pounds_are_converted_or_else_left_out(proposal):
    head, row = TABLES["units"].split("\n")
    tables = {"units": f"{head},currency\n{row},GBP", "rates": "trading_day,euro_per_pound\n2024-01-15,1.2"}
    assert "money -6,300.00 euro" in summary(proposal(t=IGNORE, tables=tables))
    said = summary(proposal(t="table: prices\nremove: [sterling]", tables=tables))
    assert "The new version does not turn GBP into euro, so the money of G is left out." in said
    assert "money 0 euro" in said  # in the two periods with no volume


@pytest.mark.parametrize(("backwards", "side", "sign"), [(False, "old", "+"), (True, "new", "-")])
def test_a_code_that_one_version_lacks_is_set_aside(proposal, backwards, side, sign):
    tables = {"instructions": INSTRUCTIONS + "G,2024-01-15T10:00Z,FAST,160"}
    result = proposal(c=FAST, tables=tables, backwards=backwards, window=TWO_DAYS)
    assert f"The {side} version has no code FAST, so it sets aside 1 instruction to G." in summary(result)
    assert f"Dispatch Quantities {sign}105.000 MWh" in summary(result)
    assert result.changes[0].decided == 1
    assert 'data-unit="G"' in result.to_html()


@pytest.mark.parametrize(("backwards", "side"), [(False, "old"), (True, "new")])
def test_a_unit_type_that_one_version_lacks_is_set_aside(proposal, backwards, side):
    flywheel = one_row("unit-types", "unit_type: flywheel, defaults: {dispatchable: true}")
    tables = {"units": TABLES["units"].replace("generator", "flywheel")}
    result = proposal(t=flywheel, tables=tables, backwards=backwards, window=TWO_DAYS)
    assert f"The {side} version has no unit type flywheel, so it sets aside G" in summary(result)
    assert "Dispatch Quantities unknown" in summary(result)
    assert "flywheel" in result.to_html()


def test_a_code_that_neither_version_has_is_still_refused(proposal):
    with pytest.raises(InputError, match="no such instruction code"):
        proposal(c=FAST, tables={"instructions": INSTRUCTIONS + "G,2024-01-15T10:00Z,SLOW,160"})


@pytest.mark.parametrize(
    ("sent", "moved"),
    [
        ("2024-01-15T10:05Z", "from 2024-01-15 10:35 to 2024-01-15 10:40"),
        ("2024-01-15T09:58Z", "from 2024-01-15 10:28 to 2024-01-15 10:33"),
        ("2024-01-14T23:28Z", "from 2024-01-14 23:58 to 2024-01-15 00:03"),
    ],
)
def test_an_entry_that_comes_later_is_shown_as_moved(proposal, sent, moved):
    # The MWOF arrives after 30 minutes. It then closes towards the FPN for 5 minutes, until its PMWO.
    later = "table: pseudo\namend: [{id: pmwo, then: {at: arrival + 5}}]"
    tables = {"instructions": INSTRUCTIONS + f"G,{sent},MWOF,160"}
    text = " ".join(proposal(t=later, tables=tables, window=TWO_DAYS).to_text().split())
    assert f"pseudo instruction PMWO moved {moved}." in text
    assert "none at that time" not in text


def test_an_entry_that_moves_past_another_is_still_shown_as_moved(proposal):
    """The MWOF of 10:00 would arrive at 10:30, so its PMWO is cancelled. That of 10:25 arrives at 10:35."""
    later = "table: pseudo\namend: [{id: pmwo, then: {at: arrival + 15}}]"
    tables = {"instructions": INSTRUCTIONS + "G,2024-01-15T10:00Z,MWOF,160\nG,2024-01-15T10:25Z,MWOF,170"}
    text = " ".join(proposal(t=later, tables=tables).to_text().split())
    assert "PMWO moved from 2024-01-15 10:35 to 2024-01-15 10:50." in text
    assert "cancelled" not in text
    assert "none at that time" not in text


@pytest.mark.parametrize("backwards", [False, True])
def test_a_parameter_that_keeps_a_row_from_applying_is_not_said_never_to_have_run(proposal, backwards):
    """The FAIL comes 30 minutes after the SYNC: within the hour, but not within 15 minutes."""
    lines = ("2024-01-10T12:00Z,DESY,", "2024-01-15T10:00Z,SYNC,", "2024-01-15T10:30Z,FAIL,")
    head, row = TABLES["units"].split("\n")
    tables = {
        "instructions": "\n".join(["unit_id,effective_time,code,target_level", *(f"G,{line}" for line in lines)]),
        "units": f"{head},hot_cooling_boundary,warm_cooling_boundary,block_load_flag,loading_rate_cold_1\n"
        f"{row},1,2,false,5",
    }
    amended = "table: sequence\namend: [{id: failed-start, look_back: {within: grace}}]"
    result = proposal("parameters: {grace: {value: 15}}", tables=tables, backwards=backwards, t=amended)
    side = "new" if backwards else "old"
    assert f"parameters/grace. It bears on sequence/failed-start, which ran only in the {side} version." in summary(
        result
    )
    assert "Never ran" not in result.to_text()
    assert [item["decided"] for item in json.loads(result.to_json())["changes"]] == [1, 1]
