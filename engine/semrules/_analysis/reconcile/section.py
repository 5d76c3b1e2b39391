"""The comparisons of one kind of figure, with their counts."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import Literal

from attrs import Factory, frozen

from semrules._analysis.reconcile.comparison import AGREES, CHECKED, DIFFERS, ReconciledFigure
from semrules._analysis.reconcile.ours import Ours
from semrules._run.run import Run

Subject = Literal["quantities", "volumes", "prices"]
PeriodsByUnit = Mapping[str, tuple[datetime, ...]]  # their starts


@frozen
class Section:
    """The comparisons of one subject, with the largest differences first, and the run that they came from."""

    subject: Subject
    run: Run
    rows: tuple[ReconciledFigure, ...]
    only_ours: PeriodsByUnit = Factory(dict)

    def having(self, *outcomes: str) -> list[ReconciledFigure]:
        return [row for row in self.rows if row.outcome in outcomes]

    @property
    def checked(self) -> int:
        return len(self.having(*CHECKED))

    @property
    def agreeing(self) -> int:
        return len(self.having(AGREES))

    @property
    def periods_only_ours(self) -> int:
        return sum(map(len, self.only_ours.values()))

    @property
    def units_only_ours(self) -> list[str]:
        """Those that have no published row in any period."""
        return sorted(self.only_ours.keys() - {row.unit_id for row in self.rows})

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


def only_ours(subject: Subject, ours: Ours, rows: Iterable[ReconciledFigure]) -> PeriodsByUnit:
    """Our periods that no row is about. A period with no accepted volume needs no row of volumes."""
    listed, starts = {(row.unit_id, row.period_start) for row in rows}, defaultdict[str, list[datetime]](list)
    for unit_id, start in sorted(ours.periods.keys() - listed):
        accepted = ours.periods[unit_id, start].acceptances or ()
        if subject == "quantities" or any(one.offer_mwh != 0 or one.bid_mwh != 0 for one in accepted):
            starts[unit_id].append(start)
    return {unit_id: tuple(own) for unit_id, own in starts.items()}


# Gives the command that explains a row. Only the command line knows one.
Explaining = Callable[[Section, ReconciledFigure], str]
