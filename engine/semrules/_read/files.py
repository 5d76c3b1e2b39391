"""One file's tables, read with no regard to any other file."""

import hashlib
from collections.abc import Callable
from datetime import tzinfo
from pathlib import Path
from typing import Any, Final

from attrs import Factory, define

from semrules._errors import Fault, InputError
from semrules._read.delimited import csv_sheets
from semrules._read.header import is_results, recognise
from semrules._read.rows import read_rows
from semrules._read.sheet import Sheet

# A source turns a file's name and bytes into sheets, or raises InputError.
_SOURCES: Final[dict[str, Callable[[str, bytes], list[Sheet]]]] = {
    ".csv": csv_sheets,
    ".tsv": csv_sheets,
    ".txt": csv_sheets,
}
_OFTEN_PROSE: Final = ".txt"
_NOT_READ: Final = frozenset((".xml", ".json", ".xlsx", ".xlsm", ".xls", ".ods", ".zip", ".gz"))
_OUR_OWN: Final = frozenset(("run.json", "state.json"))


@define
class Reading:
    """What has been read so far. A table that was recognised has an entry, even with no rows."""

    tables: dict[str, list[Any]] = Factory(dict)
    unit_ids: set[str] = Factory(set)
    hashes: dict[str, str] = Factory(dict)
    faults: list[Fault] = Factory(list)
    warnings: list[str] = Factory(list)
    skipped: list[str] = Factory(list)

    def skip(self, file: str, why: str) -> None:
        self.skipped.append(file)
        self.warnings.append(f"{file} was not read: {why}.")


def read_file(path: Path, zone: tzinfo | None, into: Reading) -> None:
    """Add a file's tables to a reading, or say why it has none."""
    name, suffix = path.name, path.suffix.lower()
    if name.startswith((".", "~$")) or name.lower() in _OUR_OWN:  # hidden files, and Excel's locks
        return
    if suffix in _NOT_READ:
        into.skip(name, "only CSV files are. If it holds a table, save that as CSV")
    if suffix not in _SOURCES:
        return
    try:
        if path.is_dir():
            return
        if not path.is_file():
            raise OSError(0, "it is a broken link, or not an ordinary file")
        content = path.read_bytes()
        sheets = _SOURCES[suffix](name, content)
    except OSError as error:
        into.faults.append(unreadable(name, error))
    except InputError as error:
        if suffix != _OFTEN_PROSE:
            into.faults += error.faults
        elif content.strip():
            into.skip(name, error.faults[0].message.lower())
    else:
        for sheet in sheets:
            if _read_sheet(sheet, zone, into):
                into.hashes[name] = hashlib.sha256(content).hexdigest()
            elif suffix != _OFTEN_PROSE:
                why = "it holds results, not input" if is_results(sheet) else "its header is not that of an input table"
                into.skip(sheet.file, why)


def unreadable(name: str, error: OSError) -> Fault:
    hint = "Check the path and its permissions, and close any program that has it open."
    return Fault(file=name, message=f"It cannot be read: {error.strerror or error}", hint=hint)


def _read_sheet(sheet: Sheet, zone: tzinfo | None, into: Reading) -> bool:
    if is_results(sheet) or not (layout := recognise(sheet, zoned=zone is not None)):
        return False
    records = into.tables.setdefault(layout.table.name, [])
    into.faults += layout.faults
    into.warnings += (*sheet.warnings, *layout.warnings)
    if not layout.faults:
        rows = read_rows(sheet, layout, zone)
        records += rows.records
        into.faults += rows.faults
        into.warnings += rows.warnings
        into.unit_ids |= rows.unit_ids
    return True
