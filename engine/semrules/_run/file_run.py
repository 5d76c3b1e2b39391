"""Profile files into files, a day at a time."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from datetime import date, datetime
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from semrules._errors import Fault, InputError, suggest
from semrules._input.finding import Location, Paths
from semrules._rules.loading import RuleSet
from semrules._run import journal
from semrules._run.columns import FurtherColumns
from semrules._run.day import Part, Wanted
from semrules._run.intake import Terms, inputs_of
from semrules._run.job import Carried, Job
from semrules._run.output.folder import staging
from semrules._run.output.ownership import recorded
from semrules._run.output.results import FILES, TABLES, files_listed, options_record, record_text, run_record
from semrules._run.output.table import header_line, lines_of
from semrules._run.output.tally import Tally
from semrules._run.planning import calendar_of, check_types, plan_run
from semrules._run.run import Run, run_days
from semrules._run.spool import spooled
from semrules._run.state import State
from semrules._run.tasks import Progress, no_progress
from semrules._time import moment


class _UnitText(NamedTuple):
    """One unit's day as lines of CSV, by table."""

    lines: Mapping[str, bytes]
    rows: Mapping[str, int]
    tally: Tally


def _as_text(tables: Sequence[str], further: FurtherColumns, job: Job[Any], carried: Carried) -> _UnitText:
    parts, tally = carried.runs[0].parts, Tally()
    for part in parts:
        tally.add(part)
    rows = {name: [row for part in parts for row in getattr(part, name)] for name in tables}
    lines = {name: lines_of(TABLES[name], own, further.get(name, ())).encode() for name, own in rows.items()}
    return _UnitText(lines, {name: len(own) for name, own in rows.items()}, tally)


class FileRun:
    """A run whose results are written as they come. When they all have been, `tally` and `record` are whole."""

    def __init__(self, run: Run, options: Mapping[str, object], executor: Executor | None, progress: Progress) -> None:
        self.run, self.tally = run, Tally(run.wanted.tables)
        self._options, self._executor, self._progress = options, executor, progress
        self._carried: dict[str, bytes] = {}

    @property
    def record(self) -> dict[str, object]:
        return run_record(self.run, self.run.source.hashes, self._options)

    def parts(self) -> Iterator[Part]:
        with self._progress("Profiling", self.run.size) as advance:
            for part in self.run.parts(advance, self._executor):
                self.tally.add(part)
                yield part

    def _texts(self, tables: Sequence[str], first_day: int = 0) -> Iterator[list[_UnitText]]:
        """Each day's, in order of unit. Raises InputError at the end, with every fault that was met."""
        run, spans = self.run, self.run.spans[first_day:]
        with self._progress("Profiling", run.size // len(run.spans) * len(spans)) as advance:
            for texts in run_days(
                [run], spans, partial(_as_text, tables, run.columns), self._executor, advance, self._carried
            ):
                for text in texts:
                    self.tally.include(text.tally)
                yield texts
        run.log.raise_faults()

    def without_output(self) -> None:
        for _ in self._texts(()):
            pass

    def into_folder(self, folder: Path, on_resuming: Callable[[datetime], None]) -> dict[str, object]:
        """Returns what run.json holds. A run that stops part-way leaves a journal, from which the same run goes on."""
        if (folder / "schedule-state.json").exists():  # both write a run.json
            hint = "Give each its own folder."
            raise InputError([Fault(file=str(folder), message="this holds the results of `schedule`", hint=hint)])
        names = [name for name in TABLES if name in self.run.wanted.tables]
        key = journal.key_of({**self.record, "tables": names}) if len(self.run.spans) > 1 else None
        with staging(folder, FILES, recorded(files_listed), key=key) as new:
            point = journal.read(new.parent, new) if key else None
            if point:
                self._carried, self.run.log, self.tally = point.carried, point.log, point.tally
                on_resuming(moment(self.run.spans[point.days].start))
            rows = self._write_tables(new, names, point)
            record = {**self.record, "rows": {f"{name}.csv": rows[name] for name in names}}
            (new / "state.json").write_bytes(self.run.state.to_json().encode())
            (new / "run.json").write_bytes(record_text(record).encode())
        return record

    def _write_tables(self, new: Path, names: Sequence[str], point: journal.ResumePoint | None) -> Mapping[str, int]:
        rows, first_day = Counter(point.rows if point else {}), point.days if point else 0
        with ExitStack() as stack:
            files = {name: stack.enter_context((new / f"{name}.csv").open("ab")) for name in names}
            for name, file in files.items():
                file.truncate(point.sizes[f"{name}.csv"] if point else 0)  # a day that was cut short is written again
                file.write(b"" if point else header_line(TABLES[name], self.run.columns.get(name, ())).encode())
            for days, texts in enumerate(self._texts(names, first_day), first_day + 1):
                for name, file in files.items():
                    file.writelines(text.lines[name] for text in texts)
                    rows[name] += sum(text.rows[name] for text in texts)
                if days < len(self.run.spans):
                    for file in files.values():
                        file.flush()
                        os.fsync(file.fileno())
                    sizes = {f"{name}.csv": os.fstat(file.fileno()).st_size for name, file in files.items()}
                    point = journal.ResumePoint(days, sizes, rows, self._carried, self.run.log, self.tally)
                    journal.write(new.parent, point)
        return rows


def profile_files(
    data: Paths,
    rules: RuleSet | Mapping[date, RuleSet],
    out: str | os.PathLike[str],
    *,
    day: date | None = None,
    start: date | datetime | None = None,
    end: date | datetime | None = None,
    units: Iterable[str] | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    recursive: bool = False,
    assume: Mapping[str, str] | None = None,
    state: State | None = None,
    as_of: datetime | None = None,
    period: int | None = None,
    outputs: Iterable[str] | None = None,
    executor: Executor | None = None,
) -> dict[str, Any]:
    """Read the tables in `data` and write the results to the folder `out`, a day at a time. Returns run.json's content.

    It is `read_data`, `profile` and the command's output files in one, for windows too long to hold in memory.
    `outputs` names the tables to write, by default all. Only what they need is worked out.
    Workers of the `executor` need no access to either folder.
    A call that was cut short carries on from its last finished day when it is made again.

    Raises InputError, whose `faults` list all that is wrong.
    """
    check_types(day=day, start=start, end=end, assume=assume, state=state, as_of=as_of)
    terms = Terms.of(calendar_of(rules), units, assume, as_of)
    tables = list(TABLES) if outputs is None else [outputs] if isinstance(outputs, str) else list(outputs)
    faults = [
        Fault(message=f"there is no table {name!r}", hint=suggest(name, TABLES))
        for name in tables
        if name not in TABLES
    ]
    location = Location.of(data, recursive)
    if location.includes(Path(out)):
        faults.append(Fault(file=os.fspath(out), message="this holds the input", hint="Write the results elsewhere."))
    if faults:
        raise InputError(faults)
    saved = {"file": state._file, "sha256": sha256(state.to_json().encode()).hexdigest()} if state else None
    options = options_record(
        (day, start, end), terms.units or (), timezone, date_order, terms.assume, {}, saved, as_of, period
    )
    with spooled(location, timezone, inputs_of(terms.calendar), executor, no_progress, date_order=date_order) as spool:
        run = plan_run(
            spool, terms, (day, start, end), executor, state=state, period=period, wanted=Wanted(frozenset(tables))
        )
        return FileRun(run, options, executor, no_progress).into_folder(Path(out), lambda _: None)
