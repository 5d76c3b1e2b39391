"""Rows of results that are held by column, since a run that only writes them has no use for a record of each."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import Any, TypeVar

from semrules._input.build import filled

_Record = TypeVar("_Record")


class RowsByColumn(Sequence[_Record]):
    """A sequence of records, which are made when one is first asked for. A column that is not named is empty."""

    def __init__(self, record: type[_Record], columns: Mapping[str, Sequence[Any]], **in_every_row: object) -> None:
        self._record, self._columns, self._in_every_row = record, columns, in_every_row
        self._count = len(next(iter(columns.values())))

    @cached_property
    def _records(self) -> list[_Record]:
        repeated = {name: repeat(value) for name, value in self._in_every_row.items()}
        return filled(self._record, self._count, {**repeated, **self._columns})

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
