"""`semrules reconcile`: our Dispatch Quantities against published ones."""

from collections.abc import Sequence
from math import isfinite
from pathlib import Path

import click

from semrules._analysis.reconcile.compare import RunScope, compare, span
from semrules._analysis.reconcile.reconciliation import Reconciliation
from semrules._cli import faults, options, terminal
from semrules._cli.inputs import prepare
from semrules._cli.progress import progress
from semrules._cli.request import Request, request_options, typed
from semrules._errors import Fault, InputError
from semrules._formatting import counted
from semrules._input.folder import respelt, spellings
from semrules._input.published import Published, read_published
from semrules._run.output.results import run_record

FORMAT_VERSION = 1


def _tolerance(_context: click.Context, _option: click.Parameter, value: float) -> float:
    if not isfinite(value) or value < 0:
        raise click.BadParameter(f"{value} is not a number of MWh from 0 up.")
    return value


@click.command("reconcile")
@options.format_option
@click.option(
    "--published",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="FILE",
    required=True,
    help="SEMO's Dispatch Quantity report, or a table of unit_id, period_start and quantity_mwh.",
)
@click.option(
    "--tolerance",
    type=float,
    default=0.001,
    callback=_tolerance,
    metavar="MWH",
    help="The largest difference that counts as agreeing. Default: 0.001.",
)
@request_options("the periods that the published rows span")
def command(request: Request, published: Path, tolerance: float, as_json: bool) -> None:
    """Compare the Dispatch Quantities from the tables in DATA with published ones, on the rows that those list.

    Exits 1 if any row differs or cannot be compared. Rows for units that are not yours are counted and left out.

    \b
    Example:
      semrules reconcile data --published dispatch-quantity.csv
    """
    listed, warnings = read_published(published, timezone=request.data.zone_name, date_order=request.data.date_order)
    if not listed:
        raise InputError([Fault(file=published.name, message="it has no rows", hint="There is nothing to check.")])
    window = _window(request, _respelt(listed, request.data.units))
    prepared = prepare(request, window)
    run = prepared.run
    # A row that overlapping downloads repeat counts once. Two that disagree are both kept.
    rows = list(dict.fromkeys(_respelt(listed, run.unit_ids)))
    scope = RunScope(run.start, run.end, run.period, set(run.unit_ids), request.data.units)
    with progress("Profiling", run.size) as advance:
        compared = compare(rows, run.parts(advance), scope, tolerance)

    def explaining(row: Published) -> str:
        return request.command_line("explain", window, "--unit", row.unit_id, "--at", typed(row.period_start))

    report = Reconciliation(compared, tolerance, run.period, explaining)
    if repeats := len(listed) - len(rows):
        warnings = (*warnings, f"{published.name} repeats {counted(repeats, 'row')}. Each counts once.")
    faults.warn(warnings := (*warnings, *run.warnings))
    if as_json:
        record = {**run_record(run, prepared.inputs, prepared.options), "warnings": list(warnings)}
        terminal.print_json({**record, "format_version": FORMAT_VERSION, **report.document()})
    else:
        names = ", then ".join(rules.name for _, rules in run.calendar)
        heading = f"{published.name} against {names}, {typed(run.start)} to {typed(run.end)}"
        terminal.print_lines(heading, *report.lines())
    if not report.passed:
        raise click.exceptions.Exit(1)


def _respelt(rows: Sequence[Published], unit_ids: Sequence[str]) -> Sequence[Published]:
    return respelt(rows, spellings(unit_ids, {row.unit_id for row in rows}))


def _window(request: Request, rows: Sequence[Published]) -> options.WindowOptions:
    if request.window != options.WindowOptions():
        return request.window
    chosen = [row for row in rows if row.unit_id in request.data.units] or rows
    period = request.calendar()[-1][1]._compiled.clock.settlement_period
    # The run refuses a --period that is of no use, and says why.
    if request.period and request.period > 0 and not period % request.period:
        period = request.period
    return options.WindowOptions(None, *span(chosen, period))
