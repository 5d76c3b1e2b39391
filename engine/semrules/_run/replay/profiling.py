"""Profile files into files."""

import io
import os
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from attrs import frozen

from semrules._errors import Fault, InputError
from semrules._run.day import Part
from semrules._run.output.folder import staging
from semrules._run.output.ownership import recorded
from semrules._run.output.results import FILES, TABLES, files_listed, record_text, run_record
from semrules._run.output.table import TableWriter
from semrules._run.output.tally import Tally
from semrules._run.replay import journal
from semrules._run.replay.fleet import Fleet, Step
from semrules._run.replay.planning import Planned
from semrules._run.replay.schedule import Digest, Parts, Schedule, at_the_start, steps_between
from semrules._run.replay.stock import Progress, Stock
from semrules._run.state import State, UnitState
from semrules._time import moment

_T = TypeVar("_T")


def _tally_of(parts: Parts) -> Tally:
    tally = Tally()
    for part in (part for own in parts.values() for part in own):
        tally.add(part)
    return tally


@frozen
class _Texts:
    """For each unit, its lines of each table and how many they are."""

    tables: Sequence[str]

    def __call__(
        self, step: Step, parts: Sequence[Parts], fleets: Sequence[Fleet], memory: dict[str, Any]
    ) -> tuple[Tally, Mapping[str, list[tuple[bytes, int]]]]:
        texts: dict[str, list[tuple[bytes, int]]] = {unit_id: [] for unit_id in parts[0]}
        for name in self.tables:
            buffer = io.StringIO(newline="")
            writer = TableWriter(buffer, TABLES[name])
            for unit_id, own in parts[0].items():
                buffer.seek(0)
                buffer.truncate()
                rows = [row for part in own for row in getattr(part, name)]
                writer.write(rows)
                texts[unit_id].append((buffer.getvalue().encode(), len(rows)))
        return _tally_of(parts[0]), texts


def _records(
    step: Step, parts: Sequence[Parts], fleets: Sequence[Fleet], memory: dict[str, Any]
) -> tuple[Tally, Parts]:
    return _tally_of(parts[0]), parts[0]


def _header(name: str) -> bytes:
    TableWriter(buffer := io.StringIO(newline=""), TABLES[name])
    return buffer.getvalue().encode()


class Profiling:
    """One run. When `into_folder` or `parts` has finished, `tally`, `record` and `state` are whole."""

    def __init__(
        self,
        stock: Stock,
        planned: Planned,
        state: State | None,
        options: Mapping[str, object],
        executor: Executor,
        progress: Progress,
    ) -> None:
        self._stock, self._options, self._executor, self._progress = stock, options, executor, progress
        self.outline, self._versions, self.tally = planned.outline, [planned.version], Tally()
        self._steps = steps_between([planned.version.start, *(day.end for day in self.outline.days)])
        self._carried: Mapping[int, bytes] = at_the_start(stock, self._versions, state)
        self._states: dict[str, UnitState] = {}

    @property
    def record(self) -> dict[str, object]:
        return run_record(self.outline, self._stock.hashes, self._options)

    @property
    def state(self) -> State:
        return self.outline.state_of(self._states)

    def _days(self, digest: Digest[tuple[Tally, Mapping[str, _T]]], first: int = 0) -> Iterator[list[_T]]:
        """What each unit gave, in order of unit. Raises InputError at the end, with every fault that was met."""
        steps, schedule = self._steps[first:], Schedule(self._stock, self._versions, digest, self._executor)
        with self._progress("Profiling", len(steps) * len(self._carried)) as advance:
            for shards in schedule.days(steps, self._carried, advance):
                units: dict[str, _T] = {}
                for done in shards.values():
                    self.outline.ledger.include(done.ledgers[0])
                    self.tally.include(done.result[0])
                    units |= done.result[1]
                    self._states |= done.states[0] if done.states else {}
                self._carried = {shard: done.carried for shard, done in shards.items()}
                yield [units[unit_id] for unit_id in sorted(units)]
        self.outline.ledger.raise_faults()

    def without_output(self) -> None:
        for _ in self._days(_Texts(())):
            pass

    def parts(self) -> Iterator[Part]:
        return (part for units in self._days(_records) for own in units for part in own)

    def into_folder(
        self, folder: Path, tables: Collection[str], on_resuming: Callable[[datetime], None]
    ) -> dict[str, object]:
        """Returns what run.json holds. A run that stops part-way leaves a journal, from which the same run goes on."""
        if (folder / "schedule-state.json").exists():  # both write a run.json
            hint = "Give each its own folder."
            raise InputError([Fault(file=str(folder), message="this holds the results of `schedule`", hint=hint)])
        names = [name for name in TABLES if name in tables]
        key = journal.key_of({**self.record, "tables": names}) if len(self._steps) > 1 else None
        with staging(folder, FILES, recorded(files_listed), key=key) as new:
            entry = journal.read_entry(new.parent, new) if key else None
            if entry:
                self._carried, self.outline.ledger, self.tally = entry.carried, entry.ledger, entry.tally
                on_resuming(moment(self._steps[entry.days].start))
            rows = self._write_tables(new, names, entry)
            record = {**self.record, "rows": {f"{name}.csv": rows[name] for name in names}}
            (new / "state.json").write_bytes(self.state.to_json().encode())
            (new / "run.json").write_bytes(record_text(record).encode())
        return record

    def _write_tables(self, new: Path, names: Sequence[str], entry: journal.Entry | None) -> Mapping[str, int]:
        rows, first = Counter(entry.rows if entry else {}), entry.days if entry else 0
        with ExitStack() as stack:
            files = {f"{name}.csv": stack.enter_context((new / f"{name}.csv").open("ab")) for name in names}
            for name, (file_name, file) in zip(names, files.items(), strict=True):
                file.truncate(entry.sizes[file_name] if entry else 0)  # a day that was cut short is written again
                file.write(b"" if entry else _header(name))
            for done, units in enumerate(self._days(_Texts(names), first), first + 1):
                for index, (name, file) in enumerate(zip(names, files.values(), strict=True)):
                    file.writelines(texts[index][0] for texts in units)
                    rows[name] += sum(texts[index][1] for texts in units)
                if done < len(self._steps):
                    for file in files.values():
                        file.flush()
                        os.fsync(file.fileno())
                    sizes = {name: os.fstat(file.fileno()).st_size for name, file in files.items()}
                    entry = journal.Entry(done, sizes, rows, self._carried, self.outline.ledger, self.tally)
                    journal.write_entry(new.parent, entry)
        return rows
