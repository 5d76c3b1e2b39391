import ast

import pytest

import semrules
from rule_folders import one_row, write_rules
from semrules._cli import main
from semrules._errors import RulesError
from semrules._rules.compiler import compile_rules, recompiled
from semrules._rules.schema_faults import schema_faults
from semrules._rules.schemas import table_schema
from semrules._rules.spec import FLAG, NUMBER, NUMBERS
from semrules._ruletools.lint.effects import _plain
from semrules._ruletools.mutation.formulas import formula_edits
from semrules._ruletools.mutation.mutants import mutants_of
from semrules._ruletools.mutation.running import MutantRunner


@pytest.mark.parametrize(
    ("source", "wanted", "expected"),
    [
        ("a < b", FLAG, ["a > b", "a <= b"]),
        ("a == 0 and not b", FLAG, ["a != 0 and not b", "a == 0 and not not b"]),
        ("a in ['X', 'Y']", FLAG, ["a not in ['X', 'Y']", "a in ['Y']", "a in ['X']"]),
        ("0 <= a < 5", FLAG, ["0 >= a < 5", "0 < a < 5", "0 <= a > 5", "0 <= a <= 5"]),
        ("given(unit.a)", FLAG, ["not given(unit.a)"]),
        (True, FLAG, [False]),
        ("minutes_below(a, b)", NUMBER, ["minutes_below(a, b) + 1", "minutes_above(a, b)"]),
        ("energy(a, b, c)", NUMBER, ["energy(a, b, c) + 1", "energy(a)"]),
        (0, NUMBER, [1]),
        ("min(a, b)", NUMBER, ["min(a, b) + 1", "max(a, b)", "b", "a"]),
        ("-a * b", NUMBER, ["-a * b + 1", "-a / b", "a * b"]),
        ("a if b else c", NUMBER, ["(a if b else c) + 1", "a if not b else c"]),
        (["a", 2], NUMBERS, ["[a + 1, 2]", "[a, 3]"]),
    ],
)
def test_edits_to_a_formula(source, wanted, expected):
    tidy = [ast.unparse(ast.parse(text)) if isinstance(text, str) else text for text in expected]
    assert [edit.value for edit in formula_edits(source, wanted)] == tidy


def test_a_mutant_points_at_the_key_that_it_changes(mutants):
    mutant = mutants["level/sync-below-msg:when:shift:target"]
    with open(mutant.file, encoding="utf-8") as file:
        assert "when: level == 0 and target < unit." in file.readlines()[mutant.line - 1]
    assert mutant.cites == "Table 8, row 2"
    assert "becomes `target <= unit.minimum_stable_generation`" in mutant.description


def test_every_rule_has_mutants_and_each_differs_from_the_original(rules, mutants):
    text = rules._compiled.text
    wanted = {*rules._compiled.rows, *(f"parameters/{name}" for name in text.parameters)}
    assert {mutant.rules[0] for mutant in mutants.values()} == wanted
    assert [mutant.id for mutant in mutants.values() if mutant.text == text] == []
    assert len(mutants) == len(mutants_of(rules._compiled))


def test_ids_outlast_a_new_layout_and_a_new_row(mutants, tmp_path):
    assert main(["rules", "export", "npdr-draft", str(tmp_path / "flat")]) == 0
    assert {mutant.id for mutant in mutants_of(semrules.load_rules(tmp_path / "flat")._compiled)} == set(mutants)
    row = one_row("level", "before: sync-without-level, match: {code: MXON}, then: {outcome: ignore}")
    grown = {
        mutant.id for mutant in mutants_of(semrules.load_rules(write_rules(tmp_path / "mine", level=row))._compiled)
    }
    assert set(mutants) < grown
    assert all(name.startswith("level/new:") for name in grown - set(mutants))


def test_a_changed_row_is_one_that_an_author_could_write(rules, mutants):
    by_kind = {}
    for mutant in (mutant for mutant in mutants.values() if mutant.path):
        table = mutant.text.tables[mutant.table]
        by_kind.setdefault(table.kind, []).extend(r.data for r in table.rows if mutant.rules[0].endswith(f"/{r.id}"))
    for kind, rows in by_kind.items():
        assert schema_faults({"rows": rows}, table_schema(kind), kind) == []


def test_recompiling_one_table_gives_what_compiling_all_does(rules, mutants):
    def shape(compile_it, *arguments):
        try:
            book = compile_it(*arguments)
        except RulesError as error:
            return error.faults
        rows = [(r.ref, r.codes, r.conditions, r.names, r.keys, _plain(r.action)) for r in book.rows.values()]
        return rows, {kind: [row.ref for row in table.rows] for kind, table in book.by_kind.items()}, book.codes

    of_rows = [mutant for mutant in mutants.values() if mutant.table != "parameters"]
    for mutant in [*of_rows[::30], mutants["warmth/cold:delete"]]:
        assert shape(recompiled, rules._compiled, mutant.text) == shape(compile_rules, mutant.text)


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("codes/sync:delete", "invalid"),
        ("sequence/repeated-trip:delete", "unreachable"),
        ("level/desy-while-off:swap:sync-while-running", "same"),  # different codes
        ("level/zero-mwof-while-off:swap:mwof-while-off", "same"),  # a target cannot be 0 and above 0
        ("level/mwof-while-off:when:shift:target", "same"),  # the row before takes a target of 0
        ("acceptances/mxon:close_to:drop:fpn", "same"),
        ("acceptances/mxon:close_to:drop:profile_of SYNC", "survived"),
        ("level/sync-below-msg:when:shift:target", "survived"),
        ("storage-level/sync-while-pumping:delete", "survived"),  # only one outcome of it is marked unreachable
        ("warmth/hot:swap:warm", "survived"),
        ("precedence/mxof:swap:desy", "survived"),
        ("parameters/fail_window:nudge:up", "survived"),
    ],
)
def test_with_no_scenarios_nothing_is_killed_and_only_what_is_proved_is_left_out(rules, mutants, name, status):
    assert MutantRunner(rules, []).judge(mutants[name]).status == status
