"""The records of what a check of the input found."""

from datetime import datetime
from typing import NamedTuple

from attrs import frozen

from semrules._errors import Fault


class Finding(NamedTuple):
    """A cell that breaks a data rule. With no `value`, the cell is empty."""

    severity: str
    file: str | None
    line: int | None
    unit_id: str
    column: str
    value: float | datetime | None
    rule: str
    citation: str
    message: str
    hint: str | None


@frozen
class CheckReport:
    """All that a check found. `faults` would stop a run, and `findings` would not."""

    faults: tuple[Fault, ...]
    findings: tuple[Finding, ...]
    warnings: tuple[str, ...]
    units: int
    rows: int

    def count(self, severity: str) -> int:
        return sum(finding.severity == severity for finding in self.findings)
