"""Unit commitment, then economic dispatch and its marginal costs (N.23, steps 1 and 2)."""

from math import inf

import highspy
from attrs import evolve

from semrules._schedule.problem import Dispatch, Problem, Slack
from semrules._schedule.solver.marginal import marginal_costs
from semrules._schedule.solver.program import TOLERANCE, Terms, failure, load, run
from semrules._schedule.solver.search import search
from semrules._schedule.solver.system import build


def solve(problem: Problem, *, gap: float = 0.0001, time_limit: float | None = None) -> Dispatch:
    """`gap` is a share of the cost. `time_limit` is in seconds, and bounds the search for a commitment."""
    model = build(problem)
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
        gap=_tidy((cost - bound) / max(abs(cost), 1.0)),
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
