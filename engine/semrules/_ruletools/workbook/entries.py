"""Read one sheet's rows as entries: rules, parameters, declarations or the headings of tables."""

import re
from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from attrs import define, field, frozen

from semrules._errors import Fault, suggest
from semrules._formatting import some
from semrules._rules.text import Definition
from semrules._rules.yaml_text import plain
from semrules._ruletools.workbook.columns import Column
from semrules._ruletools.workbook.forms import CellError, tidied
from semrules._ruletools.workbook.reading import Cell, SheetCells, address
from semrules._ruletools.workbook.sheets import EntrySheet

_RETYPE = "Format the cell as Text, and type it again."
_NOT_TEXT = {
    "number": ("the cell holds the number {}, where text is wanted", _RETYPE),
    "flag": ("the cell holds the logical value {}, where that is not wanted", _RETYPE),
    "date": ("the cell has become a date or a time, {}", _RETYPE),
    "formula": ("the cell holds a formula, {}", "Type the value or the expression as text, with no = in front."),
    "error": ("the cell shows the error {}", _RETYPE),
    "struck out": ("the cell has text that is struck out", "Delete that text, or take the line off it."),
    "merged": ("the cell is merged with another", "Unmerge them, and fill in each."),
}


@define
class Remarks:
    """What is wrong with a workbook, and what in it is not used. A cell keeps only its first fault."""

    faults: list[Fault] = field(factory=list)
    warnings: list[str] = field(factory=list)

    def add(self, fault: Fault) -> None:
        if not any((one.file, one.column) == (fault.file, fault.column) for one in self.faults):
            self.faults.append(fault)


@frozen(kw_only=True)
class SheetRow(Definition):
    """An entry that stands in a row of a sheet, so that its faults name a cell."""

    cells: SheetCells
    row: int
    positions: Mapping[str, int]  # of each heading that is read, with the key's first
    edited: Collection[str]  # the headings under which it differs from the inherited entry

    def fault(self, message: str, hint: str, *path: str | int) -> Fault:
        missing = re.fullmatch(r"'(\w+)' is missing", message)  # whose path stops short of the key
        heading = self.heading_for((*path, missing[1]) if missing else path)
        return self.cells.fault(self.row, self.positions[heading], message, hint, heading)

    def heading_for(self, path: Sequence[str | int]) -> str:
        """The column that holds a key. Where several hold its parts, one that was edited is the likeliest cause."""
        key = "".join(f"{step}." for step in path)
        holding = [heading for heading in self.positions if key.startswith(f"{heading}.")]
        parts = [heading for heading in self.positions if heading.startswith(key)]
        filled = [heading for heading in parts if self.positions[heading] in self.cells.rows[self.row]]
        edited = [heading for heading in parts if heading in self.edited]
        return (holding or edited or filled or parts or list(self.positions))[0]


def read_entries(
    sheet: EntrySheet, cells: SheetCells, exported: Collection[str], origin: str, remarks: Remarks
) -> list[SheetRow] | None:
    """The sheet's entries as they now stand, or None after a fault if it has no headings.

    `exported` are the headings that it was written with. Where a cell has a fault, the entry keeps its old value.
    """
    key = sheet.key.heading
    top = next((n for n, row in cells.rows.items() if any(cell.text.lower() == key for cell in row.values())), None)
    if top is None:
        remarks.add(cells.fault(1, 1, f"the sheet has no heading {key!r}", "Put the row of headings back."))
        return None
    positions = _positions(sheet, cells, top, exported, remarks)
    _name_unread_cells(cells, top, positions.values(), remarks)
    # A column that was never written is empty, but one that was deleted says nothing.
    columns = [column for column in sheet.columns if column.heading in positions or column.heading not in exported]
    columns.sort(key=lambda column: positions.get(column.heading, 0))
    entries: dict[str, SheetRow] = {}
    for number, row in cells.rows.items():
        if number <= top or row.keys().isdisjoint(positions.values()):
            continue
        name = _name_of(sheet.key, row.get(positions[key]), entries)
        if isinstance(name, CellError):
            remarks.add(cells.fault(number, positions[key], name.message, name.hint, key))
            continue
        old = sheet.entries.get(name, {})
        data = plain(dict(old))
        for column in columns:
            try:
                _take_cell(column, row.get(positions.get(column.heading, 0), Cell("")), data)
            except CellError as error:
                remarks.add(cells.fault(number, positions[column.heading], error.message, error.hint, column.heading))
        edited = [column.heading for column in columns if old and column.text_in(old) != column.text_in(data)]
        entries[name] = SheetRow(
            name, data, origin, cells.label, number, cells=cells, row=number, positions=positions, edited=edited
        )
    return list(entries.values())


def _positions(
    sheet: EntrySheet, cells: SheetCells, top: int, exported: Collection[str], remarks: Remarks
) -> dict[str, int]:
    """The column of each heading that is known, with the key's first."""
    known = [column.heading for column in (sheet.key, *sheet.columns)]
    written = {position: cell.text.lower() for position, cell in cells.rows[top].items()}
    deleted = [heading for heading in exported if heading not in written.values()]
    positions: dict[str, int] = {}
    for position, heading in written.items():
        if heading in positions:
            message = f"the heading {heading!r} is also in {address(top, positions[heading])}"
            remarks.add(cells.fault(top, position, message, "Keep one column."))
        elif heading in known:
            positions[heading] = position
        elif deleted or _looks_like_a_key(heading, known):
            hint = suggest(heading, deleted or known)
            remarks.add(cells.fault(top, position, f"unknown column {cells.rows[top][position].text!r}", hint))
    if deleted:
        advice = "To take a key out of a row, empty its cell."
        remarks.warnings.append(f"{cells.label}: deleted columns are left as they were: {some(deleted)}. {advice}")
    return {sheet.key.heading: positions[sheet.key.heading], **positions}


def _looks_like_a_key(heading: str, known: Sequence[str]) -> bool:
    """A column of the analyst's own, such as `notes`, does not. To pass over a misspelt one would change a rule."""
    words = {*known, *(name.partition(".")[2] for name in known)}
    return heading.startswith(("match", "then")) or bool(get_close_matches(heading, words, cutoff=0.85))


def _name_unread_cells(cells: SheetCells, top: int, read: Collection[int], remarks: Remarks) -> None:
    unread = [
        address(number, position)
        for number, row in cells.rows.items()
        for position in row
        if number < top or position not in read
    ]
    others = [repr(cell.text) for position, cell in cells.rows[top].items() if position not in read]
    if unread:
        where = f"in the unknown columns {some(others)}, or under no heading," if others else "under no heading"
        remarks.warnings.append(f"{cells.label}: cells {where} are not used: {some(unread)}.")
    if cells.hidden_rows:
        numbers = some([str(number) for number in cells.hidden_rows])
        remarks.warnings.append(f"{cells.label}: hidden or filtered rows count like the rest: {numbers}.")


def _name_of(key: Column, cell: Cell | None, earlier: Mapping[str, SheetRow]) -> str | CellError:
    if cell is None:
        return CellError(f"the row has no {key.heading}", "Give it one, or delete the row.")
    if cell.holds != "text":
        return _not_text(cell)
    if cell.text in earlier:
        message = f"the {key.heading} {cell.text!r} is used twice, first in row {earlier[cell.text].row}"
        return CellError(message, "Rename one, or delete it.")
    return cell.text


def _not_text(cell: Cell) -> CellError:
    message, hint = _NOT_TEXT[cell.holds]
    return CellError(message.format(cell.text), hint)


def _take_cell(column: Column, cell: Cell, data: dict[str, Any]) -> None:
    """A cell that reads as it did leaves the value alone, exactly as its rule file has it. Raises CellError."""
    allowed = {"text": True, "number": column.form.takes_numbers, "flag": column.form.takes_flags}
    if not allowed.get(cell.holds):
        raise _not_text(cell)
    if cell.text == tidied(column.text_in(data)):
        return
    if cell.text:
        _set(data, column.path, column.form.read(cell.text))
    else:
        _remove(data, column.path)


def _set(data: dict[str, Any], path: Sequence[str], value: Any) -> None:
    for key in path[:-1]:
        data = data.setdefault(key, {})
    data[path[-1]] = value


def _remove(data: dict[str, Any], path: Sequence[str]) -> None:
    """Take out a key, and any mapping that this leaves empty."""
    first, *rest = path
    if rest:
        _remove(data[first], rest)
    if not (rest and data[first]):
        del data[first]
