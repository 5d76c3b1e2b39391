"""Excel workbooks as sheets. A row's line is its number in the sheet."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import partial
from itertools import islice
from typing import Any, Final
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader

from semrules._errors import InputError
from semrules._input import limits
from semrules._input.columns import count_known
from semrules._input.sheet import BATCH_SIZE, HEADER_WITHIN, Exact, Refused, RowBatch, Sheet
from semrules._input.transposed import transposed_header, turned
from semrules._input.worksheet import SheetDetails

LAST_ROW: Final = 1_048_576
_SAVE: Final = "Open it in a spreadsheet program, and save it as an Excel Workbook (.xlsx) with no password."
# Libraries that write formulas store 0 as each result, and ask for all to be worked out on opening.
_WORK_OUT_ON_OPENING: Final = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""")


def workbook_sheets(file: str, content: bytes) -> list[Sheet]:
    """Each sheet that has anything in it. Raises InputError, and so may a sheet's `batches`."""
    reader, parts = open_workbook(file, content)
    with guarded(file):
        found = [_sheet(file, reader, worksheet, parts[worksheet.title]) for worksheet in reader.wb.worksheets]
    return [sheet for sheet in found if sheet]


def open_workbook(file: str, content: bytes, *, as_typed: bool = False) -> tuple[Any, dict[str, str]]:
    """A reader that streams the sheets, and where each sheet is in the archive. Raises InputError.

    `as_typed` gives formulas in place of their results, and text with its formatting.
    """
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise limits.refusal(file, None, "The workbook has a password, or is in the old .xls format", _SAVE)
    with guarded(file):
        # ZipFile gives no more of a member than the size that it declares.
        members = ZipFile(io.BytesIO(content)).infolist()
        limits.check_unpacked(file, len(content), sum(member.file_size for member in members))
        reader: Any = ExcelReader(
            io.BytesIO(content), read_only=True, data_only=not as_typed, keep_links=False, rich_text=as_typed
        )
        reader.read()
        parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
        if lost := [name for name in parts if name not in reader.wb.sheetnames]:
            raise limits.refusal(file, None, f"The workbook is damaged: its sheet {lost[0]!r} is missing", _SAVE)
    return reader, parts


@contextmanager
def guarded(file: str) -> Iterator[None]:
    """Turn whatever goes wrong in reading a workbook into an InputError."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that openpyxl would not keep
            yield
    except InputError:
        raise
    except Exception as error:  # damage shows as almost any error, from the archive, the XML or openpyxl
        raise limits.refusal(file, None, "The workbook is damaged, or is not an Excel workbook", _SAVE) from error


def _sheet(file: str, reader: Any, worksheet: Any, part: str) -> Sheet | None:
    worksheet.reset_dimensions()  # some programs record them wrongly
    top = [[_text(cell) for cell in row] for row in islice(worksheet.iter_rows(), HEADER_WITHIN)]
    if not any(map(any, top)):
        return None
    # As in a CSV file: the first row with more known names than a title would show, or else the one with most.
    index = max(range(len(top)), key=lambda index: min(count_known(top[index]), 3))
    transposed = transposed_header(top)
    index = index if transposed is None else transposed
    label = f"{file}[{worksheet.title}]"
    sheet = Sheet(
        file=label,
        header=tuple(map(str, top[index])),
        header_line=index + 1,
        batches=partial(_batches, label, reader, worksheet, part, index + 1, len(top[index])),
        title=worksheet.title,
        hidden=worksheet.sheet_state != "visible",
    )
    return sheet if transposed is None else turned(sheet)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e" and value != "#N/A":
        return Refused(value, "The cell shows an error", "Mend its formula or its format, or type the value.")
    if isinstance(value, datetime):
        # A time is held as a fraction of a day, and one filled down a column drifts by some milliseconds.
        time = (value + timedelta(milliseconds=500)).replace(microsecond=0).isoformat()
        return time if "h" in cell.number_format.lower() else time.removesuffix("T00:00:00")
    # A spreadsheet shows 15 digits. Any more are dust, as in 0.1 + 0.2.
    return Exact(f"{value:.15g}") if type(value) in (int, float) else str(value)


def _batches(label: str, reader: Any, worksheet: Any, part: str, header_line: int, width: int) -> Iterator[RowBatch]:
    with guarded(label), reader.archive.open(part) as source:
        settings = reader.archive.read(reader.parser.workbook_part_name)
        odd = SheetDetails(source, placeholders=bool(_WORK_OUT_ON_OPENING.search(settings)))
    numbered, hidden = _rows(worksheet, odd, header_line, width), 0
    while True:
        with guarded(label):
            rows = dict(islice(numbered, BATCH_SIZE))
        if not rows:
            break
        hidden += len(odd.hidden.intersection(rows))
        yield RowBatch(list(rows), list(rows.values()))
    if hidden:
        yield RowBatch([], [], warnings=(f"{label}: hidden or filtered rows were read with the rest ({hidden:,}).",))


def _rows(worksheet: Any, odd: SheetDetails, header_line: int, width: int) -> Iterator[tuple[int, list[str]]]:
    """The rows below the header that hold anything, each as wide as the header."""
    merged: dict[int, tuple[int, str]] = {}  # column: the last row of its merged cell, and what that gives it
    for number, cells in enumerate(worksheet.iter_rows(min_row=header_line + 1, max_col=width), header_line + 1):
        if number > LAST_ROW:
            raise ValueError(number)
        row = [_text(cell) for cell in cells]
        for column, formula in odd.uncalculated.get(number, {}).items():
            if column <= width:
                hint = "Open the workbook in a spreadsheet program, recalculate it and save it, or type the value."
                row[column - 1] = Refused(formula, "The workbook holds no result for this formula", hint)
        for left, bottom, right in odd.merged.get(number, ()):
            if left <= width:
                merged |= _spread(row[left - 1], left, bottom, min(right, width))
        if any(row):
            for column, (bottom, text) in merged.items():
                if number <= bottom:
                    row[column - 1] = text
            yield number, row


def _spread(text: str, left: int, bottom: int, right: int) -> dict[int, tuple[int, str]]:
    """A cell merged downwards gives its value to each row. Merged across, it is not clear which column has it."""
    across = text and Refused(f"{text} (merged)", "The cell is merged with the one to its left", "Unmerge them.")
    return {column: (bottom, text if column == left else across) for column in range(left, right + 1)}
