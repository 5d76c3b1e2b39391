"""Finished runs, in memory or in folders, read into one form."""

import csv
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, Final

from attrs import frozen

from semrules._errors import Fault, InputError
from semrules._extras import need
from semrules._formatting import printable, time_text, value_text
from semrules._run.output.cells import cell_text
from semrules._run.output.formats import FILE_FORMATS
from semrules._run.output.ownership import RECORD, content_of, json_object
from semrules._run.output.results import FORMAT_VERSION
from semrules._run.output.schema import values_by_column
from semrules._run.result import Result
from semrules._run.state import State

Runs = Result | str | os.PathLike[str] | Iterable[Result | str | os.PathLike[str]]
Row = Mapping[str, str]  # each value as a CSV file gives it, so that the form of a result makes no difference

_AGAIN: Final = "Run that window again."


@frozen(kw_only=True, eq=False)
class FinishedRun:
    """One run's record. Its tables and state are read only when they are asked for."""

    name: str
    start: datetime
    end: datetime
    period: int
    record: Mapping[str, Any]  # as in run.json
    tables: frozenset[str]
    rows: Callable[[str], Iterable[Row]]  # of one of the tables
    state: Callable[[], State]


def finished_runs(side: str, given: Runs) -> list[FinishedRun]:
    """In order of time. `side` is the argument's name. Raises InputError."""
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    items: list[Any] = list(given) if several else [given]  # type: ignore[arg-type]
    runs = sorted((run for item in items for run in _runs_in(side, item)), key=lambda run: run.start)
    if not runs:
        raise InputError([Fault(message=f"{side} holds no results", hint="Pass at least one.")])
    for earlier, later in pairwise(runs):
        if later.start < earlier.end:
            message = f"{earlier.name} and {later.name} both cover {time_text(later.start)}"
            raise InputError([Fault(message=message, hint=f"Give only one run of each period as {side}.")])
    return runs


def _runs_in(side: str, item: object) -> list[FinishedRun]:
    if isinstance(item, str | os.PathLike):
        return [_from_folder(folder) for folder in _run_folders(Path(item))]
    if isinstance(item, Result):
        return [_from_result(item)]
    hint = "Pass a Result or an output folder, or a list of them."
    raise InputError([Fault(message=f"{side} is or holds a value of type {type(item).__name__}", hint=hint)])


def _from_result(result: Result) -> FinishedRun:
    def rows(table: str) -> Iterator[Row]:
        return _as_rows(values_by_column(result._schema(table), getattr(result, table)))

    record = result._recorded()
    return FinishedRun(
        name=f"the result from {time_text(result.start)}",
        start=result.start,
        end=result.end,
        period=record["window"]["period_minutes"],
        record=record,
        tables=frozenset(("dispatch_quantities", "acceptances", "decisions")),
        rows=rows,
        state=lambda: result.state,
    )


def _run_folders(path: Path) -> list[Path]:
    """The folder itself and those within it, if they hold results. A run's hidden work folders do not count."""
    if not path.is_dir():
        message = "this is not a folder" if path.exists() else "there is no such folder"
        raise InputError([Fault(file=str(path), message=message, hint="Give a folder of CSV or Parquet results.")])
    marks = (RECORD, *(f"dispatch_quantities.{suffix}" for suffix in FILE_FORMATS))
    within = sorted(one for one in path.iterdir() if one.is_dir() and not one.name.startswith("."))
    if found := [folder for folder in (path, *within) if any((folder / name).exists() for name in marks)]:
        return found
    message = f"there is no {RECORD} here, or in a folder directly within"
    raise InputError([Fault(file=str(path), message=message, hint="Give the --out folder of `semrules profile`.")])


def _from_folder(folder: Path) -> FinishedRun:
    record, file = json_object(folder / RECORD), str(folder / RECORD)
    if isinstance(version := record.get("format_version"), int) and version > FORMAT_VERSION:
        raise InputError([Fault(file=file, message=f"this is in the later format {version}", hint="Upgrade semrules.")])
    match record:
        case {
            "product": {"name": "semrules", "version": str()},
            "calendar": [_, *_],
            "options": dict(),
            "window": {"start": str(start), "end": str(end), "period_minutes": int(period)},
            "rows": dict(counts),
        }:
            files = {Path(name).stem: (folder / Path(name).name, count) for name, count in counts.items()}
        case _:
            message = "this is missing or damaged, or is not the record of a run of `profile`"
            raise InputError([Fault(file=file, message=message, hint=_AGAIN)])
    if "dispatch_quantities" not in files:
        message = "this run wrote no dispatch_quantities table"
        raise InputError([Fault(file=str(folder), message=message, hint="Run it again with that among its outputs.")])
    with readable(file):
        return FinishedRun(
            name=str(folder),
            start=datetime.fromisoformat(start),
            end=datetime.fromisoformat(end),
            period=period,
            record=record,
            tables=frozenset(files),
            rows=lambda table: _counted_rows(*files[table]),
            state=partial(_stored_state, folder / "state.json"),
        )


@contextmanager
def readable(name: str) -> Iterator[None]:
    """Turns whatever edited or damaged results raise into an InputError."""
    try:
        yield
    except (OSError, ValueError, KeyError, csv.Error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else getattr(error, "strerror", None) or error
        raise InputError([Fault(file=name, message=f"this cannot be read as results: {cause}", hint=_AGAIN)]) from error


def _stored_state(path: Path) -> State:
    if not path.exists():
        raise InputError([Fault(file=str(path), message="there is no such file", hint=_AGAIN)])
    return State.from_json(content_of(path), file=str(path))


def _counted_rows(path: Path, expected: int) -> Iterator[Row]:
    """A lost row of acceptances would otherwise read as a volume of zero."""
    count = 0
    with readable(str(path)):
        for row in _parquet_rows(path) if path.suffix == ".parquet" else _csv_rows(path):
            count += 1
            yield row
    if count != expected:
        message = f"this has {count:,} rows, but its run wrote {expected:,}"
        raise InputError([Fault(file=str(path), message=message, hint=_AGAIN)])


def _csv_rows(path: Path) -> Iterator[Row]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        lines = csv.reader(file)
        header = next(lines, [])
        for cells in lines:
            if len(cells) != len(header):
                raise ValueError(f"line {lines.line_num} has {len(cells)} cells, and the header has {len(header)}")
            yield {name: cell_text(cell) for name, cell in zip(header, cells, strict=True)}


def _parquet_rows(path: Path) -> Iterator[Row]:
    need("pyarrow", "parquet", "Parquet")
    import pyarrow.parquet as pq

    with path.open("rb") as file:
        for batch in pq.ParquetFile(file).iter_batches(use_threads=False):
            yield from _as_rows(batch.to_pydict())


def _as_rows(columns: Mapping[str, Sequence[object]]) -> Iterator[Row]:
    for values in zip(*columns.values(), strict=True):
        yield dict(zip(columns, map(as_text, values), strict=True))


def as_text(value: object) -> str:
    return printable(value_text(value))
