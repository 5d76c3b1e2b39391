"""One file's tables, from its name and bytes alone. Nothing here opens a file or looks at another."""

import hashlib
from pathlib import PurePath
from typing import Final

from attrs import evolve

from semrules._errors import InputError
from semrules._input.build import collector_paused
from semrules._input.columns import TABLES, InputTable
from semrules._input.delimited import csv_sheets
from semrules._input.frames import frame_sheets
from semrules._input.limits import check_columns, refusal
from semrules._input.parsed import Parsed, joined, skipped
from semrules._input.recognising import parse_sheet
from semrules._input.sheet import Sheet
from semrules._records import TimeStyle

OFTEN_PROSE: Final = ".txt"
DELIMITED: Final = frozenset((".csv", ".tsv", OFTEN_PROSE))
WORKBOOKS: Final = frozenset((".xlsx", ".xlsm"))
READ: Final = DELIMITED | WORKBOOKS | {".xml", ".json", ".parquet"}
ARCHIVE: Final = ".zip"  # which is listed as a folder, unless it is within another
# What to do with each kind of file that may hold a table, but is not read.
NOT_READ: Final = {
    **dict.fromkeys((".xls", ".xlsb", ".ods", ".numbers"), "Save it as an Excel Workbook (.xlsx), or as CSV."),
    **dict.fromkeys((ARCHIVE, ".gz", ".tgz", ".tar", ".7z", ".rar"), "Unpack it first."),
}


def suffix_of(name: str) -> str:
    return PurePath(name).suffix.lower()


def last_part(name: str) -> str:
    """A file's own name, without the folders or archive that it is in."""
    return name.rpartition("/")[2]


def not_read(name: str) -> InputError:
    suffix = suffix_of(name)
    hint = NOT_READ.get(suffix, f"Give a file whose name ends in one of {', '.join(sorted({*READ, ARCHIVE}))}.")
    return refusal(name, None, f"Files of this kind ({suffix or 'no ending'}) are not read", hint)


def sheets_of(name: str, content: bytes) -> list[Sheet]:
    """Raises InputError. A format's module is imported when it is met, since its library is slow to load."""
    suffix = suffix_of(name)
    if suffix in DELIMITED:
        sheets = csv_sheets(name, content)
    elif suffix in WORKBOOKS:
        from semrules._input.workbook import workbook_sheets

        sheets = workbook_sheets(name, content)
    elif suffix == ".xml":
        from semrules._input.xml_report import xml_sheets

        sheets = xml_sheets(name, content)
    elif suffix == ".json":
        from semrules._input.json_report import json_sheets

        sheets = json_sheets(name, content)
    elif suffix == ".parquet":
        from semrules._input.parquet import parquet_sheets

        sheets = parquet_sheets(name, content)
    elif name.isidentifier():  # a keyword of Data.from_frames: a file with no ending is never opened
        sheets = frame_sheets(name, content)
    else:
        raise not_read(name)
    for sheet in sheets:
        check_columns(sheet.file, sheet.header_line, sum(map(bool, sheet.header)))
    return sheets


def parse_file(name: str, content: bytes, style: TimeStyle, tables: tuple[InputTable, ...] = TABLES) -> Parsed:
    """A file's tables, or why it has none. What is wrong is in the result, and is never raised."""
    try:
        with collector_paused():
            parts = [parse_sheet(name, content, sheet, style, tables) for sheet in sheets_of(name, content)]
    except InputError as error:
        if suffix_of(name) != OFTEN_PROSE:
            return Parsed(name=name, faults=error.faults)
        return skipped(name, name, f"{error.faults[0].message.lower()}.") if content.strip() else Parsed(name=name)
    if not parts:
        return skipped(name, name, "it holds no table in a form that is read.")
    whole = joined(name, parts)
    if whole.tables or whole.reported:
        return evolve(whole, sha256=hashlib.sha256(content).hexdigest())
    return Parsed(name=name, further=whole.further) if suffix_of(name) == OFTEN_PROSE else whole
