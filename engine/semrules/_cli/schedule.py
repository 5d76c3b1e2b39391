"""`semrules schedule`: the market schedule and its prices."""

from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from statistics import fmean
from typing import Any
from zoneinfo import ZoneInfo

import click
from attrs import asdict, evolve
from rich import box
from rich.table import Table

from semrules._cli import faults, options, terminal, values
from semrules._cli.destinations import results_folder
from semrules._cli.inputs import load_rules, read_state, warn_of_idle_rows
from semrules._cli.progress import progress
from semrules._errors import Fault, InputError, SemrulesError
from semrules._formatting import printable, time_text
from semrules._input.finding import Location
from semrules._schedule import arguments, library, output
from semrules._schedule.reading import read_schedule_tables
from semrules._schedule.results import Schedule
from semrules._schedule.state import STATE_FILE, ScheduleState


@click.command("schedule")
@options.format_option
@options.data_argument
@options.recursive_option
@click.option("--day", type=values.day, metavar="DATE", required=True, help="The Trading Day.")
@click.option("--out", metavar="DIR", help="Write the results to this folder. Without it, nothing is written.")
@click.option(
    "--run-type",
    type=click.Choice(["ex-ante", "ex-post-indicative", "ex-post"]),
    default="ex-post",
    help="From forecasts, from outturn and then forecasts, or from outturn alone. Default: ex-post.",
)
@options.state_option("Start from the schedule-state.json of the day before.")
@click.option("--rules", metavar="NAME|FOLDER", help="A rule set. Default: the shipped one that has a market schedule.")
@options.set_option
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Decides ties between offers. Default: 0.")
@click.option(
    "--gap",
    type=click.FloatRange(0, 1, max_open=True),
    default=0.0001,
    metavar="FRACTION",
    help="Stop once the cost is known to be this near the least. Default: 0.0001, which is 0.01%.",
)
@click.option(
    "--time-limit",
    type=click.FloatRange(0, min_open=True),
    default=600,
    metavar="SECONDS",
    help="Stop the search for a commitment then, and price the best one found. Default: 600.",
)
@options.timezone_option
@options.date_order_option
@options.assume_option
def command(
    data_paths: tuple[Path, ...],
    recursive: bool,
    day: date,
    out: str | None,
    run_type: str,
    state_file: Path | None,
    rules: str | None,
    parameters: Mapping[str, float],
    seed: int,
    gap: float,
    time_limit: float,
    timezone: ZoneInfo | None,
    date_order: str | None,
    assume: Mapping[str, str],
    as_json: bool,
) -> None:
    """Commit and dispatch the price makers in DATA for one Trading Day, by Appendix N of the 2007 Code, and work out
    the System Marginal Price. It needs the extra `schedule`.

    \b
    Example:
      semrules schedule fixtures/msp-day --day 2008-01-15 --out out/schedule
    """
    arguments.need_solver()
    location = Location(data_paths, recursive)
    folder = None if out is None else _folder(out, location)
    if folder:
        output.check_folder(folder)
    zone = timezone.key if timezone else None
    found: list[Fault] = []
    hint = f"Give the {STATE_FILE} that the run of the day before wrote."
    state, state_record = read_state(state_file, ScheduleState.from_json, hint, found)
    with progress("Reading"):
        data, unreadable = read_schedule_tables(location, timezone=zone, date_order=date_order)
    data = evolve(data, faults=(*found, *unreadable))
    try:
        chosen = load_rules(arguments.shipped_with_schedule() if rules is None else rules, parameters=parameters)
    except SemrulesError as error:
        raise InputError([*error.faults, *data._faults]) from None
    warn_of_idle_rows(chosen)
    try:
        with progress("Scheduling"):
            result = library.schedule(
                data,
                chosen,
                day=day,
                run_type=run_type,
                state=state,
                seed=seed,
                gap=gap,
                time_limit=time_limit,
                assume=assume,
            )
    except InputError:
        if run_type == "ex-post" and data.units and not data.meter:
            terminal.tell("This is an ex-post run, but there is no meter data. For forecasts, add --run-type ex-ante.")
        raise
    given = {"day": day.isoformat(), "timezone": zone, "assume": assume, "set": parameters, "state": state_record}
    record = output.run_record(
        result, data.file_hashes, {**given, "date_order": date_order, "gap": gap, "time_limit": time_limit}
    )
    written = "Nothing was written. Add --out DIR to keep the results."
    if folder:
        output.write(folder, result, record)
        written = f"Written to {folder}: {', '.join(output.FILES)}"
    faults.warn(result.warnings)
    if as_json:
        prices = [{**asdict(row), "period_start": time_text(row.period_start)} for row in result.prices]
        terminal.print_json({**record, "prices": prices, "out": out})
    else:
        _print_summary(result, record, written)


def _folder(out: str, data: Location) -> Path:
    if out.lower().endswith(".xlsx"):
        raise click.BadParameter("a schedule is not written as a workbook. Name a folder.", param_hint="--out")
    folder = results_folder(out, data)
    if (folder / "state.json").exists():
        advice = f"Use another, such as {folder / 'schedule'}, so that each keeps its run.json."
        raise click.BadParameter(f"{out} holds the results of `profile`. {advice}", param_hint="--out")
    return folder


def _print_summary(result: Schedule, record: Mapping[str, Any], written: str) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    table.add_column("€/MWh")
    for heading in ("Lowest", "Mean", "Highest"):
        table.add_column(heading, justify="right", overflow="fold")
    prices = {
        "Shadow Price": [row.shadow_price for row in result.prices],
        "Uplift": [row.uplift for row in result.prices],
        "SMP": [row.smp for row in result.prices],
    }
    for label, series in prices.items():
        table.add_row(label, *(f"{measure(series):z,.2f}" for measure in (min, fmean, max)))
    screen, window = terminal.console(), record["window"]
    screen.print(f"{window['start']} to {window['end']}, {result.run_type}", style="bold", soft_wrap=True)
    screen.print(printable(f"Rules: {record['rules']['name']}. Seed: {result.seed}."), soft_wrap=True)
    screen.print("", table, "", sep="")
    for line in (*_findings(result), written):
        screen.print(printable(line), soft_wrap=True)


def _findings(result: Schedule) -> Iterator[str]:
    makers = [row for row in result.quantities if row.price_maker]
    running = len({row.unit_id for row in makers if row.msq_mw})
    yield f"Price makers: {len({row.unit_id for row in makers}):,}, of which {running:,} scheduled"
    yield f"Solver: {result.status}, with a gap of {result.gap:.4%} on a cost of {result.cost:z,.2f}"
    yield f"Start costs carried forward: {sum(cost.carried_forward for cost in result.running_costs):z,.2f}"
    used = sum(slack.mwh for slack in result._dispatch.slack)
    yield f"Slack used: {used:,.3f} MWh over the horizon" if used else "Slack used: none"
