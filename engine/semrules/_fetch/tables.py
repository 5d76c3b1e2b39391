"""A report's days from one of the service's tables, each written as a reply of one page."""

import json
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Final

from semrules._fetch.paging import Row, all_rows
from semrules._fetch.replies import Replies
from semrules._fetch.reports import TableSource
from semrules._fetch.wanted import UNIT_FIELD, FetchedDay, WantedDay, source_day, time_in, units_of

_PAGE_SIZE: Final = 5_000  # the most that the service gives
_DAYS_AT_ONCE: Final = 7


def table_days(replies: Replies, source: TableSource, days: Sequence[WantedDay]) -> Iterator[FetchedDay]:
    """Those of the days, which are in order, for which the table has rows. Raises Failed."""
    # A table that cannot be asked for some days comes whole, so it is read only once.
    at_once = _DAYS_AT_ONCE if source.time and source.filters_time else len(days)
    for first in range(0, len(days), at_once):
        yield from _some_days(replies, source, days[first : first + at_once])


def _some_days(replies: Replies, source: TableSource, days: Sequence[WantedDay]) -> Iterator[FetchedDay]:
    # The service ignores a filter that it does not know, so each row is checked here as well.
    rows = all_rows(
        replies,
        f"/api/v1/dynamic/{source.table}",
        _query(source, days),
        keep=lambda row: _day_of(row, source, days) is not None,
    )
    by_day: dict[date, list[Row]] = {}
    for row in rows:
        if (day := _day_of(row, source, days)) is not None:
            by_day.setdefault(day, []).append(row)
    for wanted in days:
        if (day := source_day(wanted, by_day)) is not None:
            kept = list(filter(wanted.selection.keeps, by_day[day]))
            files = {".json": _one_page(kept)} if kept else {}
            yield FetchedDay(wanted, files, len(kept), units_of(kept), None if day == wanted.day else day)


def _query(source: TableSource, days: Sequence[WantedDay]) -> dict[str, str]:
    query = {}
    if source.time and source.filters_time:
        last = days[-1].end - timedelta(seconds=1)
        query[source.time] = f">={days[0].start:%Y-%m-%dT%H:%M:%S}<={last:%Y-%m-%dT%H:%M:%S}"
    if len(selections := {wanted.selection.only for wanted in days}) == 1 and len(units := selections.pop()) == 1:
        query[UNIT_FIELD] = min(units)
    if source.time:
        query |= {"sort_by": source.time, "order_by": "ASC"}
    return {**query, "page_size": str(_PAGE_SIZE)}


def _day_of(row: Row, source: TableSource, days: Sequence[WantedDay]) -> date | None:
    """The day of a dated row, or the wanted day in which a timed row falls, if any."""
    time = time_in(row.get(source.time or source.date))
    if time is None:
        return days[-1].day  # kept, so that the reader reports it
    if source.date:
        return time.date()
    return next((wanted.day for wanted in days if wanted.start <= time < wanted.end), None)


def _one_page(rows: Sequence[Row]) -> bytes:
    paging = {"pageSize": len(rows), "currentPage": 1, "totalItems": len(rows), "totalPages": 1}
    # Each row has a line of its own, so that a fault in it can be found by its line.
    items = ",\n".join(map(json.dumps, rows))
    return f'{{"pagination": {json.dumps(paging)}, "items": [\n{items}\n]}}\n'.encode()
