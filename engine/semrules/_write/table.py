"""Records as CSV, with a column for each field."""

from collections.abc import Callable, Sequence
from datetime import datetime
from operator import attrgetter
from types import NoneType, UnionType
from typing import Any, Generic, TextIO, TypeVar, get_args, get_type_hints

from attrs import AttrsInstance, fields

from semrules._write.cells import number_text, text_cell, time_text

_Record = TypeVar("_Record", bound=AttrsInstance)

_FORMATS: dict[object, Callable[[Any], str]] = {
    str: text_cell,
    int: str,
    float: number_text,
    bool: lambda flag: "true" if flag else "false",
    datetime: time_text,
    tuple[str, ...]: lambda words: text_cell(" ".join(words)),
}
_MOST_REMEMBERED = 8192


class _Cells(dict[object, str]):
    """The text of each value in one column. Values repeat, so most cells cost one look-up."""

    def __init__(self, annotation: object) -> None:
        if isinstance(annotation, UnionType):
            (annotation,) = set(get_args(annotation)) - {NoneType}
        self._format = _FORMATS[annotation]

    def __missing__(self, value: object) -> str:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        text = self[value] = "" if value is None else self._format(value)
        return text


class TableWriter(Generic[_Record]):
    """Writes the header at once, then rows as they come."""

    def __init__(self, file: TextIO, record: type[_Record]) -> None:
        names = [field.name for field in fields(record)]
        annotations = get_type_hints(record)
        self._columns = [(attrgetter(name), _Cells(annotations[name]).__getitem__) for name in names]
        self._file = file
        self.rows = 0
        file.write(",".join(names) + "\n")

    def write(self, records: Sequence[_Record]) -> None:
        if records:
            # Column by column, so that the loop over cells runs in C.
            columns = [map(text, map(value, records)) for value, text in self._columns]
            self._file.write("\n".join(map(",".join, zip(*columns, strict=True))) + "\n")
            self.rows += len(records)
