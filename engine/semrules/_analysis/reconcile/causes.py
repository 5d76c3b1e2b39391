"""Find a cause for each difference by trial: change one thing on our side, and see whether the figures then agree."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from functools import partial

from attrs import evolve, frozen

from semrules._analysis.reconcile.comparison import AGREES, DIFFERS, ReconciledFigure, tidy
from semrules._analysis.reconcile.ours import Ours, UnitPeriod
from semrules._formatting import counted
from semrules._time import HOUR

Compare = Callable[[Ours], list[ReconciledFigure]]
Differences = Sequence[ReconciledFigure]


@frozen
class Cause:
    """A reason why figures might differ, with the test of which unit-periods it accounts for."""

    id: str
    says: str
    accounts_for: Callable[[Differences], Collection[UnitPeriod]]


def with_causes(
    rows: Sequence[ReconciledFigure], causes: Iterable[Cause]
) -> tuple[list[ReconciledFigure], dict[str, str]]:
    """Each difference takes the first cause that accounts for it. Also gives the words of those causes."""
    rows, waiting = list(rows), _unexplained(rows)
    if not waiting:
        return rows, {}
    taken = {}
    for cause in causes:
        if found := {_key(row) for row in waiting}.intersection(cause.accounts_for(waiting)):
            taken[cause.id] = cause.says
            rows = [evolve(row, cause=cause.id) if _is_unexplained(row) and _key(row) in found else row for row in rows]
            waiting = _unexplained(rows)
        if not waiting:
            break
    return rows, taken


def _is_unexplained(row: ReconciledFigure) -> bool:
    return row.outcome == DIFFERS and row.cause is None


def _unexplained(rows: Sequence[ReconciledFigure]) -> list[ReconciledFigure]:
    return list(filter(_is_unexplained, rows))


def _key(row: ReconciledFigure) -> UnitPeriod:
    return row.unit_id, row.period_start


@frozen
class Trials:
    """The causes that can be tried on one check: its rows, our figures, and how the one came from the other."""

    rows: Sequence[ReconciledFigure]
    ours: Ours
    compare: Compare
    tolerance: float

    def rerun(self, id: str, says: str, run: Callable[[list[str]], Ours | None], *, whole_unit: bool = False) -> Cause:
        """`run` profiles some units in another way. It must spoil none of a unit's periods that agree already.

        With `whole_unit`, it must also leave none of the unit's differences unexplained.
        """

        def accounts_for(differences: Differences) -> set[UnitPeriod]:
            other = run(sorted({row.unit_id for row in differences}))
            may_differ = {_key(row) for row in self.rows if row.outcome == DIFFERS}
            if whole_unit:
                may_differ -= set(map(_key, differences))
            return self._mended(other, may_differ) if other else set()

        return Cause(id, says, accounts_for)

    def _mended(self, other: Ours, may_differ: Collection[UnitPeriod]) -> set[UnitPeriod]:
        """The periods that agree with these figures, of the units that now differ only where they `may_differ`."""
        rows = self.compare(evolve(other, start=self.ours.start, end=self.ours.end))
        spoilt = {row.unit_id for row in rows if row.outcome == DIFFERS and _key(row) not in may_differ}
        # A volume that only we had leaves no row once it is gone. It must be known to be gone, and not just unknown.
        vanished = {key for key, own in other.periods.items() if own.acceptances == []} - set(map(_key, rows))
        agreeing = {_key(row) for row in rows if row.outcome == AGREES}
        differing = {_key(row) for row in rows if row.outcome == DIFFERS}
        return {key for key in (agreeing | vanished) - differing if key[0] not in spoilt}

    def shifts(self) -> Iterator[Cause]:
        """Times in another zone, or the ends of periods taken for their starts. The whole of a unit must then agree."""
        for shift in dict.fromkeys((HOUR, -HOUR, self.ours.period, -self.ours.period)):
            way = "later" if shift > 0 else "earlier"
            says = f"All the unit's figures are ours, but {abs(shift)} minutes {way}. Check the times and their zone."
            yield Cause(f"{abs(shift)}_minutes_{way}", says, partial(self._shifted, timedelta(minutes=shift)))

    def _shifted(self, shift: timedelta, _: Differences) -> set[UnitPeriod]:
        periods = {(unit_id, start + shift): own for (unit_id, start), own in self.ours.periods.items()}
        mended = self._mended(evolve(self.ours, periods=periods), may_differ=())
        figures = defaultdict[str, set[float | None]](set)
        for row in self.rows:
            if _key(row) in mended:
                figures[row.unit_id].add(row.published_mwh)
        # A level that never changes fits any earlier time at which the unit had it, and shows no shift.
        return {key for key in mended if len(figures[key[0]]) > 1}

    def of_quantities(self) -> Iterator[Cause]:
        """Those that need no further run."""
        agreeing = {_key(row) for row in self.rows if row.outcome == AGREES}
        says = "These periods are published more than once, perhaps by several settlement runs, and another row agrees."
        yield Cause("published_twice", says, lambda _: agreeing)
        published = [row.published_mwh for row in self.rows if row.published_mwh is not None]
        places = max(map(_decimals, published), default=0)
        half_step = 10**-places / 2
        says = f"No published figure has more than {counted(places, 'decimal')}, and these are ours to that many."
        yield Cause("rounded", says, partial(_where, lambda row: abs(row.difference_mwh or 0) <= half_step))
        says = "All the unit's figures are our average levels in MW, and not energies in MWh."
        yield Cause("in_mw", says, partial(self._scaled, HOUR / self.ours.period))
        yield Cause(
            "opposite_sign", "All the unit's figures are ours with the opposite sign.", partial(self._scaled, -1)
        )
        says = (
            "The input has no instruction for the unit before these periods, so its starting level is a guess. "
            "One other level gives all of them. Add earlier instructions."
        )
        yield Cause("guessed_start", says, self._at_another_start)

    def _scaled(self, factor: float, differences: Differences) -> set[UnitPeriod]:
        misfits = {
            row.unit_id
            for row in self.rows
            if row.ours_mwh is not None
            and row.published_mwh is not None
            and abs(tidy(row.ours_mwh * factor - row.published_mwh)) > self.tolerance
        }
        return {_key(row) for row in differences if row.unit_id not in misfits}

    def _at_another_start(self, _: Differences) -> set[UnitPeriod]:
        guessed = defaultdict[str, dict[UnitPeriod, float]](dict)
        for row in self.rows:
            if row.outcome in (AGREES, DIFFERS) and self.ours.periods[_key(row)].start_is_guessed:
                guessed[row.unit_id][_key(row)] = row.published_mwh or 0
        return {key for own in guessed.values() if self._is_steady(own) for key in own}

    def _is_steady(self, published: Mapping[UnitPeriod, float]) -> bool:
        return tidy(max(published.values()) - min(published.values())) <= self.tolerance

    def of_volumes(self) -> Iterator[Cause]:
        """Those that need no further run."""
        says = "Offers and bids differ by the same amount, so the net volume agrees. More or less of it is undone."
        yield Cause("same_net_volume", says, self._netted)

    def _netted(self, differences: Differences) -> set[UnitPeriod]:
        totals = defaultdict[UnitPeriod, list[float]](list)
        for row in differences:
            if row.price is None:
                totals[_key(row)].append(row.difference_mwh or 0)
        return {key for key, sides in totals.items() if sides[1:] and abs(tidy(sum(sides))) <= self.tolerance * 2}


def _where(holds: Callable[[ReconciledFigure], bool], differences: Differences) -> set[UnitPeriod]:
    return {_key(row) for row in differences} - {_key(row) for row in differences if not holds(row)}


def _decimals(number: float) -> int:
    return max(0, -int(Decimal(repr(number)).normalize().as_tuple().exponent))
