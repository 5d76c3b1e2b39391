"""What must hold before a run begins: the solver, the arguments, and rules that can set a price."""

from collections.abc import Iterator, Mapping
from datetime import date
from importlib import import_module
from math import isfinite

from semrules._errors import Fault, InputError, SemrulesError, suggest
from semrules._extras import install_hint
from semrules._rules.functions import MissingError
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet, load_rules
from semrules._rules.vocabulary.facts import NoFacts
from semrules._rules.vocabulary.pricing import PRICE_PARAMETERS, PRICING_KINDS
from semrules._run.checks import fault_in
from semrules._schedule.deriving import RUN_TYPES
from semrules._schedule.reading import ScheduleData
from semrules._schedule.state import ScheduleState
from semrules._schedule.values import lacking, with_values


def need_solver() -> None:
    try:
        import_module("highspy")
    except ImportError:
        hint = install_hint("highspy", "schedule")
        raise SemrulesError([Fault(message="The market schedule needs the HiGHS solver", hint=hint)]) from None


def has_schedule(rules: RuleSet) -> bool:
    return all(kind.name in rules._compiled.by_kind for kind in PRICING_KINDS if kind is not PRICE_PARAMETERS)


def shipped_with_schedule() -> str:
    return next(name for name in shipped_names() if has_schedule(load_rules(name)))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and isfinite(value)


def check_arguments(
    data: object,
    rules: object,
    day: object,
    run_type: object,
    state: object,
    seed: object,
    gap: float,
    time_limit: float | None,
    assume: object,
) -> None:
    wanted = {
        "data": (isinstance(data, ScheduleData), "a ScheduleData, such as read_schedule_data returns"),
        "rules": (isinstance(rules, RuleSet), "what load_rules returns"),
        "day": (type(day) is date, "a datetime.date"),
        "state": (isinstance(state, ScheduleState | None), "the ScheduleState of the day before"),
        "seed": (type(seed) is int and seed >= 0, "a whole number, from 0 up"),
        "gap": (_is_number(gap) and 0 <= gap < 1, "a fraction from 0 up to 1, such as 0.01 for 1%"),
        "time_limit": (time_limit is None or (_is_number(time_limit) and time_limit > 0), "seconds, above 0"),
        "assume": (isinstance(assume, Mapping | None), "a mapping from codes to combination codes"),
    }
    faults = [
        Fault(message=f"this {name} cannot be used", hint=f"Give {hint}.")
        for name, (sound, hint) in wanted.items()
        if not sound
    ]
    if run_type not in RUN_TYPES:
        faults.append(Fault(message=f"there is no run type {run_type!r}", hint=suggest(run_type, RUN_TYPES)))
    if isinstance(rules, RuleSet) and not has_schedule(rules):
        hint = f"Use {shipped_with_schedule()}, or a rule set that extends it."
        faults.append(Fault(message=f"the rule set {rules.name} has no market schedule", hint=hint))
    if faults:
        raise InputError(faults)


def price_parameter_faults(rules: RuleSet, data: ScheduleData) -> Iterator[Fault]:
    """Faults for pricing parameters with no value, or one that the rules refuse. They are sought before solving."""
    valued = with_values(rules, data)
    compiled = valued._compiled
    if missing := lacking(valued, sorted({name for kind in PRICING_KINDS for name in compiled.table(kind).names})):
        yield from missing
        return
    try:
        for row in compiled.table(PRICE_PARAMETERS).matching(NoFacts()):
            compiled.decided(row.ref)
            names = sorted(row.names & valued.parameters.keys())
            hint = f"Change {' or '.join(f'{name}, which is {valued.parameters[name]}' for name in names)}."
            given = [
                one for one in data.parameters if one.parameter in names and rules.parameters[one.parameter] is None
            ]
            yield fault_in(given[0], "value", row.says, hint) if given else Fault(message=row.says, hint=hint)
    except MissingError as error:
        yield rule_fault(valued, error)


def rule_fault(rules: RuleSet, error: MissingError) -> Fault:
    definition = rules._compiled.rows[error.rule].definition
    message = f"{error.name} {error.problem}, but the rule {error.rule} needs it"
    return Fault(file=definition.file, line=definition.line, message=message, hint="Supply it, or correct the rule.")
