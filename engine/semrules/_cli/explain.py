"""`semrules explain`: the instructions, rules and sums behind one unit's period."""

import shlex
import sys
from collections.abc import Callable, Iterator
from datetime import date, datetime
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from attrs import frozen

from semrules._cli import faults, options, terminal, values
from semrules._errors import InputError
from semrules._time import cut_back, minutes
from semrules._write.cells import printable, time_text
from semrules._write.results import run_record

if TYPE_CHECKING:
    from semrules._cli.inputs import Prepared
    from semrules._explain.records import Explanation
    from semrules._run.window import Calendar

FORMAT_VERSION = 1


@frozen
class Request:
    """All that decides a run's numbers."""

    data: options.DataOptions
    window: options.WindowOptions
    rules: options.RulesOptions
    state_file: Path | None
    as_of: datetime | None
    period: int | None

    def prepare(self, window: options.WindowOptions, *, detail: bool = False) -> "Prepared":
        from semrules._cli.inputs import prepare  # the engine, which --help does without

        return prepare(
            self.data,
            window,
            self.rules,
            state_file=self.state_file,
            as_of=self.as_of,
            period=self.period,
            detail=detail,
        )

    def calendar(self) -> "Calendar":
        """For choosing a window, which has to be done before the run is prepared."""
        from semrules import load_rules
        from semrules._rules.calendar import load_calendar

        if self.rules.calendar is not None:
            return sorted(load_calendar(self.rules.calendar, self.rules.parameters).items())
        return [(date.min, load_rules(self.rules.name_or_folder, parameters=self.rules.parameters))]

    def command_line(self, name: str, window: options.WindowOptions, *first: str) -> str:
        """A command, ready to paste, that gives the same numbers."""
        data, rules = self.data, self.rules
        given: list[tuple[str, object]] = [
            ("--day", window.day),
            ("--from", window.start),
            ("--to", window.end),
            ("--rules", rules.name_or_folder),
            ("--calendar", rules.calendar),
            *(("--set", f"{key}={value!r}") for key, value in rules.parameters.items()),
            *(("--assume", f"{key}={value}") for key, value in data.assume.items()),
            ("--timezone", data.timezone),
            ("--state", self.state_file),
            ("--as-of", self.as_of),
            ("--period", self.period),
        ]
        path = f"./{data.path}" if str(data.path).startswith("-") else str(data.path)
        words = [word for flag, value in given if value is not None for word in (flag, typed(value))]
        return shlex.join(["semrules", name, path, *first, *words])


def typed(value: object) -> str:
    """A value as an option takes it. A time is marked as UTC, so that --timezone leaves it alone."""
    return value.isoformat().replace("+00:00", "Z").replace(":00Z", "Z") if isinstance(value, datetime) else str(value)


def request_options(window_default: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """The options of `profile` that bear on the numbers, passed on as `request`."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @options.data_options
        @options.window_options
        @options.rules_options
        @click.option(
            "--state",
            "state_file",
            type=click.Path(path_type=Path, readable=False),
            metavar="FILE",
            help="Carry on from the state.json of the run that ended where the window starts.",
        )
        @click.option("--as-of", type=values.time, metavar="TIME", help="Use only what had been issued by this time.")
        @click.option(
            "--period", type=int, metavar="MINUTES", help="The length of a period. Default: the settlement period."
        )
        @wraps(command)
        def gather(data: options.DataOptions, as_of: datetime | None, **others: Any) -> None:
            as_of = as_of and values.in_utc(as_of, data.timezone, "--as-of")
            window, rules, state, period = map(others.pop, ("window", "rules", "state_file", "period"))
            command(request=Request(data, window, rules, state, as_of, period), **others)

        reword(gather, "day", f"One day. Default: {window_default}.")
        return gather

    return decorate


def reword(command: Any, name: str, text: str) -> None:
    """Give a shared option the help that fits one command."""
    next(option for option in command.__click_params__ if option.name == name).help = text


def _one_unit(command: Callable[..., None]) -> Callable[..., None]:
    reword(command, "units", "The unit to explain.  [required]")
    return command


@click.command("explain", short_help="Show the instructions, rules and sums behind one period.")
@options.format_option
@click.option("--at", type=values.time, metavar="TIME", required=True, help="Any time in the period to explain.")
@_one_unit
@request_options("as `profile --unit` chooses, or else the day of --at")
def command(request: Request, at: datetime, as_json: bool) -> None:
    """Explain one unit's Dispatch Quantity and acceptances in one period, from the tables in DATA.

    The numbers are those that `profile` gives with the same options.

    \b
    Example:
      semrules explain fixtures/market-day --unit GU_RAMPS --at 2024-01-15T11:00
    """
    from semrules._explain.explanation import document, explain
    from semrules._explain.scene import scenes
    from semrules._explain.text import as_text

    if len(request.data.units) != 1:
        raise click.UsageError("Name one unit, with --unit.")
    (unit_id,), at = request.data.units, values.in_utc(at, request.data.timezone, "--at")
    prepared, window = _prepared(request, at)
    run = prepared.run
    if not run.start <= at < run.end:
        message = f"{time_text(at)} is outside the window, {time_text(run.start)} to {time_text(run.end)}."
        raise click.BadParameter(message, param_hint="--at")
    (scene,) = scenes(run, unit_id, minutes(at), minutes(at))
    found = explain(scene, cut_back(minutes(at), scene.period))
    same = request.command_line("profile", window, "--unit", unit_id)
    if run.warnings:
        terminal.tell("These warnings are about the whole window, and may not touch this period.")
        faults.warn(run.warnings)
    if as_json:
        record = run_record(run, prepared.inputs, prepared.options)
        terminal.print_json({**record, "format_version": FORMAT_VERSION, "same_as": same, **document(found)})
        return
    rules = [rules.name for time, rules in run.calendar if time <= at][-1]
    ending = [
        f"Rules: {rules}. Window: {typed(run.start)} to {typed(run.end)}. The same numbers come from:",
        f"  {same}",
    ]
    lines = [*map(printable, _heading(found, request)), *as_text(found, scene.book), "", *map(printable, ending)]
    sys.stdout.write("".join(f"{line}\n" for line in lines))


def _prepared(request: Request, at: datetime) -> tuple["Prepared", options.WindowOptions]:
    """The run that `profile` would make. If it would choose a window that misses the time, that time's day."""
    from semrules._run.window import YEARS, day_containing

    if request.window != options.WindowOptions():
        return request.prepare(request.window, detail=True), request.window
    if at.year not in YEARS:
        raise click.BadParameter(f"it is outside the years {YEARS[0]} to {YEARS[-1]}.", param_hint="--at")
    try:
        prepared = request.prepare(request.window, detail=True)
        if prepared.run.start <= at < prepared.run.end:
            return prepared, request.window
    except InputError:
        pass  # a unit with no instructions gives no window, and any other fault is about to be found again
    window = options.WindowOptions(day_containing(request.calendar(), minutes(at)))
    return request.prepare(window, detail=True), window


def _heading(found: "Explanation", request: Request) -> Iterator[str]:
    start, end = found.period_start, found.period_end
    yield f"{found.unit_id} ({found.unit_type}), {start:%Y-%m-%d %H:%M} to {end:%H:%M} UTC"
    if (zone := request.data.timezone) and (local := start.astimezone(zone)).utcoffset():
        yield f"The period starts at {local:%Y-%m-%d %H:%M} in {zone}. All times below are UTC."
