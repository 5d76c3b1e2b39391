"""The record of one thing that lint found, and the words that findings share."""

from collections.abc import Sequence
from typing import Literal

from attrs import frozen

from semrules._errors import Fault
from semrules._rules.ruleset import AnyRow

# Only a fault fails. `marked` is a row that says it is unreachable; `settled`, an overlap whose order was chosen.
Severity = Literal["fault", "warning", "note", "undecided", "marked", "settled"]
SIMPLIFY = "Lint follows sums and comparisons, up to a limit on its work. Simplify it, or cover it with a scenario."
_MOST_NAMED = 5


@frozen
class LintFinding:
    """One thing that lint found. `fault` has its file, line, message and hint."""

    severity: Severity
    check: str
    fault: Fault
    rules: tuple[str, ...] = ()  # the row that it is about, then the others involved
    inherited: bool = False  # all those rows come from a rule set that this one extends


def about(row: AnyRow, severity: Severity, check: str, message: str, hint: str, *others: AnyRow) -> LintFinding:
    return LintFinding(severity, check, row.definition.fault(message, hint), tuple(each.ref for each in (row, *others)))


def named(rows: Sequence[AnyRow]) -> str:
    """The id, file and line of each of the first few rows."""
    names = [f"{row.definition.id!r} ({row.definition.file}:{row.definition.line})" for row in rows[:_MOST_NAMED]]
    return " and ".join(names) + (f" and {len(rows) - _MOST_NAMED} more" if len(rows) > _MOST_NAMED else "")
