"""Make a witness as small and as round as it can be while it still shows its change."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from attrs import evolve

from semrules._ruletools.witness.attribution import Attribution, Attributor
from semrules._ruletools.witness.case import Columns, TrialCase, samples
from semrules._time import HOUR

_T = TypeVar("_T")

_OPTIONAL: dict[str, Any] = {
    **dict.fromkeys(("meter", "trade", "secondary", "outturn_minimum", "last_status_change", "frequency")),
    "price_shift": 0,
    **dict.fromkeys(("offers", "availability", "next_day"), ()),
}
_TIME_STEPS = (HOUR, 30, 10, 5, 1)
_LEVEL_STEPS = (100, 50, 10, 5, 1)


def _setting(case: TrialCase, name: str, value: Any) -> TrialCase:
    return evolve(case, **{name: value})


def _without(items: Sequence[_T], index: int) -> tuple[_T, ...]:
    return (*items[:index], *items[index + 1 :])


def _with(items: Sequence[_T], index: int, item: _T) -> tuple[_T, ...]:
    return (*items[:index], item, *items[index + 1 :])


def _rounder(value: float, steps: Sequence[int]) -> Iterator[float]:
    """Values that are strictly rounder, so that shrinking ends."""
    for step in steps:
        if value % step == 0:
            return
        below = int(value // step * step)
        yield from sorted((below, below + step), key=lambda near: abs(near - value))


def _fewer_parts(case: TrialCase) -> Iterator[TrialCase]:
    yield from (evolve(case, orders=_without(case.orders, n)) for n in reversed(range(len(case.orders))))
    yield from (_setting(case, name, nothing) for name, nothing in _OPTIONAL.items())
    yield from (evolve(case, hours=hours) for hours in range(1, case.hours))
    for name in ("fpn", "availability", "offers"):
        items = getattr(case, name)
        yield from (_setting(case, name, _without(items, n)) for n in range(len(items)) if len(items) > 1)
    for n, order in enumerate(case.orders):
        for name in ("notice", "lasts", "up_rate", "down_rate", "target"):
            nothing: dict[str, Any] = {name: None}
            yield evolve(case, orders=_with(case.orders, n, evolve(order, **nothing)))


def _brought_forward(case: TrialCase, since: float, minutes: float) -> TrialCase:
    def moved(at: float) -> float:
        return at - minutes if at >= since else at

    return evolve(
        case,
        orders=tuple(evolve(order, at=moved(order.at)) for order in case.orders),
        fpn=tuple((moved(at), level) for at, level in case.fpn),
        availability=tuple((moved(at), level) for at, level in case.availability),
        offers=tuple(sorted(set(map(moved, case.offers)))),
    )


def _shorter_gaps(case: TrialCase) -> Iterator[TrialCase]:
    times = {*(order.at for order in case.orders), *(at for at, _ in case.fpn + case.availability), *case.offers}
    for before, after in pairwise(sorted({case.start, *(at for at in times if at > case.start)})):
        gaps = (minutes for minutes in (2 * HOUR, HOUR, 30) if minutes <= after - before)
        yield from (_brought_forward(case, after, minutes) for minutes in gaps)


def _rounder_numbers(case: TrialCase) -> Iterator[TrialCase]:
    for n, order in enumerate(case.orders):
        variants = [evolve(order, at=at) for at in _rounder(order.at, _TIME_STEPS[1:])]
        variants += [evolve(order, target=level) for level in _rounder(order.target or 0, _LEVEL_STEPS[1:])]
        for variant in variants:
            yield evolve(case, orders=tuple(sorted(_with(case.orders, n, variant), key=lambda one: one.at)))
    for name in ("fpn", "availability"):
        steps = getattr(case, name)
        for n, (at, level) in enumerate(steps):
            pairs = [(at, other) for other in _rounder(level, _LEVEL_STEPS[1:])]
            pairs += [(other, level) for other in _rounder(at, _TIME_STEPS[1:])]
            yield from (_setting(case, name, tuple(sorted(_with(steps, n, pair)))) for pair in pairs)
    for name in ("meter", "trade", "secondary", "outturn_minimum"):
        levels = _rounder(getattr(case, name) or 0, _LEVEL_STEPS[1:])
        yield from (_setting(case, name, level) for level in levels)
    usual = samples().always
    for n, (name, value) in enumerate(case.columns):
        if name in usual and value != usual[name]:
            yield evolve(case, columns=_with(case.columns, n, (name, usual[name])))


class Shrinker:
    """Simplifies a witness. `best` is sound at every moment, so the work can stop whenever time runs out."""

    def __init__(
        self, attributor: Attributor, attribution: Attribution, in_time: Callable[[], bool], unit_types: Sequence[str]
    ) -> None:
        self.attributor, self.best, self._in_time, self._unit_types = attributor, attribution, in_time, unit_types
        self._tried = {attribution.case}

    def _accepts(self, case: TrialCase) -> bool:
        if case in self._tried or not self._in_time():
            return False
        self._tried.add(case)
        attribution = self.attributor.retry(case, self.best)
        # A price against no price would be a poor way to show that a price has changed.
        if attribution is None or (not case.offers and any(cell.price is not None for cell in attribution.cells)):
            return False
        self.best = attribution
        return True

    def _exhaust(self, variants: Callable[[TrialCase], Iterator[TrialCase]]) -> None:
        # Carry on from where the last success was: what failed before it is tried again on the next pass.
        done = 0
        while True:
            remaining = list(variants(self.best.case))[done:]
            index = next((n for n, case in enumerate(remaining) if self._accepts(case)), None)
            if index is None:
                return
            done += index

    def _drop(self, name: str, columns: Columns) -> None:
        """By halves, since most columns do not matter."""
        case = self.best.case
        kept = tuple(column for column in getattr(case, name) if column not in columns)
        if not self._accepts(_setting(case, name, kept)) and len(columns) > 1:
            self._drop(name, columns[len(columns) // 2 :])
            self._drop(name, columns[: len(columns) // 2])

    def _only_what_is_asked_for(self) -> set[str]:
        """Start without the usual columns, and give back those that a refusal names. It is quicker than halving."""
        case, usual, needed = self.best.case, samples().always, set[str]()
        while self._in_time():
            kept = tuple((name, value) for name, value in case.columns if name in needed or usual.get(name) != value)
            lacking = self.attributor.lacking(evolve(case, columns=kept), self.best)
            if not (more := {name.replace("_N", "_1") for name in lacking} - needed):
                self._accepts(evolve(case, columns=kept))
                break
            needed |= more
        return needed

    def _plainer_types(self, case: TrialCase) -> Iterator[TrialCase]:
        return (evolve(case, unit_type=name) for name in self._unit_types[:1])

    def shrink(self) -> Attribution:
        before = None
        while before != self.best.case:
            before = self.best.case
            for variants in (_fewer_parts, self._plainer_types, _shorter_gaps, _rounder_numbers):
                self._exhaust(variants)
        # Columns go last, since one that is gone rules out the variants that need it.
        needed = self._only_what_is_asked_for()
        self._drop("columns", tuple(column for column in self.best.case.columns if column[0] not in needed))
        self._drop("next_day", self.best.case.next_day)
        self._exhaust(_fewer_parts)
        return self.best
