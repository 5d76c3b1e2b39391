"""What holds for a whole run: its horizon, its penalties, and the bounds on offers."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import date
from math import ceil
from typing import Any

from semrules._errors import Fault, InputError
from semrules._rules.functions import MissingError
from semrules._rules.loading import RuleSet
from semrules._rules.ruleset import Facts, Row
from semrules._run.planning import calendar_of
from semrules._run.window import bounds
from semrules._schedule.derivation.asking import POSITIVE, Asker
from semrules._schedule.derivation.horizon import Horizon
from semrules._schedule.problem import Penalties
from semrules._time import DAY

Settings = Mapping[str, Row]  # for each key, the last row to give it


def settings_of(rules: RuleSet, run_type: str) -> Settings:
    """Raises InputError."""
    compiled, settings = rules._compiled, dict[str, Row]()
    try:
        for row in compiled.table("schedule-settings").matching(Facts(run_type=run_type)):
            compiled.decided(row.ref)
            settings |= dict.fromkeys(row.body, row)
    except MissingError as error:
        raise InputError(
            [compiled.rows[error.rule].definition.fault(f"{error.name} {error.problem}", "Correct it.")]
        ) from None
    if not settings.keys() >= {"overlap", "penalties"}:
        hint = "Use a rule set whose schedule-settings table gives an overlap and penalties, or one that extends it."
        raise InputError([Fault(message=f"the rule set {rules.name} has no market schedule", hint=hint)])
    return settings


def setting(settings: Settings, key: str, run_type: str) -> Any:
    with suppress(MissingError):
        return settings[key].body[key].compute(Facts(run_type=run_type)) if key in settings else None
    return None


def horizon_of(rules: RuleSet, settings: Settings, day: date, run_type: str) -> Horizon:
    """Raises InputError."""
    start, end = bounds(calendar_of(rules), day, None, None, ())
    if (overlap := setting(settings, "overlap", run_type)) is None or not 0 <= overlap <= DAY:
        raise InputError(
            [settings["overlap"].definition.fault("the overlap must be from 0 to 24 hours", "Correct it.")]
        )
    period = rules._compiled.clock.settlement_period
    day_periods = round((end - start) / period)
    return Horizon(day, run_type, start, period, day_periods, day_periods + ceil(overlap / period))


def penalties_of(ask: Asker, settings: Settings, needless: Collection[str]) -> Penalties:
    """The penalty for a constraint that the problem does not have need not be given."""
    row, facts = settings["penalties"], ask.facts()
    formulas = row.body["penalties"].items()
    return Penalties(
        **{key: ask.number(row, None if key in needless else one, facts, POSITIVE) for key, one in formulas}
    )
