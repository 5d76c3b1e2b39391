"""From the tables and the rules to the problem of one run."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta

from semrules._errors import Fault, InputError, suggest
from semrules._input.schedule_tables import DEMAND_VALUES, UNIT_PERIOD_VALUES
from semrules._rules.kinds import FIXED_WORDS
from semrules._rules.loading import RuleSet
from semrules._run.intake import take_in
from semrules._run.planning import calendar_of
from semrules._schedule.derivation.admitting import span_faults
from semrules._schedule.derivation.asking import Asker, Notes
from semrules._schedule.derivation.demand import schedule_demand
from semrules._schedule.derivation.initial import state_warnings, with_a_day_counted, with_given_units
from semrules._schedule.derivation.links import Linked, interconnectors_of, reservoirs_of
from semrules._schedule.derivation.members import Member, member_of
from semrules._schedule.derivation.offers import pairs_of, untied
from semrules._schedule.derivation.resources import resource_of
from semrules._schedule.derivation.settings import Settings, horizon_of, penalties_of, setting, settings_of
from semrules._schedule.derivation.unread import unread_warnings
from semrules._schedule.derived import Derived, Previous, TieBreak
from semrules._schedule.problem import Problem
from semrules._schedule.reading import ScheduleData, UnitPeriod
from semrules._schedule.values import overruled, parameter_faults, with_values
from semrules._time import moment

__all__ = ["RUN_TYPES", "Derived", "Previous", "TieBreak", "derive"]

RUN_TYPES = FIXED_WORDS["run type"]


def derive(
    data: ScheduleData,
    rules: RuleSet,
    *,
    day: date,
    run_type: str,
    seed: int = 0,
    assume: Mapping[str, str] | None = None,
    previous: Previous | None = None,
    faults: Iterable[Fault] = (),
) -> Derived:
    """Raises InputError with all that is wrong, including the `faults` that the reader or the caller found."""
    faults, assume = list(faults), dict(assume or {})
    if run_type not in RUN_TYPES:
        raise InputError(
            [*faults, Fault(message=f"there is no run type {run_type!r}", hint=suggest(run_type, RUN_TYPES))]
        )
    rules = with_values(rules, data)
    try:
        settings = settings_of(rules, run_type)
        notes = Notes(rules, data, horizon_of(rules, settings, day, run_type))
    except InputError as error:
        raise InputError([*faults, *error.faults]) from None
    members = _members(notes, assume, faults)
    demand, quantities = schedule_demand(notes, members, assume)
    counted = None
    if previous:
        counted = with_a_day_counted(previous, horizon_of(rules, settings, day - timedelta(1), run_type).day_periods)
    problem, tie_breaks = _problem(notes, settings, [one for one in members if one.optimised], demand, seed, counted)
    before = with_given_units(counted, members)
    if faults := notes.all_faults():
        raise InputError(faults)
    if not problem.resources:
        hint = "Add a dispatchable unit to the units table, or check its price_maker and trading_day."
        raise InputError([Fault(message=f"there is no price maker to schedule on {day}", hint=hint)])
    if previous:
        notes.warnings += state_warnings(previous, members, problem)
    notes.warnings += unread_warnings(notes.compiled, members)
    return Derived(
        problem=problem,
        rules=rules,
        before=before,
        period_starts=tuple(moment(notes.horizon.time(period)) for period in notes.horizon.periods),
        views={member.unit_id: member.view for member in members},
        quantities=quantities,
        interconnector_units=tuple(one.unit_id for one in problem.resources if one.interconnector is not None),
        tie_breaks=tie_breaks,
        warnings=tuple(dict.fromkeys([*data.warnings, *overruled(rules, data), *notes.all_warnings()])),
    )


def _members(notes: Notes, assume: Mapping[str, str], known: Sequence[Fault]) -> list[Member]:
    """The units whose rows are sound. Raises InputError if a row that belongs to no unit is not."""
    data, period = notes.data, notes.horizon.period
    faults = [
        *known,
        *parameter_faults(notes.rules, data),
        *span_faults(data.unit_periods, UNIT_PERIOD_VALUES, period),
        *span_faults(data.demand, DEMAND_VALUES, period),
    ]
    intake = take_in(data, calendar_of(notes.rules), None, assume, faults)
    # The lost rows would be reported again, as gaps. A parameter with no value costs no rows.
    if any(fault.unit_id is None and (fault.file or fault.column) for fault in intake.faults):
        raise InputError(intake.faults)
    notes.faults += intake.faults
    rows: dict[str, list[UnitPeriod]] = defaultdict(list)
    for row in data.unit_periods:
        rows[row.unit_id].append(row)
    if unlisted := sorted({*intake.skipped_units, *map(str, rows)} - {unit.unit_id for unit in data.units}):
        notes.warnings.append(f"These units are not in the units table, and take no part: {', '.join(unlisted)}.")
    return [member for name, tables in intake.tables.items() if (member := member_of(notes, tables, rows[name]))]


def _problem(
    notes: Notes,
    settings: Settings,
    makers: Sequence[Member],
    demand: Sequence[float],
    seed: int,
    previous: Previous | None,
) -> tuple[Problem, Sequence[TieBreak]]:
    horizon = notes.horizon
    floor, cap = (setting(settings, key, horizon.run_type) for key in ("lowest_price", "highest_price"))
    pairs, tie_breaks = untied(notes, {member: pairs_of(member, floor, cap) for member in makers}, seed)
    links = {member: member.ask.row("schedule-links", member.ask.facts()) for member in makers}
    resources = {member: resource_of(member, pairs[member], links[member], previous) for member in makers}
    linked = [Linked(member, row, resources[member]) for member, row in links.items() if row]
    reservoirs, interconnectors = tuple(reservoirs_of(linked, previous)), tuple(interconnectors_of(linked, previous))
    present = {
        "energy_limit": any(resource.energy_limits for resource in resources.values()),
        "reservoir": bool(reservoirs),
        "interconnector_ramp": any(one.ramp is not None for one in interconnectors),
    }
    problem = Problem(
        period_hours=horizon.period_hours,
        day_periods=horizon.day_periods,
        demand=tuple(demand),
        resources=tuple(resources.values()),
        reservoirs=reservoirs,
        interconnectors=interconnectors,
        penalties=penalties_of(Asker(notes), settings, [key for key, is_there in present.items() if not is_there]),
    )
    return problem, tuple(tie_breaks)
