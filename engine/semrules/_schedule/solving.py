"""Unit commitment, then economic dispatch and its marginal costs (N.23, steps 1 and 2)."""

from math import inf

import highspy

from semrules._errors import Fault, SemrulesError
from semrules._schedule.problem import Dispatch, Problem, Slack
from semrules._schedule.solver.marginal import marginal_costs
from semrules._schedule.solver.program import TOLERANCE, Program, Terms, load, run
from semrules._schedule.solver.system import build

_STATUSES = {highspy.HighsModelStatus.kOptimal: "optimal", highspy.HighsModelStatus.kTimeLimit: "time_limit"}


def solve(problem: Problem, *, gap: float = 0.0001, time_limit: float | None = None) -> Dispatch:
    """`gap` is a share of the cost. `time_limit` is in seconds, and bounds the search for a commitment."""
    model = build(problem)
    status, bound = _commit(model.program, gap, time_limit) if model.program.integers else ("optimal", inf)
    highs = load(model.program)
    if run(highs) != highspy.HighsModelStatus.kOptimal:
        raise _failure(highs, "economic dispatch")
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


def _commit(program: Program, gap: float, time_limit: float | None) -> tuple[str, float]:
    """Fix the program's integers at the best commitment found, and give the status and the bound on the cost."""
    highs = load(program, mip_rel_gap=float(gap), time_limit=inf if time_limit is None else float(time_limit))
    status = _STATUSES.get(run(highs))
    if status is None:
        raise _failure(highs, "unit commitment")
    if not highs.getSolution().value_valid:
        message = f"No schedule was found within the time limit of {time_limit:g} s"
        raise SemrulesError([Fault(message=message, hint="Allow more time.")])
    bound = max(highs.getInfo().mip_dual_bound, program.least_cost())  # a search cut short may have no bound yet
    program.fix_integers(list(highs.getSolution().col_value))
    return status, bound


def _failure(highs: highspy.Highs, step: str) -> SemrulesError:
    message = f"HiGHS could not solve the {step}, and reports: {highs.modelStatusToString(highs.getModelStatus())}"
    return SemrulesError([Fault(message=message, hint="Look for a negative penalty, or a number far out of scale.")])


def _tidy(value: float) -> float:
    """Without the solver's rounding, or a negative zero."""
    return round(value, 9) + 0.0
