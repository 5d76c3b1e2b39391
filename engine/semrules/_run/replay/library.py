"""The library's call for long runs."""

import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from datetime import date, datetime
from hashlib import sha256
from pathlib import Path
from typing import Any

from semrules._errors import Fault, InputError, suggest
from semrules._rules.loading import RuleSet
from semrules._run.intake import Terms
from semrules._run.outline import calendar_of, check_types
from semrules._run.output.results import TABLES, options_record
from semrules._run.replay.planning import plan_replay
from semrules._run.replay.profiling import Profiling
from semrules._run.replay.stock import stocked
from semrules._run.replay.workers import Inline
from semrules._run.state import State


@contextmanager
def _silently(doing: str, total: int) -> Iterator[Any]:
    yield lambda: None


def profile_files(
    data: str | os.PathLike[str],
    rules: RuleSet | Mapping[date, RuleSet],
    out: str | os.PathLike[str],
    *,
    day: date | None = None,
    start: date | datetime | None = None,
    end: date | datetime | None = None,
    units: Iterable[str] | None = None,
    timezone: str | None = None,
    assume: Mapping[str, str] | None = None,
    state: State | None = None,
    as_of: datetime | None = None,
    period: int | None = None,
    outputs: Iterable[str] | None = None,
    executor: Executor | None = None,
) -> dict[str, Any]:
    """Read the tables in `data` and write the results to the folder `out`, a day at a time. Returns run.json's content.

    It is `read_data`, `profile` and the command's output files in one, for windows too long to hold in memory.
    `outputs` names the tables to write, by default all. Workers of the `executor` need no access to either folder.
    A call that was cut short carries on from its last finished day when it is made again.

    Raises InputError, whose `faults` list all that is wrong.
    """
    check_types(day=day, start=start, end=end, assume=assume, state=state, as_of=as_of)
    terms, executor = Terms.of(calendar_of(rules), units, assume, as_of), executor or Inline()
    tables = list(TABLES) if outputs is None else [outputs] if isinstance(outputs, str) else list(outputs)
    faults = [
        Fault(message=f"there is no table {name!r}", hint=suggest(name, TABLES))
        for name in tables
        if name not in TABLES
    ]
    if os.path.exists(out) and os.path.exists(data) and os.path.samefile(out, data):
        faults.append(Fault(file=os.fspath(out), message="this holds the input", hint="Write the results elsewhere."))
    if faults:
        raise InputError(faults)
    saved = {"file": state._file, "sha256": sha256(state.to_json().encode()).hexdigest()} if state else None
    options = options_record((day, start, end), terms.wanted or (), timezone, terms.assume, {}, saved, as_of, period)
    with stocked(Path(data), timezone, executor, _silently) as stock:
        planned = plan_replay(stock, terms, (day, start, end), executor, state=state, period=period)
        profiling = Profiling(stock, planned, state, options, executor, _silently)
        return profiling.into_folder(Path(out), tables, lambda _: None)
