"""The benchmark of decisions builds the engine's private facts, so it can fall behind them."""

import decisions
import semrules


def test_the_benchmarks_if_chain_decides_as_the_table_does():
    rules = semrules.load_rules()._compiled
    table = rules.tables[decisions.TABLE]
    asked = [decisions._facts(rules, question) for question in decisions._questions(2000, seed=1)]
    rows = [table.first_match(facts, facts.instruction.code) for facts in asked]
    assert [row and row.definition.id for row in rows] == [decisions.if_chain(facts) for facts in asked]
    assert set(rows) == {None, *table.rows}
