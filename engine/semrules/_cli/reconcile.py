"""`semrules reconcile`: our results against published ones."""

import os
import sys
from math import isfinite
from pathlib import Path
from shlex import quote

import click
from attrs import astuple, evolve

from semrules._analysis.reconcile.call import reconcile
from semrules._analysis.reconcile.comparison import ReconciledFigure
from semrules._analysis.reconcile.reconciliation import Reconciliation, as_text, document
from semrules._analysis.reconcile.runs import period_of, span
from semrules._analysis.reconcile.section import Section
from semrules._cli import destinations, faults, options, terminal
from semrules._cli.inputs import CallInput, read_for_call
from semrules._cli.request import Request, request_options, typed
from semrules._input.published import PublishedResults, read_published, read_published_beside
from semrules._pytest_plugin import SUFFIXES
from semrules._rules.layers import shipped_names
from semrules._ruletools.differing_day import NotSaved, differing_day
from semrules._run.planning import calendar_of


def _tolerance(_context: click.Context, _option: click.Parameter, value: float) -> float:
    if not isfinite(value) or value < 0:
        raise click.BadParameter(f"{value} is not a number of MWh from 0 up.")
    return value


def _new_scenario(_context: click.Context, _option: click.Parameter, path: Path | None) -> Path | None:
    if path and not path.name.lower().endswith(SUFFIXES):
        raise click.BadParameter(f"give a name that ends in {SUFFIXES[0]}.")
    if path and os.path.lexists(path):
        raise click.BadParameter(f"{path} exists already. Give another name.")
    return path


@click.command("reconcile")
@options.format_option
@click.option(
    "--published",
    type=options.existing_path,
    metavar="PATH",
    help="A file, folder or zip archive of SEMO's results, or of a statement in our columns. Default: DATA/published.",
)
@click.option(
    "--tolerance",
    type=float,
    default=0.001,
    callback=_tolerance,
    metavar="MWH",
    help="The largest difference that counts as agreeing. Default: 0.001.",
)
@click.option(
    "--save-scenario",
    "scenario",
    type=click.Path(path_type=Path),
    callback=_new_scenario,
    metavar="FILE",
    help="Save the unit's day that has the largest unexplained difference as a new scenario, for `semrules test`.",
)
@request_options("the periods that the published rows span")
def command(request: Request, published: Path | None, tolerance: float, scenario: Path | None, as_json: bool) -> None:
    """Compare the Dispatch Quantities, acceptance volumes and prices from the tables in DATA with published ones.

    Exits 1 if any row differs or cannot be compared. Rows for units that are not yours are counted and left out.
    Without --published, --keep-going is on.

    \b
    Examples:
      semrules reconcile day
      semrules reconcile data --published dispatch-quantity.csv
    """
    data = request.data
    if published is None:
        # A whole market's downloads always hold some unit that cannot be profiled.
        request = evolve(request, data=evolve(data, keep_going=True))
        results = read_published_beside(data.location, timezone=data.zone_name, date_order=data.date_order)
    else:
        results = read_published(published, timezone=data.zone_name, date_order=data.date_order)
    given = read_for_call(request)
    is_one_table = published is not None and published.is_file() and len(results.hashes) == 1 and not results.volumes
    if is_one_table and not any(astuple(request.window)):
        request = evolve(request, window=_span_of(results, request, given))
    found = reconcile(given.data, given.rules, results, tolerance=tolerance, state=given.state, **request.arguments())
    faults.warn(found.warnings)
    saved = _save(found, scenario, request.rules) if scenario else None

    def explaining(section: Section, row: ReconciledFigure) -> str:
        run = section.run
        window = request.window if any(astuple(request.window)) else options.WindowOptions(None, run.start, run.end)
        same = request if section.subject == "quantities" else evolve(request, period=run.period)
        return same.command_line("explain", window, "--unit", row.unit_id, "--at", typed(row.period_start))

    if as_json:
        whole = document(found, explaining)
        window = {name: whole["options"][name] for name in ("from", "to")}  # which may have been chosen above
        terminal.print_json({**whole, "options": {**given.options, **window}, "scenario": saved})
    else:
        sys.stdout.write(as_text(found, explaining))
        if saved:
            terminal.print_lines("", f"Saved {saved}. To see the difference again:", f"  semrules test {quote(saved)}")
    if not found.ok:
        raise click.exceptions.Exit(1)


def _span_of(results: PublishedResults, request: Request, given: CallInput) -> options.WindowOptions:
    """One file of quantities is run over just its own periods, so that it gives the numbers that it always has."""
    chosen = {unit_id.casefold() for unit_id in request.data.units}
    rows = [row for row in results.quantities if row.unit_id.casefold() in chosen] or results.quantities
    period = period_of(calendar_of(given.rules), request.period)
    return options.WindowOptions(None, *span([row.period_start for row in rows], period))


def _save(found: Reconciliation, path: Path, rules: options.RulesOptions) -> str | None:
    """The file's name, or None if there is no difference that a scenario can show."""
    named = rules.name_or_folder
    folder = Path(named) if named and named not in shipped_names() else None
    try:
        text = differing_day(found, path, folder)
    except NotSaved as error:
        faults.warn([f"No scenario was saved: {error}."])
        return None
    destinations.write(str(path), text)
    return str(path)
