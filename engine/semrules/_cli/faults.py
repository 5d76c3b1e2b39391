"""Print faults and warnings briefly: every kind is shown, and repeats are counted."""

import re
from collections.abc import Iterator, Sequence

from attrs import asdict

from semrules._cli.terminal import print_json, reporting, tell
from semrules._errors import Fault
from semrules._formatting import counted, some_distinct

FORMAT_VERSION = 1
_LISTED_WHOLE = 25
_EXAMPLES = 3
# What varies between faults of one kind: quoted text, numbers, times, and names such as GU_400010.
_PARTICULARS = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|\b\w*\d\d[\w:.+-]*|-?\b\d[\d.]*""")


def report(faults: Sequence[Fault], *, as_json: bool) -> None:
    total = f"Stopped: {counted(len(faults), 'fault')}."
    if as_json:
        print_json({"format_version": FORMAT_VERSION, "faults": [asdict(fault) for fault in faults]})
        tell(total)
    else:
        lines = list(grouped(faults))
        tell(*lines, total + (" Use --format json to list them all." if len(lines) < len(faults) else ""))


def warn_once(warnings: Sequence[str]) -> None:
    """Give warnings that the command's results may hold too."""
    warn(warnings)
    reporting().warned.update(warnings)


def warn(warnings: Sequence[str]) -> None:
    given = tuple(reporting().warned)
    warnings = [warning for warning in warnings if not warning.endswith(given)]  # a comparison adds the version
    lines = list(grouped([Fault(message=f"Warning: {warning}") for warning in warnings]))
    if len(lines) < len(warnings):
        lines.append(f"Use --format json to list all {len(warnings):,} warnings.")
    tell(*lines)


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
