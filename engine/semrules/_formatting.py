"""Times, numbers, counts, lists and tables as text."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from math import isfinite
from pathlib import Path
from typing import Any

from attrs import frozen

_HALF_SECOND = timedelta(milliseconds=500)
# Control codes, line separators, marks that reorder text, the stand-ins for bytes that were not text,
# and the two non-characters that XML forbids.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# An underscore inside a word is no emphasis, and reads better left alone.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~#$@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.|^[-+=]|(?<=^\d)[.)]")
_SIGNED_FIGURE = re.compile(r"[-+][\d,.]+")


def time_text(time: datetime) -> str:
    """The time in UTC, to the nearest second. A time with no offset is UTC already."""
    if time.tzinfo is not None:
        time = time.astimezone(UTC)
    time += _HALF_SECOND
    return f"{time.date().isoformat()}T{time.time().isoformat('seconds')}Z"


def number_text(number: float) -> str:
    """The number to at most six decimals, with no exponent and no negative zero."""
    if not isfinite(number):
        raise ValueError(f"{number} cannot be written as a result")
    text = f"{number:.6f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def value_text(value: object) -> str:
    """A value of any type, as a table of results gives it."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            return number_text(value)
        case datetime():
            return time_text(value)
    return str(value)


def instruction_name(code: str, combination: str | None) -> str:
    return f"{code} {combination}" if combination else code


def printable(text: str) -> str:
    """The text on one line, with whatever a terminal would obey spelled out as an escape."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def printable_lines(lines: Iterable[str]) -> str:
    return "".join(f"{printable(line)}\n" for line in lines)


def counted(count: int, noun: str) -> str:
    """A count and its noun, as in "1 row" and "1,200 rows"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def shown_path(file: str) -> str:
    """From the working folder if it is inside that, which is how git and the readers of a report name it."""
    path, here = Path(file).resolve(), Path.cwd().resolve()
    return (path.relative_to(here) if path.is_relative_to(here) else path).as_posix()


def some(names: Sequence[str], most: int = 8) -> str:
    """The first few names, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def some_distinct(names: Iterable[str], most: int = 5) -> str:
    """The first few distinct names, and how many others there are."""
    distinct = list(dict.fromkeys(names))
    others = f" and {counted(len(distinct) - most, 'other')}" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + others


def picked(record: object, names: Iterable[str]) -> dict[str, Any]:
    """These fields of a record, in this order, for a JSON document."""
    return {name: getattr(record, name) for name in names}


def escaped(text: str | None) -> str:
    """Plain text as Markdown that shows just that text."""
    return _MARKUP.sub(r"\\\g<0>", printable(text or "").strip())


def markdown_page(blocks: Iterable[str]) -> str:
    return "\n\n".join(block for block in blocks if block) + "\n"


def markdown_table(heads: Sequence[str], rows: Iterable[Sequence[str]], rule: Sequence[str] = ()) -> str:
    """A table of cells that are Markdown already. `rule` is the row that aligns the columns, by default to the left."""
    return "\n".join(f"| {' | '.join(row)} |" for row in (heads, rule or ["---"] * len(heads), *rows))


@frozen
class Grid:
    """A table of plain text. Its first `labels` columns are words, and the rest are figures, set to the right."""

    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    title: str = ""
    note: str = ""

    def lines(self) -> Iterator[str]:
        """The heads and rows in aligned columns. Unlike a rich table, it never cuts a figure short to fit a window."""
        rows = [[printable(cell) for cell in row] for row in (self.heads, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            cells = (cell.ljust(widths[n]) if n < self.labels else cell.rjust(widths[n]) for n, cell in enumerate(row))
            yield "  ".join(cells)

    def markdown(self) -> str:
        rule = ["---" if index < self.labels else "--:" for index in range(len(self.heads))]
        heads, *rows = (
            [cell if _SIGNED_FIGURE.fullmatch(cell) else escaped(cell) for cell in row]
            for row in (self.heads, *self.rows)
        )
        return markdown_table(heads, rows, rule)


def json_text(document: object) -> str:
    return json.dumps(document, indent=2, allow_nan=False, default=time_text) + "\n"
