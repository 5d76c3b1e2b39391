"""From options to a planned run, with whatever is wrong in the rules, the tables and the state in one report."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import asdict, astuple, frozen

from semrules._cli.faults import warn
from semrules._cli.options import RulesOptions
from semrules._cli.progress import progress
from semrules._cli.state_file import read_state_file
from semrules._errors import Fault, InputError, SemrulesError
from semrules._input import read_tables
from semrules._rules.calendar import load_calendar
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet, load_rules
from semrules._ruletools.lint import idle_rows
from semrules._run import Run, plan
from semrules._run.intake import Terms
from semrules._run.outline import calendar_of
from semrules._run.output.results import options_record
from semrules._run.replay.planning import plan_replay
from semrules._run.replay.profiling import Profiling
from semrules._run.replay.stock import stocked
from semrules._run.replay.workers import pool_of
from semrules._run.state import State

if TYPE_CHECKING:
    from semrules._cli.request import Request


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
    """The rules are None if they have faults."""

    rules: RuleSet | Mapping[date, RuleSet] | None
    state: State | None
    faults: list[Fault]
    options: Mapping[str, object]


def _load(request: "Request") -> _Loaded:
    faults: list[Fault] = []
    rules = state = saved = None
    try:
        rules = chosen_rules(request.rules)
    except SemrulesError as error:
        faults += error.faults
    if request.state_file is not None:
        try:
            state, saved = _read_state(request.state_file)
        except SemrulesError as error:
            faults += error.faults
    data, window, parameters = request.data, astuple(request.window), request.rules.parameters
    options = options_record(
        window, data.units, data.zone_name, data.assume, parameters, saved, request.as_of, request.period
    )
    return _Loaded(rules, state, faults, options)


def prepare(request: "Request", *, detail: bool = False) -> Prepared:
    """With all the input in memory."""
    loaded, data = _load(request), request.data
    with progress("Reading"):
        tables, unreadable = read_tables(data.path, timezone=data.zone_name)
        if loaded.rules is None:
            raise InputError([*loaded.faults, *unreadable])
        run = plan(
            tables,
            loaded.rules,
            **asdict(request.window),
            units=data.units or None,
            assume=data.assume,
            state=loaded.state,
            as_of=request.as_of,
            period=request.period,
            faults=[*loaded.faults, *unreadable],
            detail=detail,
        )
    return Prepared(run, tables.file_hashes, loaded.options)


@contextmanager
def profiling(request: "Request", jobs: int) -> Iterator[Profiling]:
    """With the input spooled, to be run a day at a time."""
    loaded, data = _load(request), request.data
    with pool_of(jobs) as executor, stocked(data.path, data.zone_name, executor, progress) as stock:
        if loaded.rules is None:
            raise InputError([*loaded.faults, *stock.faults])
        terms = Terms.of(calendar_of(loaded.rules), data.units or None, data.assume, request.as_of)
        window, period = astuple(request.window), request.period
        planned = plan_replay(stock, terms, window, executor, state=loaded.state, period=period, faults=loaded.faults)
        yield Profiling(stock, planned, loaded.state, loaded.options, executor, progress)


def _read_state(path: Path) -> tuple[State, dict[str, str]]:
    try:
        content = read_state_file(path)
        text = content.decode("utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8 text"
        hint = "Give the state.json that an earlier run wrote."
        raise InputError([Fault(file=str(path), message=f"cannot read the state: {cause}", hint=hint)]) from None
    return State.from_json(text, file=path.name), {"file": path.name, "sha256": sha256(content).hexdigest()}
