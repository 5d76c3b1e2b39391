"""One unit's day, as the run left it for explaining."""

from collections.abc import Iterable, Sequence

from attrs import frozen

from semrules._profiling.day import UnitDay
from semrules._results import Decision
from semrules._run.day import Part


@frozen
class DayToExplain:
    """A day's rows and the stages behind them, with the decisions of the whole run."""

    day: UnitDay
    part: Part
    decisions: Sequence[Decision]


def days_to_explain(parts: Iterable[Part], start: float, end: float) -> list[DayToExplain]:
    """The days from one time to another, inclusive, of a one-unit run that keeps its stages."""
    decisions, days = list[Decision](), []
    for part in parts:
        decisions += part.decisions
        if part.day and part.day.window.start <= end and part.day.window.end > start:
            days.append(DayToExplain(part.day, part, decisions))
    return days
