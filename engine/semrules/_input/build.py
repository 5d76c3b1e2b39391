"""Records from columns of values."""

import gc
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import repeat
from typing import Any

from attrs import fields, fields_dict

from semrules._records import Source, Unit

_REGISTRATION = frozenset(fields_dict(Unit)) - {"technical", "source"}


def records(record: type, file: str, lines: Sequence[int], columns: Mapping[str, Iterable[object]]) -> list[Any]:
    """One record for each line. A field with no column is None, and times must already be in UTC."""
    return records_from(record, repeat(file), lines, columns)


def records_from(
    record: type, files: Iterable[str], lines: Sequence[int], columns: Mapping[str, Iterable[object]]
) -> list[Any]:
    """As `records`, for rows from several files."""
    sources = filled(Source, len(lines), {"file": files, "line": lines})
    return filled(record, len(lines), {**columns, "source": sources})


def filled(record: type, count: int, columns: Mapping[str, Iterable[object]]) -> list[Any]:
    """So many records. A field with no column is None."""
    # Through their constructors, these records take just over 10% of a full run of a benchmark month. All that a
    # constructor adds is to put times in UTC again, so the fields are set directly, a column at a time.
    rows: list[Any] = list(map(object.__new__, repeat(record, count)))
    for field in fields(record):
        set_field = getattr(record, field.name).__set__
        deque(map(set_field, rows, columns.get(field.name, repeat(None))), maxlen=0)
    return rows


def unit(source: Source, values: Mapping[str, Any]) -> Unit:
    technical = {name: value for name, value in values.items() if name not in _REGISTRATION}
    registration = {name: value for name, value in values.items() if name in _REGISTRATION}
    registration["unit_type"] = values.get("unit_type") or ""  # for the register to supply
    return Unit(technical=technical, source=source, **registration)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Records hold no cycles, and searching a million new ones for cycles takes as long as making them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
