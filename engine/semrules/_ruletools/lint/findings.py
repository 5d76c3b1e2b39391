"""The record of one thing that lint found, and the words that findings share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from attrs import frozen

from semrules._errors import Fault
from semrules._rules.ruleset import AnyRow
from semrules._rules.text import Definition
from semrules._shipped import rules_folder

# A fault fails, and in a strict run so does a warning.
# `marked` is a row that says it is unreachable; `settled`, an overlap whose order was chosen.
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
    details: tuple[str, ...] = ()  # a list that the message introduces, with a line for each item


def about(row: AnyRow, severity: Severity, check: str, message: str, hint: str, *others: AnyRow) -> LintFinding:
    return LintFinding(severity, check, row.definition.fault(message, hint), tuple(each.ref for each in (row, *others)))


def file_and_line(row: Definition) -> str:
    """A shipped file is named from its version's folder, and not from where that is installed."""
    path, shipped = Path(row.file), rules_folder()
    return f"{path.relative_to(shipped).as_posix() if path.is_relative_to(shipped) else row.file}:{row.line}"


def named(rows: Sequence[AnyRow]) -> str:
    """The id, file and line of each of the first few rows."""
    names = [f"{row.definition.id!r} ({file_and_line(row.definition)})" for row in rows[:_MOST_NAMED]]
    return " and ".join(names) + (f" and {len(rows) - _MOST_NAMED} more" if len(rows) > _MOST_NAMED else "")
