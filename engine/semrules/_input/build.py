"""Records from columns of values."""

import gc
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import repeat
from typing import Any

from attrs import NOTHING, fields_dict

from semrules._records import Source, Unit

_REGISTRATION = frozenset(fields_dict(Unit)) - {"technical", "source"}


def records(record: type, file: str, lines: Sequence[int], columns: Mapping[str, Iterable[object]]) -> list[Any]:
    """One record for each line. A field with no column is None."""
    required = (name for name, field in fields_dict(record).items() if field.default is NOTHING and name != "source")
    return records_from(record, repeat(file), lines, {name: repeat(None) for name in required} | dict(columns))


def records_from(
    record: type, files: Iterable[str], lines: Sequence[int], columns: Mapping[str, Iterable[object]]
) -> list[Any]:
    rows = zip(files, lines, *columns.values(), strict=False)  # some are endless repeats
    return [record(**dict(zip(columns, row, strict=True)), source=Source(file, line)) for file, line, *row in rows]


def unit(source: Source, values: Mapping[str, Any]) -> Unit:
    technical = {name: value for name, value in values.items() if name not in _REGISTRATION}
    registration = {name: value for name, value in values.items() if name in _REGISTRATION}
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
