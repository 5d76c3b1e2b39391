"""Input rows as bytes, to spool them or to send them to a worker."""

import pickle
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import compress, repeat
from operator import attrgetter
from typing import Any, Final

from attrs import evolve, fields, frozen

from semrules._curves import FOREVER
from semrules._input.build import records_from
from semrules._input.columns import TABLES, UNITS
from semrules._input.further import READINGS
from semrules._input.origins import TIME_OF
from semrules._run.intake import UNIT_TABLES, UnitRows
from semrules._time import minutes

NO_UNIT: Final = ""  # owns the rows of a table that is not about units
UNDATED: Final = 0  # the day of a units row that has no Trading Day, or of a reading that is by unit alone

_RECORDS: Final = {table.name: table.record for table in TABLES}
_COLUMNS: Final = {name: [f.name for f in fields(record) if f.name != "source"] for name, record in _RECORDS.items()}
_BY_COLUMN: Final = _RECORDS.keys() - {UNITS.name}
_TIMES: Final = {column.name for table in TABLES for column in table.columns if column.kind == "time"}


# Times repeat from unit to unit. As text they are quick to pickle, and come back as objects that are already hashed.
@lru_cache(maxsize=8192)
def _time_as_text(time: datetime | None) -> str | None:
    return None if time is None else time.isoformat()


@lru_cache(maxsize=8192)
def _time_from_text(text: str | None) -> datetime | None:
    return None if text is None else datetime.fromisoformat(text)


@lru_cache(maxsize=8192)
def _minutes_from_text(text: str) -> float:
    return minutes(datetime.fromisoformat(text))


def _as_columns(table: str, rows: Sequence[Any]) -> dict[str, list[Any]]:
    """One unit's rows, without its id or any column that is wholly empty."""
    columns = {}
    for name in ("source.file", "source.line", *_COLUMNS[table]):
        if name != "unit_id" and (values := list(map(attrgetter(name), rows))).count(None) < len(rows):
            columns[name] = list(map(_time_as_text, values)) if name in _TIMES else values
    return columns


def _from_columns(table: str, unit_id: str, packed: Mapping[str, list[Any]], start: float, end: float) -> list[Any]:
    wanted = [start <= time < end for time in map(_minutes_from_text, packed[TIME_OF[table]])]
    if not any(wanted):
        return []
    columns: dict[str, Iterable[Any]] = {"unit_id": repeat(unit_id)}
    for name, values in packed.items():
        kept = compress(values, wanted)
        columns[name] = map(_time_from_text, kept) if name in _TIMES else kept
    files, lines = columns.pop("source.file"), list(columns.pop("source.line"))
    return records_from(_RECORDS[table], files, lines, columns)


def pack(table: str, records: Sequence[Any]) -> dict[int, dict[str, bytes]]:
    """One table's rows, by the ordinal of their UTC day and then by unit."""
    groups: dict[tuple[int, str], list[Any]] = defaultdict(list)
    if table == UNITS.name:
        for row in records:
            groups[row.trading_day.toordinal() if row.trading_day else UNDATED, row.unit_id].append(row)
    elif table == READINGS.name:
        for row in records:
            time = row._filed_at
            groups[time.toordinal() if time else UNDATED, row.unit_id or NO_UNIT].append(row)
    else:
        time_of, has_unit = attrgetter(TIME_OF[table]), "unit_id" in _COLUMNS[table]
        for row in records:
            groups[time_of(row).toordinal(), row.unit_id if has_unit else NO_UNIT].append(row)
    packed: dict[int, dict[str, bytes]] = defaultdict(dict)
    for (day, unit_id), rows in groups.items():
        packed[day][unit_id] = pickle.dumps(_as_columns(table, rows) if table in _BY_COLUMN else rows)
    return packed


def unpack(
    table: str, unit_id: str, blobs: Iterable[bytes], start: float = -FOREVER, end: float = FOREVER
) -> list[Any]:
    """One unit's records from one time to another, with its id spelt as given."""
    if table in _BY_COLUMN:
        return [row for blob in blobs for row in _from_columns(table, unit_id, pickle.loads(blob), start, end)]
    rows = [row for blob in blobs for row in pickle.loads(blob)]
    if table == UNITS.name:
        return rows
    wanted = (row for row in rows if not row._filed_at or start <= minutes(row._filed_at) < end)
    return [row if row.unit_id in (None, unit_id) else evolve(row, unit_id=unit_id) for row in wanted]


@frozen
class PackedRows:
    """One unit's rows for some whole UTC days, by table."""

    unit_id: str
    blobs: Mapping[str, Sequence[bytes]]

    @property
    def size(self) -> int:
        return sum(len(blob) for own in self.blobs.values() for blob in own)

    def table(self, name: str, start: float = -FOREVER, end: float = FOREVER) -> list[Any]:
        return unpack(name, self.unit_id, self.blobs.get(name, ()), start, end)

    def tables(self) -> UnitRows:
        return {name: self.table(name) for name in UNIT_TABLES}
