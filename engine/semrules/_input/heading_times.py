"""What a heading says in brackets of its times, such as (UTC+1), (local) or (mm/dd/yyyy)."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import Final
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from semrules._input.columns import bracketed
from semrules._input.sheet import CellError

_OFFSET: Final = re.compile(
    r"(?:^|\b(?:UTC|GMT) ?)(?P<sign>[+-]) ?(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?(?![\d.])", re.IGNORECASE
)
_UTC: Final = re.compile(r"\b(UTC|GMT|Zulu)\b(?! ?[+-])|^Z$", re.IGNORECASE)
_ZONE_NAME: Final = re.compile(r"\b[A-Z][a-z]+/[A-Z][a-z_]+\b")
# People use these for a clock that changes in summer, and for one that does not. Each has its hours from UTC in winter.
_CLOCKS: Final = {
    r"IST|BST|WES?T|Irish|Ireland|Dublin|UK|London|Belfast": 0,
    r"CES?T|Central European": 1,
    r"EES?T": 2,
    r"E[SD]T": -5,
    r"local|summer|DST|UTC ?[+-]\S+": None,
}
_WINTER: Final = datetime(2024, 1, 1)
_ORDERS: Final = {"dmy": r"\bdd?[-/.]mm?[-/.]yy", "mdy": r"\bmm?[-/.]dd?[-/.]yy"}


def date_order_in(heading: str) -> str | None:
    return next((order for order, form in _ORDERS.items() if re.search(form, heading, re.IGNORECASE)), None)


def zone_in(heading: str, given: tzinfo | None) -> tzinfo | None:
    """`given` is the user's own zone. Raises CellError if the heading speaks of a zone, and leaves it in doubt."""
    note = bracketed(heading).replace("\N{MINUS SIGN}", "-")
    if named := _ZONE_NAME.search(note):
        with suppress(ZoneInfoNotFoundError):
            return ZoneInfo(named[0])
    offset = _OFFSET.search(note)
    if offset and not _UTC.search(note):
        ahead = timedelta(hours=int(offset["hours"]), minutes=int(offset["minutes"] or 0))
        return timezone(-ahead if offset["sign"] == "-" else ahead)
    for names, hours in _CLOCKS.items():
        if re.search(rf"\b({names})\b", note, re.IGNORECASE):
            if given and (hours is None or given.utcoffset(_WINTER) == timedelta(hours=hours)):
                return given
            problem = f"which does not fit the time zone {given}" if given else "which gives no certain offset"
            hint = "Name the zone with --timezone, or in the heading, as (Europe/Dublin), (UTC+1) or (UTC)."
            raise CellError(f"The heading says that its times are in {note!r}, {problem}", hint)
    return UTC if _UTC.search(note) else None
