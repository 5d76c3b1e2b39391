from itertools import combinations, permutations

import pytest

from rule_folders import NAMED, one_row, write_rules
from semrules import load_rules
from semrules._ruletools.diff.changes import _staying, compare


@pytest.fixture(scope="module")
def base():
    return load_rules("npdr-draft")


def found(old, new):
    return [(change.kind, change.ref, change.fields) for change in compare(old, new)]


def test_layout_makes_no_difference(tmp_path):
    plain = "match: {code: MWOF, previous: [SYNC, DESY]}, when: target > 2 and level < 5 and true, then: {lag: 2}"
    fussy = (
        "then: {lag: '(2.0)', warn: false}, when: '((target>2.0) and (level  <  5)) and True', "
        "match: {previous: [DESY, 'SYNC'], code: [MWOF]}"
    )
    a = write_rules(tmp_path / "a", "parameters: {lag_time: 2}", one=one_row("sequence", plain))
    write_rules(tmp_path / "between", other="# A comment\n" + one_row("sequence", fussy))
    b = write_rules(tmp_path / "b", "parameters: {lag_time: {value: 2.0}}", extends="../between")
    assert found(load_rules(a), load_rules(b)) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(before_window or target > 1) and level > 1", "before_window or target > 1 and level > 1"),
        ("not (before_window and level > 1)", "not before_window and level > 1"),
        ("target - (level - 1) > 0", "target - level - 1 > 0"),
        ("target > 1", "target >= 1"),
    ],
)
def test_what_alters_a_condition_is_a_change(tmp_path, old, new):
    a, b = (
        load_rules(write_rules(tmp_path / name, t=one_row("sequence", f"when: {when}, then: {{}}")))
        for name, when in (("a", old), ("b", new))
    )
    assert found(a, b) == [("changed", "sequence/new", ("when",))]


def test_each_kind_of_change(tmp_path, base):
    head = """
        parameters: {fail_window: 90, lag_time: {value: 0, says: Other words.}}
        memory: {count: {type: number}}
    """
    lag = f"""
        table: lag
        every_match: true
        remove: [no-lag]
        rows: [{{id: extra, {NAMED}, match: {{code: MWOF}}, then: {{lag: 1}}}}]
    """
    new = load_rules(write_rules(tmp_path / "p", head, lag=lag))
    assert found(base, new) == [
        ("changed", "parameters/fail_window", ("value",)),
        ("reworded", "parameters/lag_time", ("says",)),
        ("added", "memory/count", ()),
        ("changed", "lag/every_match", ("every_match",)),
        ("removed", "lag/no-lag", ()),
        ("added", "lag/extra", ()),
    ]


def test_a_row_that_is_changed_and_moved_gives_two_changes(tmp_path, base):
    lag = f"table: lag\nrows: [{{id: no-lag, after: lag, {NAMED}, then: {{lag: 1}}}}]"
    changes = compare(base, load_rules(write_rules(tmp_path / "p", lag=lag)))
    assert [(change.kind, change.id) for change in changes] == [("changed", "no-lag"), ("moved", "no-lag")]


def test_as_few_rows_as_possible_are_moved():
    for order in permutations("abcde"):
        staying = _staying("abcde", order, ())
        kept = [row for row in order if row in staying]
        most = max(n for n in range(6) for rows in combinations(order, n) if list(rows) == sorted(rows))
        assert (kept, len(kept)) == (sorted(kept), most)
