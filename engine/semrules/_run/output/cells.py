"""How one value is written."""

import re
from datetime import UTC, datetime, timedelta
from math import isfinite

_HALF_SECOND = timedelta(milliseconds=500)
# Control codes, line separators, marks that reorder text, the stand-ins for bytes that were not text,
# and the two non-characters that XML forbids.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
_NEEDS_QUOTES = re.compile('[",;]')


def time_text(time: datetime) -> str:
    """UTC, to the nearest second. A time with no offset is UTC already."""
    if time.tzinfo is not None:
        time = time.astimezone(UTC)
    time += _HALF_SECOND
    return f"{time.date().isoformat()}T{time.time().isoformat('seconds')}Z"


def number_text(number: float) -> str:
    """Up to six decimals, with no exponent and no negative zero."""
    if not isfinite(number):
        raise ValueError(f"{number} cannot be written as a result")
    text = f"{number:.6f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def printable(text: str) -> str:
    """The text on one line, with whatever a terminal would obey spelled out as an escape."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def text_cell(text: str) -> str:
    """A CSV cell that a spreadsheet shows and never runs."""
    text = printable(text)
    if _FORMULA.match(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
