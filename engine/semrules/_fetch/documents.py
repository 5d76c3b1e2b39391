"""A report's days from the service's XML documents. A listed name is only ever asked for, and names no file."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Final
from xml.etree.ElementTree import Element, ParseError, tostring

from attrs import frozen
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from semrules._fetch.client import Damaged, Failed
from semrules._fetch.paging import Row, all_rows
from semrules._fetch.replies import Replies
from semrules._fetch.reports import DocumentSource
from semrules._fetch.wanted import FailedDay, FetchedDay, Selection, WantedDay, source_day, time_in, units_of
from semrules._formatting import time_text

MOST_DOCUMENTS: Final = 1_000  # for one day

_LIST_PATH: Final = "/api/v1/documents/static-reports"
_PAGE_SIZE: Final = 500
_PLAIN_NAME: Final = re.compile(r"[A-Za-z0-9_+-][A-Za-z0-9_+.-]{0,199}")
_TIME_IN_NAME: Final = re.compile(r"_(\d{8})(\d{4})\.xml$")


@frozen
class _Listed:
    name: str
    day: date
    published: str
    period: datetime | None  # the time in its name


@frozen
class _Document:
    """A document with only the selected rows."""

    content: bytes
    rows: Sequence[Row]
    had_rows: bool


def document_days(
    replies: Replies, source: DocumentSource, days: Sequence[WantedDay]
) -> Iterator[FetchedDay | FailedDay]:
    """Those of the days, which are in order, for which documents are listed. Raises Failed if the list fails."""
    items = _list(replies, source, days)
    listed = sorted(filter(None, map(_listed, items)), key=lambda document: (document.published, document.name))
    refused = [item for item in items if _listed(item) is None]
    for wanted in days:
        found = _periods(replies, listed, wanted) if source.each_period else _latest(replies, listed, wanted)
        if found:
            yield found
    if refused:
        name = str(refused[0].get("ResourceName"))[:100]
        replies.warn(f"Left out of the list of {source.documents}, for an odd name or no date: {name!r}.")


def _list(replies: Replies, source: DocumentSource, days: Sequence[WantedDay]) -> list[Row]:
    query = {"name": source.documents, "sort_by": "PublishTime", "order_by": "ASC", "page_size": str(_PAGE_SIZE)}
    if not any(wanted.or_nearest for wanted in days):
        # A day wider at each end, since the filter is known to cut a day short.
        query |= {"date_from": str(days[0].day - timedelta(1)), "date_to": str(days[-1].day + timedelta(1))}

    def is_of_report(item: Row) -> bool:
        name = str(item.get("ResourceName"))
        return name.startswith(source.documents) or not _PLAIN_NAME.fullmatch(name)

    return all_rows(replies, _LIST_PATH, query, is_of_report)


def _listed(item: Row) -> _Listed | None:
    name, day = str(item.get("ResourceName")), time_in(item.get("Date"))
    if day is None or not _PLAIN_NAME.fullmatch(name):
        return None
    digits = _TIME_IN_NAME.search(name)
    period = time_in("T".join(digits.groups())) if digits else None
    return _Listed(name, day.date(), str(item.get("PublishTime") or ""), period)


def _latest(replies: Replies, listed: Sequence[_Listed], wanted: WantedDay) -> FetchedDay | FailedDay | None:
    """The day's one document. Where it was published again, that is the last."""
    by_day = {document.day: document for document in listed}
    if (day := source_day(wanted, by_day)) is None:
        return None
    try:
        document = _download(replies, by_day[day].name, wanted.selection)
    except Failed as error:
        return FailedDay(wanted, f"{by_day[day].name}: {error}")
    if not document.had_rows:
        return None
    files = {".xml": document.content} if document.rows else {}
    return FetchedDay(wanted, files, len(document.rows), units_of(document.rows), None if day == wanted.day else day)


def _periods(replies: Replies, listed: Sequence[_Listed], wanted: WantedDay) -> FetchedDay | FailedDay | None:
    """The documents of all the day's periods. One that fails does not lose the others."""
    names = sorted({document.name for document in listed if _is_within(document, wanted)})
    if len(names) > MOST_DOCUMENTS:
        return FailedDay(wanted, f"{len(names):,} documents are listed, and the limit is {MOST_DOCUMENTS:,}")
    if gap := _first_gap(sorted({one.period for one in listed if one.period and _is_within(one, wanted)}), wanted):
        report = _TIME_IN_NAME.sub("", names[0])
        replies.warn(f"{report} is not listed for some periods of {wanted.day}, from {time_text(gap)}.")
    files: dict[str, bytes] = {}
    rows: list[Row] = []
    failures = []
    for number, name in enumerate(names, 1):
        replies.tell(f"{wanted.day}: document {number:,} of {len(names):,}")
        try:
            document = _download(replies, name, wanted.selection)
        except Failed as error:
            failures.append(f"{name}: {error}")
            continue
        if document.rows:
            files[f"-{number:03}.xml"] = document.content
            rows += document.rows
    failure = f"{len(failures):,} of {len(names):,} documents failed, such as {failures[0]}" if failures else ""
    if len(failures) == len(names):
        return FailedDay(wanted, failure) if failures else None
    return FetchedDay(wanted, files, len(rows), units_of(rows), failure=failure)


def _first_gap(periods: Sequence[datetime], wanted: WantedDay) -> datetime | None:
    """The first period of the day with no document, taking the closest two to show how long a period is."""
    if not periods:
        return None
    length = min(later - earlier for earlier, later in pairwise([*periods, wanted.end]))
    expected = [wanted.start, *(period + length for period in periods)]
    return next((due for due, found in zip(expected, [*periods, wanted.end], strict=True) if due < found), None)


def _is_within(document: _Listed, wanted: WantedDay) -> bool:
    return wanted.start <= document.period < wanted.end if document.period else document.day == wanted.day


def _download(replies: Replies, name: str, selection: Selection) -> _Document:
    content, root = replies.get(f"/documents/{name}", {}, lambda content: (content, _root(content)))
    count = len(root)
    root[:] = [row for row in root if selection.keeps(row.attrib)]
    if len(root) < count:
        content = tostring(root, encoding="utf-8", xml_declaration=True)
    return _Document(content, [row.attrib for row in root], count > 0)


def _root(content: bytes) -> Element:
    try:
        root: Element = fromstring(content.lstrip(), forbid_dtd=True)
    except (ParseError, DefusedXmlException, ValueError, LookupError):
        raise Damaged("the reply is not an XML report, or is cut short") from None
    if not root.tag.endswith("OutboundData") or any(len(row) for row in root):
        raise Damaged("the reply is not an XML report")
    return root
