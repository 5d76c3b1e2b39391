"""Sheets: the header and rows of text that every kind of file is first turned into."""

from collections.abc import Callable, Iterator, Sequence
from typing import Final, Self

from attrs import frozen

from semrules._errors import Fault

HEADER_WITHIN: Final = 50  # lines
BATCH_SIZE: Final = 500


@frozen
class RowBatch:
    """Some rows of text, the line on which each starts, and the faults of rows that could not be split."""

    lines: Sequence[int]
    rows: list[list[str]]
    faults: tuple[Fault, ...] = ()
    warnings: tuple[str, ...] = ()


@frozen
class Paging:
    """What a reply of SEMO's service says of its pages, and how many rows this one has."""

    rows: int
    number: int | None
    pages: int | None
    rows_in_all: int | None


@frozen(kw_only=True)
class Sheet:
    """A header and its rows. Each call of `batches` starts again from the first row."""

    file: str
    header: tuple[str, ...]
    header_line: int
    batches: Callable[[], Iterator[RowBatch]]
    warnings: tuple[str, ...] = ()
    title: str = ""  # what it calls itself: a report's DatasetName, or a worksheet's name
    report_date: str | None = None  # the day that a whole report is for
    published: str = ""  # the time at which a report says that it was
    paging: Paging | None = None
    in_utc: bool = False  # known to be, whatever the user's own files are in
    hidden: bool = False
    delimiter: str | None = None  # of a CSV file
    column_lines: Sequence[int] = ()  # the line of each column, if the file has them down the side

    def line_of(self, column: int, line: int) -> int:
        """Where the file has this column's cell of the row that is said to be on this line."""
        return self.column_lines[column] if self.column_lines else line


class Exact(str):
    """A number that its file holds as a number, so that its decimal mark is in no doubt and shows nothing."""

    __slots__ = ()


class Refused(str):
    """What a cell shows when it has no usable value. It is a fault only in a column that is read."""

    message: str
    hint: str

    def __new__(cls, shown: str, message: str, hint: str) -> Self:
        cell = super().__new__(cls, shown)
        cell.message, cell.hint = message, hint
        return cell


class CellError(Exception):
    """A cell that cannot be read. The caller knows where it is."""

    def __init__(self, message: str, hint: str) -> None:
        super().__init__(message, hint)
        self.message, self.hint = message, hint
