"""Compile a mutant by reusing the rows that it leaves alone."""

from attrs import evolve

from semrules._errors import Fault, RulesError
from semrules._rules.coherence import coherence_faults
from semrules._rules.compiler import compile_rules, output_faults, scopes_of, words_of
from semrules._rules.kinds import KINDS
from semrules._rules.rows import RowCompiler
from semrules._rules.ruleset import AnyTable, CompiledRules, Table
from semrules._rules.spec import names_of
from semrules._rules.text import RuleText, TableText
from semrules._rules.vocabulary.instructions import INSTRUCTION_CODES
from semrules._rules.vocabulary.units import UNIT_TYPES

_DECLARING = names_of(INSTRUCTION_CODES, UNIT_TYPES)  # the compiled rules have indexes of their rows


def recompiled(compiled: CompiledRules, table: TableText) -> CompiledRules:
    """The compiled rules with one table changed, as `compile_rules` would give it. Raises RulesError."""
    text = evolve(compiled.text, tables={**compiled.text.tables, table.name: table})
    words = words_of(text)
    is_new = table.name not in compiled.tables
    if is_new or table.kind in _DECLARING or _vocabulary(words) != _vocabulary(words_of(compiled.text)):
        return compile_rules(text)
    faults: list[Fault] = []
    tables = {**compiled.tables, table.name: _table(compiled, text, table, faults)}
    changed = evolve(
        compiled,
        text=text,
        tables=tables,
        by_kind={one.kind: one for one in tables.values()},
        rows={row.ref: row for one in tables.values() for row in one.rows},
    )
    faults.extend(coherence_faults(changed))
    faults.extend(output_faults(changed))
    if faults:
        raise RulesError(faults)
    return changed


def _vocabulary(words: dict[str, list[str]]) -> set[tuple[str, str]]:
    return {(namespace, word) for namespace, known in words.items() for word in known}


def _table(compiled: CompiledRules, text: RuleText, table: TableText, faults: list[Fault]) -> AnyTable:
    unchanged = {id(row.definition): row for row in compiled.tables[table.name].rows}
    scope_of, kind = scopes_of(text), KINDS[table.kind]
    rows = [
        unchanged.get(id(row)) or RowCompiler(row, kind, scope_of(table, row), None, faults).row() for row in table.rows
    ]
    return Table(table.name, table.kind, tuple(rows), table.every_match, None)
