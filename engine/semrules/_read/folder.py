"""A folder of tables as one Data."""

import os
from collections.abc import Iterator
from datetime import tzinfo
from pathlib import Path
from typing import Any

from attrs import evolve

from semrules._errors import Fault, InputError, suggest
from semrules._read.build import collector_paused
from semrules._read.columns import INSTRUCTIONS, UNITS
from semrules._read.files import Reading, read_file, unreadable
from semrules._records import Data


def read_data(path: str | os.PathLike[str], *, timezone: str | None = None) -> Data:
    """Read a folder of tables. Times with no offset are UTC, or in `timezone` (such as "Europe/Dublin").

    Raises InputError, which lists every fault.
    """
    data, faults = read_tables(path, timezone=timezone)
    if faults:
        raise InputError(faults)
    return data


def read_tables(path: str | os.PathLike[str], *, timezone: str | None = None) -> tuple[Data, tuple[Fault, ...]]:
    """What could be read, and the faults. A faulty row is left out, but a unit only loses its bad cell."""
    try:
        zone, files = _zone(timezone), _files(Path(path))
    except InputError as error:
        return Data(), error.faults
    reading = Reading()
    with collector_paused():
        for file in files:
            read_file(file, zone, reading)
    reading.faults += _absent_tables(os.fspath(path), reading)
    _respell_units(reading)
    parts: dict[str, Any] = {**reading.tables, "file_hashes": reading.hashes, "warnings": reading.warnings}
    return Data(**parts), InputError(reading.faults).faults


def _zone(name: str | None) -> tzinfo | None:
    if name is None:
        return None
    from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        hint = suggest(name, available_timezones())
        hint = hint if hint.startswith("Did") else "Give a name such as Europe/Dublin."
        raise InputError([Fault(column="timezone", value=name, message="No such time zone", hint=hint)]) from None


def _files(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir(), key=lambda file: file.name)
    except (FileNotFoundError, ValueError):
        fault = Fault(file=str(folder), message="There is no such folder", hint="Check the path.")
    except NotADirectoryError:
        fault = Fault(
            file=str(folder), message="This is not a folder", hint="Give the folder that holds the CSV files."
        )
    except OSError as error:
        fault = unreadable(str(folder), error)
    raise InputError([fault])


def _absent_tables(folder: str, reading: Reading) -> Iterator[Fault]:
    # The file that was meant may be among those passed over, and an InputError carries no warnings.
    also = f" Not read as a table: {', '.join(reading.skipped[:10])}." if reading.skipped else ""
    for table in (UNITS, INSTRUCTIONS):
        if table.name not in reading.tables:
            hint = f"Add a CSV file with the columns {', '.join(table.required)}. Subfolders are not read.{also}"
            yield Fault(file=folder, message=f"There is no {table.name} table", hint=hint)


def _respell_units(reading: Reading) -> None:
    """Give a unit the spelling that the units table has, where another table differs only in letter case."""
    listed: dict[str, set[str]] = {}
    for unit in reading.tables.get(UNITS.name, ()):
        listed.setdefault(unit.unit_id.casefold(), set()).add(unit.unit_id)
    spelling = {
        name: next(iter(same))
        for name in reading.unit_ids
        if len(same := listed.get(name.casefold(), set())) == 1 and name not in same
    }

    def respelt(rows: list[Any]) -> list[Any]:
        return [
            evolve(row, unit_id=spelling[row.unit_id]) if getattr(row, "unit_id", None) in spelling else row
            for row in rows
        ]

    if spelling:
        reading.tables = {name: respelt(rows) for name, rows in reading.tables.items()}
        reading.faults = respelt(reading.faults)
