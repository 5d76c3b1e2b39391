"""A units table that has its parameters down the side, and a column for each unit."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import zip_longest
from typing import Final

from attrs import evolve

from semrules._input.columns import UNIT_ID, UNITS, by_key, keys, squash
from semrules._input.sheet import RowBatch, Sheet
from semrules._warnings import Minor

_MEASURES: Final = frozenset(("", "unit", "units", "uom", "measure", "unitofmeasure", "unitofmeasurement"))
_REMARKS: Final = frozenset(("description", "comment", "comments", "note", "notes", "remarks", "source"))


def transposed_header(rows: Sequence[Sequence[str]]) -> int | None:
    """Which of a sheet's first rows names the units, if its first column holds the names of the units table."""
    labels = {index: name for index, row in enumerate(rows) if len(row) > 1 and (name := _column_named(row[0]))}
    parameters = set(labels.values()) - {UNIT_ID.name}
    if "unit_type" not in parameters and len(parameters) < 2:
        return None
    first = min(labels)
    above = [index for index in range(first) if any(cell.strip() for cell in rows[index][1:])]
    return first if labels[first] == UNIT_ID.name or not above else above[-1]


def turned(sheet: Sheet) -> Sheet:
    """The sheet with a row for each unit. Its header must be the row that `transposed_header` found."""
    batches = list(sheet.batches())
    rows = {sheet.header_line: list(sheet.header)}
    for batch in batches:
        rows |= {line: row for line, row in zip(batch.lines, batch.rows, strict=True) if "".join(row).strip()}
    id_line = next((line for line, row in rows.items() if _column_named(row[0]) == UNIT_ID.name), sheet.header_line)
    if id_line != sheet.header_line and not _column_named(sheet.header[0]):
        del rows[sheet.header_line]  # it has only titles, such as Parameter and Value
    lines = [id_line, *(line for line in rows if line != id_line)]
    labels, *columns = map(list, zip_longest(*(rows[line] for line in lines), fillvalue=""))
    labels[0] = UNIT_ID.name
    units, remarks = [], []
    for column in columns:
        if squash(column[0]) in _MEASURES and not any(map(_is_figure, column)):
            labels[1:] = map(_with_measure, labels[1:], column[1:])
        elif squash(column[0]) in _REMARKS:
            remarks.append(Minor(f"{sheet.file}:{id_line}: this column is not used: {column[0].strip()!r}."))
        else:
            units.append(column)
    faults = tuple(fault for batch in batches for fault in batch.faults)
    warnings = (*remarks, *(warning for batch in batches for warning in batch.warnings))
    whole = RowBatch([id_line] * len(units), units, faults, warnings)
    return evolve(sheet, header=tuple(labels), header_line=id_line, batches=partial(_only, whole), column_lines=lines)


def _only(batch: RowBatch) -> Iterator[RowBatch]:
    yield batch


def _column_named(label: str) -> str | None:
    return next((by_key(UNITS)[key].name for key in keys(label) if key in by_key(UNITS)), None)


def _is_figure(cell: str) -> bool:
    return cell.strip()[:1].isdigit()


def _with_measure(label: str, measure: str) -> str:
    return f"{label} ({measure.strip()})" if measure.strip() else label
