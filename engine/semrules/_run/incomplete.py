"""Technical data that has no effect for want of the data that goes with it. The rules' formulas say which that is."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import takewhile
from typing import Final

from semrules._rules.spec import AnyFormula
from semrules._rules.vocabulary.facts import Values
from semrules._technical import FAMILY_SIZE

INCOMPLETE: Final = "Some technical data has no effect as it stands"
_LIST: Final = re.compile(r"\[\s*unit\.\w+(\s*,\s*unit\.\w+)*\s*\]")


def columns_of(formula: AnyFormula | None) -> Sequence[str]:
    """The columns of a numbered family, or of a plain list of unit data. Any other formula has none."""
    return () if formula is None else _columns_in(formula.text)


@lru_cache(maxsize=1024)  # every unit asks about the same formulas
def _columns_in(text: str) -> Sequence[str]:
    return re.findall(r"unit\.(\w+)", text) if _LIST.fullmatch(text) else family_columns(text)


def family_columns(name: str) -> list[str]:
    family = re.fullmatch(r"unit\.(\w+)_N", name)
    return [f"{family[1]}_{number}" for number in range(1, FAMILY_SIZE + 1)] if family else []


def unreached_rates(rates: AnyFormula | None, break_points: AnyFormula | None, unit: Values) -> Iterator[str]:
    """Each rate after the first needs every break point before it, and a break point needs a rate after it."""
    rate_columns, point_columns = columns_of(rates), columns_of(break_points)
    if not rate_columns or not point_columns:
        return
    reached = len(list(takewhile(lambda column: unit[column] is not None, point_columns)))
    for rate in rate_columns[reached + 1 :]:
        if unit[rate]:
            yield f"{rate} needs {point_columns[reached]}" if point_columns[reached:] else f"{rate} has no range"
    for index, point in enumerate(point_columns):
        later = rate_columns[index + 1 :]
        if unit[point] and later and all(unit[rate] is None for rate in later):
            yield f"{point} needs {later[0]}"


def unpaired(one: AnyFormula, other: AnyFormula, unit: Values) -> Iterator[str]:
    """For two lists that go together by number, such as Dwell Times and their trigger points."""
    return unpaired_columns(columns_of(one), columns_of(other), unit)


def unpaired_columns(one: Sequence[str], other: Sequence[str], unit: Values) -> Iterator[str]:
    for first, second in zip(one, other, strict=False):
        for given, lacking in ((first, second), (second, first)):
            if unit[given] and unit[lacking] is None:
                yield f"{given} needs {lacking}"
