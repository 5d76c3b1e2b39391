"""Selection rows that are left with nothing to choose between."""

from semrules._rules.ruleset import AnyRow, CompiledRules
from semrules._rules.vocabulary.instructions import MERGE, ORDER, SELECTION
from semrules._ruletools.lint.rows import TableCheck


def chosen_already_by(check: TableCheck, row: AnyRow) -> list[AnyRow]:
    """The earlier rows that leave this one a single instruction, or only some that are equal in what it compares."""
    holds = check.tests[row].holds
    equal = {row.action.per.text} if row.action.per else set()  # the values that its instructions have in common
    deciding = []
    for other in _tried_before(check.compiled, row):
        compares_them = other.action.per is None or other.action.per.text in equal
        if compares_them and check.possible(holds, check.reader.row(other).fails) is False:
            deciding.append(other)
            equal.add(other.action.of.text)
            if other.action.ties == "one" or (row.action.of.text in equal and row.action.ties == "all"):
                return deciding
    return []


def _tried_before(compiled: CompiledRules, row: AnyRow) -> list[AnyRow]:
    """The selection rows ahead of this one, back to the latest merge, which makes new instructions."""
    earlier: list[AnyRow] = []
    for step in compiled.table(ORDER).rows:
        if compiled.table_named(step.action.apply, MERGE):
            earlier = []
        elif table := compiled.table_named(step.action.apply, SELECTION):
            if row in table.rows:
                return [*earlier, *table.rows[: table.rows.index(row)]]
            earlier += table.rows
    return []
