"""Technical data that is given for a unit, but that no rule of the market schedule can read for it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from semrules._rules.functions import MissingError
from semrules._rules.ruleset import AnyRow, AnyTable, CompiledRules
from semrules._rules.spec import Formula
from semrules._rules.vocabulary.facts import UnitFacts
from semrules._rules.vocabulary.pricing import RELEVANT_UNITS, RUNNING_COSTS
from semrules._rules.vocabulary.scheduling import SCHEDULE_INITIAL, SCHEDULE_UNITS, TIE_BREAKS
from semrules._rules.vocabulary.units import UNIT_DATA
from semrules._schedule.derivation.units import ScheduledUnit

_AnyFormula = Formula[Any, Any]

# Kinds of table that count for a unit even on a day when the run has no cause to consult them.
_FOR_EVERY_UNIT = (SCHEDULE_INITIAL,)
_FOR_PRICE_MAKERS = (TIE_BREAKS, RELEVANT_UNITS, RUNNING_COSTS)


def unread_warnings(compiled: CompiledRules, units: Sequence[ScheduledUnit]) -> Iterator[str]:
    """One warning for each group of units that have the same unread columns."""
    groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for unit in units:
        read = _names_read(compiled, unit)
        if columns := tuple(name for name in sorted(unit.data.record.technical) if not _is_among(name, read)):
            groups[columns].append(unit.unit_id)
    for columns, names in groups.items():
        yield f"The market schedule's rules never read this data of {', '.join(names)}: {', '.join(columns)}."


def _is_among(column: str, names: set[str]) -> bool:
    family, _, number = column.rpartition("_")
    return f"unit.{column}" in names or (number.isdigit() and f"unit.{family}_N" in names)


def _names_read(compiled: CompiledRules, unit: ScheduledUnit) -> set[str]:
    facts = unit.evaluator.unit_facts
    kinds = unit.evaluator.consulted.union(_FOR_EVERY_UNIT) - {SCHEDULE_UNITS}
    if unit.optimised:
        kinds.update(_FOR_PRICE_MAKERS)
    names = {name for kind in kinds for name in _names_in(compiled.table(kind), facts)}
    if "dispatch_mw" in names:  # the unit is profiled, so what profiling reads counts too
        others = (table for table in compiled.tables.values() if not table.kind.startswith("schedule-"))
        names.update(name for table in others for name in table.names)
    # These rows work out some of a unit's data from the rest, so they are traced back from the last applied.
    deriving: list[AnyRow] = [*compiled.table(UNIT_DATA).rows, *compiled.table(SCHEDULE_UNITS).rows]
    for row in reversed(deriving):
        # The facts are as this row left them, so a condition on what it sets shows nothing.
        own = {f"unit.{column}" for column in row.action.set}
        if not any(_outcome(part, facts) is False for part in row.conjuncts if not part.names & own):
            names |= _sources(row.action.set.items(), row.conjuncts, names)
    defaults = compiled.unit_types[unit.data.record.unit_type].action.defaults
    return names | _sources(defaults.items(), (), names)


def _sources(
    settings: Iterable[tuple[str, _AnyFormula]], conditions: Sequence[_AnyFormula], read: set[str]
) -> set[str]:
    """The names behind those of the settings that are read."""
    used = [formula for column, formula in settings if _is_among(column, read)]
    return {name for formula in [*used, *conditions] for name in formula.names} if used else set()


def _names_in(table: AnyTable, facts: UnitFacts) -> Iterator[str]:
    """The names in the rows that can apply to the unit, and in the conditions that rule the others out."""
    for row in table.rows:
        outcomes = [_outcome(part, facts) for part in row.conjuncts]
        if False in outcomes:
            yield from row.conjuncts[outcomes.index(False)].names
            continue
        yield from row.names
        if all(outcomes) and not row.definition.data.get("match") and not table.every_match:
            return


def _outcome(condition: _AnyFormula, facts: UnitFacts) -> bool | None:
    """Whether a condition holds, or None if the unit's own data does not settle it.

    The facts of every table that is asked about here keep that data in a field named `unit`, as `UnitFacts` does.
    """
    if not all(name.startswith("unit.") for name in condition.names):
        return None
    try:
        return bool(condition.compute(facts))
    except MissingError:
        return None
