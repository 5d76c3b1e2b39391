"""`semrules explain`: the instructions, rules and sums behind one unit's period."""

import sys
from datetime import datetime

import click
from attrs import asdict

from semrules._analysis.explain.call import explain
from semrules._cli import faults, options, terminal, values
from semrules._cli.inputs import read_for_call
from semrules._cli.request import Request, request_options, reworded


@click.command("explain")
@options.format_option
@click.option("--at", type=values.time, metavar="TIME", required=True, help="Any time in the period to explain.")
@reworded("units", "The unit to explain.  [required]")
@request_options("as `profile --unit` chooses, or else the day of --at", of_one_unit=True)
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
    given = read_for_call(request)
    found = explain(
        given.data,
        given.rules,
        unit=unit_id,
        at=at,
        **asdict(request.window),
        assume=request.data.assume,
        state=given.state,
        as_of=request.as_of,
        period=request.period,
    )
    if found.warnings:
        terminal.tell("These warnings are about the whole window, and may not touch this period.")
        faults.warn(found.warnings)
    window = request.window if found._day is None else options.WindowOptions(found._day)
    same = request.command_line("profile", window, "--unit", unit_id)
    if as_json:
        used = {**given.options, "day": window.day and window.day.isoformat()}
        terminal.print_json({**found._document, "options": used, "same_as": same})
        return
    if (zone := request.data.timezone) and (local := found.period_start.astimezone(zone)).utcoffset():
        terminal.print_lines(f"The period starts at {local:%Y-%m-%d %H:%M} in {zone}. All times below are UTC.")
    sys.stdout.write(found.to_text())
    terminal.print_lines("The same numbers come from:", f"  {same}")
