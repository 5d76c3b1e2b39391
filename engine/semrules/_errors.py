"""What is wrong with an input, said so that its author can mend it."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

from attrs import asdict, field, frozen


class FaultyRow(NamedTuple):
    """What is known of the input row that a fault is in. A run tells from it whether the fault matters."""

    table: str
    values: Mapping[str, Any]  # the cells that are given, and could be read
    faulty: frozenset[str]  # the columns that are wrong


@frozen(kw_only=True)
class Fault:
    """One mistake: where it is, what it is, and what to do about it."""

    message: str
    file: str | None = None
    line: int | None = None
    column: str | None = None
    value: str | None = None
    hint: str | None = None
    unit_id: str | None = None
    _row: FaultyRow | None = field(default=None, eq=False, repr=False)  # only if it is certain whose row it is

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        cell = self.column
        if self.value is not None:
            cell = f"{cell} = {self.value!r}" if cell else repr(self.value)
        text = ": ".join(part for part in (place, cell, self.message) if part)
        return f"{text.rstrip('.')}. {self.hint}" if self.hint else text


def fault_document(fault: Fault) -> dict[str, object]:
    """A fault as JSON gives it."""
    return asdict(fault, filter=lambda attribute, _: not attribute.name.startswith("_"))


class SemrulesError(Exception):
    """The base of every error that semrules raises on purpose. `faults` lists all that is wrong."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(sorted(dict.fromkeys(faults), key=lambda fault: (fault.file or "", fault.line or 0)))
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InputError(SemrulesError):
    """The data, the saved state or an option cannot be used."""


class RulesError(SemrulesError):
    """A rule set cannot be used."""


def suggest(name: object, known: Iterable[str]) -> str:
    """A sentence that names the nearest valid name, or else lists the valid ones."""
    by_lower = {option.lower(): option for option in sorted(known)}
    if close := get_close_matches(str(name).lower(), by_lower, n=1):
        return f"Did you mean {by_lower[close[0]]!r}?"
    if not by_lower:
        return "None is defined."
    options = list(by_lower.values())
    return f"Use one of: {', '.join(options[:20])}{', ...' if len(options) > 20 else '.'}"
