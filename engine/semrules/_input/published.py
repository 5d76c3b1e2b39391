"""Results that someone else worked out: SEMO's reports, or a statement in our own columns."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from datetime import datetime
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any, Final

from attrs import Factory, define, evolve, field, frozen

from semrules._errors import Fault, InputError
from semrules._input.columns import PERIOD_START, UNIT_ID, Column, InputTable
from semrules._input.files import sheets_of
from semrules._input.finding import Location, published_files
from semrules._input.frames import frame_content, frame_sheets
from semrules._input.header import Layout, recognise
from semrules._input.limits import refusal
from semrules._input.listing import InputFile
from semrules._input.pages import Page, missing_pages
from semrules._input.parsed import Parsed, skipped
from semrules._input.rows import Rows, read_rows
from semrules._input.sheet import Sheet
from semrules._input.times import time_style
from semrules._input.typed_cells import HEADER_ROW, batches_of, cell_of
from semrules._records import Source, TimeStyle
from semrules._warnings import Incomplete, Minor


@frozen
class PublishedQuantity:
    """One unit's Dispatch Quantity in one period. With no quantity, the statement gives none."""

    unit_id: str
    period_start: datetime
    quantity_mwh: float | None
    end_time: datetime | None = field(default=None, kw_only=True)
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen
class PublishedVolume:
    """The volume of one acceptance at one price in one period. A bid is negative.

    SEMO's report repeats a row for each `constraint_id`, and only its `rank` tells two like acceptances apart.
    """

    unit_id: str
    period_start: datetime
    end_time: datetime
    volume_mwh: float | None
    price: float | None = None
    rank: float | None = field(default=None, kw_only=True)
    constraint_id: str | None = field(default=None, kw_only=True, eq=False)
    source: Source | None = field(default=None, kw_only=True, eq=False)


_QUANTITIES: Final = InputTable(
    "quantities",
    PublishedQuantity,
    (
        UNIT_ID,
        PERIOD_START,
        Column("quantity_mwh", "number", "column", ("DispatchQuantity",)),
        Column("end_time", "time"),
    ),
)
_VOLUMES: Final = InputTable(
    "volumes",
    PublishedVolume,
    (
        UNIT_ID,
        PERIOD_START,
        Column("end_time", "time", "value"),
        Column("volume_mwh", "number", "column", ("QBOA",)),
        Column("price", "number", aliases=("PBOA",)),
        Column("rank", "number"),
        Column("constraint_id", "text"),
    ),
)
_TABLES: Final = (_QUANTITIES, _VOLUMES)
_NO_TABLE: Final = "holds no table of Dispatch Quantities or acceptance volumes"
_WHAT_TO_GIVE: Final = (
    "Give SEMO's Dispatch Quantity report or PUB_5MinImbalPrcSuppInfo, or a table with the columns "
    f"{', '.join(_QUANTITIES.required)}, or with {', '.join(_VOLUMES.required)}."
)


@frozen
class PublishedResults:
    """Every row, in the order given, with the hash of each file that held some."""

    name: str
    quantities: Sequence[PublishedQuantity]
    volumes: Sequence[PublishedVolume]
    hashes: dict[str, str]
    warnings: Sequence[str]


def read_published(given: object, *, timezone: str | None = None, date_order: str | None = None) -> PublishedResults:
    """From a file, folder, zip archive, data frame or record, or from a list of those. Raises InputError."""
    if isinstance(given, PublishedResults):  # the command has read them already
        return given
    is_several = isinstance(given, Iterable) and not isinstance(given, str) and not hasattr(given, "columns")
    items: list[Any] = list(given) if is_several else [given]  # type: ignore[call-overload]
    reader = _Reader(time_style(timezone, date_order))
    paths = [Path(item) for item in items if isinstance(item, str | os.PathLike)]
    if paths:
        with ExitStack() as open_archives:
            for file in published_files(Location(tuple(paths)), open_archives, are_results=True):
                reader.read_file(file, was_named=file.name in {name for one in paths for name in (one.name, str(one))})
    for table in _TABLES:
        reader.read_records(table, [item for item in items if isinstance(item, table.record)])
    others = [item for item in items if not isinstance(item, str | os.PathLike | PublishedQuantity | PublishedVolume)]
    for number, frame in enumerate(others, 1):
        reader.read_frame(f"published_{number}" if others[1:] else "published", frame)
    return reader.results(", ".join(path.name or str(path) for path in paths) or "published")


def read_published_beside(data: Location, *, timezone: str | None, date_order: str | None) -> PublishedResults:
    """From each folder called `published` in the input. Raises InputError."""
    reader = _Reader(time_style(timezone, date_order))
    with ExitStack() as open_archives:
        files = published_files(data, open_archives, are_results=False)
        for file in files:
            reader.read_file(file, was_named=False)
    if not files:
        hint = "Name SEMO's results with --published PATH, or download them with semrules fetch."
        raise refusal(data.name, None, "It has no folder called published with files in it", hint)
    return reader.results(", ".join(dict.fromkeys(file.name.rpartition("/")[0] for file in files)))


@define
class _Reader:
    """The rows, faults and warnings so far."""

    style: TimeStyle
    rows: dict[str, list[Any]] = Factory(lambda: {table.name: [] for table in _TABLES})
    hashes: dict[str, str] = Factory(dict)
    pages: list[Page] = Factory(list)
    warnings: list[str] = Factory(list)
    faults: list[Fault] = Factory(list)

    def read_file(self, file: InputFile, *, was_named: bool) -> None:
        """A file that holds no results is a fault if the user named it, and is otherwise passed over."""
        content = file.opened()
        if isinstance(content, Parsed):
            self.faults += content.faults
            self.warnings += content.warnings
            return
        digest = sha256(content).hexdigest()
        try:
            tables = list(_tables_in(sheets_of(file.name, content)))
        except InputError as error:
            self.faults += error.faults
            return
        for sheet, layout in tables:
            self.rows[layout.table.name] += self._rows_of(sheet, layout, self.style)
            self.pages += [Page(file.name, layout.table.name, sheet.paging, digest)] if sheet.paging else []
        if tables:
            self.hashes[file.name] = digest
        elif was_named:
            self.faults.append(Fault(file=file.name, message=f"It {_NO_TABLE}", hint=_WHAT_TO_GIVE))
        else:
            self.warnings += skipped(file.name, file.name, f"it {_NO_TABLE}.", Incomplete).warnings

    def read_frame(self, name: str, frame: object) -> None:
        if not hasattr(frame, "columns"):
            hint = "Give paths, data frames, or PublishedQuantity and PublishedVolume records."
            raise InputError([Fault(message=f"published holds a value of type {type(frame).__name__}", hint=hint)])
        tables = list(_tables_in(frame_sheets(name, frame_content(name, frame))))
        for sheet, layout in tables:
            self.rows[layout.table.name] += self._rows_of(sheet, layout, self.style)
        if not tables:
            self.faults.append(Fault(file=name, message=f"It {_NO_TABLE}", hint=_WHAT_TO_GIVE))

    def read_records(self, table: InputTable, records: Sequence[Any]) -> None:
        """They are laid out as a sheet, so that they meet a file's checks. A time with no offset is always UTC."""
        if not records:
            return
        header = tuple(column.name for column in table.columns)
        cells = [[cell_of(getattr(record, name)) for record in records] for name in header]
        sheet = Sheet(file=table.name, header=header, header_line=HEADER_ROW, batches=partial(batches_of, cells))
        for row in self._rows_of(sheet, Layout(table, dict(enumerate(table.columns)), (), ()), TimeStyle()):
            self.rows[table.name].append(evolve(row, source=records[row.source.line - 1].source or row.source))

    def _rows_of(self, sheet: Sheet, layout: Layout, style: TimeStyle) -> Sequence[Any]:
        # Semicolons go with decimal commas, and no unit makes thousands of MWh in a period.
        mark = "," if sheet.delimiter == ";" else None
        rows = Rows() if layout.faults else read_rows(sheet, layout, style, likely_mark=mark)
        # A statement, or a run's own output, has other columns as a matter of course.
        said = (*sheet.warnings, *layout.warnings, *rows.warnings)
        self.warnings += (warning for warning in said if not isinstance(warning, Minor))
        self.faults += (*layout.faults, *rows.faults)
        return rows.records

    def results(self, name: str) -> PublishedResults:
        quantities, volumes = self.rows[_QUANTITIES.name], self.rows[_VOLUMES.name]
        if self.faults:
            raise InputError(self.faults)
        if not quantities and not volumes:
            hint = " ".join(["There is nothing to check.", *self.warnings[:5]])
            raise InputError([Fault(file=name, message="it has no rows", hint=hint)])
        return PublishedResults(name, quantities, volumes, self.hashes, (*self.warnings, *missing_pages(self.pages)))


def _tables_in(sheets: Iterable[Sheet]) -> Iterator[tuple[Sheet, Layout]]:
    for sheet in sheets:
        layout = None if sheet.hidden else recognise(sheet, tables=_TABLES)
        # A workbook of results has other sheets that are nearly one of these tables.
        if layout and {column.name for column in layout.columns.values()} >= set(layout.table.required):
            yield sheet, layout


def distinct_volumes(rows: Iterable[PublishedVolume]) -> list[PublishedVolume]:
    """Each acceptance once. With no rank, like rows are two acceptances only within one file and constraint."""
    distinct: dict[tuple[PublishedVolume, int], PublishedVolume] = {}
    seen = Counter[object]()
    for row in rows:
        place = row, row.constraint_id, row.source and row.source.file
        seen[place] += 1
        distinct.setdefault((row, seen[place] if row.rank is None else 1), row)
    return list(distinct.values())
