"""Write a rule set as an Excel workbook, in which every cell is text, the empty ones too."""

import io
from collections.abc import Sequence
from textwrap import wrap
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink

from semrules._errors import Fault, InputError
from semrules._rules.layers import MAX_ROWS
from semrules._rules.text import RuleText
from semrules._ruletools.workbook.contents import SheetText, contents_of
from semrules._ruletools.workbook.sheets import ABOUT, GLOSSARY, ORIGIN, TABLES, table_titles

# Excel's own limits.
_CELL_LENGTH = 32_767
_LIST_LENGTH = 255
_ROW_HEIGHT = 409

_NARROWEST, _WIDEST, _WIDEST_ABOUT, _MARGIN = 10, 48, 90, 3  # in characters
_LINE_HEIGHT = 15  # in points
_SPARE_COLUMNS = 30  # more than any table has facts to add
_BODY, _LINK = "Rule", "Rule link"
_HEADING_COLOURS = {"Rule heading": "E7E6E6", "Rule condition": "DDEBF7", "Rule action": "E2EFDA"}
_HEADING_STYLES = {"match": "Rule condition", "when": "Rule condition", "then": "Rule action"}


def workbook_of(text: RuleText) -> bytes:
    book = _styled_workbook()
    for sheet in contents_of(text):
        _add_sheet(book, sheet)
    _link_tables(book[TABLES])
    book[GLOSSARY].auto_filter.ref = book[GLOSSARY].dimensions  # on a table of rules, sorting would change them
    book[ORIGIN].sheet_state = "hidden"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _styled_workbook() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    looks: dict[str, dict[str, Any]] = {_BODY: {"font": _font()}, _LINK: {"font": _font(color="0563C1", u="single")}}
    for name, colour in _HEADING_COLOURS.items():
        looks[name] = {"font": _font(bold=True), "fill": PatternFill("solid", fgColor=colour)}
    for name, look in looks.items():
        wrapped = Alignment(vertical="top", wrap_text=True)
        book.add_named_style(NamedStyle(name, number_format="@", alignment=wrapped, **look))
    return book


def _font(**look: Any) -> Font:
    return Font(name="Calibri", size=11, **look)


def _add_sheet(book: Workbook, sheet: SheetText) -> None:
    worksheet: Any = book.create_sheet(sheet.title)
    for number, row in enumerate(sheet.rows, 1):
        for column, text in enumerate(row, 1):
            if text:
                style = _HEADING_STYLES.get(text.partition(".")[0], "Rule heading") if number == 1 else _BODY
                _put(worksheet.cell(number, column), text, style)
    widths = _widths(sheet.rows, _WIDEST_ABOUT if sheet.title == ABOUT else _WIDEST)
    _format_columns(worksheet, widths)
    for number, row in enumerate(sheet.rows, 1):  # not every program fits rows to their text when it opens a file
        if (lines := max(map(_line_count, row, widths))) > 1:
            worksheet.row_dimensions[number].height = min(lines * _LINE_HEIGHT, _ROW_HEIGHT)
    for column, options in enumerate(sheet.options, 1):
        _offer_options(worksheet, ",".join(options), get_column_letter(column))
    worksheet.freeze_panes = "B2"
    worksheet.page_setup.orientation = "landscape"


def _put(cell: Any, text: str, style: str) -> None:
    if len(text) > _CELL_LENGTH:
        message = f"cell {cell.coordinate} of the sheet {cell.parent.title!r} would be over {_CELL_LENGTH:,} characters"
        raise InputError([Fault(message=message, hint="Excel holds no more. Shorten that text in the rule file.")])
    cell.value, cell.style = text, style
    cell.data_type = "s"  # or openpyxl would take `=A1` for a formula, and `#N/A` for an error


def _widths(rows: Sequence[Sequence[str]], widest: int) -> list[int]:
    longest = (max(map(len, "\n".join(texts).splitlines())) for texts in zip(*rows, strict=True))
    return [max(_NARROWEST, min(length + _MARGIN, widest)) for length in longest]


def _line_count(text: str, width: int) -> int:
    return sum(len(wrap(line, width - _MARGIN)) for line in text.splitlines())


def _format_columns(worksheet: Any, widths: Sequence[int]) -> None:
    """An empty cell has its column's format, so what is typed there stays text. So it does in columns not yet used."""
    for number, width in enumerate([*widths, _NARROWEST], 1):
        dimension = worksheet.column_dimensions[get_column_letter(number)]
        dimension.width = width
        dimension.number_format = "@"
        dimension.alignment = Alignment(vertical="top", wrap_text=True)
    dimension.min, dimension.max = number, number + _SPARE_COLUMNS


def _offer_options(worksheet: Any, options: str, letter: str) -> None:
    """The list refuses nothing, since a cell may hold several options or a new code. The import checks it."""
    if options and len(options) <= _LIST_LENGTH and options.isprintable() and '"' not in options:
        cells = f"{letter}2:{letter}{MAX_ROWS + 1}"
        worksheet.add_data_validation(DataValidation("list", formula1=f'"{options}"', allow_blank=True, sqref=cells))


def _link_tables(worksheet: Any) -> None:
    cells = worksheet["A"][1:]
    for cell, title in zip(cells, table_titles(cell.value for cell in cells).values(), strict=True):
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"{quote_sheetname(title)}!A1")
        cell.style = _LINK
