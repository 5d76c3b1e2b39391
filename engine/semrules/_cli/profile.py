"""`semrules profile`: the main job."""

from contextlib import AbstractContextManager, nullcontext, redirect_stdout
from datetime import datetime
from io import StringIO
from pathlib import Path
from typing import TYPE_CHECKING

import click

from semrules._cli import faults, options, terminal, values
from semrules._cli.progress import progress
from semrules._cli.summary import print_summary
from semrules._cli.tally import Tally
from semrules._write.cells import printable
from semrules._write.results import ResultWriter, run_record, writing_results

if TYPE_CHECKING:
    from semrules._run import Run
    from semrules._write.workbook import WorkbookWriter


@click.command("profile", short_help="Work out Dispatch Quantities and acceptances.")
@options.format_option
@options.data_options
@options.window_options
@options.rules_options
@click.option(
    "--out",
    metavar="DIR|FILE.xlsx",
    help="Write the results to this folder or workbook. Without it, nothing is written.",
)
@click.option(
    "--state",
    "state_file",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="Carry on from the state.json of the run that ended where this one starts.",
)
@click.option("--as-of", type=values.time, metavar="TIME", help="Use only what had been issued by this time.")
@click.option(
    "--period",
    type=int,
    metavar="MINUTES",
    help="The length of a period: 5 for pricing periods. Default: the rule set's settlement period.",
)
def command(
    data: options.DataOptions,
    window: options.WindowOptions,
    rules: options.RulesOptions,
    out: str | None,
    state_file: Path | None,
    as_of: datetime | None,
    period: int | None,
    as_json: bool,
) -> None:
    """Profile the dispatch instructions in DATA, a folder of tables, and print a summary.

    Two dates are those days, inclusive. Two times run from the first up to the second.

    \b
    Example:
      semrules profile fixtures/market-day --day 2024-01-15 --out out
    """
    from semrules._cli.inputs import prepare  # the engine, which --help does without

    workbook = _out_workbook(out, data.path) if out and out.lower().endswith(".xlsx") else None
    folder = None if out is None or workbook else _out_folder(out, data.path)
    as_of = as_of and values.in_utc(as_of, data.timezone, "--as-of")
    prepared = prepare(data, window, rules, state_file=state_file, as_of=as_of, period=period)
    run, tally = prepared.run, Tally()
    with _writing(folder, workbook) as writer:
        with progress("Profiling", run.size) as advance:
            for part in run.parts():
                tally.add(part)
                if writer:
                    writer.add(part)
                advance()
        record = run_record(run, prepared.inputs, prepared.options)
        if writer:
            writer.finish(run.state.to_json(), record)
    faults.warn(run.warnings)
    if as_json:
        terminal.print_json({**record, **tally.document(), "out": out})
    elif workbook:
        _print_workbook_summary(run, tally, workbook)
    else:
        print_summary(run, tally, folder)


def _writing(
    folder: Path | None, workbook: Path | None
) -> "AbstractContextManager[ResultWriter | WorkbookWriter | None]":
    if workbook:
        from semrules._write.workbook import writing_workbook

        return writing_workbook(workbook)
    return writing_results(folder) if folder else nullcontext()


def _print_workbook_summary(run: "Run", tally: Tally, workbook: Path) -> None:
    from semrules._write.workbook import state_beside

    with redirect_stdout(StringIO()) as summary:
        print_summary(run, tally, None)
    written = printable(f"Written to {workbook}, with the state in {state_beside(workbook)}")
    click.echo("\n".join([*summary.getvalue().splitlines()[:-1], written]))  # its own last line is about a folder


def _out_workbook(out: str, data: Path) -> Path:
    path = Path(out)
    if path.is_dir():
        raise click.BadParameter(f"{out} is a folder. Give the workbook another name.", param_hint="--out")
    inputs = list(data.iterdir()) if data.is_dir() else [data]
    if path.exists() and any(one.exists() and path.samefile(one) for one in inputs):
        raise click.BadParameter(f"{out} is part of the input. Write elsewhere.", param_hint="--out")
    if data.is_dir() and path.parent.exists() and path.parent.samefile(data):  # the next run would read it
        advice = f"Use another, such as {path.parent / 'out' / path.name}, so that results and input stay apart."
        raise click.BadParameter(f"{out} is in the folder of the input. {advice}", param_hint="--out")
    return path


def _out_folder(out: str, data: Path) -> Path:
    if not out:  # an unset shell variable, which Path would take for the current folder
        raise click.BadParameter("it is empty. Name a folder.", param_hint="--out")
    folder = Path(out)
    if folder.exists() and not folder.is_dir():
        raise click.BadParameter(f"{out} is a file. Name a folder.", param_hint="--out")
    if data.is_dir() and folder.exists() and folder.samefile(data):
        advice = f"Use another, such as {folder / 'out'}, so that results and input stay apart."
        raise click.BadParameter(f"{out} is the folder of the input. {advice}", param_hint="--out")
    return folder
