"""The minutes from an instruction's issue to its effective time. From 09:55:20 to 10:00:40 is 320 seconds."""

import json

import pytest

import semrules
from cases import PEAKER, at, data, offers
from rule_folders import one_row, write_rules
from semrules._run.state import _checksum

GIVEN = semrules.Instruction(
    PEAKER.unit_id, at("10:00").replace(second=40), "MWOF", 120, issue_time=at("09:55").replace(second=20)
)
HEAD = "format: 2\noutputs: {seconds: {per: acceptance, unit: x, adds_up: false}}"
SHOWN = one_row(
    "acceptance-outputs", "when: acceptance.has_instruction, then: {set: {seconds: acceptance.notice * 60}}"
)
ROW = "id: own, says: A proposal., cites: The proposal"
RETIMED = f"table: timing\nkind: timing\nrows: [{{{ROW}, when: target == 120, then: {{takes_effect_at: time + 40}}}}]"
DEFERRED = one_row("sequence", "when: target == 120, then: {defer: {until: time + 40}}")


def case(*instructions):
    earlier = data(PEAKER, "20:00-1d MWOF 60", fpn=60, offers=offers("00:00-3d", (300, 50, 30)))
    return semrules.Data(
        units=earlier.units,
        fpn=earlier.fpn,
        offers=earlier.offers,
        instructions=[*earlier.instructions, *instructions],
    )


def resumed(folder, edit=lambda text: text, **files):
    """The notices in the second of two runs, which meet at 10:30."""
    rules = semrules.load_rules(write_rules(folder, HEAD, shown=SHOWN, **files))
    first = semrules.profile(case(GIVEN), rules, start=at("10:00"), end=at("10:30"))
    state = semrules.State.from_json(edit(first.state.to_json()))
    second = semrules.profile(case(GIVEN), rules, start=at("10:30"), end=at("11:30"), state=state)
    return [row.seconds for row in second.acceptances if row.offer_mwh]


@pytest.mark.parametrize("files", [{}, {"a": RETIMED}, {"a": DEFERRED}], ids=["plain", "re-timed", "deferred"])
def test_notice_keeps_its_seconds_and_outlasts_a_delay_and_a_saved_state(tmp_path, files):
    assert {round(seconds, 4) for seconds in resumed(tmp_path, **files)} == {320}


def test_a_state_without_the_notice_leaves_it_unknown(tmp_path):
    def without(text):
        saved = json.loads(text, object_hook=lambda one: {k: v for k, v in one.items() if k != "notice"})
        return json.dumps(saved | {"checksum": _checksum({key: saved[key] for key in ("time", "state")})})

    assert set(resumed(tmp_path, without)) == {None}


def test_a_merged_instruction_has_the_lesser_notice(tmp_path):
    rules = semrules.load_rules(write_rules(tmp_path, HEAD, shown=SHOWN))
    lines = "20:00-1d DESY; 10:00 SYNC issued=09:57; 10:00 MWOF 120 issued=09:50"
    result = semrules.profile(data(PEAKER, lines, fpn=0), rules, start=at("10:00"), end=at("11:00"))
    assert "merged" in {row.outcome for row in result.decisions}
    assert {row.seconds for row in result.acceptances if row.offer_mwh} == {180}


@pytest.mark.parametrize(
    ("declared", "level"),
    [
        ("", 32),  # 6 times 5 1/3
        ("parameters: {notice: {value: 15}}", 90),
        ("inputs: {notice: {type: number, per: unit, says: Its own.}}", 66),  # not given, so 11
        ("inputs: {notice: {type: number, per: period, says: Its own.}}", 66),
        ("outputs: {notice: {per: period, unit: x, adds_up: false}}", 32),
    ],
)
def test_a_row_reads_the_notice_unless_the_rule_set_has_its_own(tmp_path, declared, level):
    value = "first(notice, 11)" if "inputs" in declared else "notice"
    files = {"a": one_row("sequence", f"when: target == 120, then: {{set: {{target: '6 * {value}'}}}}")}
    if "outputs" in declared:
        files["b"] = one_row("periods", "then: {set: {notice: 1}}")
    rules = semrules.load_rules(write_rules(tmp_path, f"format: 2\n{declared}", **files))
    result = semrules.profile(case(GIVEN), rules, start=at("10:00"), end=at("11:00"))
    (decision,) = (row for row in result.decisions if row.code == "MWOF" and row.target_level == 120)
    assert decision.profiled_level == pytest.approx(level)


@pytest.mark.parametrize(
    ("minutes", "notes"), [("acceptance.instruction_time - acceptance.issue_time", 1), ("acceptance.notice", 0)]
)
def test_lint_notes_a_notice_that_is_worked_out_by_subtraction(tmp_path, minutes, notes):
    row = one_row("prices", f"when: {minutes} < 5, then: {{offer_price: offer_price * 2}}")
    findings = semrules.lint(write_rules(tmp_path, "format: 2", a=row)).findings
    assert [one.severity for one in findings if "use acceptance.notice" in (one.fault.hint or "")] == ["note"] * notes


def test_a_stored_row_still_matches_on_a_text_input_of_that_name(tmp_path):
    head = "format: 2\ninputs: {notice: {type: text, per: unit, says: Its own.}}"
    row = one_row("sequence", "match: {notice: short}, then: {outcome: ignore}")
    rules = semrules.load_rules(write_rules(tmp_path, head, a=row))
    result = semrules.profile(case(GIVEN), rules, start=at("10:00"), end=at("11:00"))
    assert [row.outcome for row in result.decisions if row.code == "MWOF" and row.target_level == 120] == ["profiled"]
