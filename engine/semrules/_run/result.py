"""The library's main call."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from datetime import date, datetime
from pathlib import Path
from typing import Any, Literal

from attrs import field, frozen

from semrules._errors import Fault, InputError, suggest
from semrules._records import Data
from semrules._results import (
    Acceptance,
    Decision,
    DispatchQuantity,
    Imbalance,
    ProfilePoint,
    acceptance_with,
    quantity_with,
)
from semrules._rules.loading import RuleSet
from semrules._run.columns import FurtherColumns
from semrules._run.output.formats import FILE_FORMATS, check_file_format, is_named_like_a_table
from semrules._run.output.frames import frame_of
from semrules._run.output.results import (
    TABLES,
    acceptances_record,
    library_options,
    run_record,
    staging_results,
    state_record,
    write_state_and_record,
)
from semrules._run.output.schema import Schema, schema_of
from semrules._run.planning import plan
from semrules._run.state import State


@frozen(kw_only=True)
class Result:
    """What `profile` returns: the output tables, each in order of day, then unit, then time.

    `start` and `end` are the window. Pass `state` to the run of the next window.
    """

    start: datetime
    end: datetime
    dispatch_quantities: tuple[DispatchQuantity, ...] = field(repr=False)
    profiles: tuple[ProfilePoint, ...] = field(repr=False)
    acceptances: tuple[Acceptance, ...] = field(repr=False)
    decisions: tuple[Decision, ...] = field(repr=False)
    imbalances: tuple[Imbalance, ...] = field(repr=False)
    warnings: tuple[str, ...]
    state: State
    left_out: Mapping[str, tuple[Fault, ...]] = field(factory=dict, hash=False)  # by unit, with `keep_going`
    _further: FurtherColumns = field(factory=dict, repr=False, eq=False)
    _record: Mapping[str, Any] = field(factory=dict, repr=False, eq=False)
    _resumed: State | None = field(default=None, repr=False, eq=False)  # hashed only if the result is written

    @property
    def ok(self) -> bool:
        """Whether no unit was left out for its faults."""
        return not self.left_out

    def to_frame(self, table: str, *, backend: Literal["pandas", "polars"] = "pandas") -> Any:
        """One table, such as "acceptances", as a data frame. Its columns and their types do not depend on the rows."""
        if table not in TABLES:
            raise InputError([Fault(message=f"there is no table {table!r}", hint=suggest(table, TABLES))])
        return frame_of(self._schema(table), getattr(self, table), backend)

    def write(self, out: str | os.PathLike[str], *, file_format: Literal["csv", "parquet"] = "csv") -> None:
        """Write the five tables, state.json and run.json to the folder `out`, all together or not at all.

        Earlier results there are replaced. Raises InputError if any other file is in the way.
        """
        check_file_format(file_format)
        folder, record = Path(out), dict(self._recorded())
        if is_named_like_a_table(folder):
            hint = "Give a folder, since there is a file for each table. For a folder of this name, make it first."
            raise InputError([Fault(file=str(folder), message="this names a file", hint=hint)])
        record["options"], record["rows"] = {**record["options"], "state": state_record(self._resumed)}, {}
        with staging_results(folder, file_format) as new:
            for table, row_type in TABLES.items():
                file = FILE_FORMATS[file_format](table, row_type, self._further.get(table, {}))
                rows = getattr(self, table)
                (new / file.draft_name).write_bytes(file.opening() + file.encoded(rows))
                file.finish(new)
                record["rows"][file.name] = len(rows)
            write_state_and_record(new, self.state, record)

    def _schema(self, table: str) -> Schema:
        return {**schema_of(TABLES[table]), **self._further.get(table, {})}

    def _recorded(self) -> Mapping[str, Any]:
        if not self._record:
            message = "this Result does not say what it was made from"
            raise InputError([Fault(message=message, hint="Use one that `profile` returned.")])
        return self._record


def profile(
    data: Data,
    rules: RuleSet | Mapping[date, RuleSet],
    *,
    day: date | None = None,
    start: date | datetime | None = None,
    end: date | datetime | None = None,
    units: Iterable[str] | None = None,
    assume: Mapping[str, str] | None = None,
    state: State | None = None,
    as_of: datetime | None = None,
    period: int | None = None,
    executor: Executor | None = None,
    keep_going: bool = False,
) -> Result:
    """Profile every unit over a window. It touches no file and changes no argument, so threads may share them.

    The window is `day`; or the days from `start` to `end` inclusive; or from the time `start` up to the time `end`;
    or by default the days that the instructions cover. A time with no offset is UTC.

    `rules` is one rule set, or a calendar that maps the day on which each takes effect to the rule set.
    `units` limits the run to those units. `assume` maps a code to the combination code to take where a row has none.
    `state` is that of the run that ended where this one starts. `as_of` leaves out whatever was issued later.
    `period` is the length in minutes of the periods reported, by default the settlement period.
    `executor` is any concurrent.futures.Executor, among whose workers the units are shared.
    `keep_going` leaves out each unit that has a fault, and lists it in `left_out`. The run takes up to twice as long.

    Raises InputError, whose `faults` list all that is wrong.
    """
    run = plan(
        data,
        rules,
        day=day,
        start=start,
        end=end,
        units=units,
        assume=assume,
        state=state,
        as_of=as_of,
        period=period,
        keep_going=keep_going,
        executor=executor,
    )
    parts = list(run.parts(executor=executor))
    quantities = [row for part in parts for row in part.dispatch_quantities]
    acceptances = [row for part in parts for row in part.acceptances]
    if len(run.calendar) > 1:  # a column that only some rule sets declare is empty under the others
        if empty := dict.fromkeys(run.columns.get("dispatch_quantities", ())):
            quantities = [quantity_with(row, {**empty, **row.outputs}) for row in quantities]
        if empty := dict.fromkeys(run.columns.get("acceptances", ())):
            acceptances = [acceptance_with(row, {**empty, **row.outputs}) for row in acceptances]
    options = library_options(run.terms, (day, start, end), None, period, *data._read_with, keep_going=keep_going)
    return Result(
        start=run.start,
        end=run.end,
        dispatch_quantities=tuple(quantities),
        profiles=tuple(row for part in parts for row in part.profiles),
        acceptances=tuple(acceptances),
        decisions=tuple(row for part in parts for row in part.decisions),
        imbalances=tuple(row for part in parts for row in part.imbalances),
        warnings=run.warnings,
        state=run.state,
        left_out=run.left_out,
        further=run.columns,
        record={**run_record(run, run.source.hashes, options), **acceptances_record(run)},
        resumed=state,
    )
