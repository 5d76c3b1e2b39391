"""Input rows as bytes, to spool them or to send them to a worker."""

import pickle
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any, Final

from attrs import evolve, fields, frozen

from semrules._curves import FOREVER
from semrules._input.build import records_from
from semrules._input.columns import TABLES, UNITS
from semrules._input.further import READINGS
from semrules._input.origins import TIME_OF
from semrules._run.intake import UNIT_TABLES, UnitRows
from semrules._time import minutes, moment

NO_UNIT: Final = ""  # owns the rows of a table that is not about units
UNDATED: Final = 0  # the day of a units row that has no Trading Day, or of a reading that is by unit alone

_RECORDS: Final = {table.name: table.record for table in TABLES}
_COLUMNS: Final = {name: [f.name for f in fields(record) if f.name != "source"] for name, record in _RECORDS.items()}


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
        values_of = attrgetter(TIME_OF[table], "source.file", "source.line", *_COLUMNS[table])
        for row in records:
            groups[time_of(row).toordinal(), row.unit_id if has_unit else NO_UNIT].append(values_of(row))
    packed: dict[int, dict[str, bytes]] = defaultdict(dict)
    for (day, unit_id), rows in groups.items():
        packed[day][unit_id] = pickle.dumps(rows)
    return packed


def unpack(
    table: str, unit_id: str, blobs: Iterable[bytes], start: float = -FOREVER, end: float = FOREVER
) -> list[Any]:
    """One unit's records from one time to another, with its id spelt as given."""
    rows = [row for blob in blobs for row in pickle.loads(blob)]
    if table == UNITS.name:
        return rows
    if table == READINGS.name:
        wanted = (row for row in rows if not row._filed_at or start <= minutes(row._filed_at) < end)
        return [row if row.unit_id in (None, unit_id) else evolve(row, unit_id=unit_id) for row in wanted]
    if start > -FOREVER:
        first = moment(start)
        rows = [row for row in rows if row[0] >= first]
    if end < FOREVER:
        last = moment(end)
        rows = [row for row in rows if row[0] < last]
    if not rows:
        return []
    _, files, lines, *values = zip(*rows, strict=True)
    columns: dict[str, Sequence[object]] = dict(zip(_COLUMNS[table], values, strict=True))
    if "unit_id" in columns:
        columns["unit_id"] = [unit_id] * len(rows)
    return records_from(_RECORDS[table], files, lines, columns)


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
