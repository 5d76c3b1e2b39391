"""What became of each day of each report, and how to say it."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from enum import StrEnum

from attrs import frozen

from semrules._fetch.reports import Report
from semrules._formatting import counted, some


class Status(StrEnum):
    FETCHED = "fetched"
    HELD = "already here"
    NOT_NEEDED = "not needed"
    NOT_DUE = "not yet due"
    EMPTY = "empty"
    FAILED = "failed"


@frozen
class DayOutcome:
    """What became of one day of a report. `detail` says when it is due, or why it failed or may be empty."""

    day: date
    status: Status
    rows: int = 0
    detail: str = ""


@frozen
class ReportOutcome:
    """A report, and what became of each of its days, in order."""

    report: Report
    days: Sequence[DayOutcome]

    def lines(self) -> Iterator[str]:
        """A line for each set of days that fared alike."""
        alike: dict[tuple[Status, str], list[DayOutcome]] = {}
        for outcome in self.days:
            alike.setdefault((outcome.status, outcome.detail), []).append(outcome)
        for (status, detail), outcomes in alike.items():
            line = f"{self.report.title}, {days_text([outcome.day for outcome in outcomes])}: {status}"
            if rows := sum(outcome.rows for outcome in outcomes):
                line += f", {counted(rows, 'row')}"
            yield f"{line}. {detail}" if detail else f"{line}."


def days_text(days: Sequence[date]) -> str:
    """Days that are in order, with each unbroken run as its first and last."""
    firsts = [day for day in days if day - timedelta(1) not in days]
    lasts = [day for day in days if day + timedelta(1) not in days]
    runs = zip(firsts, lasts, strict=True)
    return some([str(first) if first == last else f"{first} to {last}" for first, last in runs])
