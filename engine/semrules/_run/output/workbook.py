"""The results of one run as an Excel workbook, with the state in a file beside it."""

import json
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from operator import attrgetter
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from attrs import fields
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from semrules._errors import Fault, InputError
from semrules._formatting import printable, time_text
from semrules._run.output.folder import replacing
from semrules._run.output.ownership import json_object, refuse_foreign
from semrules._run.output.results import TABLES
from semrules._run.output.schema import Schema

if TYPE_CHECKING:
    from semrules._run.day import Part

MOST_ROWS = 1_048_576  # Excel's limit for a sheet, header included
_NO_CLOCK = (1980, 1, 1, 0, 0, 0)  # the earliest time that a zip file can hold
_CREATOR = "semrules"
# Rows are written as they come, so the widths have to be set before any is seen.
_TIME_COLUMNS = ("period_start", "effective_time", "issue_time", "time")
_WIDTHS = {
    **dict.fromkeys(("unit_id", "note", "outcome", *_TIME_COLUMNS), 20),
    **dict.fromkeys(("file", "rule", "citation", "key"), 36),
    **dict.fromkeys(("reason", "cause", "rules_applied", "value"), 80),
}


def state_beside(path: Path) -> Path:
    return path.with_suffix(".state.json")


def _is_ours(path: Path) -> bool:
    """A state is known by its keys, and a workbook by its author."""
    if path.suffix == ".json":
        return {"checksum", "time", "state"} <= json_object(path).keys()
    if not path.is_file():
        return False
    try:
        with ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            return f">{_CREATOR}</dc:creator>".encode() in properties.read(100_000)
    except Exception:  # a file that is damaged, or of another kind, shows as almost any error
        return False


def _cell(sheet: Any, value: object) -> object:
    if isinstance(value, datetime):  # Excel has no time zones
        return datetime.fromisoformat(time_text(value).removesuffix("Z"))
    if isinstance(value, tuple):
        value = " ".join(value) or None
    if not isinstance(value, str):
        return value
    text = printable(value)
    if text[:1].isalpha():
        return text
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"  # not a formula, nor an error such as #N/A
    cell.quotePrefix = True  # and still not, after someone edits it
    return cell


class _Table:
    """One sheet, and then as many more as its rows need."""

    def __init__(self, book: Workbook, name: str, columns: Sequence[str]) -> None:
        self._book, self._name, self._columns = book, name, columns
        self._sheets: list[Any] = []
        self.rows = 0
        self._add_sheet()

    def _add_sheet(self) -> None:
        title = f"{self._name}_{len(self._sheets) + 1}" if self._sheets else self._name
        place = self._book.index(self._sheets[-1]) + 1 if self._sheets else None
        sheet = self._book.create_sheet(title, place)
        sheet.freeze_panes = "A2"
        header = [WriteOnlyCell(sheet, name) for name in self._columns]
        for number, (name, cell) in enumerate(zip(self._columns, header, strict=True), 1):
            cell.font = Font(name="Calibri", size=11, bold=True)
            sheet.column_dimensions[get_column_letter(number)].width = _WIDTHS.get(name, max(len(name) + 3, 13))
        sheet.append(header)
        self._sheets.append(sheet)

    def append(self, values: Sequence[object]) -> None:
        if self.rows == len(self._sheets) * (MOST_ROWS - 1):
            self._add_sheet()
        sheet = self._sheets[-1]
        sheet.append([_cell(sheet, value) for value in values])
        self.rows += 1


class _Timeless(ZipFile):
    """Dates every member alike, so that the same rows give the same bytes."""

    def _member(self, name: Any, size: int = 0) -> ZipInfo:
        member = ZipInfo(name, _NO_CLOCK)
        member.compress_type, member.create_system, member.file_size = ZIP_DEFLATED, 0, size
        return member

    def writestr(self, zinfo_or_arcname: Any, data: Any, *_: Any, **__: Any) -> None:
        super().writestr(self._member(zinfo_or_arcname), data)

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        member = self._member(arcname, Path(filename).stat().st_size)
        with Path(filename).open("rb") as source, self.open(member, "w") as target:
            shutil.copyfileobj(source, target)


def _flattened(value: object, key: str = "") -> Iterator[tuple[str, object]]:
    """A row for each value in a document, under the keys that lead to it."""
    if isinstance(value, dict) and value:
        for name, item in value.items():
            yield from _flattened(item, f"{key}.{name}" if key else name)
    elif isinstance(value, list) and value:
        for number, item in enumerate(value, 1):
            yield from _flattened(item, f"{key}.{number}")
    else:
        yield key, None if isinstance(value, dict | list) else value


class WorkbookWriter:
    """Takes the parts of a run as they come, and keeps none in memory."""

    def __init__(self, path: Path, tables: Sequence[str], further: Mapping[str, Schema]) -> None:
        self._path, self._book = path, Workbook(write_only=True)
        self._columns = {name: [field.name for field in fields(TABLES[name])] for name in tables}
        self._further = {name: further.get(name, {}) for name in tables}
        self._tables = {
            name: _Table(self._book, name, [*columns, *self._further[name]]) for name, columns in self._columns.items()
        }

    def add(self, part: "Part") -> None:
        for name, table in self._tables.items():
            own_values = attrgetter(*self._columns[name])
            for row in getattr(part, name):
                table.append([*own_values(row), *(row.outputs.get(column) for column in self._further[name])])

    def finish(self, state_json: str, record: Mapping[str, object]) -> None:
        rows = {name: table.rows for name, table in self._tables.items()}
        sheet = _Table(self._book, "run", ("key", "value"))
        for pair in _flattened(json.loads(json.dumps({**record, "rows": rows}))):
            sheet.append(pair)
        # The folder is locked only now, so that runs can fill different workbooks in it side by side.
        state = state_beside(self._path).name
        with replacing(self._path.parent, (state, self._path.name), _is_ours) as files:
            files[state].write(state_json.rstrip("\n") + "\n")
            self._save(files[self._path.name].buffer)

    def _save(self, file: IO[bytes]) -> None:
        properties = self._book.properties
        properties.creator, properties.created, properties.modified = _CREATOR, *[datetime(*_NO_CLOCK)] * 2
        with _Timeless(file, "w") as archive:
            ExcelWriter(self._book, archive).write_data()

    def discard(self) -> None:
        """Remove the temporary files in which openpyxl keeps the rows, unless saving has."""
        sheets: list[Any] = self._book.worksheets
        for sheet in sheets:
            with suppress(Exception):  # it may have been stopped in the middle of a row
                sheet.close()
            with suppress(OSError, ValueError):
                sheet._writer.cleanup()


@contextmanager
def writing_workbook(
    path: Path, tables: Sequence[str], further: Mapping[str, Schema] | None = None
) -> Iterator[WorkbookWriter]:
    """A writer whose workbook and state appear when its `finish` succeeds."""
    nearest = next(folder for folder in path.absolute().parents if folder.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):  # better known before a long run than after
        message = f"cannot write the results: {nearest} is not a folder that you may write to"
        raise InputError([Fault(file=str(path), message=message, hint="Write elsewhere.")])
    refuse_foreign(path.parent, (state_beside(path).name, path.name), _is_ours)
    writer = WorkbookWriter(path, tables, further or {})
    try:
        yield writer
    finally:
        writer.discard()
