"""Run a case, and reduce its results to the numbers that are compared."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from math import isnan, nan
from typing import NamedTuple

from semrules._errors import SemrulesError
from semrules._formatting import value_text
from semrules._results import Acceptance, DispatchQuantity
from semrules._rules.loading import RuleSet
from semrules._ruletools.witness.case import TrialCase, data_of
from semrules._run.result import Result, profile

NOTICEABLE = 0.001  # MWh: anything less is too small to show


class ResultKey(NamedTuple):
    """Names a Dispatch Quantity, or with a `code` an accepted volume at one price, or else an `output` of either."""

    period: datetime
    code: str = ""
    effective: datetime | None = None
    side: str = ""
    band: int = 0
    price: float | None = None
    output: str = ""
    word: str = ""  # the value of an output that is not a number


Numbers = Mapping[ResultKey, float]


def run(case: TrialCase, rules: RuleSet, period: int | None) -> Result | None:
    """None if the rule set refuses the case."""
    try:
        return profile(data_of(case, rules._compiled), rules, period=period, **case.window)
    except SemrulesError:
        return None


def _outputs_in(
    row: DispatchQuantity | Acceptance, key: ResultKey, outputs: Sequence[str]
) -> Iterator[tuple[ResultKey, float]]:
    """A flag or a word counts 1 where the output has that value. One that may lack its input is not a number."""
    for name in outputs:
        value = getattr(row, name, None)
        if isinstance(value, bool | str):
            yield key._replace(output=name, word=value_text(value)), 1
        elif value is not None:
            yield key._replace(output=name), value
        elif hasattr(row, name) and any(note.startswith("no_") for note in (row.note or "").split()):
            yield key._replace(output=name), nan


def numbers_of(result: Result | None, outputs: Sequence[str] = ()) -> Numbers | None:
    """None if any quantity or volume is unknown, since a lack of data shows nothing about a rule."""
    if result is None:
        return None
    numbers: dict[ResultKey, float] = {}
    for quantity in result.dispatch_quantities:
        if quantity.quantity_mwh is None:
            return None
        numbers[ResultKey(quantity.period_start)] = quantity.quantity_mwh
        numbers.update(_outputs_in(quantity, ResultKey(quantity.period_start), outputs))
    for row in result.acceptances:
        key = ResultKey(row.period_start, row.combination_code or row.code, row.effective_time, band=row.band)
        numbers.update(_outputs_in(row, key, outputs))
        for side, mwh, price in (("offer", row.offer_mwh, row.offer_price), ("bid", row.bid_mwh, row.bid_price)):
            if mwh is None:
                return None
            if mwh:
                cell = key._replace(side=side, price=price)
                numbers[cell] = numbers.get(cell, 0) + mwh
    return numbers


def value_of(numbers: Numbers, cell: ResultKey) -> float | None:
    """What was not accepted is no volume, but a period that was not profiled has no quantity."""
    return numbers.get(cell, 0.0 if cell.word or (cell.code and not cell.output) else None)


def differing(one: Numbers, other: Numbers) -> set[ResultKey]:
    def apart(a: float | None, b: float | None) -> bool:
        return a is None or b is None or abs(a - b) >= NOTICEABLE

    unknown = {cell for numbers in (one, other) for cell, value in numbers.items() if isnan(value)}
    cells = {cell for cell in one.keys() | other.keys() if apart(value_of(one, cell), value_of(other, cell))}
    return {cell for cell in cells if cell._replace(word="") not in unknown}
