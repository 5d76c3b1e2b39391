"""Where each unit stands when the Trading Day begins (N.4C1)."""

from collections.abc import Iterator, Sequence
from math import floor

from attrs import evolve

from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Row
from semrules._schedule.derivation.asking import NOT_NEGATIVE, POSITIVE, Allowed, Asker
from semrules._schedule.derivation.members import Member
from semrules._schedule.derived import Previous
from semrules._schedule.problem import Initial, Problem
from semrules._time import snap


def initial_of(member: Member, previous: Previous | None, *, committed: bool, draws: bool) -> Initial:
    """For a price maker, which must start somewhere even if that is an assumption."""
    ask = member.ask
    if previous and (saved := previous.units.get(member.unit_id)):
        return saved if committed else Initial(True, None, saved.level)
    if previous:
        ask.notes.warnings.append(f"The saved state has no {member.unit_id}, so it starts as if there were no state.")
    if not (row := ask.row("schedule-initial", ask.facts(), needed=True)):
        return Initial(True, None, None)
    if not committed:
        return Initial(True, None, ask.optional(row, row.body.get("level"), ask.facts()))
    return _from_row(ask, row, draws=draws)


def _from_row(ask: Asker, row: Row, *, draws: bool) -> Initial:
    facts = ask.facts()
    level = ask.optional(row, row.body.get("level"), facts, None if draws else NOT_NEGATIVE)
    running = bool(ask.optional(row, row.body["running"], facts))
    if level and not running:
        ask.disallow(row, sorted(row.body["level"].names), Allowed(bool, "0 for a unit that was off"))
    minutes = ask.optional(row, row.body.get("minutes"), facts, POSITIVE)
    periods = None if minutes is None else max(floor(snap(minutes) / ask.horizon.period), 1)
    return Initial(running, periods, level if running else 0.0)


def with_given_units(previous: Previous | None, members: Sequence[Member]) -> Previous:
    """The saved state, and what the units table says of the units that it lacks and that are not committed today."""
    previous = previous or Previous()
    units = dict(previous.units)
    for member in members:
        if member.unit_id in units or member.role.body["role"] == "committed":
            continue
        ask = member.ask
        try:
            row = ask.notes.compiled.table("schedule-initial").first_match(ask.facts())
        except MissingError:
            continue
        # A row that warns is an assumption, and today's run needs none for this unit.
        if row and not row.body.get("warn"):
            units[member.unit_id] = _from_row(ask, row, draws=True)
    return evolve(previous, units=units)


def uncounted(previous: Previous) -> list[str]:
    """The units with no count of their time on or off. Only a state from the first release has any."""
    return [unit_id for unit_id, saved in previous.units.items() if not saved.known_periods]


def with_a_day_counted(previous: Previous, day_periods: int) -> Previous:
    """A unit with no count neither started nor stopped on the day of the state, so that much is known."""
    counted = {unit_id: evolve(previous.units[unit_id], at_least=day_periods) for unit_id in uncounted(previous)}
    return evolve(previous, units={**previous.units, **counted})


def state_warnings(previous: Previous, members: Sequence[Member], problem: Problem) -> Iterator[str]:
    if absent := sorted(previous.units.keys() - {member.unit_id for member in members}):
        yield f"These units are in the saved state but take no part today, so count as off: {', '.join(absent)}."
    for name in sorted(previous.reservoir_levels.keys() - {reservoir.name for reservoir in problem.reservoirs}):
        level = previous.reservoir_levels[name]
        yield f"No price maker uses the reservoir {name} today, so its level is carried on unchanged, at {level:g} MWh."
    unknown = uncounted(previous)
    for unit in problem.resources:
        if unit.unit_id in unknown and unit.initial.on and unit.maximum_on is not None:
            yield (
                f"The saved state does not say how long {unit.unit_id} has been on, so only the day before counts "
                "towards its Maximum On Time. To count more, schedule the earlier days again."
            )
