"""Each finding, from a small broken rule set."""

import json
import re
from pathlib import Path

import pytest

import semrules
from rule_folders import NAMED, one_row, write_rules

SHIPPED = ["appendix-p-2007", "part-b-v20", "mod-15-18", "npdr-draft"]
MSG = "unit.minimum_stable_generation"


def report(rules, head="", **files):
    done = rules("lint", write_rules(Path("p"), head, **files), "--format", "json")
    found = json.loads(done.out)
    assert done.status == bool(found["faults"]), done.out
    return found


def brief(findings):
    return [(finding["check"], *(rule.partition("/")[2] for rule in finding["rules"])) for finding in findings]


def table(*rows, every_match=False):
    """A new validation table with rows a, b, c. Unless they say otherwise, their actions all differ."""
    lines = [row if "then:" in row else f'when: "{row}", then: {{lag: {n}}}' for n, row in enumerate(rows)]
    listed = "".join(f"  - {{id: {name}, {NAMED}, {line}}}\n" for name, line in zip("abcdef", lines, strict=False))
    text = f"table: own\nkind: validation\nevery_match: {every_match}\nrows:\n{listed}"
    return {"own": text, "order": one_row("order", "apply: own")}


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_versions_are_clean(rules, name):
    done = rules("lint", name)
    assert (done.status, done.out.splitlines()[-1], done.err) == (0, f"{name}: no faults.", "")


def test_the_codes_own_overlaps_are_in_these_tables(rules):
    # Lint accepts what a shipped version has, so an overlap in any other table must be looked at here.
    found = [f for name in SHIPPED for f in json.loads(rules("lint", name, "--format=json").out)["settled_overlaps"]]
    tables = {finding["rules"][0].partition("/")[0] for finding in found}
    assert tables == {
        "cancellation",
        "level",
        "prices",
        "profiling",
        "pump-readiness",
        "sequence",
        "start",
        "suitability",
        "warmth",
        # Each takes the classes of unit in turn, and nothing bars a unit's columns from putting it in two.
        *(
            f"schedule-{name}"
            for name in ("commitment", "contributions", "initial", "limits", "links", "ramps", "roles")
        ),
    }
    assert "level/desy-with-level overlaps 'desy-while-off'" in rules("lint", "part-b-v20", "--all").out


@pytest.mark.parametrize(
    "condition",
    [
        "target > 5 and target < 5",
        f"target < {MSG} and target - 1 > {MSG}",
        "not given(target) and target < 5",
        "not given(target) and not target != 5",
        "code == 'SYNC' and code == 'DESY'",
        "code == 'CURL' and code != 'WIND'",
        "code == 'PISP'",
        "time > issue_time + fail_window and time < issue_time + hours(1)",
        "abs(target - level) < 0",
        "max(target, 3) < 2 or first(target, 1) < 0 and not given(target)",
        "unit.fuel_type == 'gas' and unit.fuel_type == 'oil'",
        "unit.storage and not given(unit.storage)",
        "inside(target, [1, 5], [2, 6]) and target == 3",
        "target * level > 1 and not target * level > 1",
        "false",
    ],
)
def test_a_condition_that_cannot_hold(rules, condition):
    assert brief(report(rules, **table(condition))["faults"]) == [("never-holds", "a")]


@pytest.mark.parametrize(
    ("rows", "faults"),
    [
        (["target > 10", "target > 20"], [("unreachable", "b", "a")]),
        (["target > 20", "target > 10", "true"], []),
        ([f"target < {MSG}", f"target + 1 <= {MSG}"], [("unreachable", "b", "a")]),
        (["target > 0", "target <= 0", "given(target)"], [("unreachable", "c", "a", "b")]),
        (["target > 0", "target <= 0", "true"], []),  # a target that is not given gets through
        (["target > 0", "not target > 0", "true"], [("unreachable", "c", "a", "b")]),
        (["code == 'WIND'", "code == 'CURL'"], [("unreachable", "b", "a")]),
        (["time_off > 60", "time_off > fail_window"], [("unreachable", "b", "a")]),
        (["target > 10", "target < 20"], [("overlap", "b", "a")]),
        (["target >= 10", "target < 10"], []),
        (["code in ['SYNC', 'DESY']", "code in ['DESY', 'TRIP']"], [("overlap", "b", "a")]),
        (["target > 10", "when: target < 20, then: {lag: 0}"], []),  # they agree
    ],
)
def test_first_match_tables(rules, rows, faults):
    found = report(rules, **table(*rows))
    assert (brief(found["faults"]), found["undecided"]) == (faults, [])


@pytest.mark.parametrize(
    ("rows", "faults"),
    [
        (["target > 10", "target > 20"], []),  # the special case comes last, and wins
        (["target > 20", "target > 10"], [("overlap", "b", "a")]),
        (["when: target > 1, then: {outcome: ignore}", "target > 2"], [("unreachable", "b", "a")]),
        (["when: target > 1, then: {outcome: ignore}", "then: {set: {target: 9}}", "target > 2"], []),
    ],
)
def test_every_match_tables(rules, rows, faults):
    assert brief(report(rules, **table(*rows, every_match=True))["faults"]) == faults


def test_a_new_row_behind_an_inherited_one(rules):
    row = "match: {code: SYNC}, when: level > 50, then: {outcome: profile}"
    done = rules("lint", write_rules(Path("p"), level=one_row("level", row)))
    assert done.status == 1
    assert done.out.startswith(f"{Path('p/level.yaml')}:3: level/new can never apply: 'sync-while-running' (")
    assert "`before: sync-while-running`" in done.out


def test_an_overlap_is_the_proposals_fault_unless_it_chose_the_order(rules):
    row = "match: {code: SYNC}, when: level != 0 and target > 9, then: {outcome: profile}"
    assert brief(report(rules, level=one_row("level", row))["faults"]) == [("overlap", "new", "sync-while-running")]
    found = report(rules, level=one_row("level", f"before: sync-while-running, {row}"))
    assert found["faults"] == []
    assert ("overlap", "new", "sync-while-running") in brief(found["settled_overlaps"])


def test_a_row_that_the_order_never_reaches(rules):
    found = report(rules, level=one_row("level", "match: {code: PUMP}, when: unit.storage, then: {lag: 1}"))
    assert brief(found["faults"]) == [("never-holds", "new")]


@pytest.mark.parametrize(("giver", "check"), [("MWOF", "unreachable"), ("SYNC", "overlap")])
def test_a_pair_that_merges_already(rules, giver, check):
    found = report(rules, merge=one_row("merge", f"pair: [SYNC, MWOF], result: MWOF, level_from: {giver}"))
    assert brief(found["faults"]) == [(check, "new", "mwof-with-sync")]


def test_a_marked_row_is_listed_apart(rules):
    found = report(rules, **table("target > 1", "when: target > 2, then: {lag: 5}, unreachable: The Code says so."))
    assert found["faults"] == []
    assert ("unreachable", "b") in brief(found["marked_unreachable"])


def test_it_says_what_it_cannot_decide(rules):
    found = report(rules, **table("target * level > 10", "target * level > 20"))
    assert found["faults"] == []
    assert {("unreachable", "b"), ("overlap", "b", "a")} <= set(brief(found["undecided"]))


def test_a_parameter_may_switch_a_row_off(rules):
    found = report(rules, **table("lag_time > 0 and target > 1"))
    assert (found["faults"], brief(found["warnings"])) == ([], [("never-holds", "a")])


@pytest.mark.parametrize(
    ("head", "files", "level", "message"),
    [
        ("", {"c": one_row("codes", "code: HOLD")}, "faults", "no row handles the code HOLD"),
        ("", {"c": one_row("pseudo-codes", "code: PNEW, pseudo: true")}, "faults", "no row creates the pseudo"),
        ("", {"a": "table: acceptances\nremove: [mwof]"}, "faults", "no row opens an acceptance for MWOF"),
        ("", {"a": "table: precedence\nremove: [trip]"}, "warnings", "TRIP has no place"),
        ("", {"a": one_row("precedence", "code: PISP")}, "faults", "no real instruction takes this place"),
        ("", {"a": "table: pseudo\nremove: [pisp]"}, "warnings", "no row creates the pseudo instruction PISP"),
        ("", {"a": "table: order\nremove: [lag]"}, "warnings", "'lag' is never applied"),
        ("", {"a": one_row("targets", "then: {mark: odd}")}, "faults", "no row asks about the label 'odd'"),
        ("", {"a": "table: sequence\namend: [{id: failed-start, then: {lag: 1}}]"}, "warnings", "will not last"),
        ("parameters: {lag_tme: {value: 2}}", {}, "faults", "no row uses the parameter 'lag_tme'"),
    ],
)
def test_things_that_nothing_uses(rules, head, files, level, message):
    found = report(rules, head, **files)
    (finding,) = found[level]
    assert message in finding["message"]
    assert len(found["faults"] + found["warnings"]) == 1


def test_a_rule_set_that_does_not_load(rules):
    done = rules("lint", write_rules(Path("p"), level=one_row("level", "when: targt > 1, then: {}")))
    assert done.status == 2
    assert f"{Path('p/level.yaml')}:3: unknown name 'targt'. Did you mean 'target'?" in done.err


def test_an_overlap_that_turns_on_an_output_is_no_fault(rules):
    """A unit that generates throughout has no minutes below zero, so it cannot be in both modes."""
    formula = "60 * quantity_mwh / lowest_level if lowest_level < 0 else 0"
    periods = one_row("periods", f"before: generating-mode, then: {{set: {{below: {formula}}}}}")
    periods += "amend: [{id: charging-mode, when: unit.unit_type == 'battery' and below > 15}]"
    found = report(rules, "outputs: {below: {unit: minutes, adds_up: true}}", p=periods)
    assert found["faults"] == []
    assert brief(found["undecided"]) == [("overlap", "charging-mode", "generating-mode")]


@pytest.mark.parametrize("side", ["before", "after"])
def test_two_rows_placed_by_a_third_are_told_to_name_each_other(tmp_path, side):
    def hints(**places):
        rows = [
            f"{{id: {id}, {NAMED}, {places.get(id, f'{side}: repeated-trip')}, match: {{code: MWOF}}, {rest}}}"
            for id, rest in (
                ("one", "when: target > 10, then: {set: {target: 1}}"),
                ("two", "when: target < 20, then: {set: {target: 2}}"),
            )
        ]
        report = semrules.lint(write_rules(tmp_path, a="\n  - ".join(["table: sequence\nrows:", *rows])))
        return [found.fault.hint for found in report.findings if found.severity == "fault"]

    (hint,) = hints()
    id, *places = re.search(r"give '(\w+)' `(.+)` or `(.+)` in place of what it has", hint).groups()
    assert [hints(**{id: place}) for place in places] == [[], []]
