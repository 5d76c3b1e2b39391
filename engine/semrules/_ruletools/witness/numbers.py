"""Run a case, and reduce its results to the numbers that are compared."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from semrules._errors import SemrulesError
from semrules._rules.loading import RuleSet
from semrules._ruletools.witness.case import TrialCase, data_of
from semrules._run.result import Result, profile

NOTICEABLE = 0.001  # MWh: anything less is too small to show


class ResultKey(NamedTuple):
    """Names a Dispatch Quantity, or with a `code` an accepted volume at one price."""

    period: datetime
    code: str = ""
    effective: datetime | None = None
    side: str = ""
    band: int = 0
    price: float | None = None


Numbers = Mapping[ResultKey, float]


def run(case: TrialCase, rules: RuleSet, period: int | None) -> Result | None:
    """None if the rule set refuses the case."""
    try:
        return profile(data_of(case, rules._compiled), rules, period=period, **case.window)
    except SemrulesError:
        return None


def numbers_of(result: Result | None) -> Numbers | None:
    """None if any is unknown, since a lack of data shows nothing about a rule."""
    if result is None:
        return None
    numbers: dict[ResultKey, float] = {}
    for quantity in result.dispatch_quantities:
        if quantity.quantity_mwh is None:
            return None
        numbers[ResultKey(quantity.period_start)] = quantity.quantity_mwh
    for row in result.acceptances:
        for side, mwh, price in (("offer", row.offer_mwh, row.offer_price), ("bid", row.bid_mwh, row.bid_price)):
            if mwh is None:
                return None
            if mwh:
                cell = ResultKey(
                    row.period_start, row.combination_code or row.code, row.effective_time, side, row.band, price
                )
                numbers[cell] = numbers.get(cell, 0) + mwh
    return numbers


def value_of(numbers: Numbers, cell: ResultKey) -> float | None:
    """What was not accepted is no volume, but a period that was not profiled has no quantity."""
    return numbers.get(cell, 0.0 if cell.code else None)


def differing(one: Numbers, other: Numbers) -> set[ResultKey]:
    def apart(a: float | None, b: float | None) -> bool:
        return a is None or b is None or abs(a - b) >= NOTICEABLE

    return {cell for cell in one.keys() | other.keys() if apart(value_of(one, cell), value_of(other, cell))}
