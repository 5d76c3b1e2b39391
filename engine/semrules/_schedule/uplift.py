"""The two small programs behind Uplift: the least revenue that recovers every cost (N.37), and the Uplift (N.38)."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from semrules._errors import Fault, InputError
from semrules._schedule.problem import Series

_Array = NDArray[np.float64]
_DUST = 1e-7
_MOST_STEPS = 100_000


class Shortfall(NamedTuple):
    """What a spell of running still needs, once it has been paid the shadow prices."""

    mwh: Series  # in each period of the day. Not all are zero
    amount: float


def least_payment(mwh: Series, shortfalls: Sequence[Shortfall]) -> float:
    """The least that Uplift can add to the payment for `mwh`, and still make up every shortfall."""
    if not shortfalls:
        return 0.0
    rows, needs = _scaled(shortfalls)
    weights = np.array(mwh, float)
    return float(weights @ _solved(weights, rows, needs, squares=False))


def best_uplift(
    mwh: Series, shortfalls: Sequence[Shortfall], *, payment_weight: float, square_weight: float, most: float
) -> list[float]:
    """The Uplift in each period, which adds at most `most` to the payment.

    Without a weight on the squares there are many answers, and this is the one with the least sum of squares.
    """
    if not shortfalls:
        return [0.0] * len(mwh)
    rows, needs = _scaled(shortfalls)
    weights = np.array(mwh, float)
    least, size = least_payment(mwh, shortfalls), float(np.linalg.norm(weights)) or 1.0
    rows = np.vstack([rows, -weights / size])

    def solved(ratio: float, limit: float) -> list[float]:
        found = _solved(weights * ratio / 2, rows, np.append(needs, -limit / size), squares=True)
        return [max(float(value), 0.0) for value in found]

    if not square_weight:
        return solved(0.0, min(most, least) if payment_weight else most)
    # The solver stalls on a huge ratio. Once the payment is at its least, a greater ratio changes nothing.
    ratio, tried = payment_weight / square_weight, 1.0
    while tried < ratio:
        uplift = solved(tried, most)
        if weights @ uplift <= least + _DUST * size:
            return uplift
        tried *= 10
    return solved(ratio, most)


def _scaled(shortfalls: Sequence[Shortfall]) -> tuple[_Array, _Array]:
    """Rows of length 1, so that the solver's tolerances are in the units of a price."""
    rows = np.array([one.mwh for one in shortfalls], float)
    sizes = np.linalg.norm(rows, axis=1)
    return rows / sizes[:, None], np.array([one.amount for one in shortfalls]) / sizes


def _solved(costs: _Array, rows: _Array, needs: _Array, *, squares: bool) -> _Array:
    """The x >= 0 with rows @ x >= needs that has the least costs @ x, plus half its sum of `squares`."""
    count = len(costs)
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("qp_regularization_value", 0.0)  # the default moves the answer
    highs.setOptionValue("qp_iteration_limit", _MOST_STEPS)
    columns = np.arange(count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.full(count, np.inf))
    highs.changeColsCost(count, columns, costs)
    for row, need in zip(rows, needs, strict=True):
        used = columns[row != 0]
        highs.addRow(need, np.inf, len(used), used, row[used])
    if squares:
        highs.passHessian(count, count, 1, np.arange(count + 1, dtype=np.int32), columns, np.ones(count))
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        status = highs.modelStatusToString(highs.getModelStatus())
        hint = "Check that no relevant unit draws power, and that the revenue limit is not below the minimum revenue."
        raise InputError([Fault(message=f"no Uplift could be found: the solver's status is {status!r}", hint=hint)])
    return np.array(highs.getSolution().col_value)
