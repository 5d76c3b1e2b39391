"""Read a workbook's cells as text, noting all that is not plain text: formulas, dates, merged cells and the like."""

from collections.abc import Iterator, Mapping
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any, Literal

from attrs import frozen
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.comments.comment_sheet import CommentSheet
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.utils import get_column_letter
from openpyxl.xml.constants import COMMENTS_NS
from openpyxl.xml.functions import fromstring

from semrules._errors import Fault, InputError
from semrules._input import limits
from semrules._input.workbook import LAST_ROW, guarded, open_workbook
from semrules._input.worksheet import SheetDetails
from semrules._ruletools.workbook.forms import tidied

Holds = Literal["text", "number", "flag", "date", "formula", "error", "struck out", "merged"]

# LibreOffice saves a cell that is true or false as one of these formulas.
_FLAG_FORMULAS = {"=TRUE()": True, "=FALSE()": False}


@frozen
class Cell:
    """A cell's text, and what it really holds."""

    text: str
    holds: Holds = "text"


@frozen
class SheetCells:
    """The cells of one sheet that hold anything, by row and then column. Both count from 1."""

    label: str  # the file and the sheet
    rows: Mapping[int, Mapping[int, Cell]]
    hidden_rows: tuple[int, ...]
    comments: tuple[str, ...]  # the cells that have one

    def texts(self) -> list[dict[int, str]]:
        return [{column: cell.text for column, cell in row.items()} for row in self.rows.values()]

    def fault(self, row: int, column: int, message: str, hint: str, heading: str = "") -> Fault:
        cell = f"cell {address(row, column)}" + (f" ({heading})" if heading else "")
        return Fault(file=self.label, line=row, column=cell, message=message, hint=hint)


def address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def read_sheets(path: Path) -> dict[str, SheetCells]:
    """Each sheet, by its title. Raises InputError."""
    file = str(path)
    if not path.is_file():
        raise InputError([Fault(file=file, message="there is no such file", hint="Check the path.")])
    limits.check_size(file, path.stat().st_size)
    reader, parts = open_workbook(file, path.read_bytes(), as_typed=True)
    with guarded(file):
        return {sheet.title: _sheet(file, reader, sheet, parts[sheet.title]) for sheet in reader.wb.worksheets}


def _sheet(file: str, reader: Any, worksheet: Any, part: str) -> SheetCells:
    label = f"{file}[{worksheet.title}]"
    with reader.archive.open(part) as source:
        details = SheetDetails(source, placeholders=False)
    worksheet.reset_dimensions()  # some programs record them wrongly
    rows = {}
    for number, cells in enumerate(worksheet.iter_rows(), 1):
        if number > LAST_ROW:
            raise ValueError(number)
        filled = {cell.column: _cell(cell) for cell in cells if cell.value is not None}
        if row := {column: cell for column, cell in filled.items() if cell.text}:
            limits.check_columns(label, number, len(row))
            for left, _, _ in details.merged.get(number, ()):
                if left in row:
                    row[left] = Cell(row[left].text, "merged")
            rows[number] = row
    hidden = tuple(sorted(details.hidden.intersection(rows)))
    return SheetCells(label, rows, hidden, tuple(_commented_cells(reader.archive, part)))


def _cell(cell: Any) -> Cell:
    value = _FLAG_FORMULAS.get(cell.value, cell.value) if cell.data_type == "f" else cell.value
    blocks = [part for part in value if isinstance(part, TextBlock)] if isinstance(value, CellRichText) else []
    if cell.font.strike or any(block.font.strike for block in blocks):
        return Cell(tidied(str(value)), "struck out")
    if isinstance(value, bool):
        return Cell(str(value).lower(), "flag")
    if cell.data_type in ("f", "e"):
        return Cell(value if isinstance(value, str) else "=", "formula" if cell.data_type == "f" else "error")
    if isinstance(value, date | time | timedelta):
        return Cell(str(value), "date")
    if isinstance(value, int | float):
        return Cell(f"{value:.15g}", "number")  # a spreadsheet shows 15 digits
    return Cell(tidied(str(value).replace("_x000D_", "\r")))  # which is how Excel stores a carriage return


def _commented_cells(archive: Any, part: str) -> Iterator[str]:
    links = get_rels_path(part)  # type: ignore[no-untyped-call]
    if links in archive.namelist():
        for link in get_dependents(archive, links).find(COMMENTS_NS):
            comments: Any = CommentSheet.from_tree(fromstring(archive.read(link.target)))
            yield from (comment.ref for comment in comments.commentList)
