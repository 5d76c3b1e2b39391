"""Which earlier rows took cases from a row, where that can be established."""

from collections.abc import Iterator
from typing import NamedTuple

from semrules._profiling.validation_tables import Validation
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import AnyRow, AnyTable, CompiledRules
from semrules._rules.vocabulary.instructions import ORDER, ValidationAction
from semrules._ruletools.lint import effects, has_conditions
from semrules._ruletools.lint.logic import Solver
from semrules._ruletools.lint.rows import TableCheck


class Taking(NamedTuple):
    """An earlier row that stood in a row's way."""

    by: str
    is_certain: bool  # what it took met the later row's conditions


def table_of(rules: CompiledRules, row: AnyRow) -> AnyTable:
    return rules.tables[row.ref.partition("/")[0]]


def tables_before(rules: CompiledRules, table: AnyTable) -> list[str]:
    """Those that can drop an instruction before it comes to this one."""
    order = [step.action.apply for step in rules.table(ORDER).rows]
    return order[: order.index(table.name)] if table.name in order else order


def rivals(rules: CompiledRules, row: AnyRow) -> Iterator[Taking]:
    """The rows ahead in its table that can take its cases. One is certain to if all its own cases are among them."""
    if has_conditions(table := table_of(rules, row)):
        check = TableCheck(rules, table, Solver())
        for other in filter(check.takes_its_cases, check.rivals(table.rows.index(row))):
            if check.possible(check.covers[other].holds, check.covers[row].holds) is not False:
                yield Taking(other.ref, check.possible(check.covers[other].holds, check.covers[row].fails) is False)


def taking_of(rules: CompiledRules, row: AnyRow, validation: Validation) -> Taking | None:
    """The row that kept one instruction from a validation row, or that changed a fact which that row asks about."""
    if not row.is_about(validation.kind.codes) or (validation.facts.before_window and row.action.skipped_before_window):
        return None
    table = table_of(rules, row)
    earlier, ahead = tables_before(rules, table), table.rows[: table.rows.index(row)]
    acted = [rules.rows[ref] for ref in validation.rules if isinstance(rules.rows[ref].action, ValidationAction)]
    changer = None
    for index, other in enumerate(acted):
        if other not in ahead and table_of(rules, other).name not in earlier:
            continue
        if effects.drops(other) or (other in ahead and not table.every_match):
            # Only the facts as they ended are kept, so they are no evidence if they have changed since.
            is_stale = any(_changes_what_is_asked(later, row) for later in acted[index:])
            is_met = None if is_stale else _meets(rules, row, validation)
            if is_met is not False:
                return Taking(other.ref, is_certain=bool(is_met))
        if _changes_what_is_asked(other, row):
            changer = Taking(other.ref, is_certain=False)
    return changer


def _changes_what_is_asked(other: AnyRow, row: AnyRow) -> bool:
    return bool(other.action.treat_as or effects.changed_facts(other) & effects.asked_facts(row))


def _meets(rules: CompiledRules, row: AnyRow, validation: Validation) -> bool | None:
    """Whether the order would send the instruction to the row, and the row would match. None if that is not known."""
    facts, codes = validation.facts, validation.kind.codes
    steps = (step for step in rules.table(ORDER).rows if step.action.apply == table_of(rules, row).name)
    try:
        is_met = any(step.applies(facts, codes) for step in steps) and row.applies(facts, codes)
    except MissingError:
        return None
    return None if is_met and row.action.look_back else is_met
