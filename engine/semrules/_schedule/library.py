"""The market schedule's calls. The solver is loaded only when a day is scheduled."""

from collections.abc import Mapping
from datetime import date

from attrs import evolve

from semrules._errors import InputError
from semrules._input.finding import Location, Paths
from semrules._input.records import normalised
from semrules._records import Data
from semrules._rounding import rounded
from semrules._rules.functions import MissingError
from semrules._rules.loading import RuleSet, warnings_of
from semrules._schedule import notices, publishing
from semrules._schedule.arguments import check_arguments, need_solver, price_parameter_faults, rule_fault
from semrules._schedule.deriving import derive
from semrules._schedule.reading import ScheduleData, read_schedule_tables
from semrules._schedule.results import Schedule
from semrules._schedule.state import SavedSchedule, ScheduleState, mismatches


def read_schedule_data(
    path: Paths, *, timezone: str | None = None, date_order: str | None = None, recursive: bool = False
) -> ScheduleData:
    """Read the market schedule's tables. It takes the arguments of `read_data`, and raises InputError likewise."""
    data, faults = read_schedule_tables(Location.of(path, recursive), timezone=timezone, date_order=date_order)
    if faults:
        raise InputError(faults)
    return data


def schedule(
    data: ScheduleData,
    rules: RuleSet,
    *,
    day: date,
    run_type: str = "ex-post",
    state: ScheduleState | None = None,
    seed: int = 0,
    gap: float = 0.0001,
    time_limit: float | None = None,
    assume: Mapping[str, str] | None = None,
) -> Schedule:
    """Schedule and price one Trading Day. It touches no file and changes no argument.

    `run_type` is "ex-ante", "ex-post-indicative" or "ex-post". `state` is from the same type of run of the day before.
    `seed` decides ties between offers. The search for a commitment ends once its cost is known to be within the
    fraction `gap` of the least, or after `time_limit` seconds. `assume` is as for `profile`.

    Raises InputError, whose `faults` list all that is wrong, or SemrulesError if the solver is absent or finds nothing.
    """
    need_solver()
    from semrules._schedule.pricing import price
    from semrules._schedule.solving import solve

    found = data._faults if isinstance(data, Data) else ()  # the command's, in reading, so that there is one report
    try:
        check_arguments(data, rules, day, run_type, state, seed, gap, time_limit, assume)
    except InputError as error:
        raise InputError([*found, *error.faults]) from None
    data = normalised(evolve(data, faults=()))
    faults = [*found, *(mismatches(state, day, run_type) if state else ())]
    saved = state._saved if state else None
    previous, brought = (saved.previous, saved.carried_forward) if saved else (None, {})
    try:
        derived = derive(
            data, rules, day=day, run_type=run_type, seed=seed, assume=assume, previous=previous, faults=faults
        )
    except InputError as error:
        # If nothing could be read, it is no news that the parameters are missing.
        raise InputError([*error.faults, *(price_parameter_faults(rules, data) if data.units else ())]) from None
    if faults := list(price_parameter_faults(rules, data)):
        raise InputError(faults)
    dispatch = solve(derived.problem, gap=gap, time_limit=time_limit)
    try:
        prices, costs, minimum_revenue = price(derived, dispatch, brought)
    except MissingError as error:
        raise InputError([rule_fault(derived.rules, error)]) from None
    warnings = [*derived.warnings, *notices.of_dispatch(derived, dispatch), *notices.of_costs(derived, costs, brought)]
    warnings += warnings_of([derived.rules])
    if saved and saved.rules_hash != derived.rules.hash:
        warnings.append(f"The saved state was made under other rules or parameter values, named {saved.rules_name}.")
    carried = {cost.unit_id: cost.carried_forward for cost in costs if cost.carried_forward}
    left = SavedSchedule(
        day, run_type, rules.name, derived.rules.hash, publishing.end_of_day(derived, dispatch), carried
    )
    return Schedule(
        day=day,
        run_type=run_type,
        seed=seed,
        status=dispatch.status,
        gap=dispatch.gap,
        cost=rounded(dispatch.cost),
        minimum_revenue=minimum_revenue,
        prices=tuple(prices),
        quantities=tuple(publishing.quantities(derived, dispatch)),
        nominations=tuple(publishing.nominations(derived, dispatch)) if run_type == "ex-ante" else (),
        running_costs=tuple(costs),
        slack=tuple(publishing.slack_used(derived, dispatch)),
        tie_breaks=tuple(derived.tie_breaks),
        warnings=tuple(warnings),
        state=ScheduleState(left),
        rules=derived.rules,
        problem=derived.problem,
        dispatch=dispatch,
    )
