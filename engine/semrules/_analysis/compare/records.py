"""What a comparison of two runs finds."""

from datetime import datetime
from typing import Literal

from attrs import frozen

from semrules._analysis.amounts import Amounts, change


@frozen(kw_only=True)
class RunDifference:
    """Something that two runs were given differently, or an instruction that they treated differently."""

    kind: Literal["instruction", "input", "start", "rules", "engine", "option"]
    says: str
    time: datetime | None = None  # from which it differs, if it is a difference in one unit's input
    table: str | None = None
    file: str | None = None  # where the instruction was read: for the new run, if that has it
    line: int | None = None


@frozen
class ColumnChange:
    """A column other than the amounts, such as a tolerance or a declared output, as text. None is an empty cell."""

    name: str
    old: str | None
    new: str | None


@frozen(kw_only=True)
class MovedPeriod:
    """A unit's period in which two runs differ. With no `causes`, it could not be traced."""

    unit_id: str
    period_start: datetime
    old: Amounts
    new: Amounts
    columns: tuple[ColumnChange, ...]
    causes: tuple[RunDifference, ...]  # in force in this period, or in those that moved straight before it
    earlier: tuple[RunDifference, ...]  # the unit's other differences up to here, which cannot be ruled out

    @property
    def change(self) -> Amounts:
        """New less old. It is None where either is unknown."""
        return change(self.old, self.new)


@frozen(kw_only=True)
class MovedUnit:
    """The sum of a unit's changes. An amount is None if its change is unknown in any period that moved."""

    unit_id: str
    periods: int
    change: Amounts


@frozen(kw_only=True)
class UnmatchedPeriods:
    """A stretch of periods that only one side has for some units, and that is therefore not compared."""

    only_in: Literal["old", "new"]
    start: datetime
    end: datetime
    unit_ids: tuple[str, ...]
