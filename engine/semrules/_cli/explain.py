"""`semrules explain`: the instructions, rules and sums behind one unit's period."""

import sys
from collections.abc import Iterator
from datetime import datetime

import click

from semrules._analysis.explain.days import days_to_explain
from semrules._analysis.explain.explanation import document, explain
from semrules._analysis.explain.records import Explanation
from semrules._analysis.explain.text import as_text
from semrules._cli import faults, options, terminal, values
from semrules._cli.inputs import Prepared, prepare
from semrules._cli.request import Request, request_options, reworded, typed
from semrules._errors import InputError
from semrules._formatting import printable, time_text
from semrules._run.output.results import run_record
from semrules._run.window import YEARS, day_containing
from semrules._time import cut_back, minutes

FORMAT_VERSION = 1


@click.command("explain")
@options.format_option
@click.option("--at", type=values.time, metavar="TIME", required=True, help="Any time in the period to explain.")
@reworded("units", "The unit to explain.  [required]")
@request_options("as `profile --unit` chooses, or else the day of --at")
def command(request: Request, at: datetime, as_json: bool) -> None:
    """Explain one unit's Dispatch Quantity and acceptances in one period, from the tables in DATA.

    The numbers are those that `profile` gives with the same options.

    \b
    Example:
      semrules explain fixtures/market-day --unit GU_RAMPS --at 2024-01-15T11:00
    """
    if len(request.data.units) != 1:
        raise click.UsageError("Name one unit, with --unit.")
    (unit_id,), at = request.data.units, values.in_utc(at, request.data.timezone, "--at")
    prepared, window = _prepared(request, at)
    run = prepared.run
    if not run.start <= at < run.end:
        message = f"{time_text(at)} is outside the window, {time_text(run.start)} to {time_text(run.end)}."
        raise click.BadParameter(message, param_hint="--at")
    (subject,) = days_to_explain(run.parts(), minutes(at), minutes(at))
    found = explain(subject, cut_back(minutes(at), subject.day.window.period))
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
    lines = [*map(printable, _heading(found, request)), *as_text(found, subject.day.rules), "", *map(printable, ending)]
    sys.stdout.write("".join(f"{line}\n" for line in lines))


def _prepared(request: Request, at: datetime) -> tuple[Prepared, options.WindowOptions]:
    """The run that `profile` would make. If it would choose a window that misses the time, that time's day."""
    if request.window != options.WindowOptions():
        return prepare(request, request.window, detail=True), request.window
    if at.year not in YEARS:
        raise click.BadParameter(f"it is outside the years {YEARS[0]} to {YEARS[-1]}.", param_hint="--at")
    try:
        prepared = prepare(request, request.window, detail=True)
        if prepared.run.start <= at < prepared.run.end:
            return prepared, request.window
    except InputError as error:
        # A unit with no instructions gives no window. Only a stray date would not be found again with a day given.
        if any(fault.column == "effective_time" for fault in error.faults):
            raise
    window = options.WindowOptions(day_containing(request.calendar(), minutes(at)))
    return prepare(request, window, detail=True), window


def _heading(found: Explanation, request: Request) -> Iterator[str]:
    start, end = found.period_start, found.period_end
    yield f"{found.unit_id} ({found.unit_type}), {start:%Y-%m-%d %H:%M} to {end:%H:%M} UTC"
    if (zone := request.data.timezone) and (local := start.astimezone(zone)).utcoffset():
        yield f"The period starts at {local:%Y-%m-%d %H:%M} in {zone}. All times below are UTC."
