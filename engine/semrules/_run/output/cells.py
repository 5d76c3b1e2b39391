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


def cell_text(cell: str) -> str:
    """The text of a cell that a CSV reader has unquoted, without the mark that `text_cell` puts before a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell
