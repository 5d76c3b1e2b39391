"""The marginal cost of demand in each period (N.23B(6)).

The Code bounds it by what a little less demand would save and what a little more would cost. These are the least and
the greatest dual of the period's balance, and they differ whenever the marginal unit sits on a corner. The dual that a
solver happens to return may be either, so each is found for itself, as the cheapest direction away from the optimum.
"""

from math import inf
from typing import NamedTuple

import highspy

from semrules._schedule.solver.levels import bands
from semrules._schedule.solver.program import TOLERANCE, Program, load, run
from semrules._schedule.solver.system import Model


class _Rate(NamedTuple):
    """The cost per MWh of a small change in demand, and whether it includes a penalty."""

    price: float
    penalised: bool


def marginal_costs(model: Model, solution: highspy.HighsSolution) -> list[float]:
    values, duals, hours = list(solution.col_value), solution.row_dual, model.problem.period_hours
    directions, columns, rows = _directions(model.program, values, list(solution.row_value))
    highs = load(directions, presolve="off")
    penalties = {columns[column]: model.program.costs[column] for column in model.slack}

    def rate(balance: int, sign: int) -> _Rate:
        highs.changeRowBounds(rows[balance], sign, sign)
        if run(highs) == highspy.HighsModelStatus.kOptimal:
            moved = highs.getSolution().col_value
            penalty = sum(cost * moved[column] for column, cost in penalties.items())
            found = _Rate(sign * highs.getObjectiveValue() / hours, abs(penalty) > TOLERANCE)
        else:  # rounding has hidden a corner, but any dual lies between the two bounds
            found = _Rate(duals[balance] / hours, True)
        highs.changeRowBounds(rows[balance], 0, 0)
        return found

    def price(period: int, balance: int) -> float:
        if not (less := rate(balance, -1)).penalised:
            return less.price
        if not (more := rate(balance, 1)).penalised:
            return more.price
        return min(max(_dearest_in_use(model, values, period), less.price), more.price)

    return [price(period, balance) for period, balance in enumerate(model.balances)]


def _directions(
    program: Program, values: list[float], activities: list[float]
) -> tuple[Program, dict[int, int], dict[int, int]]:
    """The program of small moves, in which only the bounds that are met remain, and where its columns and rows went."""
    moves, columns, rows = Program(), {}, {}
    for column, value in enumerate(values):
        if (bounds := _met(value, program.lower[column], program.upper[column])) != (0, 0):
            columns[column] = moves.column(program.costs[column], *bounds)
    for row, activity in enumerate(activities):
        if (bounds := _met(activity, program.row_lower[row], program.row_upper[row])) != (-inf, inf):
            terms = [(columns[column], value) for column, value in program.rows[row].items() if column in columns]
            if terms:
                rows[row] = moves.row(terms, *bounds)
    return moves, columns, rows


def _met(value: float, lower: float, upper: float) -> tuple[float, float]:
    return 0.0 if value <= lower + TOLERANCE else -inf, 0.0 if value >= upper - TOLERANCE else inf


def _dearest_in_use(model: Model, values: list[float], period: int) -> float:
    """The highest price among the steps that are producing, or 0 if none is."""
    prices: list[float] = []
    for each in model.units:
        level = sum(values[column] * coefficient for column, coefficient in each.level(period))
        prices += [price for _, _, price in bands(each.unit.steps[period], 0.0, level - TOLERANCE)]
    return max(prices, default=0.0)
