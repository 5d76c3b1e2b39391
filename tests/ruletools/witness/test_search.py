"""Each proposal is one or two edits to a shipped version, so it is known which change a witness must show."""

import os
import re
import subprocess
import sys
import time

import pytest

from semrules import load_rules
from semrules._cli import main
from semrules._ruletools.diff.changes import compare
from semrules._ruletools.witness import find_witnesses, search
from semrules._shipped import rules_folder

BASE = "npdr-draft"
AMPLE = 120  # seconds: these searches end when they have found what they seek


def row(id, rest):
    return f"{{id: {id}, says: A proposal., cites: The proposal, {rest}}}"


def proposal(folder, header="", tables=()):
    folder.mkdir()
    (folder / "ruleset.yaml").write_text(f"name: {folder.name}\nextends: {BASE}\n{header}\n")
    for name, text in dict(tables).items():
        (folder / f"{name}.yaml").write_text(f"table: {name}\n{text}\n")
    return str(folder)


def findings(old, new, *refs, seed=0, budget=AMPLE):
    old, new = load_rules(old), load_rules(new)
    changes = [change for change in compare(old, new) if not refs or change.ref in refs]
    return {found.change.ref: found for found in find_witnesses(old, new, changes, seed=seed, budget=budget)}


def passes_when_saved(witness, old, new, folder):
    path = folder / "witness.scenario.yaml"
    path.write_text(witness.to_yaml(old, new))
    return main(["test", str(path)]) == 0


def rows(*texts):
    return f"rows: [{', '.join(texts)}]"


FAST = {
    "codes": rows(row("fast", "code: FAST")),
    "moves": rows(row("fast", "match: {code: FAST}, then: {move: {by: line, rate: 50}}")),
}
CAP = "match: {code: MWOF}, when: given(unit.cap) and target > unit.cap, then: {set: {target: unit.cap}}"
SMALLEST = "match: {code: MWOF}, then: {keep: least, of: target, per: issue_time, ties: one}"
PROPOSALS = {
    "parameters/lag_time": ("parameters: {lag_time: 2}", {}),
    "parameters/fail_window": ("parameters: {fail_window: 45}", {}),
    "parameters/day_start": ("parameters: {day_start: 360}", {}),
    "parameters/trading_day_start": ("parameters: {trading_day_start: 0}", {}),
    "parameters/settlement_period": ("parameters: {settlement_period: 15}", {}),
    "largest-mwof/largest-mwof": ("", {"largest-mwof": rows(row("largest-mwof", SMALLEST))}),
    "pseudo/pisp": ("", {"pseudo": "remove: [pisp]"}),
    "codes/fast": ("", FAST),
    "targets/cap": ("unit_data: {cap: {type: number, says: A cap.}}", {"targets": rows(row("cap", CAP))}),
}


@pytest.mark.parametrize("ref", PROPOSALS)
def test_a_small_proposal_has_a_small_witness_that_passes_as_a_scenario(ref, tmp_path):
    new = proposal(tmp_path / "new", *PROPOSALS[ref])
    witness = findings(BASE, new, ref)[ref].witness
    assert len(witness.attribution.case.orders) <= 3
    assert len(witness.attribution.case.columns) <= 6
    assert witness.differences
    assert all(before != after for _, before, after in witness.differences)
    assert passes_when_saved(witness, BASE, new, tmp_path)


@pytest.fixture(scope="module")
def draft():
    refs = ("sequence/desy-before-msg", "parameters/arrival_rounding", "pseudo-order/own", "prices/free-limits")
    return findings("mod-15-18", BASE, *refs)


def test_a_desy_during_a_start_wipes_out_its_energy(draft):
    witness = draft["sequence/desy-before-msg"].witness
    assert [order.name for order in witness.attribution.case.orders][-2:] == ["SYNC", "DESY"]
    quantities = [(old, new) for label, old, new in witness.differences if "Dispatch Quantity" in label]
    assert quantities
    assert all(new < old for old, new in quantities)


def test_an_order_of_pseudo_instructions_moves_volume_and_makes_none(draft):
    differences = draft["pseudo-order/own"].witness.differences
    assert all("accepted" in label for label, _, _ in differences)
    assert sum(new - old for _, old, new in differences) == pytest.approx(0, abs=1e-4)


def test_a_change_of_price_alone_is_found(draft):
    differences = draft["prices/free-limits"].witness.differences
    assert {label.endswith("at price 0") for label, _, new in differences if new} == {True}
    assert all("at price" in label for label, _, _ in differences)


def test_a_saved_witness_says_where_its_values_came_from_and_fails_with_the_versions_swapped(draft, tmp_path):
    for found in draft.values():
        assert "recorded from the engine" in found.witness.to_yaml("mod-15-18", BASE)
        assert passes_when_saved(found.witness, "mod-15-18", BASE, tmp_path)
        assert not passes_when_saved(found.witness, BASE, "mod-15-18", tmp_path)


def test_a_saved_witness_passes_against_either_version_alone(draft, tmp_path):
    path = tmp_path / "witness.scenario.yaml"
    path.write_text(next(iter(draft.values())).witness.to_yaml("mod-15-18", BASE))
    assert [main(["test", str(path), "--rules", name]) for name in ("mod-15-18", BASE)] == [0, 0]


def test_a_change_that_does_nothing_does_not_borrow_the_witness_of_another(tmp_path, monkeypatch):
    monkeypatch.setattr(search, "MOST_TRIES", 60)
    same = row("lag", "then: {lag: lag_time + 0}")
    found = findings(BASE, proposal(tmp_path / "new", "parameters: {lag_time: 2}", {"lag": rows(same)}))
    assert found["parameters/lag_time"].witness
    assert (found["lag/lag"].witness, found["lag/lag"].tried) == (None, 60)


def test_two_changes_that_each_suffice_both_have_witnesses(tmp_path):
    ignore = "match: {code: TRIP}, then: {outcome: ignore}"
    tables = {"targets": rows(row("no-trips", ignore)), "maximisation": rows(row("no-trips", ignore))}
    found = findings(BASE, proposal(tmp_path / "new", "", tables))
    assert [one.witness is not None for one in found.values()] == [True, True]


def test_a_new_code_is_grouped_with_its_rows_and_the_old_version_runs_without_it(tmp_path):
    lines = findings(BASE, proposal(tmp_path / "new", "", FAST), "codes/fast")["codes/fast"].witness.lines()
    assert "The old version has no FAST, so it is run without that." in lines
    assert "This change cannot stand apart from moves/fast." in lines


def test_the_search_knows_no_code_or_unit_type(tmp_path):
    book = load_rules(BASE)._compiled
    codes = sorted({name for code in book.codes.values() for name in code.codes})
    names = {name: f"K{n}" for n, name in enumerate(codes)} | {"generator": "turbine", "demand_side": "flexible"}
    names |= {name: f"renamed-{name}" for name in book.text.lineage}
    pattern = re.compile(rf"\b({'|'.join(names)})\b")
    for version in book.text.lineage:
        (tmp_path / names[version]).mkdir()
        for file in (rules_folder() / version).glob("*.yaml"):
            text = pattern.sub(lambda found: names[found[0]], file.read_text(encoding="utf-8"))
            (tmp_path / names[version] / file.name).write_text(text.replace("extends: ", "extends: ../"), "utf-8")
    ref = "sequence/desy-before-msg"
    witness = findings(tmp_path / names["mod-15-18"], tmp_path / names[BASE], ref)[ref].witness
    assert [order.name for order in witness.attribution.case.orders][-2:] == [names["SYNC"], names["DESY"]]


def test_a_seed_gives_the_same_witness_in_any_process():
    script = (
        "from semrules import load_rules; from semrules._ruletools.diff.changes import compare;"
        "from semrules._ruletools.witness import find_witnesses;"
        "old, new = load_rules('mod-15-18'), load_rules('npdr-draft');"
        "changes = [c for c in compare(old, new) if c.table == 'pseudo-order' and c.kind != 'reworded'];"
        "print([(f.tried, f.witness.lines()) for f in find_witnesses(old, new, changes, seed=3, budget=120)])"
    )
    one, other = (
        subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": hashing})
        for hashing in "12"
    )
    assert b"Window" in one
    assert one == other


def test_no_time_is_spent_on_a_data_rule():
    old, new = load_rules("appendix-p-2007"), load_rules(BASE)
    changes = [change for change in compare(old, new) if change.table in ("fpn-data", "technical-data")]
    found = find_witnesses(old, new, changes, seed=0, budget=5)
    assert {(one.tried, one.witness) for one in found} == {(0, None)}


def test_the_budget_ends_the_search_and_every_change_still_has_a_finding():
    old, new = load_rules("appendix-p-2007"), load_rules(BASE)
    changes, started = compare(old, new), time.monotonic()
    found = find_witnesses(old, new, changes, seed=0, budget=0.5)
    assert time.monotonic() - started < 15
    assert tuple(one.change for one in found) == changes


def test_no_time_is_spent_on_the_market_schedule():
    refs = ("schedule-ramps/up", "parameters/price_cap", "unit_data/no_load_cost", "unit_data/autonomous")
    found = findings("part-b-v20", "appendix-p-2007", *refs)
    assert {ref: one.tried for ref, one in found.items()} == dict.fromkeys(refs, 0)


def test_a_change_that_only_a_negative_price_shows_has_a_witness(tmp_path):
    floor = row("floor", "when: bid_price < -50, then: {bid_price: -50}")
    new = proposal(tmp_path / "new", tables={"prices": rows(floor)})
    witness = findings(BASE, new)["prices/floor"].witness
    assert any(label.endswith("at price -50") and before == 0 for label, before, _ in witness.differences)
    assert passes_when_saved(witness, BASE, new, tmp_path)


WIDER = {
    "periods": "amend: [{id: tolerances-at-high-frequency, then: {set: {tolerance_over_mw: engineering_limit_mw + 3}}}]"
}


def test_a_change_to_an_output_that_needs_the_frequency_has_a_witness(tmp_path):
    given = "parameters: {mw_tolerance: 1, regulation_factor: 0.04}"
    old, new = proposal(tmp_path / "old", given), proposal(tmp_path / "new", given, WIDER)
    witness = findings(old, new)["periods/tolerances-at-high-frequency"].witness
    nominal, average = witness.attribution.case.frequency
    assert average > nominal
    assert {(label.split()[1], round(after - before, 6)) for label, before, after in witness.differences} == {
        ("tolerance_over_mw", 3)
    }
    assert passes_when_saved(witness, old, new, tmp_path)


def test_the_command_names_what_a_change_reads_and_no_scenario_has(tmp_path, invoke, monkeypatch):
    monkeypatch.setattr(search, "MOST_TRIES", 5)
    done = invoke("diff", BASE, proposal(tmp_path / "new", tables=WIDER), "--witness")
    said = " ".join(done.out.split())
    assert "none had: the declared input daily_mw_tolerance, a value for the parameter mw_tolerance" in said


def test_a_witness_shows_the_differences_that_offset_its_own(tmp_path):
    """A second TRIP takes over the first's bid. The FPN is the same, so the bids change as the quantities do."""
    tables = {
        "sequence": "amend: [{id: repeated-trip, remove: [match.previous, unreachable], when: target >= level}]",
        "moves": "amend: [{id: trip, then: {set: {target: 'first(target, 0)'}}}]",
    }
    ref = "sequence/repeated-trip"
    witness = findings(BASE, proposal(tmp_path / "new", tables=tables))[ref].witness
    changes = {label: new - old for label, old, new in witness.differences}
    accepted = sum(change for label, change in changes.items() if "accepted" in label)
    assert accepted == pytest.approx(sum(change for label, change in changes.items() if "Dispatch" in label))
    assert {label.endswith("*") for label in changes} == {True, False}
