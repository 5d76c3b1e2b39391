"""A unit's fingerprint: hashes of the input that its state was built from, coarser the older the input is."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache, lru_cache
from hashlib import blake2b
from itertools import groupby
from numbers import Real
from operator import attrgetter
from typing import Any, Final, NamedTuple, Self
from zoneinfo import ZoneInfo

from attrs import asdict, fields, frozen

from semrules._curves import FOREVER
from semrules._profiling.series import UnitTables
from semrules._records import Fpn, Unit
from semrules._rules.ruleset import Clock
from semrules._time import HOUR, day_of, minutes, start_of

TIME_OF: Final = {
    "instructions": "effective_time",
    "fpn": "from_time",
    "outturn": "effective_time",
    "offers": "effective_time",
    "meter": "period_start",
    "interconnector_trades": "period_start",
}
_DAYS_APART: Final = 35  # so many days have a batch each
_BLOCK: Final = 28  # days: older rows have a batch for each block
_BLOCKS_APART: Final = 14  # and rows older than so many blocks share one
_UNIT_CHANGES: Final = 35
_HASH_BYTES: Final = 5

Mark = tuple[float, int]  # a row's time and hash


class Batch(NamedTuple):
    """The rows of one table from one time to another, both included."""

    first: float
    last: float
    rows: int
    total: int  # of their hashes, so that batches can be joined
    last_hash: int

    @classmethod
    def of(cls, marks: Sequence[Mark]) -> Self:
        total = sum(row_hash for _, row_hash in marks) % 256**_HASH_BYTES
        return cls(marks[0][0], marks[-1][0], len(marks), total, marks[-1][1])

    @classmethod
    def joining(cls, batches: Sequence["Batch"]) -> Self:
        total = sum(batch.total for batch in batches) % 256**_HASH_BYTES
        rows = sum(batch.rows for batch in batches)
        return cls(batches[0].first, batches[-1].last, rows, total, batches[-1].last_hash)

    def to_text(self) -> str:
        return f"{self.first!r} {self.last!r} {self.rows} {self.total:010x} {self.last_hash:010x}"

    @classmethod
    def from_text(cls, text: str) -> Self:
        first, last, rows, total, last_hash = text.split()
        return cls(float(first), float(last), int(rows), int(total, 16), int(last_hash, 16))


@frozen
class Fingerprint:
    since: float  # nothing is known of earlier rows, if the series of states began in a release that kept none
    tables: Mapping[str, tuple[Batch, ...]]
    units: tuple[tuple[float, int], ...]  # each change to the unit's own data, and the hash of what it became


def _plain(value: object) -> object:
    """So that 100 and 100.0 have one hash. Saved states hold these hashes, so what is hashed can never change."""
    if isinstance(value, datetime):
        return minutes(value)
    if isinstance(value, str):
        return str(value)
    return float(value) + 0.0 if isinstance(value, float | Real) else str(value)


def _hash(values: Iterable[tuple[str, object]]) -> int:
    # Values not given are left out, so that a later release can add a column.
    text = repr([(name, _plain(value)) for name, value in values if value is not None])
    return int.from_bytes(blake2b(text.encode(), digest_size=_HASH_BYTES).digest())


@cache
def _columns(record: Any) -> list[str]:
    return sorted(field.name for field in fields(record) if field.name not in ("unit_id", "source"))


def _row_hash(row: Any) -> int:
    return _hash((name, getattr(row, name)) for name in _columns(row.__class__))


def unit_hash(unit: Unit) -> int:
    """Of what the row says, whichever day it says it for."""
    values = asdict(unit, recurse=False)
    for name in ("unit_id", "trading_day", "source", "technical"):
        del values[name]
    return _hash(sorted({**unit.technical, **values}.items()))


@lru_cache(maxsize=8192)
def _day_number(time: float, zone: ZoneInfo, day_start: float) -> int:
    return day_of(time, zone, day_start).toordinal()


def day_number(time: float, clock: Clock) -> int:
    return _day_number(time, clock.time_zone, clock.day_start)


@lru_cache(maxsize=8192)
def _end_of_day(time: float, zone: ZoneInfo, day_start: float) -> float:
    return start_of(day_of(time, zone, day_start) + timedelta(1), zone, day_start)


def _fpn_marks(row: Fpn, since: float, until: float, clock: Clock) -> Iterator[Mark]:
    """One for each day of a stretch, so that a stretch which is later made longer still agrees."""
    start, end = minutes(row.from_time), minutes(row.to_time)
    slope, time = (row.to_mw - row.from_mw) / (end - start), start
    if start < since:  # skip the days that are already marked
        time = _end_of_day(since - 1, clock.time_zone, clock.day_start)
    while time < min(end, until):
        following = min(end, _end_of_day(time, clock.time_zone, clock.day_start))
        from_mw, to_mw = (round(row.from_mw + slope * (at - start), 6) for at in (time, following))
        yield time, _hash([("from", time), ("from_mw", from_mw), ("to", following), ("to_mw", to_mw)])
        time = following


class SortedRows:
    """A unit's rows in order of time, from which the marks of any stretch are taken."""

    def __init__(self, tables: UnitTables) -> None:
        self._rows = {name: sorted(getattr(tables, name), key=attrgetter(time)) for name, time in TIME_OF.items()}
        self._rows["fpn"] = [row for row in self._rows["fpn"] if row.from_time < row.to_time]

    def marks(self, table: str, since: float, until: float, clock: Clock) -> list[Mark]:
        """In order. A row that is given twice counts once."""
        rows, column = self._rows[table], TIME_OF[table]

        def time_of(row: Any) -> float:
            return minutes(getattr(row, column))

        first, last = bisect_left(rows, since, key=time_of), bisect_left(rows, until, key=time_of)
        if table != "fpn":
            return sorted({(time_of(row), _row_hash(row)) for row in rows[first:last]})
        under_way = rows[max(first - 1, 0) : last]
        return sorted({mark for row in under_way for mark in _fpn_marks(row, since, until, clock)})


def _coarsened(table: str, batches: Iterable[Batch], cut: float, clock: Clock) -> tuple[Batch, ...]:
    today = day_number(cut - 1, clock)

    def group(batch: Batch) -> tuple[str, float]:
        day = day_number(batch.first, clock)
        if day == today:  # the next run's input often holds only the end of this day
            return "time", batch.first if table == "instructions" else batch.first // HOUR
        if today - day < _DAYS_APART:
            return "day", day
        return "block", max(day // _BLOCK, today // _BLOCK - _BLOCKS_APART)

    groups = (list(own) for _, own in groupby(batches, group))
    return tuple(own[0] if len(own) == 1 else Batch.joining(own) for own in groups)


def extended(
    known: Fingerprint | None,
    rows: SortedRows,
    units: Sequence[tuple[float, Unit]],
    start: float,
    end: float,
    clock: Clock,
) -> Fingerprint:
    """With the rows from `start` to `end` added. A unit's first day is built from every earlier row too."""
    since, known = (start, known) if known else (-FOREVER, Fingerprint(-FOREVER, {}, ()))
    tables = {}
    for table in TIME_OF:
        new = [Batch(time, time, 1, own, own) for time, own in rows.marks(table, since, end, clock)]
        if batches := _coarsened(table, [*known.tables.get(table, ()), *new], end, clock):
            tables[table] = batches
    changes = list(known.units)
    for time, unit in units:
        is_new = time < end and (not changes or time > changes[-1][0])
        if is_new and (not changes or unit_hash(unit) != changes[-1][1]):
            changes.append((time, unit_hash(unit)))
    return Fingerprint(known.since, tables, tuple(changes[-_UNIT_CHANGES:]))
