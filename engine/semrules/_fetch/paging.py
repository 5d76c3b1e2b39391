"""Every row of a reply that comes in pages, checked against the counts that the reply gives."""

import json
from collections.abc import Callable, Mapping
from typing import Any, Final

from attrs import frozen

from semrules._fetch.client import Absent, Damaged, Failed
from semrules._fetch.replies import Replies

MOST_PAGES: Final = 5_000
MOST_ROWS: Final = 5_000_000
MOST_BYTES: Final = 2_000_000_000
READINGS: Final = 3

Row = Mapping[str, Any]


@frozen
class _Page:
    rows: list[Row]
    size: int  # in bytes
    number: int | None
    total_pages: int
    total_rows: int | None


class _Inconsistent(Failed):
    """The pages do not add up to one report, as happens when it changes while they are read."""


def all_rows(replies: Replies, path: str, query: Mapping[str, str], keep: Callable[[Row], bool]) -> list[Row]:
    """The rows that `keep` accepts, in the order of the reply. Raises Failed."""
    for _ in range(READINGS):
        asked: list[Mapping[str, str]] = []
        try:
            return _read(replies, path, query, keep, asked)
        except _Inconsistent as error:
            why = str(error)
            replies.tell(f"{path}: {why}.")
            for page_query in asked:
                replies.forget(path, page_query)
    raise Failed(f"{why}, and it was read {READINGS} times")


def _read(
    replies: Replies, path: str, query: Mapping[str, str], keep: Callable[[Row], bool], asked: list[Mapping[str, str]]
) -> list[Row]:
    def page_numbered(number: int) -> _Page:
        asked.append({**query, "page": str(number)})
        return replies.get(path, asked[-1], _page)

    first = page = page_numbered(1)
    if first.total_pages > MOST_PAGES or (first.total_rows or 0) > MOST_ROWS:
        replies.forget(path, asked[0])
        raise Failed(f"the reply is over the limit of {MOST_PAGES:,} pages or {MOST_ROWS:,} rows")
    kept, count, size = list(filter(keep, first.rows)), len(first.rows), first.size
    for number in range(2, first.total_pages + 1):
        try:
            before, page = page, page_numbered(number)
        except Absent:
            raise _Inconsistent(f"page {number:,} of {first.total_pages:,} is missing") from None
        _check_follows(page, before, number)
        kept += filter(keep, page.rows)
        count, size = count + len(page.rows), size + page.size
        if size > MOST_BYTES:
            raise Failed(f"the pages are over the limit of {MOST_BYTES:,} bytes")
        replies.tell(f"{path}: page {number:,} of {first.total_pages:,}")
    if first.total_rows not in (None, count):
        raise _Inconsistent(f"the pages hold {count:,} rows, and the service counts {first.total_rows:,}")
    return kept


def _check_follows(page: _Page, before: _Page, number: int) -> None:
    if (page.total_pages, page.total_rows) != (before.total_pages, before.total_rows):
        raise _Inconsistent(f"the count of rows changed at page {number:,}")
    if page.number not in (None, number):
        raise _Inconsistent(f"page {page.number} came in place of page {number:,}")
    if not page.rows:
        raise _Inconsistent(f"page {number:,} of {page.total_pages:,} is empty")
    # Reports do repeat rows, so a page that is one row over and over shows nothing.
    if page.rows == before.rows and any(row != page.rows[0] for row in page.rows):
        raise _Inconsistent(f"page {number:,} repeats the page before")


def _page(content: bytes) -> _Page:
    try:
        reply = json.loads(content)
    except (ValueError, RecursionError):
        raise Damaged("the reply is not JSON, or is cut short") from None
    rows = reply.get("items") if isinstance(reply, dict) else None
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise Damaged("the reply has no list of items")
    paging = reply["pagination"] if isinstance(reply.get("pagination"), dict) else {}
    pages = _count(paging.get("totalPages"))
    if pages is None and rows:
        raise Damaged("the reply does not say how many pages there are")
    return _Page(rows, len(content), _count(paging.get("currentPage")), pages or 0, _count(paging.get("totalItems")))


def _count(value: object) -> int | None:
    if value is None:
        return None
    if not (str(value).isdecimal() and len(str(value)) < 20):
        raise Damaged("the reply's paging has a count that is not a whole number")
    return int(str(value))
