"""SEMO's JSON reports as sheets: a list of rows, alone or under `items`."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any, Final

from attrs import evolve

from semrules._input.columns import squash
from semrules._input.encoding import encoding_of, guesses
from semrules._input.keyed import KeyedRows
from semrules._input.limits import LINE_BYTES, refusal, too_long
from semrules._input.sheet import Exact, Paging, Refused, Sheet

_SPACE: Final = re.compile(r"[ \t\r\n]*")
# An object comes out as a tuple of pairs, so that a name given twice is seen.
_DECODER: Final = json.JSONDecoder(object_pairs_hook=tuple, parse_float=Exact, parse_int=Exact, parse_constant=str)
_COUNT: Final = re.compile(r"[0-9]{1,12}")
_AGAIN: Final = "Download the report again."


class _Cursor:
    """A position in a JSON text. It reads the two outer levels, since the library does not say where a value was."""

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self._line, self._counted = 1, 0

    def peek(self) -> str:
        if space := _SPACE.match(self.text, self.at):
            self.at = space.end()
        return self.text[self.at : self.at + 1]

    def line(self) -> int:
        self.peek()
        self._line += self.text.count("\n", self._counted, self.at)
        self._counted = self.at
        return self._line

    def expect(self, *marks: str) -> str:
        if (mark := self.peek()) not in marks:
            wanted = " or ".join(repr(mark) if mark else "the end of the file" for mark in marks)
            raise json.JSONDecodeError(f"Expecting {wanted}", self.text, self.at)
        self.at += 1
        return mark

    def value(self) -> Any:
        self.peek()
        value, self.at = _DECODER.raw_decode(self.text, self.at)
        return value

    def members(self, opening: str, closing: str) -> Iterator[None]:
        """Pauses before each member of a list or an object, for the caller to read it."""
        self.expect(opening)
        if self.peek() == closing:
            self.expect(closing)
            return
        yield
        while self.expect(",", closing) == ",":
            yield


def json_sheets(file: str, content: bytes) -> list[Sheet]:
    """The report's one sheet, or none for other JSON. Raises InputError."""
    encoding = encoding_of(file, content)
    cursor, rows = _Cursor(content.decode(encoding)), KeyedRows(file)
    try:
        found = _document(cursor, rows, about := dict[str, Any]())
        cursor.expect("")
    except json.JSONDecodeError as error:
        message = f"The JSON is damaged or cut short at character {error.colno:,}: {error.msg.removesuffix(' at')}"
        raise refusal(file, error.lineno, message, _AGAIN) from None
    except RecursionError:
        raise refusal(file, cursor.line(), "The JSON is nested too deeply to be a report", _AGAIN) from None
    if len(set(rows.lines)) < len(rows.lines):  # items share a line, so only their number tells them apart
        rows.file, rows.lines = f"{file} item", list(range(1, len(rows.lines) + 1))
    return [evolve(rows.sheet(guesses(file, encoding)), paging=_paging(about, len(rows.lines)))] if found else []


def _paging(about: Mapping[str, Any], rows: int) -> Paging | None:
    inner = about.get("pagination")
    given = {squash(name): value for name, value in (inner if isinstance(inner, tuple) else about.items())}
    number, pages, rows_in_all = (_count(given.get(key)) for key in ("currentpage", "totalpages", "totalitems"))
    return None if pages is None and rows_in_all is None else Paging(rows, number, pages, rows_in_all)


def _count(value: object) -> int | None:
    return int(value) if isinstance(value, str) and _COUNT.fullmatch(value) else None


def _document(cursor: _Cursor, rows: KeyedRows, about: dict[str, Any]) -> bool:
    """Whether it holds a list of rows. What it holds beside them goes into `about`."""
    if cursor.peek() == "[":
        return _items(cursor, rows)
    if cursor.peek() != "{":
        cursor.value()
        return False
    found = False
    for _ in cursor.members("{", "}"):
        name = cursor.value()
        cursor.expect(":")
        if isinstance(name, str) and name.strip().lower() == "items" and cursor.peek() == "[":
            found |= _items(cursor, rows)
        else:
            about[squash(str(name))] = cursor.value()
    return found


def _items(cursor: _Cursor, rows: KeyedRows) -> bool:
    """Whether the list is one of rows."""
    stray = None
    for number, _ in enumerate(cursor.members("[", "]"), 1):
        line, start = cursor.line(), cursor.at
        item = cursor.value()
        if not isinstance(item, tuple):
            stray = stray or refusal(rows.file, line, f"Item {number:,} is not an object of names and values", _AGAIN)
        elif cursor.at - start > LINE_BYTES:
            raise too_long(rows.file, line, "item")
        else:
            rows.add(line, [(name, value if isinstance(value, str) else _cell(value)) for name, value in item])
    if stray and rows.lines:
        raise stray
    return not stray


def _cell(value: object) -> str:
    if isinstance(value, list | tuple):
        return Refused("[...]" if isinstance(value, list) else "{...}", "This is not a single value", "Give one.")
    return "" if value is None else str(value).lower()
