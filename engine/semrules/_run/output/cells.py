"""Text as a CSV cell."""

import re

from semrules._formatting import printable

_FORMULA = re.compile(r"\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
_NEEDS_QUOTES = re.compile('[",;]')


def text_cell(text: str) -> str:
    """A CSV cell that a spreadsheet shows and never runs."""
    text = printable(text)
    if _FORMULA.match(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
