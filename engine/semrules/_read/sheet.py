"""What every kind of file is turned into before its meaning is read."""

from collections.abc import Callable, Iterator, Sequence

from attrs import frozen

from semrules._errors import Fault


@frozen
class Batch:
    """Some rows of text, the line on which each starts, and the faults of rows that could not be split."""

    lines: Sequence[int]
    rows: list[list[str]]
    faults: tuple[Fault, ...] = ()


@frozen(kw_only=True)
class Sheet:
    """A header and its rows. Each call of `batches` starts again from the first row."""

    file: str
    header: tuple[str, ...]
    header_line: int
    batches: Callable[[], Iterator[Batch]]
    warnings: tuple[str, ...] = ()


class CellError(Exception):
    """A cell that cannot be read. The caller knows where it is."""

    def __init__(self, message: str, hint: str) -> None:
        super().__init__(message, hint)
        self.message, self.hint = message, hint
