"""How often each change ran, for the unit that diff_example.py describes. One MWOF is history, and one is at 10:00."""

import json
from datetime import UTC, date, datetime, timedelta
from functools import cache

import pytest
from attrs import evolve

import semrules
from diff_example import IGNORE, TABLES
from rule_folders import NAMED, one_row, write_rules
from semrules._shipped import fixtures_folder

PROPOSALS = sorted(path.parent for path in (fixtures_folder() / "proposals").glob("*/ruleset.yaml"))
TAKEN = "Cases that met its conditions were taken first by"


def amend(table, row):
    return f"table: {table}\namend: [{{{row}}}]"


def activities(result):
    return {item.id: item.activity for item in result.changes}


def test_a_row_that_ran_is_told_from_one_that_changed_no_number(proposal):
    (moving,) = json.loads(proposal(t=IGNORE).to_json())["changes"]
    assert (moving["decided"], moving["activity"]["differing_units"]) == (1, ["G"])
    harmless = proposal(t=one_row("targets", "match: {code: MWOF}, when: target > 150, then: {set: {target: 160}}"))
    assert harmless.changes[0].decided == 1
    assert "Ran, and changed no number: targets/new." in harmless.to_text()


def test_each_row_that_never_ran_has_its_reason(proposal):
    rows = {
        "no-unit": "match: {code: MWOF}, when: \"unit.unit_type == 'battery' and target > 0\"",
        "no-code": "match: {code: MXON}",
        "no-case": "match: {code: MWOF}, when: target == 123",
        "first": "match: {code: MWOF}, when: target > 150",
        "on-any-data": "match: {code: MWOF}, when: target > 155",
        "on-this-data": "match: {code: MWOF}, when: level < 110 and target > 140",
    }
    lines = [f"  - {{id: {id}, {NAMED}, {row}, then: {{outcome: ignore}}}}" for id, row in rows.items()]
    found = activities(proposal(t="table: targets\nrows:\n" + "\n".join(lines)))
    assert {id: one.decided for id, one in found.items()} == dict.fromkeys(rows, 0) | {"first": 1}
    assert found["no-unit"].why_not == "No unit in the data meets `unit.unit_type == 'battery'`."
    assert found["no-code"].why_not == "No unit has an instruction in the window with the code MXON."
    assert found["no-case"].why_not == "No case in the data reached it and met its conditions."
    assert found["on-any-data"].why_not == "On any data, its cases are all taken first by targets/first."
    assert found["on-this-data"].why_not == f"{TAKEN} targets/first (1 time)."


def test_a_trajectory_names_the_row_that_took_its_levels(proposal):
    result = proposal(t=one_row("trajectories", "match: {direction: up}, then: {above: 100, rates: [4]}"))
    assert result.changes[0].decided == 0
    assert "trajectories/ramp-up" in result.changes[0].activity.why_not


def test_a_row_that_dropped_an_instruction_is_named_only_if_that_met_the_condition(proposal):
    """The MWOF for 160 MW is ignored by the targets table, which comes before the moves table."""
    rows = {"met": "target == 160", "not-met": "target == 170"}
    lines = [f"  - {{id: {id}, {NAMED}, when: {when}, then: {{warn: true}}}}" for id, when in rows.items()]
    found = activities(proposal(t=IGNORE, m="table: moves\nrows:\n" + "\n".join(lines)))
    assert found["met"].why_not == f"{TAKEN} targets/new (1 time)."
    assert found["not-met"].why_not == "No case in the data reached it and met its conditions."


def test_in_other_tables_a_row_is_named_only_if_all_its_cases_are_the_idle_rows(proposal):
    """`first` measures the offer of the MWOF. It has no bid, and the unit's maximum is 300 MW."""
    rows = {
        "first": "code == 'MWOF' and side == 'offer'",
        "wider": "code == 'MWOF' or code == 'MXON'",
        "crossing": "side == 'offer' and (code == 'MXON' or code == 'MWOF' and unit.maximum_generation > 999)",
    }
    keys = f"{NAMED}, before: offer, then: {{from: previous_profile, to: profile}}"
    for idle, said in (("wider", f"{TAKEN} volumes/first (1 time)."), ("crossing", "This report cannot tell which.")):
        lines = [f'  - {{id: {id}, {keys}, when: "{rows[id]}"}}' for id in ("first", idle)]
        assert activities(proposal(t="table: volumes\nrows:\n" + "\n".join(lines)))[idle].why_not.endswith(said)


def test_input_that_the_data_lacks_altogether_is_named(proposal):
    rows = {
        "direct": "given(average_frequency)",
        "through-an-output": "given(engineering_limit_mw)",
        "declared": "spot > 0",
        "not-needed": "given(average_frequency) or lowest_level > 999",
    }
    lines = [f"  - {{id: {id}, {NAMED}, when: {when}, then: {{warn: true}}}}" for id, when in rows.items()]
    found = activities(
        proposal(
            "inputs: {spot: {per: period, type: number}}\nparameters: {regulation_factor: 0.05}",
            p="table: periods\nrows:\n" + "\n".join(lines),
            t=amend("trajectories", "id: dispatch-ramp-down, then: {rates: [1]}"),
        )
    )
    for id in ("direct", "through-an-output", "regulation_factor"):
        assert "needs average_frequency, and the data has no frequency table" in found[id].why_not
    assert "needs spot, and the data gives none" in found["declared"].why_not
    assert "needs dispatch_ramp_down_rate, and the data gives none" in found["dispatch-ramp-down"].why_not
    assert found["not-needed"].why_not == "No case in the data reached it and met its conditions."


@pytest.mark.parametrize(
    ("fact", "table"), [("metered_mwh", "meter"), ("fpn_mwh", "fpn"), ("availability_mwh", "outturn")]
)
def test_a_fact_names_the_table_that_it_lacks(proposal, fact, table):
    (item,) = proposal(tables={table: ""}, p=one_row("periods", f"when: {fact} > 0, then: {{warn: true}}")).changes
    assert f"needs {fact}, and the data has no {table} table" in item.activity.why_not


def test_the_fpn_table_is_not_blamed_where_availability_counts_as_the_fpn(proposal):
    tables = {"units": "unit_id,unit_type,priority_dispatch\nG,wind,true", "fpn": ""}
    tables["instructions"] = "unit_id,effective_time,code,combination_code\nG,2024-01-15T10:00Z,WIND,CRLO"
    row = one_row("start", "before: no-earlier-limit, when: fpn_level > 999, then: {level: 0}")
    (item,) = proposal(tables=tables, s=row).changes
    assert item.decided == 0
    assert "fpn table" not in item.activity.why_not


def test_a_shipped_file_is_named_without_the_folder_of_the_installation(proposal):
    (item,) = proposal(t=one_row("targets", "when: unit.unit_type == 'supplier', then: {warn: true}")).changes
    assert "'no-plant' (part-b-v20/" in item.activity.why_not


def test_a_row_that_no_longer_applies_is_counted_in_the_old_version(proposal):
    tables = {"instructions": "unit_id,effective_time,code,target_level\nG,2024-01-15T10:00Z,MWOF,400"}
    narrowed = amend("targets", "id: mwof-above-maximum, when: target > 500")
    for text, new in ((narrowed, 0), ("table: targets\nremove: [mwof-above-maximum]", None)):
        (item,) = proposal(tables=tables, t=text).changes
        assert (item.decided, item.activity.old, item.activity.new) == (1, 1, new)


def opening(result):
    return "\n".join(json.loads(result.to_json())["summary"])


ABOVE_MAXIMUM = {"instructions": TABLES["instructions"].replace("160", "400")}


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        ("when: target > 3000", "Ran only in the old version: targets/mwof-above-maximum. No case"),
        ("match: {code: [MWOF, MXON]}", "Ran just as often as before: targets/mwof-above-maximum."),
        ("then: {set: {target: 'first(unit.maximum_generation, 1)'}}", "without reaching the value or action"),
    ],
)
def test_an_edit_that_the_data_may_not_reach_is_not_said_to_have_run(proposal, edit, said):
    text = opening(proposal(tables=ABOVE_MAXIMUM, t=amend("targets", f"id: mwof-above-maximum, {edit}")))
    assert said in text
    assert "Every change ran" not in text


def test_no_number_is_said_to_be_unchanged_where_figures_are_unknown(proposal):
    text = opening(proposal(tables={"offers": ""}, t=one_row("prices", "then: {offer_price: offer_price * 2}")))
    assert "changed none that is known: prices/new." in text
    assert "changed no number" not in text


def test_a_row_about_acceptances_says_that_the_fpn_is_missing(proposal):
    (item,) = proposal(tables={"fpn": ""}, t=amend("pseudo", "id: pmwo, then: {at: arrival + 1}")).changes
    assert item.activity.why_not.startswith("No unit that it is for has an FPN")


def test_a_row_is_in_doubt_if_an_earlier_one_changed_what_it_asks_about(proposal):
    late = one_row("moves", "match: {code: MWOF}, when: target > 350, then: {outcome: ignore}")
    (item,) = proposal(tables=ABOVE_MAXIMUM, t=late).changes
    assert item.activity.why_not.endswith("This report cannot tell which.")


def test_a_row_whose_value_a_later_table_overwrites_names_that_row(proposal):
    tables = {"instructions": TABLES["instructions"].replace("MWOF,160", "TRIP,"), "fpn": ""}
    text = opening(proposal(tables=tables, t=one_row("targets", "match: {code: TRIP}, then: {set: {target: 20}}")))
    assert "What targets/new sets may have been overwritten by moves/trip." in text


def test_volume_that_moves_between_acceptances_is_reported(proposal):
    """The unit holds 160 MW from 10:30 either way. A PMWO at 10:35 only takes over that volume five minutes later."""
    later = amend("pseudo", "id: pmwo, then: {at: arrival + 5}")
    held = amend("acceptances", "id: mwof, then: {step_1_ends: arrival + 5}")
    text = opening(proposal(t=later, a=held))
    assert "no total differs" in text
    assert "volume moves from one acceptance to another: G." in text
    assert "changed no number" not in text


def test_the_order_of_a_rows_actions_is_a_change(proposal, tmp_path):
    """The lag is a tenth of the target: 16 minutes before the target is set to 120 MW, and 12 after."""
    row = "match: {code: MWOF}, when: target > 150, then: {%s, %s}"
    actions = "lag: target / 10", "set: {target: 120}"
    proposal(t=one_row("targets", row % actions))
    other = write_rules(tmp_path / "q", t=one_row("targets", row % actions[::-1]))
    result = semrules.diff(tmp_path / "p", other, "data", day=date(2024, 1, 15))
    assert [(item.kind, item.id) for item in result.changes] == [("changed", "new")]
    assert "+ order of actions: set, lag" in result.to_text()
    assert result.impact.totals.gross.quantity_mwh == pytest.approx(20 * 4 / 60)


def test_the_report_itself_names_a_file_that_is_not_read(proposal, tmp_path):
    (tmp_path / "p").mkdir()
    (tmp_path / "p" / "cap.yaml.txt").write_text(IGNORE)
    result = proposal()
    for text in (result.to_text(), result.to_markdown(), result.to_html(), opening(result)):
        assert "cap.yaml.txt" in text


def test_declarations_are_counted_through_what_uses_them(proposal):
    head = """
        parameters: {lag_time: 2, fail_window: 90, spare: {value: 1}, settlement_period: 15, trading_day_start: 0}
        unit_data: {cap: {type: number}}
        memory: {sent: {type: number}}
        inputs: {tariff: {per: period, type: number}}
        outputs: {worth: {unit: EUR, adds_up: true}, metered_mwh: {unit: MWh, adds_up: true}}
    """
    row = "match: {code: MWOF}, when: target > 150 and not given(unit.cap), then: {remember: {sent: target}}"
    worth = one_row("periods", "then: {set: {worth: quantity_mwh * tariff}}").replace("id: new", "id: valued")
    found = activities(proposal(head, t=one_row("targets", row), w=worth))
    counts = {id: one.decided for id, one in found.items()}
    assert counts.pop("lag_time") > 0
    twelve_periods = dict.fromkeys(("settlement_period", "tariff", "worth", "valued", "metered_mwh"), 12)
    never = dict.fromkeys(("fail_window", "spare", "trading_day_start"), 0)
    assert counts == twelve_periods | never | {"cap": 1, "sent": 1, "new": 1}
    assert found["spare"].why_not == "No row uses it."
    assert "fail" in found["fail_window"].why_not.lower()


def test_a_table_that_profiling_never_consults_says_so(proposal):
    table = next(one for one in semrules.load_rules()._compiled.tables.values() if one.kind == "fpn-checks")
    (item,) = proposal(t=f"table: {table.name}\nremove: [{table.rows[0].definition.id}]").changes
    assert (item.decided, item.activity.why_not[:21]) == (0, "Only `semrules check`")


@cache
def market_day():
    """With ramp rates for the units that have none, since one proposal makes wind ramp."""
    data = semrules.read_data(fixtures_folder() / "market-day")
    rates = {"ramp_up_rate_1": 5, "ramp_down_rate_1": 5}
    return evolve(data, units=[evolve(unit, technical={**rates, **unit.technical}) for unit in data.units])


@pytest.mark.parametrize("folder", PROPOSALS, ids=lambda folder: folder.name)
def test_no_example_proposal_moves_a_unit_for_which_nothing_ran(folder):
    units = ["GU_RAMPS", "BATTERY_PORT", "WIND_COAST"]
    result = semrules.diff("npdr-draft", folder, market_day(), day=date(2024, 1, 15), units=units)
    assert set(result.impact.differing_units) <= {unit for item in result.changes for unit in item.activity.units}
    assert all(item.decided or item.activity.why_not for item in result.changes)


def test_a_row_of_the_register_that_gives_a_unit_its_type_has_run(tmp_path):
    changed = write_rules(
        tmp_path / "p", extends="npdr-draft", t=amend("register", "id: wind, then: {unit_type: solar}")
    )
    time = datetime(2024, 1, 15, 10, tzinfo=UTC)
    data = semrules.Data(
        units=[semrules.Unit("W", "", {"resource_type": "GEN"}, fuel_type="WIND")],
        instructions=[semrules.Instruction("W", time, "WIND", 10, combination_code="CURL")],
        outturn=[semrules.Outturn("W", time - timedelta(days=1), 50)],
    )
    (change,) = semrules.diff("npdr-draft", changed, data).changes
    assert (change.decided, change.activity.units, change.activity.why_not) == (1, ("W",), None)


def test_the_input_by_which_units_share_another_runs_with_that_other(tmp_path):
    head = """
        inputs:
          site: {per: unit, type: text}
          site_mwh: {per: unit and period, type: number, shared_by: site}
        outputs: {shared: {unit: MWh, adds_up: true}}
    """
    changed = write_rules(tmp_path / "p", head, t=one_row("periods", "then: {set: {shared: 'first(site_mwh, 0)'}}"))
    found = semrules.diff(
        "npdr-draft", changed, fixtures_folder() / "market-day", day=date(2024, 1, 15), units=["GU_TRIP"]
    )
    assert {one.id: one.decided for one in found.changes if one.id.startswith("site")} == {"site": 48, "site_mwh": 48}
