"""The record of one thing that lint found."""

from typing import Literal

from attrs import frozen

from semrules._errors import Fault
from semrules._rules.ruleset import AnyRow

# Only a fault fails. `marked` is a row that says it is unreachable; `settled`, an overlap that the Code has too.
Severity = Literal["fault", "warning", "undecided", "marked", "settled"]


@frozen
class LintFinding:
    severity: Severity
    check: str
    fault: Fault
    rules: tuple[str, ...] = ()  # the row that it is about, then the others involved


def about(row: AnyRow, severity: Severity, check: str, message: str, hint: str, *others: AnyRow) -> LintFinding:
    return LintFinding(severity, check, row.definition.fault(message, hint), tuple(each.ref for each in (row, *others)))
