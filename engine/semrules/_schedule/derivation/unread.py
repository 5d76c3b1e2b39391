"""Technical data that is given for a unit, but that no rule of the market schedule can read for it."""

from collections.abc import Iterator, Sequence

from semrules._rules.ruleset import AnyRow, CompiledRules
from semrules._rules.unit_reading import is_among, names_in, outcome, with_sources
from semrules._rules.vocabulary.pricing import RELEVANT_UNITS, RUNNING_COSTS
from semrules._rules.vocabulary.scheduling import SCHEDULE_INITIAL, SCHEDULE_RAMPS, SCHEDULE_UNITS, TIE_BREAKS
from semrules._rules.vocabulary.units import UNIT_DATA
from semrules._run.incomplete import INCOMPLETE, unpaired, unreached_rates
from semrules._run.notices import ColumnRemarks
from semrules._run.unread import with_hints
from semrules._schedule.derivation.units import ScheduledUnit

_NEVER_READ = "The market schedule's rules never read this data"

# Kinds of table that count for a unit even on a day when the run has no cause to consult them.
_FOR_EVERY_UNIT = (SCHEDULE_INITIAL,)
_FOR_PRICE_MAKERS = (TIE_BREAKS, RELEVANT_UNITS, RUNNING_COSTS)


def unread_warnings(compiled: CompiledRules, units: Sequence[ScheduledUnit]) -> Iterator[str]:
    """One warning for the columns that are never read, and one for those that lack a column that they go with."""
    remarks = ColumnRemarks()
    for unit in units:
        read, given = _names_read(compiled, unit), unit.data.record.technical
        unread = (column for column in given if not is_among(column, read))
        remarks.add(_NEVER_READ, unit.unit_id, with_hints(unread, compiled, unit.data.record, read))
        if SCHEDULE_RAMPS in unit.evaluator.consulted:
            remarks.add(INCOMPLETE, unit.unit_id, _incomplete(compiled, unit))
    return remarks.sentences()


def _incomplete(compiled: CompiledRules, unit: ScheduledUnit) -> Iterator[str]:
    facts = unit.evaluator.unit_facts
    for row in compiled.table(SCHEDULE_RAMPS).rows:
        if (climb := row.action.climb) and all(outcome(part, facts) is not False for part in row.conjuncts):
            yield from unreached_rates(climb.rates, climb.break_points, facts.unit)
            yield from unpaired(climb.dwell_at, climb.dwell_for, facts.unit)


def _names_read(compiled: CompiledRules, unit: ScheduledUnit) -> set[str]:
    facts = unit.evaluator.unit_facts
    kinds = unit.evaluator.consulted.union(_FOR_EVERY_UNIT) - {SCHEDULE_UNITS}
    if unit.optimised:
        kinds.update(_FOR_PRICE_MAKERS)
    names = {name for kind in kinds for name in names_in(compiled.table(kind), facts)}
    if "dispatch_mw" in names:  # the unit is profiled, so what profiling reads counts too
        others = (table for table in compiled.tables.values() if not table.kind.startswith("schedule-"))
        names.update(name for table in others for name in table.names)
    deriving: list[AnyRow] = [*compiled.table(UNIT_DATA).rows, *compiled.table(SCHEDULE_UNITS).rows]
    return with_sources(compiled, deriving, facts, names)
