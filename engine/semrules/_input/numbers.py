"""Numbers with either decimal mark. What `1,234` means is settled by the file's other numbers, or not at all."""

import re
from collections.abc import Sequence
from math import isfinite
from typing import Final

from attrs import Factory, define

from semrules._input.sheet import CellError

_PLAIN: Final = re.compile(r"[+-]?(?:\d+(?:([.,])\d*)?|([.,])\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_DIGITS: Final = re.compile(r"-?\d{1,15}(?:\.\d+)?", re.ASCII)
_EITHER: Final = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED: Final = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_TYPESET: Final = str.maketrans(
    {
        "\N{MINUS SIGN}": "-",
        "\N{NO-BREAK SPACE}": " ",
        "\N{NARROW NO-BREAK SPACE}": " ",
        "\N{THIN SPACE}": " ",
        "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    }
)
_HINT: Final = "Write digits only, as in 1234.5, or leave the cell empty if the value is not given."


@define
class Numbers:
    """Reads one file's numbers, and notes the decimal marks that they show."""

    known_marks: frozenset[str] = frozenset()  # from an earlier pass over the same file
    marks: set[str] = Factory(set)
    doubtful: set[str] = Factory(set)

    def __call__(self, cell: str) -> float:
        if not cell.isascii():
            cell = cell.translate(_TYPESET)
        if either := _EITHER.fullmatch(cell):
            return self._settle(cell, either[1])
        if plain := _PLAIN.fullmatch(cell):
            mark = plain[1] or plain[2]
        elif grouped := _GROUPED.fullmatch(cell):
            cell, mark = cell.replace(grouped[1], ""), grouped[2]
        else:
            raise CellError("This is not a number", _HINT)
        if mark:
            self.marks.add(mark)
        if not isfinite(number := float(cell.replace(",", "."))):
            raise CellError("This number is too large", _HINT)
        return number

    def are_plain(self, cells: Sequence[str]) -> bool:
        """Whether `float` reads each cell rightly, and none can show anything new about the file's decimal mark."""
        point_is_known = "." in self.marks and "." in self.doubtful and "," not in self.known_marks
        return point_is_known and set(map(type, cells)) == {str} and all(map(_DIGITS.fullmatch, cells))

    @property
    def needs_second_pass(self) -> bool:
        """Whether the marks that were seen change how a doubtful number reads."""
        return ("," in self.doubtful and bool(self.marks)) or ("." in self.doubtful and "," in self.marks)

    def _settle(self, cell: str, mark: str) -> float:
        self.doubtful.add(mark)
        if mark == "." and "," not in self.known_marks:
            return float(cell)
        decimal, whole = cell.replace(",", "."), cell.replace(mark, "")
        if mark == "," and len(self.known_marks) == 1:
            return float(decimal if "," in self.known_marks else whole)
        cause = "the file's other numbers do not settle it" if mark == "," else "the file also has decimal commas"
        raise CellError(
            f"This is ambiguous: {mark!r} may be a decimal mark or a thousands separator, and {cause}",
            f"Write {whole} or {cell}0, or save the file with decimal points and no thousands separators.",
        )
