"""Two runs read side by side, and cut into the same periods. Only a day or two of each is held."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from attrs import define, field

from semrules._curves import FOREVER
from semrules._diff.amounts import Amounts, amounts_of, total
from semrules._results import Acceptance, Decision, ProfilePoint
from semrules._run import Part, Run
from semrules._time import cut_back, minutes


@define
class Slot:
    """One version's rows for one unit and one of the periods compared."""

    quantities: list[float | None] = field(factory=list)
    acceptances: list[Acceptance] = field(factory=list)
    decisions: list[Decision] = field(factory=list)
    profiles: list[tuple[ProfilePoint, ...]] = field(factory=list)  # of each day that the period touches
    has_baseline: bool = True

    def amounts(self, periods: int, with_acceptances: bool) -> Amounts:
        """`periods` is how many of the version's own periods make up the slot."""
        if len(self.quantities) != periods:
            return Amounts()
        return amounts_of(total(self.quantities), self.acceptances if with_acceptances and self.has_baseline else None)


class Pair(NamedTuple):
    unit_id: str
    start: float
    old: Slot
    new: Slot


def _has_baseline(run: Run, unit_id: str, time: float) -> bool:
    """A part with no acceptances does not say whether there were none, or nothing to measure them from."""
    plant = run._units[unit_id].plant
    assert plant
    view = plant.view(time)
    return bool(plant.whole(view.formula("baseline"), view))


class _Side:
    def __init__(self, run: Run, period: int) -> None:
        self._run, self._parts, self._period = run, run.parts(), period
        self._start, self._end = minutes(run.start), minutes(run.end)
        self.whole_until = self._start  # no row for an earlier time is still to come
        self.slots: defaultdict[tuple[float, str], Slot] = defaultdict(Slot)

    def _slot(self, unit_id: str, time: float) -> Slot:
        return self.slots[cut_back(max(time, self._start), self._period), unit_id]

    def read(self) -> bool:
        if (part := next(self._parts, None)) is None:
            self.whole_until = FOREVER
            return False
        if part.dispatch_quantities:
            self._quantities(part)
        for row in part.acceptances:
            self._slot(row.unit_id, minutes(row.period_start)).acceptances.append(row)
        for decision in part.decisions:
            if (time := minutes(decision.effective_time)) < self._end:
                self._slot(decision.unit_id, time).decisions.append(decision)
        return True

    def _quantities(self, part: Part) -> None:
        first = part.dispatch_quantities[0]
        self.whole_until = max(self.whole_until, minutes(first.period_start))
        has_baseline = bool(part.acceptances) or _has_baseline(self._run, first.unit_id, minutes(first.period_start))
        for row in part.dispatch_quantities:
            slot = self._slot(row.unit_id, minutes(row.period_start))
            slot.quantities.append(row.quantity_mwh)
            slot.has_baseline &= has_baseline
            if not slot.profiles or slot.profiles[-1] is not part.profiles:
                slot.profiles.append(part.profiles)


def side_by_side(old: Run, new: Run, period: int, advance: Callable[[], None]) -> Iterator[Pair]:
    """In order of time. The run that is behind is read next, so their days need not start together."""
    a, b = _Side(old, period), _Side(new, period)
    given = -FOREVER
    while given < FOREVER:
        if (a if a.whole_until <= b.whole_until else b).read():
            advance()
        if (ready := min(a.whole_until, b.whole_until)) > given:
            given = ready
            for key in sorted(key for key in {*a.slots, *b.slots} if key[0] + period <= ready):
                yield Pair(key[1], key[0], a.slots.pop(key, Slot()), b.slots.pop(key, Slot()))
