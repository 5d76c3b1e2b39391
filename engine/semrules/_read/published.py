"""Dispatch Quantities that someone else worked out: SEMO's report, or a statement in our own columns."""

import os
from datetime import datetime
from pathlib import Path
from typing import Final

from attrs import field, frozen

from semrules._errors import Fault, InputError
from semrules._read.columns import PERIOD_START, UNIT_ID, Column, Table
from semrules._read.delimited import csv_sheets
from semrules._read.files import unreadable
from semrules._read.folder import _zone
from semrules._read.header import recognise
from semrules._read.rows import read_rows
from semrules._records import Source


@frozen
class Published:
    """One unit's Dispatch Quantity in one period. With no quantity, the statement gives none."""

    unit_id: str
    period_start: datetime
    end_time: datetime | None
    quantity_mwh: float | None
    source: Source = field(eq=False)


_TABLE: Final = Table(
    "published",
    Published,
    (
        UNIT_ID,
        PERIOD_START,
        Column("end_time", "time"),
        Column("quantity_mwh", "number", "column", ("DispatchQuantity",)),
    ),
)


def read_published(
    path: str | os.PathLike[str], *, timezone: str | None = None
) -> tuple[tuple[Published, ...], tuple[str, ...]]:
    """Every row of one file, in its order, and the warnings. Raises InputError."""
    name, zone = Path(path).name, _zone(timezone)
    try:
        [sheet] = csv_sheets(name, Path(path).read_bytes())
    except OSError as error:
        raise InputError([unreadable(name, error)]) from None
    if not (layout := recognise(sheet, zoned=zone is not None, tables=(_TABLE,))):
        raise InputError([Fault(file=name, message="It holds no Dispatch Quantities")])
    if layout.faults:
        raise InputError(layout.faults)
    rows = read_rows(sheet, layout, zone)
    if rows.faults:
        raise InputError(rows.faults)
    return tuple(rows.records), (*sheet.warnings, *layout.warnings, *rows.warnings)
