"""One file's tables, from its name and bytes alone. Nothing here opens a file or looks at another."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any, Final

from attrs import Factory, evolve, frozen

from semrules._errors import Fault, InputError
from semrules._input.build import collector_paused
from semrules._input.columns import PERIOD_TABLES, TABLES, InputTable
from semrules._input.delimited import csv_sheets
from semrules._input.frames import frame_sheets
from semrules._input.further import further_columns
from semrules._input.header import is_of_another, is_results, recognise
from semrules._input.limits import check_columns, refusal
from semrules._input.origins import Origin, origin_of
from semrules._input.rows import read_rows
from semrules._input.sheet import Sheet
from semrules._input.spacing import spacing_of
from semrules._records import FurtherColumns, Spacings, TimeStyle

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


@frozen(kw_only=True)
class Parsed:
    """What one file held. A table that was recognised has an entry, even with no rows."""

    name: str
    tables: Mapping[str, Sequence[Any]] = Factory(dict)
    origins: tuple[Origin, ...] = ()
    unit_ids: frozenset[str] = frozenset()
    sha256: str | None = None  # only of a file that holds a table
    faults: tuple[Fault, ...] = ()
    warnings: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()  # the file, or those of its sheets, that a warning says were not read
    further: tuple[FurtherColumns, ...] = ()
    spacings: Spacings = Factory(dict)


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
            parts = [_parse_sheet(name, content, sheet, style, tables) for sheet in sheets_of(name, content)]
    except InputError as error:
        if suffix_of(name) != OFTEN_PROSE:
            return Parsed(name=name, faults=error.faults)
        return skipped(name, name, f"{error.faults[0].message.lower()}.") if content.strip() else Parsed(name=name)
    if not parts:
        return skipped(name, name, "it holds no table in a form that is read.")
    whole = joined(name, parts)
    if whole.tables:
        return evolve(whole, sha256=hashlib.sha256(content).hexdigest())
    return Parsed(name=name, further=whole.further) if suffix_of(name) == OFTEN_PROSE else whole


def joined(name: str, parts: Sequence[Parsed]) -> Parsed:
    """Several sheets or files end to end."""
    tables: dict[str, list[Any]] = {}
    for part in parts:
        for table, records in part.tables.items():
            tables.setdefault(table, []).extend(records)
    return Parsed(
        name=name,
        tables=tables,
        origins=tuple(origin for part in parts for origin in part.origins),
        unit_ids=frozenset[str]().union(*(part.unit_ids for part in parts)),
        faults=tuple(fault for part in parts for fault in part.faults),
        warnings=tuple(warning for part in parts for warning in part.warnings),
        skipped=tuple(file for part in parts for file in part.skipped),
        further=tuple(columns for part in parts for columns in part.further),
        spacings={key: spacing for part in parts for key, spacing in part.spacings.items()},
    )


def skipped(name: str, file: str, why: str) -> Parsed:
    return Parsed(name=name, warnings=(f"{file} was not read: {why}",), skipped=(file,))


def _parse_sheet(name: str, content: bytes, sheet: Sheet, style: TimeStyle, tables: tuple[InputTable, ...]) -> Parsed:
    def left_to_the_rules(why: str) -> Parsed:
        passed = skipped(name, sheet.file, why)
        return evolve(passed, further=further_columns(name, content, style, sheet, None, passed.warnings[0]))

    if sheet.hidden:
        return skipped(name, sheet.file, "the sheet is hidden.")
    if is_results(sheet):
        return skipped(name, sheet.file, "it holds results, not input.")
    if is_of_another(sheet, tables):
        return left_to_the_rules("only the market schedule uses it.")
    if not (layout := recognise(sheet, tables=tables)):
        why = "its header is not that of an input table." if sheet.header else "it has no rows."
        return left_to_the_rules(why)
    table, warnings = layout.table.name, (*sheet.warnings, *layout.warnings)
    if layout.faults:
        return Parsed(name=name, tables={table: ()}, faults=layout.faults, warnings=warnings)
    rows = read_rows(sheet, layout, style)
    origin = origin_of(last_part(name), sheet, table, rows)
    starts = (row.period_start for row in rows.records)
    return Parsed(
        name=name,
        tables={table: rows.records},
        origins=(origin,) if origin else (),
        unit_ids=frozenset(rows.unit_ids),
        faults=tuple(rows.faults),
        warnings=(*warnings, *rows.warnings),
        further=further_columns(name, content, style, sheet, layout),
        spacings={(sheet.file, table): spacing_of(starts)} if table in PERIOD_TABLES else {},
    )
