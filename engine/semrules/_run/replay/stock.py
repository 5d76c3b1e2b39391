"""Every input file, parsed once and spooled to a temporary file by shard and day."""

import os
from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from datetime import date, tzinfo
from pathlib import Path
from tempfile import SpooledTemporaryFile, gettempdir
from typing import IO, Any, Final, TypeVar

from attrs import evolve, frozen

from semrules._errors import Fault, InputError
from semrules._input.build import collector_paused
from semrules._input.columns import INSTRUCTIONS, UNITS
from semrules._input.disk import list_files, opened
from semrules._input.files import Parsed, joined, parse_file
from semrules._input.folder import absent_tables, spellings, zone_named
from semrules._input.origins import Catalogue, catalogue
from semrules._input.overlap import Tally, combine
from semrules._input.overlap_report import overlap_faults, overlap_warnings
from semrules._records import Data
from semrules._run.checks import value_faults
from semrules._run.intake import UNIT_TABLES
from semrules._run.replay.packing import EVERY_SHARD, Key, gathered, pack, shard_of, unpack
from semrules._run.replay.workers import Inline
from semrules._run.strays import Spell, joined_spells, spells_of
from semrules._run.tasks import Task, advancing

_T = TypeVar("_T")
_IN_MEMORY: Final = 4_000_000  # bytes: a small input never touches the disk
_IN_FLIGHT: Final = 16  # tasks
_IN_FLIGHT_BYTES: Final = 200_000_000


@frozen
class _Packed:
    """One file: what the reader says of it, its rows, and the little that is needed of them before the run."""

    parsed: Parsed
    blobs: Mapping[Key, bytes]
    listed: frozenset[str]
    instructed: Mapping[str, Sequence[Spell]]  # by unit
    has_bad_values: bool


def _pack_file(name: str, content: bytes | Parsed, zone: tzinfo | None) -> _Packed:
    with collector_paused():
        parsed = content if isinstance(content, Parsed) else parse_file(name, content, zone)
        blobs = {key: blob for table, rows in parsed.tables.items() for key, blob in pack(table, rows).items()}
        instructions = defaultdict(list)
        for row in parsed.tables.get(INSTRUCTIONS.name, ()):
            instructions[row.unit_id].append(row)
        listed = frozenset(unit.unit_id for unit in parsed.tables.get(UNITS.name, ()))
        bad = any(any(value_faults(rows)) for rows in parsed.tables.values())
        parsed = evolve(parsed, tables=dict.fromkeys(parsed.tables, ()))
    return _Packed(parsed, blobs, listed, {unit_id: spells_of(own) for unit_id, own in instructions.items()}, bad)


def _settle(
    key: Key, blobs: Sequence[bytes], spelling: Mapping[str, str], files: Catalogue
) -> tuple[Key, list[bytes], Tally]:
    """Weigh files that overlap against each other, for one shard and day."""
    with collector_paused():
        records = [row for own in unpack(files.table, gathered(blobs, spelling)).values() for row in own]
        kept, tally = combine(records, files)
        return key, list(pack(files.table, kept).values()), tally


def _on_day(files: Catalogue, day: date) -> Catalogue | None:
    """As much of a catalogue as bears on one day, or None if no file of that day meets another."""
    near = files.by_day.get(day, ())
    if not (contested := files.contested.intersection(origin.file for origin in near)):
        return None
    twins = {(twin.report, twin.report_date): twin for origin in near if (twin := files.twin(origin))}
    return Catalogue(files.table, {origin.file: origin for origin in near}, {day: near}, twins, contested)


def _in_order(executor: Executor, work: Callable[..., _T], tasks: Iterable[tuple[int, Sequence[Any]]]) -> Iterator[_T]:
    """Like `executor.map`, but takes up only a few tasks at a time. Each comes with its size in bytes."""
    most, running = 1 if isinstance(executor, Inline) else _IN_FLIGHT, deque[tuple[int, Task[_T]]]()
    try:
        for size, arguments in tasks:
            running.append((size, Task(executor, work, *arguments)))
            while running and (len(running) >= most or sum(size for size, _ in running) > _IN_FLIGHT_BYTES):
                yield running.popleft()[1].result()
        while running:
            yield running.popleft()[1].result()
    finally:
        for _, task in running:
            task.future.cancel()


class Stock:
    """What `read_tables` gives, but with the rows left in the spool until they are asked for."""

    def __init__(self, spool: IO[bytes]) -> None:
        self._spool = spool
        self._index: dict[int, dict[int, list[tuple[str, int, int]]]] = defaultdict(lambda: defaultdict(list))
        self.hashes: dict[str, str] = {}
        self.listed: set[str] = set()
        self.unit_ids: set[str] = set()  # of every table, as the units table spells them
        self.spelling: Mapping[str, str] = {}
        self.instructed: dict[str, list[Spell]] = {}
        self.has_bad_values = False
        self.faults: Sequence[Fault] = ()
        self.warnings: Sequence[str] = ()

    def _put(self, key: Key, blob: bytes) -> None:
        try:
            self._index[key[0]][key[1]].append((key[2], self._spool.seek(0, os.SEEK_END), self._spool.write(blob)))
        except OSError as error:
            message = f"cannot keep the parsed input here: {error.strerror or error}"
            hint = "It needs about as much room as the input. Make some, or set TMPDIR to another folder."
            raise InputError([Fault(file=gettempdir(), message=message, hint=hint)]) from None

    def _get(self, offset: int, size: int) -> bytes:
        self._spool.seek(offset)
        return self._spool.read(size)

    def blobs(self, shard: int, wanted: Callable[[str, int], bool]) -> dict[str, list[bytes]]:
        """A shard's rows by table, for each table and day that is wanted."""
        found = defaultdict(list)
        for days in (self._index[shard], self._index[EVERY_SHARD]):
            for day in sorted(days):
                for table, offset, size in days[day]:
                    if wanted(table, day):
                        found[table].append(self._get(offset, size))
        return dict(found)

    def data(self, unit_ids: Collection[str]) -> Data:
        """A few units' rows, in memory."""
        tables: dict[str, Any] = {}
        for shard in sorted(set(map(shard_of, unit_ids))):
            for table, blobs in self.blobs(shard, lambda *_: True).items():
                rows = {name: own for name, own in gathered(blobs, self.spelling).items() if name in ("", *unit_ids)}
                tables.setdefault(table, {}).update(unpack(table, rows))
        return Data(**{table: [row for own in rows.values() for row in own] for table, rows in tables.items()})  # type: ignore[arg-type]

    def rows_up_to(self, day: date, unit_ids: Collection[str]) -> Iterator[tuple[str, dict[str, list[Any]]]]:
        """Each unit's rows by table, to the end of a UTC day, with all its units rows. One shard is held at a time."""
        for shard in sorted(set(map(shard_of, unit_ids))):
            blobs = self.blobs(shard, lambda table, own: table == UNITS.name or own <= day.toordinal())
            tables = {table: unpack(table, gathered(blobs.get(table, ()), self.spelling)) for table in UNIT_TABLES}
            for unit_id in tables[UNITS.name].keys() & unit_ids:
                yield unit_id, {table: rows.get(unit_id, []) for table, rows in tables.items()}

    def _read(self, name: str, files: Iterable[_Packed], executor: Executor) -> None:
        parts, alike = [], dict[frozenset[str], frozenset[str]]()
        for one in files:
            for key, blob in one.blobs.items():
                self._put(key, blob)
            self.has_bad_values |= one.has_bad_values
            self.listed |= one.listed
            self.unit_ids |= one.parsed.unit_ids
            self._note_spells(one.instructed.items())
            if one.parsed.sha256:
                self.hashes[one.parsed.name] = one.parsed.sha256
            # Most files name the same units, and a year of them would otherwise outweigh a day's rows.
            origins = tuple(evolve(o, units=alike.setdefault(o.units, o.units)) for o in one.parsed.origins)
            parts.append(evolve(one.parsed, origins=origins, unit_ids=frozenset()))
        whole = joined(name, parts)
        self.spelling = spellings(self.listed, self.unit_ids)
        self.unit_ids -= self.spelling.keys()
        self._note_spells([(listed, self.instructed.pop(given, [])) for given, listed in self.spelling.items()])
        tally = self._settle_overlaps(whole, executor)
        faults = [evolve(f, unit_id=self.spelling.get(f.unit_id or "", f.unit_id)) for f in whole.faults]
        self.faults = [*faults, *overlap_faults(tally, self.listed), *absent_tables(whole)]
        self.warnings = [*whole.warnings, *overlap_warnings(tally)]

    def _note_spells(self, by_unit: Iterable[tuple[str, Sequence[Spell]]]) -> None:
        for unit_id, spells in by_unit:
            self.instructed[unit_id] = joined_spells([*self.instructed.get(unit_id, ()), *spells])

    def _settle_overlaps(self, whole: Parsed, executor: Executor) -> Tally:
        def tasks() -> Iterator[tuple[int, Sequence[Any]]]:
            for files in (catalogue(table, whole.origins) for table in whole.tables):
                for day in sorted(files.by_day) if files.contested else ():
                    for shard, days in list(self._index.items()) if (near := _on_day(files, day)) else ():
                        entries = days.get(day.toordinal(), [])
                        if blobs := [self._get(*entry[1:]) for entry in entries if entry[0] == files.table]:
                            entries[:] = [entry for entry in entries if entry[0] != files.table]
                            key = shard, day.toordinal(), files.table
                            yield sum(map(len, blobs)), (key, blobs, self.spelling, near)

        tally = Tally()
        for key, blobs, done in _in_order(executor, _settle, tasks()):
            tally.add(done)
            for blob in blobs:
                self._put(key, blob)
        return tally


Progress = Callable[[str, int], Any]


@contextmanager
def stocked(path: Path, timezone: str | None, executor: Executor, progress: Progress) -> Iterator[Stock]:
    """`progress` takes what is being done and how many pieces it has, as the command line's does."""
    with SpooledTemporaryFile(_IN_MEMORY) as spool:
        stock = Stock(spool)
        try:
            zone, files = zone_named(timezone), list_files(path)
        except InputError as error:
            stock.faults = error.faults
        else:
            contents = ((file.name, opened(file), zone) for file in files)
            tasks = ((len(task[1]) if isinstance(task[1], bytes) else 0, task) for task in contents)
            with progress("Reading", len(files)) as advance:
                stock._read(os.fspath(path), advancing(_in_order(executor, _pack_file, tasks), advance), executor)
        yield stock
