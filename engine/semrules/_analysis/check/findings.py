"""What a data rule found."""

from datetime import datetime

from attrs import frozen


@frozen
class Finding:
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
