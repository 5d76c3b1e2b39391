"""Faults as a few lines: every kind is shown, and repeats are counted."""

import re
from collections.abc import Iterator, Sequence

from semrules._errors import Fault
from semrules._formatting import some_distinct

_LISTED_WHOLE = 25
_EXAMPLES = 3
# What varies between faults of one kind: quoted text, numbers, times, and names such as GU_400010.
_PARTICULARS = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|\b\w*\d\d[\w:.+-]*|-?\b\d[\d.]*""")


def grouped(faults: Sequence[Fault]) -> Iterator[str]:
    """A line for each fault or, where there are many, the first few of each kind and a count of the rest."""
    if len(faults) <= _LISTED_WHOLE:
        yield from map(str, faults)
        return
    kinds: dict[tuple[str | None, ...], list[Fault]] = {}
    for fault in faults:
        kinds.setdefault(_kind(fault), []).append(fault)
    for alike in kinds.values():
        if len(alike) <= _EXAMPLES + 1:
            yield from map(str, alike)
        else:
            yield from map(str, alike[:_EXAMPLES])
            yield _rest(alike[_EXAMPLES:])


def _kind(fault: Fault) -> tuple[str | None, ...]:
    text = f"{fault.message}\n{fault.hint}"
    for particular in (fault.unit_id, fault.value):
        if particular and particular in text:
            text = re.sub(rf"(?<!\w){re.escape(particular)}(?!\w)", "#", text)
    return fault.column, _PARTICULARS.sub("#", text)


def _rest(faults: Sequence[Fault]) -> str:
    details = {
        "in": some_distinct(fault.file for fault in faults if fault.file),
        "values": some_distinct(repr(fault.value) for fault in faults if fault.value is not None),
        "units": some_distinct(fault.unit_id for fault in faults if fault.unit_id),
    }
    listed = "; ".join(f"{label} {items}" for label, items in details.items() if items)
    return f"  ... and {len(faults):,} more of this kind" + (f" ({listed})" if listed else "")
