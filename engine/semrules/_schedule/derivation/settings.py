"""What holds for a whole run: its horizon, its penalties, and the bounds on offers."""

from collections.abc import Sequence
from datetime import date
from math import ceil
from typing import Any, NamedTuple

from semrules._errors import Fault, InputError
from semrules._rules.functions import MissingError
from semrules._rules.loading import RuleSet
from semrules._rules.ruleset import Row
from semrules._rules.spec import Formula
from semrules._rules.vocabulary.scheduling import SCHEDULE_SETTINGS, PenaltyTerms, RunFacts, RunNumber, RunTerms
from semrules._run.planning import calendar_of
from semrules._run.window import bounds
from semrules._schedule.derivation.evaluator import POSITIVE, Evaluator
from semrules._schedule.derivation.horizon import Horizon
from semrules._schedule.problem import Interconnector, Penalties, Reservoir, Resource
from semrules._time import DAY


class Settings(NamedTuple):
    """The settings of one run. Each comes from the last row to give it."""

    run_type: str
    overlap: float  # minutes
    lowest_price: float | None
    highest_price: float | None
    penalties: PenaltyTerms
    penalties_row: Row[RunFacts, RunTerms]


def settings_of(rules: RuleSet, run_type: str) -> Settings:
    """The settings of a type of run. Raises InputError."""
    compiled, facts = rules._compiled, RunFacts(run_type)
    last: dict[str, Row[RunFacts, RunTerms]] = {}
    try:
        for row in compiled.table(SCHEDULE_SETTINGS).matching(facts):
            compiled.decided(row.ref)
            last |= dict.fromkeys(row.keys, row)
    except MissingError as error:
        raise InputError(
            [compiled.rows[error.rule].definition.fault(f"{error.name} {error.problem}", "Correct it.")]
        ) from None
    penalties = last["penalties"].action.penalties if "penalties" in last else None
    if "overlap" not in last or penalties is None:
        hint = "Use a rule set whose schedule-settings table gives an overlap and penalties, or one that extends it."
        raise InputError([Fault(message=f"the rule set {rules.name} has no market schedule", hint=hint)])
    if (overlap := _value(last["overlap"].action.overlap, facts)) is None or not 0 <= overlap <= DAY:
        raise InputError([last["overlap"].definition.fault("the overlap must be from 0 to 24 hours", "Correct it.")])
    lowest = _value(last["lowest_price"].action.lowest_price, facts) if "lowest_price" in last else None
    highest = _value(last["highest_price"].action.highest_price, facts) if "highest_price" in last else None
    return Settings(run_type, overlap, lowest, highest, penalties, last["penalties"])


def _value(formula: Formula[RunFacts, Any] | None, facts: RunFacts) -> float | None:
    try:
        return formula.compute(facts) if formula else None
    except MissingError:
        return None


def horizon_of(rules: RuleSet, settings: Settings, day: date) -> Horizon:
    """The periods of a day's run. Raises InputError."""
    start, end = bounds(calendar_of(rules), day, None, None, ())
    period = rules._compiled.clock.settlement_period
    day_periods = round((end - start) / period)
    return Horizon(day, settings.run_type, start, period, day_periods, day_periods + ceil(settings.overlap / period))


def penalties_of(
    evaluator: Evaluator,
    settings: Settings,
    resources: Sequence[Resource],
    reservoirs: Sequence[Reservoir],
    interconnectors: Sequence[Interconnector],
) -> Penalties:
    """The penalties. That for a constraint which the problem does not have need not be given."""

    def cost(formula: RunNumber) -> float:
        return evaluator.number(settings.penalties_row, formula, RunFacts(settings.run_type), POSITIVE)

    terms = settings.penalties
    ramp_limited = any(one.ramp is not None for one in interconnectors)
    return Penalties(
        under_generation=cost(terms.under_generation),
        over_generation=cost(terms.over_generation),
        energy_limit=cost(terms.energy_limit) if any(one.energy_limits for one in resources) else 0.0,
        reservoir=cost(terms.reservoir) if reservoirs else 0.0,
        interconnector_ramp=cost(terms.interconnector_ramp) if ramp_limited else 0.0,
    )
