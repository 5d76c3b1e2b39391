"""The input that a row's condition needs, where the data has none of it."""

from collections.abc import Collection, Iterator

from semrules._profiling.day import UnitDay
from semrules._rules.expressions import parse
from semrules._rules.outputs import outputs_of
from semrules._rules.ruleset import AnyRow, CompiledRules
from semrules._rules.spec import Fact
from semrules._rules.vocabulary.quantities import QUANTITY
from semrules._ruletools.diff.takers import table_of
from semrules._ruletools.lint.conditions import ConditionReader
from semrules._ruletools.lint.effects import asked_facts
from semrules._ruletools.lint.logic import Solver

_TABLES = ("fpn", "outturn", "offers", "meter")
_COLUMNS = ("effective_until", "dispatch_ramp_up_rate", "dispatch_ramp_down_rate")  # of the instructions


def inputs_given(day: UnitDay) -> Iterator[str]:
    """The tables, optional columns and declared inputs of which a unit has anything."""
    tables = day.unit.tables
    yield from (name for name in _TABLES if getattr(tables, name))
    yield from (name for name in _COLUMNS if any(getattr(row, name) is not None for row in tables.instructions))
    yield from (row.name for row in tables.readings)
    yield from (name for row in tables.units for name in row.record.technical if name in day.rules.inputs)
    if day.baseline:  # a default or the availability may count as the FPN
        yield "fpn"
    if day.frequencies:
        yield "frequency"


def why_absent(rules: CompiledRules, row: AnyRow, given: Collection[str]) -> str | None:
    """If the condition cannot hold without some fact, and nothing that is `given` could supply that."""
    reader = ConditionReader(rules, table_of(rules, row).kind)
    for name in sorted({name for part in row.conjuncts for name in part.names} & reader.facts.keys()):
        reason = _why_never_given(rules, name, reader.facts[name], given)
        if reason and Solver().possible(reader.row(row).holds, reader.test(parse(f"given({name})")).fails) is False:
            return f"Its condition needs {name}, {reason}"
    return None


def _why_never_given(rules: CompiledRules, name: str, fact: Fact, given: Collection[str]) -> str | None:
    if table := "outturn" if name.startswith("outturn.") else fact.table:
        return None if table in given else f"and the data has no {table} table for its units in the window."
    if name in _COLUMNS or (name in rules.inputs and rules.inputs[name].is_timed):
        return None if name in given else "and the data gives none for its units in the window."
    if name == QUANTITY or name not in outputs_of(rules.text):
        return None
    setters = [row for row in rules.rows.values() if name in row.assigned and name not in asked_facts(row)]
    reasons = [why_absent(rules, row, given) for row in setters]
    return f"which {setters[0].ref} never set. {reasons[0]}" if reasons and all(reasons) else None
