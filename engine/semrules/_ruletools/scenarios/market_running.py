"""Run a schedule scenario, and set expected against actual. Only such a scenario imports this."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any

from semrules._formatting import number_text
from semrules._rules.loading import RuleSet
from semrules._ruletools.scenarios.comparing import ROUNDING, fault_mismatches, warning_mismatches
from semrules._ruletools.scenarios.market_figures import Figures, Periodic, of_inputs, of_results
from semrules._ruletools.scenarios.notation import time_text
from semrules._ruletools.scenarios.records import Case, Expectation, Figure, Market, Mismatch
from semrules._schedule.arguments import price_parameter_faults
from semrules._schedule.deriving import derive
from semrules._schedule.library import schedule
from semrules._schedule.reading import ScheduleData
from semrules._time import minutes


def market_mismatches(case: Case, market: Market, rules: RuleSet) -> Iterator[Mismatch]:
    """Raises InputError."""
    data, state, expected = case.data, None, {one.subject: one for one in case.expected}
    assert isinstance(data, ScheduleData)
    options: dict[str, Any] = {"run_type": market.run_type, "assume": dict(case.assume)}
    for back in range(market.days_before, 0, -1):
        state = schedule(data, rules, day=case.day - timedelta(back), state=state, gap=0, **options).state
    faults = price_parameter_faults(rules, data) if "fault" in expected else ()  # inputs alone need no such values
    previous = state._saved.previous if state else None
    derived = derive(data, rules, day=case.day, previous=previous, faults=list(faults), **options)
    times, warnings = [minutes(start) for start in derived.period_starts], derived.warnings
    if "inputs" in expected:
        yield from _mismatches(case, expected["inputs"], of_inputs(derived), times)
    if "results" in expected:
        result = schedule(data, rules, day=case.day, state=state, gap=0, **options)
        warnings = result.warnings
        yield from _mismatches(case, expected["results"], of_results(result), times)
    if "warnings" in expected:
        yield from warning_mismatches(expected["warnings"], warnings)
    if "fault" in expected:
        yield from fault_mismatches(expected["fault"])


def _mismatches(case: Case, expectation: Expectation, figures: Figures, times: Sequence[float]) -> Iterator[Mismatch]:
    figure: Figure
    for figure in expectation.items:
        subject = " ".join(filter(None, (expectation.subject, figure.name, figure.column)))
        own = figures.get(figure.name, {})
        if not own and any(unit.unit_id == figure.name for unit in case.data.units):
            own = {"price_maker": None}  # it takes no part
        if figure.column in own:
            yield from _against(case, figure, subject, own[figure.column], times)
        else:
            yield Mismatch(figure.line, subject, _shown(figure.steps[0].value), "no such value")


def _against(case: Case, figure: Figure, subject: str, actual: Any, times: Sequence[float]) -> Iterator[Mismatch]:
    """The first period of each step that differs."""
    values = dict(zip(times, actual if isinstance(actual, Periodic) else [actual] * len(times), strict=False))
    for step, following in zip(figure.steps, [*figure.steps[1:], None], strict=True):
        start, end = times[0] if step.time is None else step.time, following.time if following else None
        held = {time: value for time, value in values.items() if start <= time and (end is None or time < end)}
        wrong = [time for time, value in held.items() if not _agrees(step.value, value, case.tolerance)]
        if start not in held:
            where = f"{subject} at {time_text(start, case.day)}"
            yield Mismatch(step.line, where, _shown(step.value), "no period of the run starts then")
        elif wrong:
            where = f"{subject} at {time_text(wrong[0], case.day)}" if isinstance(actual, Periodic) else subject
            yield Mismatch(step.line, where, _shown(step.value), _shown(held[wrong[0]]))


def _agrees(expected: Any, actual: Any, tolerance: float) -> bool:
    if isinstance(expected, tuple) and isinstance(actual, tuple):
        return len(expected) == len(actual) and all(map(_agrees, expected, actual, [tolerance] * len(actual)))
    if isinstance(expected, float) and isinstance(actual, int | float) and not isinstance(actual, bool):
        return abs(actual - expected) <= tolerance + ROUNDING
    return expected is actual


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_shown, value))}]"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return number_text(round(value, 6))
