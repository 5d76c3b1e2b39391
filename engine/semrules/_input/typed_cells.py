"""Tables whose values have types, as sheets of text, so that they meet the same checks as a CSV file."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Final

from semrules._input.sheet import BATCH_SIZE, Exact, Refused, RowBatch
from semrules._plain import plain

HEADER_ROW: Final = 0  # so that the rows count from 1


def cell_of(given: object) -> str:
    match value := plain(given):
        case None:
            return ""
        case bool():
            return "true" if value else "false"
        case int() | float():  # a column of whole numbers turns into floats if one of them is missing
            return Exact(repr(value).removesuffix(".0"))
        case datetime() | date():
            return value.isoformat().replace("+00:00", "Z")
        case str():
            return value
    return refused(str(given), type(given).__name__)


def refused(shown: str, type_name: str) -> Refused:
    return Refused(shown, f"This is of type {type_name}", "Give text, a number, a flag, a date or a time.")


def shortest(values: Iterable[float | None]) -> list[float | None]:
    """32-bit numbers as they were written: 0.1, and not 0.10000000149."""
    return [None if (number := plain(value)) is None else float(f"{number:.7g}") for value in values]


def batches_of(columns: Sequence[Sequence[str]], first_row: int = 1) -> Iterator[RowBatch]:
    rows = [list(row) for row in zip(*columns, strict=True)]
    for start in range(0, len(rows), BATCH_SIZE):
        own = rows[start : start + BATCH_SIZE]
        yield RowBatch(range(first_row + start, first_row + start + len(own)), own)
