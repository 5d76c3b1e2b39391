"""All the input's files as one Data."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from attrs import evolve

from semrules._errors import Fault, InputError
from semrules._input.build import collector_paused
from semrules._input.columns import INSTRUCTIONS, TABLES, UNITS, InputTable
from semrules._input.files import WORKBOOKS, suffix_of
from semrules._input.finding import Location, Paths, found_at
from semrules._input.origins import catalogue
from semrules._input.overlap import OverlapTally, combine
from semrules._input.overlap_report import overlap_faults, overlap_warnings
from semrules._input.parsed import Parsed, joined
from semrules._input.times import time_style
from semrules._input.unit_merging import merged_units
from semrules._records import Data

_PROFILING_NEEDS = (UNITS, INSTRUCTIONS)


def read_data(
    path: Paths,
    *,
    timezone: str | None = None,
    date_order: str | None = None,
    recursive: bool = False,
    defer_faults: bool = False,
) -> Data:
    """Read the tables in a folder, file or zip archive, or in a list of them. `recursive` reads subfolders too.

    Times with no offset are UTC, or in `timezone` ("Europe/Dublin").
    Dates such as 03/04/2024 are day first, unless `date_order` is "mdy". Raises InputError, which lists every fault.
    With `defer_faults`, those that are in single rows stay with the data, for a run to judge as the command does.
    """
    data, faults = read_tables(Location.of(path, recursive), timezone=timezone, date_order=date_order)
    return with_faults(data, faults, defer=defer_faults)


def with_faults(data: Data, faults: Sequence[Fault], *, defer: bool) -> Data:
    """Raises InputError, unless the faults may be deferred and are all in single rows."""
    if any(fault._row is None or not defer for fault in faults):
        raise InputError(faults)
    return evolve(data, faults=tuple(faults))


def read_tables(
    path: Location | Paths, *, timezone: str | None = None, date_order: str | None = None
) -> tuple[Data, tuple[Fault, ...]]:
    """What could be read, and the faults. A faulty row is left out, but a unit only loses its bad cell."""
    fields, faults = read_fields(path, timezone, date_order, TABLES, _PROFILING_NEEDS)
    return Data(**fields, read_with=(timezone, date_order)), faults


def read_fields(
    path: Location | Paths,
    timezone: str | None,
    date_order: str | None,
    wanted: tuple[InputTable, ...],
    needed: Sequence[InputTable],
) -> tuple[dict[str, Any], tuple[Fault, ...]]:
    """The rows of each wanted table that is there, the hashes and the warnings, named as in Data; and the faults."""
    location = path if isinstance(path, Location) else Location.of(path)
    try:
        style = time_style(timezone, date_order)
        with collector_paused(), found_at(location) as found:
            parts = [found.report(), *(file.parsed(style, wanted) for file in found.files)]
    except InputError as error:
        return {}, error.faults
    return fields_of(location.name, parts, needed)


def fields_of(
    name: str, parts: Sequence[Parsed], needed: Sequence[InputTable]
) -> tuple[dict[str, Any], tuple[Fault, ...]]:
    """As `read_fields`, from files that have been parsed."""
    with collector_paused():
        whole, tally = joined(name, parts), OverlapTally()
        units = merged_units(whole.tables.get(UNITS.name, ()), whole.reported, whole.untyped)
        named = whole.unit_ids.union(filter(None, (fault.unit_id for fault in whole.faults)))
        spelling = spellings((unit.unit_id for unit in units.rows), named)
        tables: dict[str, Any] = {}
        for table, rows in whole.tables.items():
            tables[table], done = combine(respelt(rows, spelling), catalogue(table, whole.origins))
            tally.add(done)
    tables[UNITS.name] = units.rows
    hashes = {part.name: part.sha256 for part in parts if part.sha256}
    listed = {unit.unit_id for unit in tables.get(UNITS.name, ())}
    faults = [
        *respelt(whole.faults, spelling),
        *units.faults,
        *overlap_faults(tally, listed),
        *absent_tables(whole, needed),
    ]
    warnings = (*whole.warnings, *whole.remarks.warnings(), *units.warnings, *overlap_warnings(tally))
    kept = {"further": whole.further, "spacings": whole.spacings, "offer_days": units.offer_days}
    return {**tables, **kept, "file_hashes": hashes, "warnings": warnings}, InputError(faults).faults


def absent_tables(whole: Parsed, needed: Sequence[InputTable] = _PROFILING_NEEDS) -> Iterator[Fault]:
    is_workbook = suffix_of(whole.name) in WORKBOOKS
    if is_workbook and whole.faults and not whole.tables:  # it could not be opened, and that has been said
        return
    # The file that was meant may be among those passed over, and an InputError carries no warnings.
    passed = [warning for warning in whole.warnings if warning.partition(" was not read: ")[0] in whole.skipped]
    for table in needed:
        if table.name not in whole.tables:
            add = f"Add a {'sheet' if is_workbook else 'file'} with the columns {', '.join(table.required)}."
            hint = " ".join([add, *passed[:5]])
            yield Fault(file=whole.name, message=f"There is no {table.name} table", hint=hint)


def spellings(own: Iterable[str], unit_ids: Iterable[str]) -> dict[str, str]:
    """The units table's spelling of each id that differs from it only in letter case."""
    listed: dict[str, set[str]] = {}
    for name in own:
        listed.setdefault(name.casefold(), set()).add(name)
    return {
        name: next(iter(same))
        for name in unit_ids
        if len(same := listed.get(name.casefold(), set())) == 1 and name not in same
    }


def respelt(rows: Sequence[Any], spelling: Mapping[str, str]) -> Sequence[Any]:
    if not spelling:
        return rows
    return [
        evolve(row, unit_id=spelling[row.unit_id]) if getattr(row, "unit_id", None) in spelling else row for row in rows
    ]
