"""`semrules fetch`: SEMO's reports for some days, into a folder."""

import shlex
from collections.abc import Sequence
from contextlib import closing
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

import click

from semrules._cli import faults, options, terminal
from semrules._cli.request import reworded
from semrules._errors import Fault, InputError
from semrules._fetch.client import Client, Unavailable
from semrules._fetch.fetching import Fetch, FetchRequest
from semrules._fetch.outcomes import ReportOutcome, Status
from semrules._fetch.record import Downloads
from semrules._fetch.reports import load_service
from semrules._formatting import picked
from semrules._rules.loading import load_rules
from semrules._rules.timetable import load_timetable
from semrules._run.output.lock import locked
from semrules._run.window import Calendar, bounds, day_containing, slices

FORMAT_VERSION = 1
MOST_DAYS = 120
_CARRY_ON = "Run the same command again to carry on."


@click.command("fetch")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@reworded("day", "One Trading Day.")
@options.window_options
@options.unit_option
@click.option(
    "--history",
    type=click.IntRange(1, MOST_DAYS),
    default=30,
    metavar="DAYS",
    help="The earlier days of instructions to fetch, which give each unit its starting level. Default: 30.",
)
@click.option("--url", metavar="BASE", help="The service's address, up to /api/v1. Default: SEMO's.")
@options.timetable_option
@options.format_option
def command(
    folder: Path,
    day: date | None,
    start: date | None,
    end: date | None,
    units: tuple[str, ...],
    history: int,
    url: str | None,
    timetable_file: Path | None,
    as_json: bool,
) -> None:
    """Download SEMO's reports: the inputs into DIR, and the published results into DIR/published.

    Running it again fetches only what is missing or has since fallen due. Exits 1 if a report failed, or if there are
    no instructions for a day.

    \b
    Example:
      semrules fetch day --day 2026-11-03
    """
    if not (day or start or end):
        raise click.UsageError("Give --day, or --from and --to.")
    window = options.window_of(day, start, end, None)
    if not all(map(str.strip, units)):
        raise click.UsageError("--unit needs a unit's id.")
    calendar = [(date.min, load_rules())]
    chosen = frozenset(unit.strip().upper() for unit in units)
    request = FetchRequest(_days(calendar, window), chosen, history, _now())
    service, timetable = load_service(), load_timetable(timetable_file)
    outcomes = []
    with closing(Client(service.url if url is None else url, terminal.tell)) as client:
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder / ".semrules-lock-fetch"):
            fetch = Fetch(request, service, timetable, calendar, client, Downloads(folder), terminal.tell)
            try:
                for report in service.reports:
                    outcomes.append(fetch.report(report))
                    if not as_json:
                        terminal.print_lines(*outcomes[-1].lines())
            except Unavailable as error:
                raise InputError([Fault(message=str(error), hint=f"What was fetched is kept. {_CARRY_ON}")]) from None
    failed = [outcome.report.title for outcome in outcomes if any(day.status is Status.FAILED for day in outcome.days)]
    problems = [*fetch.lacking(), *([f"Not fetched in full: {', '.join(failed)}. {_CARRY_ON}"] if failed else [])]
    faults.warn(warnings := [*problems, *dict.fromkeys(fetch.warnings)])
    if as_json:
        reports = list(map(_document, outcomes))
        summary = {"complete": not problems, "reports": reports, "warnings": warnings}
        terminal.print_json({"format_version": FORMAT_VERSION, **summary})
    elif not problems:
        terminal.print_lines(f"Next: {_next_command(folder, request.days, outcomes)}")
    if problems:
        raise click.exceptions.Exit(1)


def _now() -> datetime:
    return datetime.now(UTC)


def _days(calendar: Calendar, window: options.WindowOptions) -> list[date]:
    """The Trading Days that the window touches."""
    start, end = bounds(calendar, window.day, window.start, window.end, ())
    days = [day_containing(calendar, part.start) for part in slices(calendar, start, end)]
    if len(days) > MOST_DAYS:
        raise click.UsageError(f"The window has {len(days):,} days, and one run fetches at most {MOST_DAYS}.")
    return days


def _document(outcome: ReportOutcome) -> dict[str, Any]:
    days = [{"day": day.day.isoformat(), **picked(day, ("status", "rows", "detail"))} for day in outcome.days]
    return {**picked(outcome.report, ("id", "title")), "days": days}


def _next_command(folder: Path, days: Sequence[date], outcomes: Sequence[ReportOutcome]) -> str:
    path = f"./{folder}" if str(folder).startswith("-") else str(folder)
    if any(day.rows for outcome in outcomes if outcome.report.published for day in outcome.days):
        return shlex.join(["semrules", "reconcile", path])
    return shlex.join(["semrules", "profile", path, "--from", str(days[0]), "--to", str(days[-1])])
