"""Rows that are held by column, since a run that only passes them on has no use for a record of each."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import repeat
from operator import attrgetter
from typing import Any, Final, TypeVar

from attrs import fields

from semrules._records import Source

_Record = TypeVar("_Record")
FILE: Final = "source.file"
LINE: Final = "source.line"


class RowsByColumn(Sequence[_Record]):
    """A sequence of records, which are made when one is first asked for.

    A column that is not named is empty. Times must already be in UTC.
    """

    def __init__(
        self, record: type[_Record], columns: Mapping[str, Sequence[Any]], in_every_row: Mapping[str, object]
    ) -> None:
        self.record, self._columns, self._in_every_row = record, columns, in_every_row
        self._count = len(next(iter(columns.values())))

    @cached_property
    def _records(self) -> list[_Record]:
        columns: dict[str, Iterable[object]] = {name: repeat(value) for name, value in self._in_every_row.items()}
        columns |= self._columns
        if LINE in columns:
            columns["source"] = _filled(Source, self._count, {"file": columns[FILE], "line": columns[LINE]})
        return _filled(self.record, self._count, columns)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[_Record]:
        return iter(self._records)

    def __getitem__(self, index: Any) -> Any:
        return self._records[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._records == list(other)


def column_of(rows: Sequence[object], name: str) -> Sequence[Any]:
    if not isinstance(rows, RowsByColumn):
        return list(map(attrgetter(name), rows))
    return rows._columns.get(name) or [rows._in_every_row.get(name)] * len(rows)


def record_of(rows: Sequence[object]) -> type:
    """The class of the first row."""
    return rows.record if isinstance(rows, RowsByColumn) else type(rows[0])


def _filled(record: type, count: int, columns: Mapping[str, Iterable[object]]) -> list[Any]:
    # Through their constructors, these records take 13% of `read_data` and `profile` on the benchmark's market, and 7%
    # of the command, which makes fewer. A constructor only puts times in UTC again, so the fields are set directly.
    rows: list[Any] = list(map(object.__new__, repeat(record, count)))
    for name, set_field in _setters(record).items():
        deque(map(set_field, rows, columns.get(name, repeat(None))), maxlen=0)
    return rows


@cache
def _setters(record: type) -> dict[str, Any]:
    return {field.name: getattr(record, field.name).__set__ for field in fields(record)}
