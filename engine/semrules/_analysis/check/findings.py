"""What a data rule found."""

from datetime import datetime

from attrs import frozen


@frozen
class Finding:
    """A value in the input that breaks one of the rule set's data rules. If `value` is None, the cell is empty."""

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
