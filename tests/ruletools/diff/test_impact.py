"""The figures of a diff, for the unit that diff_example.py describes."""

from pathlib import Path

import pytest

from diff_example import IGNORE, write_data
from rule_folders import NAMED, one_row, write_rules
from semrules import load_rules


@pytest.fixture
def impact(semrules):
    def run(head="", *, versions="npdr-draft p", options="--day 2024-01-15", tables=None, **files):
        write_data(**tables or {})
        write_rules(Path("p"), head, **files)
        done = semrules(f"diff {versions} --data data --format json {options}")
        assert done.status == 1, done.out
        return done.json()["impact"]

    return run


def test_an_ignored_instruction_is_the_cause_for_as_long_as_the_levels_differ(impact):
    found = impact(t=IGNORE, options="--from 2024-01-15 --to 2024-01-16")
    # 15 MWh in the ramp, then 30 MWh in each of 27 + 48 periods.
    assert found["totals"]["quantity_mwh"]["change"] == -2265
    assert found["totals"]["money"]["change"] == -2265 * 50
    assert [row["change"]["offer_mwh"] for row in found["periods"]] == [-30] * 75 + [-15]
    for cause in (row["cause"] for row in found["periods"]):
        assert (cause["instruction"]["line"], cause["changes"]) == (3, ["targets/new"])
        assert (cause["old"]["outcome"], cause["new"]["outcome"]) == ("profiled", "ignored")


def test_top_keeps_the_largest_and_leaves_the_totals_whole(impact):
    found = impact(t=IGNORE, options="--day 2024-01-15 --top 2")
    assert [row["period_start"][11:16] for row in found["periods"]] == ["10:30", "11:00"]
    assert (found["totals"]["differing_periods"], found["totals"]["quantity_mwh"]["change"]) == (28, -825)


def test_a_decision_is_still_the_cause_when_its_effect_comes_later(impact):
    # Both ramp alike until 160 MW at 10:30.
    found = impact(t=one_row("targets", "match: {code: MWOF}, when: target > 150, then: {set: {target: 220}}"))
    first = min(found["periods"], key=lambda row: row["period_start"])
    assert (first["period_start"], first["change"]["quantity_mwh"]) == ("2024-01-15T10:30:00Z", 15)
    assert first["cause"]["instruction"]["effective_time"] == "2024-01-15T10:00:00Z"


def test_where_no_instruction_differs_the_cause_is_a_segment(impact):
    row = "match: {direction: up}, then: {rates: [4]}"
    first = load_rules()._compiled.tables["trajectories"].rows[0].definition.id
    (period,) = impact(t=one_row("trajectories", f"before: {first}, {row}"))["periods"]
    # Arriving 15 minutes sooner adds 60 MW x 15 minutes / 2.
    assert period["change"] == {"quantity_mwh": 7.5, "offer_mwh": 7.5, "bid_mwh": 0, "money": 375}
    cause = period["cause"]
    assert (cause["kind"], cause["new"]["rule"], cause["changes"]) == (
        "segment",
        "trajectories/new",
        ["trajectories/new"],
    )


def test_a_change_of_price_alone_is_traced_to_its_parameter(impact):
    prices = f"table: prices\nrows: [{{id: cap, {NAMED}, then: {{offer_price: 'min(offer_price, cap)'}}}}]"
    write_rules(Path("capped"), "parameters: {cap: {value: 45}}", prices=prices)
    found = impact("parameters: {cap: 40}", extends="../capped", versions="capped p")
    assert (found["totals"]["offer_mwh"]["change"], found["totals"]["money"]["change"]) == (0, -825 * 5)
    assert {(row["cause"]["kind"], *row["cause"]["changes"]) for row in found["periods"]} == {
        ("parameter", "parameters/cap")
    }


def test_a_missing_price_is_not_zero(impact):
    found = impact(t=IGNORE, tables={"offers": None})
    assert {(row["old"]["money"], row["change"]["money"]) for row in found["periods"]} == {(None, None)}
    assert found["totals"]["money"]["periods_left_out"] == 28


def test_a_unit_with_no_fpn_has_no_volumes_rather_than_zero(impact):
    totals = impact(t=IGNORE, tables={"fpn": None})["totals"]
    assert (totals["quantity_mwh"]["change"], totals["offer_mwh"]["change"]) == (-825, None)


def test_a_unit_that_one_version_does_not_profile_is_unknown(impact):
    first = load_rules()._compiled.tables["profiling"].rows[0].definition.id
    found = impact(t=one_row("profiling", f"before: {first}, then: {{model: none}}"))
    assert [row["new"]["quantity_mwh"] for row in found["periods"]] == [None] * 48
    assert found["totals"]["quantity_mwh"]["change"] is None


@pytest.mark.parametrize(("minutes", "common"), [(15, 30), (20, 60)])
def test_periods_of_other_lengths_are_added_up(impact, minutes, common):
    found = impact(f"parameters: {{settlement_period: {minutes}}}")
    assert (found["window"]["period_minutes"], found["periods"]) == (common, [])
    assert found["totals"]["quantity_mwh"]["new"] == pytest.approx(2400 + 825)
    assert f"periods of {common}" in found["notes"][0]


def test_days_that_start_at_other_times_are_compared_where_they_overlap(impact):
    found = impact(versions="appendix-p-2007 npdr-draft", options="--from 2024-01-14 --to 2024-01-15")
    assert found["window"] == {"start": "2024-01-14T06:00:00Z", "end": "2024-01-16T00:00:00Z", "period_minutes": 30}
    # 42 hours at 100 MW, 60 MW more for the last 13.75, and Appendix P's lag of 2 minutes on that 60 MW.
    assert found["totals"]["quantity_mwh"]["old"] == 4200 + 825 - 2
    assert [period["period_start"][11:16] for period in found["periods"]] == ["10:00", "10:30"]
    assert found["totals"]["offer_mwh"]["change"] is None
    assert "only Dispatch Quantities" in found["notes"][1]


def test_two_processes_find_the_same(impact):
    options = "--from 2024-01-14 --to 2024-01-17"
    alone = impact(t=IGNORE, options=options)
    assert len(alone["periods"]) == 28 + 48 + 48
    assert impact(t=IGNORE, options=f"{options} --jobs 2") == alone
