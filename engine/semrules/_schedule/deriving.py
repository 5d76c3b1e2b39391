"""From the tables and the rules to the problem of one run."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta

from semrules._errors import Fault, InputError
from semrules._input.declared import with_readings
from semrules._input.schedule_tables import DEMAND_VALUES, UNIT_PERIOD_VALUES
from semrules._rules.loading import RuleSet
from semrules._rules.vocabulary.facts import FIXED_WORDS
from semrules._rules.vocabulary.scheduling import SCHEDULE_LINKS
from semrules._run.extent import extent_in
from semrules._run.gaps import missing_days
from semrules._run.intake import take_in
from semrules._run.planning import calendar_of
from semrules._schedule.derivation.demand import schedule_demand
from semrules._schedule.derivation.evaluator import Evaluator, Findings
from semrules._schedule.derivation.initial import state_warnings, with_a_day_counted, with_given_units
from semrules._schedule.derivation.links import Linked, interconnectors_of, reservoirs_of
from semrules._schedule.derivation.offers import pairs_of, with_ties_broken
from semrules._schedule.derivation.period_rows import span_faults
from semrules._schedule.derivation.resources import resource_of
from semrules._schedule.derivation.settings import Settings, horizon_of, penalties_of, settings_of
from semrules._schedule.derivation.units import ScheduledUnit, scheduled_unit
from semrules._schedule.derivation.unread import unread_warnings
from semrules._schedule.derived import Derived, Previous, TieBreak
from semrules._schedule.problem import Problem
from semrules._schedule.reading import ScheduleData, UnitPeriod
from semrules._schedule.values import overruled, parameter_faults, with_values
from semrules._time import moment
from semrules._warnings import ranked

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
    """The problem of one run. Raises InputError with all that is wrong, including the `faults` already found."""
    faults, assume = list(faults), dict(assume or {})
    rules = with_values(rules, data)
    try:
        settings = settings_of(rules, run_type)
        findings = Findings(rules, data, horizon_of(rules, settings, day))
    except InputError as error:
        raise InputError([*faults, *error.faults]) from None
    units = _scheduled_units(findings, assume, faults)
    demand, quantities = schedule_demand(findings, units, assume)
    counted = None
    if previous:
        counted = with_a_day_counted(previous, horizon_of(rules, settings, day - timedelta(1)).day_periods)
    problem, tie_breaks = _problem(findings, settings, [one for one in units if one.optimised], demand, seed, counted)
    before = with_given_units(counted, units)
    if faults := findings.all_faults():
        raise InputError(faults)
    if not problem.resources:
        hint = "Add a dispatchable unit to the units table, or check its price_maker and trading_day."
        raise InputError([Fault(message=f"there is no price maker to schedule on {day}", hint=hint)])
    if previous:
        findings.warnings += state_warnings(previous, units, problem)
    findings.warnings += unread_warnings(findings.compiled, units)
    return Derived(
        problem=problem,
        rules=rules,
        before=before,
        period_starts=tuple(moment(findings.horizon.time(period)) for period in findings.horizon.periods),
        technical_data={unit.unit_id: unit.data for unit in units},
        quantities=quantities,
        interconnector_units=tuple(one.unit_id for one in problem.resources if one.interconnector is not None),
        tie_breaks=tie_breaks,
        warnings=ranked([*_input_warnings(findings), *overruled(rules, data), *findings.all_warnings()]),
    )


def _input_warnings(findings: Findings) -> Iterator[str]:
    """Offers and outturn data hold until they are replaced, so a day that lacks them would pass unnoticed."""
    data, horizon = findings.data, findings.horizon
    tables = ["offers"] if horizon.run_type == "ex-ante" else ["instructions", "outturn", "offers"]
    start, end = horizon.start, horizon.time(horizon.day_periods)
    yield from missing_days(extent_in(data), calendar_of(findings.rules), start, end, tables)
    named, _ = with_readings(data, {})  # the schedule reads no declared input from further columns
    yield from named.warnings


def _scheduled_units(findings: Findings, assume: Mapping[str, str], known: Sequence[Fault]) -> list[ScheduledUnit]:
    """The units whose rows are sound. Raises InputError if a row that belongs to no unit is not."""
    data, period = findings.data, findings.horizon.period
    faults = [
        *known,
        *parameter_faults(findings.rules, data),
        *span_faults(data.unit_periods, UNIT_PERIOD_VALUES, period),
        *span_faults(data.demand, DEMAND_VALUES, period),
    ]
    intake = take_in(data, calendar_of(findings.rules), None, assume, faults)
    # The lost rows would be reported again, as gaps. A parameter with no value costs no rows.
    if any(fault.unit_id is None and (fault.file or fault.column) for fault in intake.faults):
        raise InputError(intake.faults)
    findings.faults += intake.faults
    findings.warnings += intake.unused.warnings
    rows: dict[str, list[UnitPeriod]] = defaultdict(list)
    for row in data.unit_periods:
        rows[row.unit_id].append(row)
    if unlisted := sorted({*intake.skipped_units, *map(str, rows)} - {unit.unit_id for unit in data.units}):
        findings.warnings.append(f"These units are not in the units table, and take no part: {', '.join(unlisted)}.")
    return [unit for name, tables in intake.tables.items() if (unit := scheduled_unit(findings, tables, rows[name]))]


def _problem(
    findings: Findings,
    settings: Settings,
    makers: Sequence[ScheduledUnit],
    demand: Sequence[float],
    seed: int,
    previous: Previous | None,
) -> tuple[Problem, Sequence[TieBreak]]:
    horizon = findings.horizon
    floor, cap = settings.lowest_price, settings.highest_price
    pairs, tie_breaks = with_ties_broken(findings, {unit: pairs_of(unit, floor, cap) for unit in makers}, seed)
    links = {unit: unit.evaluator.row(SCHEDULE_LINKS, unit.evaluator.unit_facts) for unit in makers}
    resources = {unit: resource_of(unit, pairs[unit], links[unit], previous) for unit in makers}
    linked = [Linked(unit, row, resources[unit]) for unit, row in links.items() if row]
    reservoirs = tuple(reservoirs_of(findings, linked, previous))
    interconnectors = tuple(interconnectors_of(findings, linked, previous))
    problem = Problem(
        period_hours=horizon.period_hours,
        day_periods=horizon.day_periods,
        demand=tuple(demand),
        resources=tuple(resources.values()),
        reservoirs=reservoirs,
        interconnectors=interconnectors,
        penalties=penalties_of(Evaluator(findings), settings, list(resources.values()), reservoirs, interconnectors),
    )
    return problem, tuple(tie_breaks)
