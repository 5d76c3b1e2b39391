import pytest

from semrules import load_rules
from semrules._rules.compiler import compile_rules, with_new_values
from semrules._rules.loading import with_parameters


def code_of(row):
    return row.python, [formula.compute.__code__ for formula in row.formulas]


@pytest.mark.parametrize("name", ["appendix-p-2007", "npdr-draft"])
def test_new_values_reach_every_row_that_a_whole_compilation_changes(name):
    rules = load_rules(name)._compiled
    named = {name for row in rules.rows.values() for name in row.names}
    unset = [name for name, entry in rules.text.parameters.items() if entry.data["value"] is None and name in named]
    text = with_parameters(rules.text, dict.fromkeys(unset, 7), [])

    quick, whole = with_new_values(rules, text), compile_rules(text)

    assert [code_of(row) for row in quick.rows.values()] == [code_of(row) for row in whole.rows.values()]
    redone = {ref for ref, row in quick.rows.items() if row is not rules.rows[ref]}
    assert redone == {ref for ref, row in whole.rows.items() if code_of(row) != code_of(rules.rows[ref])}
    assert redone
