"""Parse names, codes and flags into one spelling each. The rules give them their meaning."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Final, TypeVar

from semrules._input.sheet import CellError

_T = TypeVar("_T")

_NOT_GIVEN: Final = frozenset(("", "n/a", "na", "n.a.", "#n/a", "null", "(null)", "none", "<na>", "\\n"))
DASHES: Final = frozenset(("-", "--", "\N{EN DASH}", "\N{EM DASH}"))
_FLAGS: Final = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "1,0", "on"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "0,0", "off"), False),
}
_DIRECTIONS: Final = {
    **dict.fromkeys(("inc", "incremental", "increment", "increase"), "inc"),
    **dict.fromkeys(("dec", "decremental", "decrement", "decrease"), "dec"),
}
_RATINGS: Final = {
    spelling: rating
    for rating in ("primary", "secondary")
    for spelling in (rating, rating[0], rating[:3], f"{rating} fuel", f"{rating} fuel type")
}


def clean(cell: str) -> str:
    """The cell without stray spaces or invisible characters, and empty if it says "not given"."""
    if not cell.isascii():
        cell = "".join(c for c in unicodedata.normalize("NFC", cell) if unicodedata.category(c) != "Cf")
    cell = cell.strip()
    return "" if cell.lower() in _NOT_GIVEN else cell


def snake_case(name: str) -> str:
    """`DemandSide`, `demand-side` and `DEMAND SIDE` are all `demand_side`."""
    return "_".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name).lower()))


def text(cell: str) -> str:
    words = cell.split()
    if "\n" in cell or "\r" in cell or not all(map(str.isprintable, words)):
        raise CellError("It holds a line break or a control character", "Remove it, or look for a stray quote.")
    return " ".join(words)


def code(cell: str) -> str:
    return text(cell).upper()


def word(cell: str) -> str:
    return snake_case(text(cell)) or cell


def flag(cell: str) -> bool:
    return _choice(cell, _FLAGS, "true or false")


def direction(cell: str) -> str:
    return _choice(cell, _DIRECTIONS, "inc or dec")


def rating(cell: str) -> str:
    return _choice(cell, _RATINGS, "primary or secondary")


def _choice(cell: str, spellings: Mapping[str, _T], wanted: str) -> _T:
    try:
        return spellings[" ".join(cell.lower().split())]
    except KeyError:
        raise CellError("This is not a value that the column takes", f"Write {wanted}.") from None
