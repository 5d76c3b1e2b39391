"""Unit commitment, then economic dispatch and its marginal costs (N.23, steps 1 and 2)."""

from math import inf
from time import monotonic

import highspy
from attrs import evolve

from semrules._errors import SemrulesError
from semrules._schedule.problem import Dispatch, Problem, Slack
from semrules._schedule.solver.marginal import marginal_costs
from semrules._schedule.solver.program import TOLERANCE, Terms, failure, load, run
from semrules._schedule.solver.search import search
from semrules._schedule.solver.system import Model, build


def solve(problem: Problem, *, gap: float = 0.0001, time_limit: float | None = None) -> Dispatch:
    """`gap` is a share of the cost. `time_limit` is in seconds, and bounds the search for a commitment."""
    began = monotonic()
    model = build(problem)
    found = _solve(model, gap, time_limit)
    # A stop that a Maximum On Time forces often costs the same whenever it comes. The latest is then preferred.
    early = [
        each
        for each in model.units
        if each.unit.maximum_on is not None
        and each.limits.may_stay_on < len(each.on)
        and not all(found.on[each.unit.unit_id][: each.limits.may_stay_on])
    ]
    time_left = None if time_limit is None else time_limit - (monotonic() - began)
    if not early or (time_left is not None and time_left <= 0):
        return found
    model = build(problem)
    for each in early:
        for column in each.on[: each.limits.may_stay_on]:
            model.program.lower[column] = 1
    try:
        later = _solve(model, gap, time_left)
    except SemrulesError:  # the units cannot run for so long, or time ran out
        return found
    if later.cost > found.cost + TOLERANCE:
        return found
    bound = min(found.bound, later.cost)
    return evolve(later, status=found.status, bound=bound, gap=_gap(later.cost, bound))


def _gap(cost: float, bound: float) -> float:
    return _tidy((cost - bound) / max(abs(cost), 1.0))


def _solve(model: Model, gap: float, time_limit: float | None) -> Dispatch:
    status, bound = "optimal", inf
    if model.program.integers:
        commitment, bound, status = search(model, gap, time_limit)
        model.program = evolve(model.program.fixing(model.program.integers, commitment), integers=[])
    highs = load(model.program)
    if run(highs) != highspy.HighsModelStatus.kOptimal:
        raise failure(highs, "economic dispatch")
    solution, cost = highs.getSolution(), highs.getObjectiveValue()
    values, bound = list(solution.col_value), min(bound, cost)

    def total(terms: Terms) -> float:
        return _tidy(sum(values[column] * coefficient for column, coefficient in terms))

    return Dispatch(
        status=status,
        gap=_gap(cost, bound),
        bound=bound,
        cost=cost,
        on={each.unit.unit_id: [values[column] > 0.5 for column in each.on] for each in model.units},
        levels={each.unit.unit_id: [total(each.level(t)) for t in range(len(each.on))] for each in model.units},
        pumping={name: [values[column] > 0.5 for column in columns] for name, columns in model.pumping.items()},
        reservoir_levels={name: [_tidy(values[column]) for column in stored] for name, stored in model.stored.items()},
        marginal_costs=[_tidy(price) for price in marginal_costs(model, solution)],
        slack=[Slack(*what, _tidy(values[at])) for at, what in model.slack.items() if values[at] > TOLERANCE],
        relaxations=[relaxation for each in model.units for relaxation in each.limits.relaxations],
    )


def _tidy(value: float) -> float:
    """Without the solver's rounding, or a negative zero."""
    return round(value, 9) + 0.0
