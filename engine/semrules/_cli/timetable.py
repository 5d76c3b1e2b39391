"""`semrules timetable`: when each item for a Trading Day is due."""

from datetime import date, timedelta
from pathlib import Path
from typing import Any

import click

from semrules._cli import options, terminal, values
from semrules._formatting import Grid, picked, time_text
from semrules._rules.loading import load_rules
from semrules._rules.timetable import Timetable, TimetableRow, TradingDay, load_timetable
from semrules._run.window import bounds, trading_day

FORMAT_VERSION = 1


@click.command("timetable")
@click.option("--day", type=values.day, metavar="DATE", required=True, help="The Trading Day.")
@options.timetable_option
@options.format_option
def command(day: date, timetable_file: Path | None, as_json: bool) -> None:
    """Show when each item that semrules reads or computes is due for a Trading Day, by Appendices E and K.

    \b
    Example:
      semrules timetable --day 2026-11-03
    """
    timetable, calendar = load_timetable(timetable_file), [(date.min, load_rules())]
    bounds(calendar, day, None, None, ())  # refuses a year that is out of range
    trading = trading_day(calendar, day)
    rows = timetable.rows.values()
    if as_json:
        items = [_document(timetable, row, trading) for row in rows]
        terminal.print_json({"format_version": FORMAT_VERSION, "day": day.isoformat(), "items": items})
        return
    cells = [(row.item, row.cites, _when(timetable, row, trading)) for row in rows]
    terminal.print_lines(
        f"Trading Day {day} runs from {timetable.local(trading.start)} to {timetable.local(trading.end)}.",
        *map(str.rstrip, Grid(("Item", "Source", "Due"), cells, labels=3).lines()),
    )


def _when(timetable: Timetable, row: TimetableRow, day: TradingDay) -> str:
    if (due := timetable.due(row, day)) is None:
        return row.says
    if row.after_each:
        return f"Every {row.after_each} minutes, the last after {timetable.local(due)}"
    return f"By {timetable.local(due)}"


def _document(timetable: Timetable, row: TimetableRow, day: TradingDay) -> dict[str, Any]:
    due = timetable.due(row, day)
    first = day.start + timedelta(minutes=row.after_each) if row.after_each else None
    return {
        **picked(row, ("id", "item", "says", "cites", "after_each")),
        "first": time_text(first) if first else None,
        "due": time_text(due) if due else None,
    }
