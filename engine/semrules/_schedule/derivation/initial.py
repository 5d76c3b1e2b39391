"""Where each unit stands when the Trading Day begins (N.4C1)."""

from collections.abc import Iterator, Sequence
from math import floor

from attrs import evolve

from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Row
from semrules._rules.vocabulary.facts import UnitFacts
from semrules._rules.vocabulary.scheduling import SCHEDULE_INITIAL, InitialTerms
from semrules._schedule.derivation.evaluator import NOT_NEGATIVE, POSITIVE, Allowed, Evaluator
from semrules._schedule.derivation.units import ScheduledUnit
from semrules._schedule.derived import Previous
from semrules._schedule.problem import Initial, Problem
from semrules._time import snap


def initial_of(unit: ScheduledUnit, previous: Previous | None, *, committed: bool, draws: bool) -> Initial:
    """The initial conditions of a price maker, which must start somewhere even if that is an assumption."""
    evaluator = unit.evaluator
    if previous and (saved := previous.units.get(unit.unit_id)):
        return saved if committed else Initial(True, None, saved.level)
    if previous:
        evaluator.findings.warnings.append(
            f"The saved state has no {unit.unit_id}, so it starts as if there were no state."
        )
    if not (row := evaluator.row(SCHEDULE_INITIAL, evaluator.unit_facts, needed=True)):
        return Initial(True, None, None)
    if not committed:
        return Initial(True, None, evaluator.optional(row, row.action.level, evaluator.unit_facts))
    return _from_row(evaluator, row, draws=draws)


def _from_row(evaluator: Evaluator, row: Row[UnitFacts, InitialTerms], *, draws: bool) -> Initial:
    facts = evaluator.unit_facts
    level = evaluator.optional(row, row.action.level, facts, None if draws else NOT_NEGATIVE)
    running = bool(evaluator.optional(row, row.action.running, facts))
    if row.action.level and level and not running:
        evaluator.disallow(row, sorted(row.action.level.names), Allowed(bool, "0 for a unit that was off"))
    minutes = evaluator.optional(row, row.action.minutes, facts, POSITIVE)
    periods = None if minutes is None else max(floor(snap(minutes) / evaluator.horizon.period), 1)
    return Initial(running, periods, level if running else 0.0)


def with_given_units(previous: Previous | None, units: Sequence[ScheduledUnit]) -> Previous:
    """The saved state, and what the units table says of the units that it lacks and that are not committed today."""
    previous = previous or Previous()
    initials = dict(previous.units)
    for unit in units:
        if unit.unit_id in initials or unit.committed:
            continue
        evaluator = unit.evaluator
        try:
            row = evaluator.findings.compiled.table(SCHEDULE_INITIAL).first_match(evaluator.unit_facts)
        except MissingError:
            continue
        # A row that warns is an assumption, and today's run needs none for this unit.
        if row and not row.action.warn:
            initials[unit.unit_id] = _from_row(evaluator, row, draws=True)
    return evolve(previous, units=initials)


def uncounted(previous: Previous) -> list[str]:
    """The units with no count of their time on or off. Only a state from the first release has any."""
    return [unit_id for unit_id, saved in previous.units.items() if not saved.known_periods]


def with_a_day_counted(previous: Previous, day_periods: int) -> Previous:
    """A unit with no count neither started nor stopped on the day of the state, so that much is known."""
    counted = {unit_id: evolve(previous.units[unit_id], at_least=day_periods) for unit_id in uncounted(previous)}
    return evolve(previous, units={**previous.units, **counted})


def state_warnings(previous: Previous, units: Sequence[ScheduledUnit], problem: Problem) -> Iterator[str]:
    if absent := sorted(previous.units.keys() - {unit.unit_id for unit in units}):
        yield f"These units are in the saved state but take no part today, so count as off: {', '.join(absent)}."
    for name in sorted(previous.reservoir_levels.keys() - {reservoir.name for reservoir in problem.reservoirs}):
        level = previous.reservoir_levels[name]
        yield f"No price maker uses the reservoir {name} today, so its level is carried on unchanged, at {level:g} MWh."
    unknown = uncounted(previous)
    for resource in problem.resources:
        if resource.unit_id in unknown and resource.initial.on and resource.maximum_on is not None:
            yield (
                f"The saved state does not say how long {resource.unit_id} has been on, so only the day before "
                "counts towards its Maximum On Time. To count more, schedule the earlier days again."
            )
