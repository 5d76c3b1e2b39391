"""From options to a planned run, with whatever is wrong in the rules, the tables and the state in one report."""

from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from datetime import date

from attrs import astuple, evolve, frozen

from semrules._cli.faults import warn
from semrules._cli.loading import load_rules
from semrules._cli.options import RulesOptions
from semrules._cli.progress import progress, showing_progress
from semrules._cli.request import Request
from semrules._cli.state_file import read_state
from semrules._errors import Fault, InputError, SemrulesError
from semrules._input import read_tables
from semrules._input.declared import Declared
from semrules._records import Data
from semrules._rules.calendar import load_calendar
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet
from semrules._ruletools.lint import idle_rows
from semrules._run import Run
from semrules._run.day import Wanted
from semrules._run.file_run import FileRun
from semrules._run.intake import Terms, inputs_of
from semrules._run.output.results import options_record
from semrules._run.planning import calendar_of, plan_run
from semrules._run.sources import InputInMemory, InputSource
from semrules._run.spool import spooled
from semrules._run.state import State
from semrules._run.tasks import pool_of


@frozen
class Prepared:
    """A run that has yet to start, and what run.json will say that it was made from."""

    run: Run
    inputs: Mapping[str, str]
    options: Mapping[str, object]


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


def _inputs(loaded: _Loaded) -> Declared:
    return {} if loaded.rules is None else inputs_of(calendar_of(loaded.rules))


def _plan(request: Request, loaded: _Loaded, source: InputSource, executor: Executor | None, wanted: Wanted) -> Run:
    if loaded.rules is None:
        raise InputError([*loaded.faults, *source.faults])
    terms = Terms.of(calendar_of(loaded.rules), request.data.units or None, request.data.assume, request.as_of)
    window, state, period = astuple(request.window), loaded.state, request.period
    with showing_progress():
        return plan_run(
            source,
            terms,
            window,
            executor,
            state=state,
            period=period,
            wanted=wanted,
            faults=loaded.faults,
            keep_going=request.data.keep_going,
        )


def prepare(request: Request) -> Prepared:
    """The run, with all the input in memory. Each of its parts keeps the stages behind it."""
    loaded, data = _load(request), request.data
    with progress("Reading"):
        records, faults = read_tables(data.location, timezone=data.zone_name, date_order=data.date_order)
        source = InputInMemory(records, _inputs(loaded), faults)
    return Prepared(_plan(request, loaded, source, None, Wanted(keep_stages=True)), source.hashes, loaded.options)


@frozen
class CallInput:
    """What a public call is given, and the options that its record should show."""

    data: Data
    rules: RuleSet | Mapping[date, RuleSet]
    state: State | None
    options: Mapping[str, object]


def read_for_call(request: Request) -> CallInput:
    """Faults in the tables and the state go with the data, so that the call reports them with its own."""
    loaded, given = _load(request), request.data
    with progress("Reading"):
        records, faults = read_tables(given.location, timezone=given.zone_name, date_order=given.date_order)
    if loaded.rules is None:
        raise InputError([*loaded.faults, *faults])
    return CallInput(evolve(records, faults=(*loaded.faults, *faults)), loaded.rules, loaded.state, loaded.options)


@contextmanager
def profiling(request: Request, jobs: int, tables: Collection[str]) -> Iterator[FileRun]:
    """The run, with its input spooled so that it can go a day at a time."""
    loaded, data = _load(request), request.data
    inputs = _inputs(loaded)
    with (
        pool_of(jobs) as executor,
        spooled(data.location, data.zone_name, inputs, executor, progress, date_order=data.date_order) as spool,
    ):
        yield FileRun(
            _plan(request, loaded, spool, executor, Wanted(frozenset(tables))), loaded.options, executor, progress
        )


def _parse_state(content: bytes, file: str) -> State:
    return State.from_json(content.decode("utf-8-sig"), file=file)
