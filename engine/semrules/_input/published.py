"""Dispatch Quantities that someone else worked out: SEMO's report, or a statement in our own columns."""

import os
from datetime import datetime
from pathlib import Path
from typing import Final

from attrs import field, frozen

from semrules._errors import Fault, InputError
from semrules._input.columns import PERIOD_START, UNIT_ID, Column, InputTable
from semrules._input.disk import load
from semrules._input.files import sheets_of
from semrules._input.header import recognise
from semrules._input.limits import refusal
from semrules._input.pages import Page, missing_pages
from semrules._input.rows import Rows, read_rows
from semrules._input.times import time_style
from semrules._records import Source
from semrules._warnings import Minor


@frozen
class Published:
    """One unit's Dispatch Quantity in one period. With no quantity, the statement gives none."""

    unit_id: str
    period_start: datetime
    end_time: datetime | None
    quantity_mwh: float | None
    source: Source = field(eq=False)


_TABLE: Final = InputTable(
    "published",
    Published,
    (
        UNIT_ID,
        PERIOD_START,
        Column("end_time", "time"),
        Column("quantity_mwh", "number", "column", ("DispatchQuantity",)),
    ),
)
_COLUMNS: Final = frozenset(_TABLE.required)


def read_published(
    path: str | os.PathLike[str], *, timezone: str | None = None, date_order: str | None = None
) -> tuple[tuple[Published, ...], tuple[str, ...]]:
    """Every row of one file, in its order, and the warnings. Raises InputError."""
    name, style = Path(path).name, time_style(timezone, date_order)
    sheets = [sheet for sheet in sheets_of(name, load(Path(path))) if not sheet.hidden]
    fits = [(s, layout) for s in sheets if (layout := recognise(s, tables=(_TABLE,)))]
    # A workbook of results has other sheets that are nearly this table.
    whole = [(sheet, layout) for sheet, layout in fits if {c.name for c in layout.columns.values()} >= _COLUMNS]
    if not whole:
        hint = (
            "Give SEMO's Dispatch Quantity report (ResourceName, StartTime, DispatchQuantity), "
            f"or a table with the columns {', '.join(_TABLE.required)}."
        )
        raise refusal(name, None, "It holds no table of Dispatch Quantities", hint)
    records, warnings, faults = [], list[str](), list[Fault]()
    for sheet, layout in whole:
        # Semicolons go with decimal commas, and no unit makes thousands of MWh in a period.
        mark = "," if sheet.delimiter == ";" else None
        rows = Rows() if layout.faults else read_rows(sheet, layout, style, likely_mark=mark)
        records += rows.records
        # A statement, or a run's own output, has other columns as a matter of course.
        warnings += (one for one in (*sheet.warnings, *layout.warnings, *rows.warnings) if not isinstance(one, Minor))
        warnings += missing_pages([Page(name, _TABLE.name, sheet.paging, "")] if sheet.paging else [])
        faults += (*layout.faults, *rows.faults)
    if faults:
        raise InputError(faults)
    return tuple(records), tuple(warnings)
