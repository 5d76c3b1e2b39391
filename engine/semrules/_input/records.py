"""Records that were built in memory, put in the form that the reader gives to a file's rows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime, time
from functools import cache
from operator import attrgetter
from types import NoneType
from typing import Any, Final, TypeVar

from attrs import evolve, fields_dict

from semrules._errors import Fault, InputError
from semrules._input import words
from semrules._input.columns import ALL_TABLES, UNITS, Column, InputTable, Kind, by_key, squash
from semrules._input.folder import respelt, spellings
from semrules._input.further import READINGS
from semrules._input.sheet import CellError
from semrules._plain import plain
from semrules._records import Data, Source, Unit, Value

_Data = TypeVar("_Data", bound=Data)

_WORDS: Final[Mapping[Kind, Callable[[str], object]]] = {
    "id": words.text,
    "text": words.text,
    "code": words.code,
    "word": words.word,
    "direction": words.direction,
    "rating": words.rating,
}
_PLAIN_TYPES: Final[Mapping[Kind, set[type]]] = {
    "number": {float, int, NoneType},
    "time": {datetime, NoneType},
    "date": {date, NoneType},
    "flag": {bool, NoneType},
}
_OF_A_READING: Final = (Column("name", "text"), Column("value", "any"))


def normalised(data: _Data) -> _Data:
    """The same rows, with plain values and each unit's id as the units table spells it.

    A value that has no plain form is left for the run's checks. Raises InputError if a row is not a record of its
    table, or its unit cannot be told.
    """
    tables = [table for table in (*ALL_TABLES, READINGS) if getattr(data, table.name, ())]
    if faults := [fault for table in tables for fault in _wrong_records(table, getattr(data, table.name))]:
        raise InputError(faults)
    rows = {table.name: _plain_rows(table, getattr(data, table.name)) for table in tables}
    of_units = [table.name for table in tables if "unit_id" in fields_dict(table.record)]
    if faults := [fault for name in of_units for fault in _wrong_ids(name, rows[name])]:
        raise InputError(faults)
    unit_ids = {row.unit_id for name in of_units for row in rows[name]} - {None}
    spelling = spellings((unit.unit_id for unit in rows.get(UNITS.name, ())), unit_ids)
    changes: dict[str, Any] = {name: respelt(own, spelling) for name, own in rows.items()}
    return evolve(data, **changes)


def _wrong_records(table: InputTable, rows: Sequence[object]) -> Iterator[Fault]:
    for kind in set(map(type, rows)):
        if not issubclass(kind, table.record):
            hint = f"Give {table.record.__name__} records. For data frames, use Data.from_frames."
            yield Fault(message=f"{table.name} holds a value of type {kind.__name__}", hint=hint)
            return
    for kind in set(map(type, map(attrgetter("source"), rows))) - {Source, NoneType}:
        hint = "Give a Source(file, line), or leave it out."
        yield Fault(message=f"a source in {table.name} is of type {kind.__name__}", hint=hint)


def _wrong_ids(table: str, rows: Sequence[Any]) -> Iterator[Fault]:
    for number, row in enumerate(rows, 1):
        if not isinstance(row.unit_id, str) and (row.unit_id is not None or table != READINGS.name):
            source = row.source or Source(table, number)
            message = "this is not given" if row.unit_id is None else f"this is of type {type(row.unit_id).__name__}"
            yield Fault(file=source.file, line=source.line, column="unit_id", message=message, hint="Give text.")


@cache
def _own_columns(table: InputTable) -> list[Column]:
    columns = (*table.columns, *(_OF_A_READING if table is READINGS else ()))
    return [column for column in columns if column.name in fields_dict(table.record)]


def _plain_rows(table: InputTable, rows: Sequence[Any]) -> Sequence[Any]:
    odd = [one for one in _own_columns(table) if not _is_plain(one.kind, list(map(attrgetter(one.name), rows)))]
    if odd:
        rows = [evolve(row, **{one.name: _cell(one.kind, getattr(row, one.name)) for one in odd}) for row in rows]
    if any(row.source and (type(row.source.file), type(row.source.line)) != (str, int) for row in rows):
        rows = [evolve(row, source=row.source and _plain_source(row.source)) for row in rows]
    if table is UNITS:
        rows = [evolve(unit, technical=_technical(unit)) for unit in rows]
    return rows


def _is_plain(kind: Kind, values: Sequence[Any]) -> bool:
    """A look at a whole column, which is far quicker than remaking its records."""
    types = set(map(type, values))
    if kind in _WORDS:
        return types <= {str, NoneType} and all(_cell(kind, value) == value for value in set(values))
    has_nan = float in types and any(value != value for value in values if type(value) is float)
    return types <= _PLAIN_TYPES.get(kind, {float, int, bool, str, NoneType}) and not has_nan


def _cell(kind: Kind, given: object) -> object:
    value = plain(given)
    if kind == "id" and type(value) is int:
        return str(value)
    if kind in _WORDS and isinstance(value, str):
        with suppress(CellError):  # the run's checks say what the column takes
            # In a file "NA" is an empty cell. A program that means that has None.
            return _WORDS[kind](words.clean(value) or value) if value.strip() else None
    if kind == "date" and isinstance(value, datetime) and value.time() == time():
        return value.date()
    if kind == "time" and type(value) is date:
        return given  # a day is no time, whatever library it came from
    if kind == "flag" and type(value) in (int, float) and value in (0, 1):
        return bool(value)
    return value


def _plain_source(source: Source) -> Source:
    return Source(str(source.file), plain(source.line))


def _technical(unit: Unit) -> dict[str, Value]:
    """Keys are matched as headings are."""
    values: dict[str, Value] = {}
    for key, value in unit.technical.items():
        standard = by_key(UNITS).get(squash(str(key)))
        name = standard.name if standard else str(key)
        if name in values:
            message = f"two keys in the technical data of {unit.unit_id} are both {name}"
            raise InputError([Fault(message=message, hint="Keep one.", unit_id=str(unit.unit_id))])
        values[name] = plain(value)
    return values
