"""One published figure beside ours, and what can come of comparing them."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Final, Literal

from attrs import evolve, frozen

from semrules._analysis.reconcile.ours import Ours
from semrules._records import Source
from semrules._time import minutes

AGREES, DIFFERS, NOT_COMPUTED, OTHER_PERIOD = "agrees", "differs", "not_computed", "other_period"
UNKNOWN_UNIT, NOT_PROFILED, NOT_PUBLISHED, NOT_CHOSEN = "unknown_unit", "not_profiled", "not_published", "not_chosen"
NO_OFFERS: Final = "no_offers"
# The first four are rows that ought to agree. The rest are no part of the check.
CHECKED: Final = (AGREES, DIFFERS, NOT_COMPUTED, OTHER_PERIOD)
OUTCOMES: Final = (*CHECKED, UNKNOWN_UNIT, NOT_PROFILED, NOT_PUBLISHED, NOT_CHOSEN)
UNIT_LEFT_OUT: Final = "unit_left_out"  # the note on a row whose unit could not be profiled

Side = Literal["offer", "bid"]

_PLACES: Final = 9  # finer than any published figure, and coarser than floating-point dust
_SLACK: Final = timedelta(seconds=1)  # some reports end a period at :29:59


@frozen(kw_only=True)
class ReconciledFigure:
    """A published figure beside ours, for one unit and period.

    It is the Dispatch Quantity; or, with a `side`, the accepted volume on that side; or, with a `price` too, the part
    of that volume at that price.
    """

    unit_id: str
    unit_type: str | None
    period_start: datetime
    side: Side | None = None
    price: float | None = None
    outcome: str
    published_mwh: float | None = None
    ours_mwh: float | None = None
    difference_mwh: float | None = None  # ours less the published
    note: str | None = None  # that of our row
    cause: str | None = None  # a key of the reconciliation's `causes`, if one accounts for the difference
    source: Source | None = None  # of the published row, or the first of them


def judged(row: ReconciledFigure, ours_mwh: float, tolerance: float) -> ReconciledFigure:
    """A row that has a published figure, with ours and the verdict."""
    assert row.published_mwh is not None
    difference = tidy(ours_mwh - row.published_mwh)
    outcome = AGREES if abs(difference) <= tidy(tolerance) else DIFFERS
    return evolve(row, outcome=outcome, ours_mwh=ours_mwh, difference_mwh=difference)


def tidy(mwh: float) -> float:
    return round(mwh, _PLACES) + 0.0


def set_aside(row: ReconciledFigure, ours: Ours, *, is_published: bool, fits: bool) -> ReconciledFigure | None:
    """The row with its outcome, if there is nothing to compare. `fits` says that its period is one of ours."""
    if not ours.start <= row.period_start < ours.end or (ours.chosen and row.unit_id not in ours.chosen):
        return evolve(row, outcome=NOT_CHOSEN)
    if row.unit_id not in ours.unit_types:
        return evolve(row, outcome=UNKNOWN_UNIT)
    if not is_published:
        return evolve(row, outcome=NOT_PUBLISHED)
    if not fits:
        return evolve(row, outcome=OTHER_PERIOD)
    if row.unit_id in ours.left_out:
        return evolve(row, outcome=NOT_COMPUTED, note=UNIT_LEFT_OUT)
    if (row.unit_id, row.period_start) not in ours.periods:
        return evolve(row, outcome=NOT_PROFILED)
    return None


def is_period(start: datetime, end: datetime, period: int) -> bool:
    return not minutes(start) % period and timedelta(0) <= timedelta(minutes=period) - (end - start) <= _SLACK


def largest_first(rows: Sequence[ReconciledFigure]) -> tuple[ReconciledFigure, ...]:
    """Rows with no difference keep their order."""
    return tuple(sorted(rows, key=lambda row: -abs(row.difference_mwh or 0)))
