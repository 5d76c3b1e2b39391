"""Building records from the values of a row, and building many at once."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from attrs import fields_dict

from semrules._records import Source, Unit

_REGISTRATION = frozenset(fields_dict(Unit)) - {"technical", "source"}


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
