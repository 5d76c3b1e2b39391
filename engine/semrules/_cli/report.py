"""`semrules report`: a run as one HTML file, with a plot for each unit."""

from pathlib import Path

import click

from semrules._analysis.report.gathering import check_size
from semrules._analysis.report.page import ReportPage
from semrules._cli import destinations, faults, options, terminal
from semrules._cli.inputs import read_for_call
from semrules._cli.progress import progress
from semrules._cli.request import Request, request_options
from semrules._formatting import counted, printable
from semrules._run.output.results import run_record
from semrules._run.output.tally import Tally
from semrules._run.planning import plan

_MEGABYTE = 1_000_000
_LARGE = 20 * _MEGABYTE


@click.command("report")
@options.format_option
@click.option("--out", metavar="FILE", required=True, help="Write the report here. Its name ends in .html.")
@request_options()
def command(request: Request, out: str, as_json: bool) -> None:
    """Profile the dispatch instructions in DATA, and write a report that opens in a browser with no network.

    \b
    Example:
      semrules report fixtures/market-day --day 2024-01-15 --out report.html
    """
    path = _out_file(out)
    given, tally = read_for_call(request), Tally()
    run = plan(given.data, given.rules, state=given.state, detail=True, **request.arguments())
    check_size(run)
    page = ReportPage(run)
    with destinations.report_file(path) as file:
        with progress("Profiling", run.size) as advance:
            for part in run.parts(advance):
                tally.add(part)
                page.add(part)
        record, summary = run_record(run, run.source.hashes, given.options), tally.document()
        file.write(page.html(record, summary))
    size = path.stat().st_size
    faults.warn(run.warnings)
    if size > _LARGE:
        faults.warn(["The report is large, and may be slow to open. A shorter window or --unit makes it smaller."])
    if as_json:
        terminal.print_json({**record, **summary, "out": out})
    else:
        units = counted(len(tally.units), "unit")
        click.echo(printable(f"Wrote {out}: {units}, {max(size / _MEGABYTE, 0.1):.1f} MB. Open it in a browser."))
    if run.left_out:
        raise click.exceptions.Exit(1)


def _out_file(out: str) -> Path:
    path = Path(out)
    if out and path.is_dir():
        raise click.BadParameter(f"{out} is a folder. Name a file, such as report.html.", param_hint="--out")
    if path.suffix.lower() not in (".html", ".htm"):  # which also keeps it off the input
        raise click.BadParameter(f"{out!r} does not end in .html, so a browser would not open it.", param_hint="--out")
    return path
