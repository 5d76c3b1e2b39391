"""What was read from a sheet, a file or several files."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from attrs import Factory, frozen

from semrules._errors import Fault
from semrules._input.origins import Origin
from semrules._input.remarks import Remarks, together
from semrules._input.unit_reports import ReportedUnit
from semrules._records import FurtherColumns, Spacings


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
    reported: Sequence[ReportedUnit] = ()  # the rows of SEMO's register and technical offer data
    untyped: tuple[Fault, ...] = ()  # of units tables with no unit_type column, which are sound beside a register
    remarks: Remarks = Factory(Remarks)


def joined(name: str, parts: Sequence[Parsed]) -> Parsed:
    """Several sheets or files end to end."""
    by_table: dict[str, list[Sequence[Any]]] = {}
    for part in parts:
        for table, records in part.tables.items():
            by_table.setdefault(table, []).append(records)
    tables = {table: own[0] if len(own) == 1 else list(chain(*own)) for table, own in by_table.items()}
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
        reported=[row for part in parts for row in part.reported],
        untyped=tuple(fault for part in parts for fault in part.untyped),
        remarks=together(part.remarks for part in parts),
    )


def skipped(name: str, file: str, why: str, rank: type[str] = str) -> Parsed:
    return Parsed(name=name, warnings=(rank(f"{file} was not read: {why}"),), skipped=(file,))
