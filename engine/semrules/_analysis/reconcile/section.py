"""The comparisons of one kind of figure, with their counts."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Literal

from attrs import frozen

from semrules._analysis.reconcile.comparison import AGREES, CHECKED, DIFFERS, ReconciledFigure
from semrules._run import Run

Subject = Literal["quantities", "volumes", "prices"]


@frozen
class Section:
    """The comparisons of one subject, with the largest differences first, and the run that they came from."""

    subject: Subject
    run: Run
    rows: tuple[ReconciledFigure, ...]

    def having(self, *outcomes: str) -> list[ReconciledFigure]:
        return [row for row in self.rows if row.outcome in outcomes]

    @property
    def checked(self) -> int:
        return len(self.having(*CHECKED))

    @property
    def agreeing(self) -> int:
        return len(self.having(AGREES))

    def by_unit_type(self) -> dict[str, Counter[str]]:
        """How many of the checked rows had each outcome."""
        counts = defaultdict[str, Counter[str]](Counter)
        for row in self.having(*CHECKED):
            counts[row.unit_type or "unknown"][row.outcome] += 1
        return dict(sorted(counts.items()))

    def by_cause(self) -> dict[str | None, list[ReconciledFigure]]:
        """The differences, with those that are unexplained first."""
        groups = defaultdict[str | None, list[ReconciledFigure]](list)
        for row in self.having(DIFFERS):
            groups[row.cause].append(row)
        return dict(sorted(groups.items(), key=lambda group: (group[0] is not None, -len(group[1]))))


# Gives the command that explains a row. Only the command line knows one.
Explaining = Callable[[Section, ReconciledFigure], str]
