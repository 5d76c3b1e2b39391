"""A summary of each file's rows, which is what is needed to decide between files that overlap."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from operator import attrgetter
from pathlib import PurePath
from typing import Any, Final, Literal

from attrs import frozen

from semrules._input.columns import ALL_TABLES
from semrules._input.rows import Rows
from semrules._input.semo import is_hourly, is_report
from semrules._input.sheet import Sheet

ReportKind = Literal["D+1", "D+4"]

# The field that places a row of each table in a day.
TIME_OF: Final = {
    table.name: times[0]
    for table in ALL_TABLES
    if (times := [column.name for column in table.columns if column.kind == "time"])
}
_REPORT: Final = re.compile(
    r"(?:(?i:(?<![a-z0-9])d|(?<=instr)d|(?<=instructions)d|(?<=data)d)|(?<=[a-z])D)(?i:[ _-]?(?:\+|plus)?[ _]?)([14])"
    r"(?![0-9a-z])"
)


@frozen(kw_only=True)
class Origin:
    """One file's rows of one table. `file` is as their sources have it, and `units` are in folded case."""

    file: str
    table: str
    report: ReportKind | None
    report_date: str | None
    cut_short: bool
    is_hourly: bool
    sequence: tuple[str, int, str] | None  # among SEMO's reports: when it was published, its page and its name
    units: frozenset[str]
    days: frozenset[date]
    first: datetime
    last: datetime


def report_in(*names: str) -> ReportKind | None:
    """The kind of report that the first name to give one gives."""
    for name in names:
        if len(found := set(_REPORT.findall(name))) == 1:
            return "D+1" if "1" in found else "D+4"
    return None


def _sequence(name: str, sheet: Sheet) -> tuple[str, int, str]:
    # So that "report (2).csv" comes after "report.csv", and before "report (10).csv".
    numbered = re.sub(r"\d+", lambda number: number[0].zfill(20), PurePath(name).stem)
    return sheet.published, (sheet.paging and sheet.paging.number) or 0, numbered


def origin_of(name: str, sheet: Sheet, table: str, rows: Rows) -> Origin | None:
    if table not in TIME_OF or not (times := rows.times_in(TIME_OF[table])):
        return None
    return Origin(
        file=sheet.file,
        table=table,
        report=report_in(sheet.title, PurePath(name).name),
        report_date=sheet.report_date,
        cut_short=rows.cut_short,
        is_hourly=is_hourly(sheet),
        sequence=_sequence(name, sheet) if is_report(sheet) else None,
        units=frozenset(map(str.casefold, rows.unit_ids or ("",))),
        days=frozenset(map(datetime.date, times)),
        first=min(times),
        last=max(times),
    )


@frozen
class Catalogue:
    """The origins of one table, indexed once so that each (unit, day) is quick to settle."""

    table: str
    by_file: Mapping[str, Origin]
    by_day: Mapping[date, Sequence[Origin]]
    by_report_date: Mapping[tuple[ReportKind | None, str | None], Origin]
    contested: frozenset[str]  # the files whose rows may meet another's

    def near(self, unit: str, day: date) -> list[Origin]:
        """The files that name this unit and have rows on this day."""
        return [origin for origin in self.by_day.get(day, ()) if unit.casefold() in origin.units]

    def twin(self, origin: Origin) -> Origin | None:
        """The D+4 report for the same day as a D+1 report, or the other way about."""
        other: ReportKind = "D+4" if origin.report == "D+1" else "D+1"
        return self.by_report_date.get((other, origin.report_date)) if origin.report else None


def catalogue(table: str, origins: Iterable[Origin]) -> Catalogue:
    ours = sorted((origin for origin in origins if origin.table == table), key=attrgetter("file"))
    by_day: dict[date, list[Origin]] = {}
    for origin in ours:
        for day in origin.days:
            by_day.setdefault(day, []).append(origin)
    dated: dict[Any, Origin] = {(o.report, o.report_date): o for o in ours if o.report_date and not o.cut_short}
    revised = {"D+1", "D+4"} <= {origin.report for origin in ours}
    contested = {origin.file for origin in ours if revised and origin.report} | _overlapping(ours)
    return Catalogue(table, {origin.file: origin for origin in ours}, by_day, dated, frozenset(contested))


def _overlapping(origins: Sequence[Origin]) -> set[str]:
    found: set[str] = set()
    running: list[Origin] = []
    for origin in sorted(origins, key=attrgetter("first")):
        running = [other for other in running if other.last >= origin.first]
        if met := [other.file for other in running if not other.units.isdisjoint(origin.units)]:
            found.update(met, [origin.file])
        running.append(origin)
    return found
