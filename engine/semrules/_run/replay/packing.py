"""Rows and running state as bytes, to spool them or to send them to a worker."""

import io
import pickle
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from operator import attrgetter
from typing import Any, Final
from zlib import crc32

from attrs import evolve, fields

from semrules._input.build import records_from
from semrules._input.columns import TABLES, UNITS
from semrules._input.origins import TIME_OF

SHARDS: Final = 16  # fixed, so that how the work is cut up never depends on who does it
EVERY_SHARD: Final = -1  # for a table that is not about a unit
UNDATED: Final = 0

Key = tuple[int, int, str]  # the shard, the ordinal of the UTC day, and the table
Rows = dict[str, list[tuple[Any, ...]]]  # by unit: each row's time, file, line and values

_RECORDS: Final = {table.name: table.record for table in TABLES}
_COLUMNS: Final = {name: [f.name for f in fields(record) if f.name != "source"] for name, record in _RECORDS.items()}


def shard_of(unit_id: str) -> int:
    """Ids that differ only in letter case may be one unit."""
    return crc32(unit_id.casefold().encode(errors="replace")) % SHARDS


def pack(table: str, records: Sequence[Any]) -> dict[Key, bytes]:
    """One table's rows, by shard and day."""
    time_of = attrgetter(TIME_OF.get(table, "trading_day"))
    values = attrgetter(TIME_OF.get(table, "trading_day"), "source.file", "source.line", *_COLUMNS[table])
    days = {time: time.toordinal() if time else UNDATED for time in set(map(time_of, records))}
    by_unit = "unit_id" in _COLUMNS[table]
    groups: dict[tuple[str, int], list[Any]] = defaultdict(list)
    for row in records:
        groups[row.unit_id if by_unit else "", days[time_of(row)]].append(row)
    blobs: dict[Key, Rows] = defaultdict(dict)
    for (unit_id, day), rows in groups.items():
        key = shard_of(unit_id) if by_unit else EVERY_SHARD, day, table
        blobs[key][unit_id] = rows if table == UNITS.name else list(map(values, rows))
    return {key: pickle.dumps(rows) for key, rows in blobs.items()}


def gathered(blobs: Iterable[bytes], spelling: Mapping[str, str]) -> Rows:
    """By each unit's spelling in the units table."""
    rows: Rows = defaultdict(list)
    for blob in blobs:
        for unit_id, own in pickle.loads(blob).items():
            rows[spelling.get(unit_id, unit_id)] += own
    return rows


def unpack(
    table: str, rows: Rows, spans: Mapping[str, tuple[datetime, datetime]] | None = None
) -> dict[str, list[Any]]:
    """Records by unit. With `spans`, only those units' rows, and only those between each one's two times."""
    if table == UNITS.name:
        return {unit_id: own for unit_id, own in rows.items() if spans is None or unit_id in spans}
    if spans is not None:
        rows = {name: _between(own, *spans[name]) for name, own in rows.items() if name in spans}
    if not (flat := [row for own in rows.values() for row in own]):
        return {}
    _, files, lines, *columns = zip(*flat, strict=True)
    records = records_from(_RECORDS[table], files, lines, dict(zip(_COLUMNS[table], columns, strict=True)))
    result, at = {}, 0
    for unit_id, own in rows.items():
        mine, at = records[at : at + len(own)], at + len(own)
        if unit_id and any(row.unit_id != unit_id for row in mine):
            mine = [evolve(row, unit_id=unit_id) for row in mine]
        result[unit_id] = mine
    return result


def _between(rows: list[tuple[Any, ...]], start: datetime, end: datetime) -> list[tuple[Any, ...]]:
    return [row for row in rows if start <= row[0] < end]


class _Wary(pickle.Unpickler):
    """Makes the engine's own inert records and nothing else, since what it reads may have lain on disk."""

    _STANDARD = frozenset(("datetime.datetime", "datetime.date", "datetime.timezone", "datetime.timedelta"))
    _OURS = (
        "_errors",
        "_records",
        "_results",
        "_profiling.",
        "_profiling.series",
        "_ruletools.diff.",
        "_run.output.tally",
    )
    _RUNNING = ("_run.day", "_run.fingerprint", "_run.state", "_run.unit", "_run.notices", "_run.replay.fleet")

    def find_class(self, module: str, name: str) -> Any:
        ours = module.startswith(tuple(f"semrules.{part}" for part in (*self._OURS, *self._RUNNING)))
        if f"{module}.{name}" in {*self._STANDARD, "collections.Counter", "collections.defaultdict"}:
            return super().find_class(module, name)
        if ours and "." not in name:
            found = super().find_class(module, name)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is no part of a run's state")


def restore(content: bytes) -> Any:
    return _Wary(io.BytesIO(content)).load()
