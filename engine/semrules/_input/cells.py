"""A reader for each column, which parses each distinct cell once."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import isfinite
from typing import Any

from semrules._input import words
from semrules._input.columns import Column
from semrules._input.numbers import Numbers
from semrules._input.sheet import CellError, Exact, Refused
from semrules._input.times import Times
from semrules._records import TimeStyle


class Cells(dict[str, Any]):
    """Maps a cell's text to its value, or raises CellError. Columns repeat themselves, so most look-ups hit."""

    def __init__(self, column: Column, numbers: Numbers, times: Times, style: TimeStyle, factor: Fraction) -> None:
        """`style` and `factor` are what the column's heading calls for."""
        self.column, self._factor = column, None if factor == 1 else factor
        parsers: dict[str, Callable[[str], object]] = {
            "id": words.text,
            "text": words.text,
            "code": words.code,
            "word": words.word,
            "flag": words.flag,
            "direction": words.direction,
            "rating": words.rating,
            "number": numbers.__call__,
            "time": partial(times.time, style=style),
            "date": partial(times.day, style=style),
            "any": partial(_number_or_text, numbers),
        }
        self._parse = parsers[column.kind]
        self._numbers = numbers

    def of(self, cells: Sequence[str]) -> list[Any]:
        """The values of many cells. Numbers seldom repeat, so where all are plain they are not looked up."""
        if self.column.kind == "number" and not self._factor and self._numbers.are_plain(cells):
            return [self[cells[0]], *map(float, cells[1:])]  # the first is kept, to show that the column is not empty
        return list(map(self.__getitem__, cells))

    def __missing__(self, cell: str) -> object:
        if type(cell) is not str:
            if isinstance(cell, Refused):
                raise CellError(cell.message, cell.hint)
            if isinstance(cell, Exact) and self.column.kind in ("number", "any") and isfinite(number := float(cell)):
                return self._kept(cell, number)
        text = words.clean(cell)
        # Among numbers a dash may be an accountant's zero, so there it is refused.
        if text and (text not in words.DASHES or self.column.kind == "number"):
            value = self._parse(text)
        elif self.column.need == "value":
            raise CellError("No value is given", f"Fill in {self.column.name}, or remove the row.")
        else:
            value = None
        return self._kept(cell, value)

    def _kept(self, cell: str, value: object) -> object:
        if self._factor and isinstance(value, float):
            value = value * self._factor.numerator / self._factor.denominator
        self[cell] = value
        return value


def _number_or_text(numbers: Numbers, cell: str) -> float | str:
    with suppress(CellError):
        return numbers(cell)
    return cell
