"""Read the rules, tables and state that options name, with whatever is wrong in them in one report."""

import os
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import TypeVar

from attrs import astuple, evolve, frozen

from semrules._cli.faults import warn, warn_once
from semrules._cli.options import DataOptions, RulesOptions
from semrules._cli.progress import progress
from semrules._cli.request import Request
from semrules._errors import Fault, InputError, SemrulesError
from semrules._input import read_tables
from semrules._records import Data
from semrules._rules import loading
from semrules._rules.calendar import load_calendar
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet
from semrules._ruletools.lint import idle_rows
from semrules._run.day import Wanted
from semrules._run.file_run import FileRun
from semrules._run.intake import Terms, inputs_of
from semrules._run.output.results import options_record
from semrules._run.planning import calendar_of, plan_run
from semrules._run.spool import spooled
from semrules._run.state import STATE_BYTES, State, check_state_size
from semrules._run.tasks import pool_of

_State = TypeVar("_State")


def load_rules(rules: str | Path | None = None, *, parameters: Mapping[str, float] | None = None) -> RuleSet:
    """As the library's, but it at once names any of their files that are not read."""
    loaded = loading.load_rules(rules, parameters=parameters)
    warn_once(loading.warnings_of([loaded]))
    return loaded


def chosen_rules(options: RulesOptions) -> RuleSet | Mapping[date, RuleSet]:
    if options.calendar is not None:
        return load_calendar(options.calendar, options.parameters)
    rules = load_rules(options.name_or_folder, parameters=options.parameters)
    warn_of_idle_rows(rules)
    return rules


def warn_of_idle_rows(rules: RuleSet) -> None:
    if rules.name not in shipped_names():
        warn(idle_rows(rules._compiled))


@frozen
class _Loaded:
    """The rules, state and options of a request, and their faults. Rules that have faults are None."""

    rules: RuleSet | Mapping[date, RuleSet] | None
    state: State | None
    faults: list[Fault]
    options: Mapping[str, object]


def _load(request: Request) -> _Loaded:
    faults: list[Fault] = []
    rules = None
    try:
        rules = chosen_rules(request.rules)
    except SemrulesError as error:
        faults += error.faults
    hint = "Give the state.json that an earlier run wrote."
    state, saved = read_state(request.state_file, _parse_state, hint, faults)
    data, window, parameters = request.data, astuple(request.window), request.rules.parameters
    options = options_record(
        window,
        data.units,
        data.zone_name,
        data.date_order,
        data.assume,
        parameters,
        saved,
        request.as_of,
        request.period,
        keep_going=data.keep_going,
    )
    return _Loaded(rules, state, faults, options)


def read_records(data: DataOptions) -> Data:
    """The faults go with the records, so that a call reports them with its own."""
    with progress("Reading"):
        records, faults = read_tables(data.location, timezone=data.zone_name, date_order=data.date_order)
    return evolve(records, faults=faults)


@frozen
class CallInput:
    """What a public call is given, and the options that its record should show."""

    data: Data
    rules: RuleSet | Mapping[date, RuleSet]
    state: State | None
    options: Mapping[str, object]


def read_for_call(request: Request) -> CallInput:
    """Faults in the state go with the data too."""
    loaded, records = _load(request), read_records(request.data)
    faults = (*loaded.faults, *records._faults)
    if loaded.rules is None:
        raise InputError(faults)
    return CallInput(evolve(records, faults=faults), loaded.rules, loaded.state, loaded.options)


@contextmanager
def profiling(request: Request, jobs: int, tables: Collection[str]) -> Iterator[FileRun]:
    """The run, with its input spooled so that it can go a day at a time."""
    loaded, data = _load(request), request.data
    inputs = {} if loaded.rules is None else inputs_of(calendar_of(loaded.rules))
    with (
        pool_of(jobs) as executor,
        spooled(data.location, data.zone_name, inputs, executor, progress, date_order=data.date_order) as spool,
    ):
        if loaded.rules is None:
            raise InputError([*loaded.faults, *spool.faults])
        run = plan_run(
            spool,
            Terms.of(calendar_of(loaded.rules), data.units or None, data.assume, request.as_of),
            astuple(request.window),
            executor,
            state=loaded.state,
            period=request.period,
            wanted=Wanted(frozenset(tables)),
            faults=loaded.faults,
            keep_going=data.keep_going,
        )
        yield FileRun(run, loaded.options, executor, progress)


def _parse_state(content: bytes, *, file: str) -> State:
    return State.from_json(content.decode("utf-8-sig"), file=file)


def read_state(
    path: Path | None, parse: Callable[..., _State], hint: str, faults: list[Fault]
) -> tuple[_State | None, dict[str, str] | None]:
    """The state, and what run.json says of it. `parse` is the state's `from_json`."""
    if path is None:
        return None, None
    try:
        with path.open("rb") as file:
            check_state_size(os.fstat(file.fileno()).st_size, str(path))
            content = file.read(STATE_BYTES + 1)  # a pipe does not tell its size
        check_state_size(len(content), str(path))
        return parse(content, file=path.name), {"file": path.name, "sha256": sha256(content).hexdigest()}
    except (OSError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8 text"
        faults.append(Fault(file=str(path), message=f"cannot read the state: {cause}", hint=hint))
    except SemrulesError as error:
        faults += error.faults
    return None, None
