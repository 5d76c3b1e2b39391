"""A unit's lowest and highest level in each period, and its single ramp rates."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import Final

from attrs import frozen

from semrules._rules.functions import MissingError
from semrules._rules.ruleset import AnyRow
from semrules._rules.vocabulary.scheduling import (
    SCHEDULE_CONFLICTS,
    SCHEDULE_LIMITS,
    SCHEDULE_RAMPS,
    Climb,
    ClimbFacts,
    ClimbNumbers,
    LimitFacts,
    RampFacts,
    RangeFacts,
    StartStopFacts,
    StartStopLimit,
)
from semrules._schedule.derivation.evaluator import NOT_NEGATIVE, POSITIVE, Allowed, Evaluator
from semrules._schedule.derivation.units import ScheduledUnit

_NOT_POSITIVE: Final = Allowed(lambda value: value <= 0, "0 or less, since pumping is negative")


@frozen
class Ranges:
    """A unit's limits in MW: its range in each period, and its change from one to the next."""

    minimum: Sequence[float]
    maximum: Sequence[float]
    ramp_up: float | None
    ramp_down: float | None

    def series(self, evaluator: Evaluator, row: AnyRow, formula: StartStopLimit) -> list[float]:
        """A limit that is worked out from these, for each period."""
        limits = []
        for period, (low, high) in enumerate(zip(self.minimum, self.maximum, strict=True)):
            facts = StartStopFacts(RangeFacts(evaluator.unit_facts.unit, low, high), self.ramp_up, self.ramp_down)
            limits.append(evaluator.number(row, formula, facts, None, period))
        return limits


def ranges_of(unit: ScheduledUnit, *, pumps: bool) -> Ranges:
    allowed = _NOT_POSITIVE if pumps else NOT_NEGATIVE if unit.committed else None
    minimum, maximum = zip(*(_range(unit, period, allowed) for period in unit.evaluator.horizon.periods), strict=True)
    up, down = (_ramp(unit.evaluator, direction, min(minimum), max(maximum)) for direction in ("up", "down"))
    return Ranges(minimum, maximum, up, down)


def _range(unit: ScheduledUnit, period: int, allowed: Allowed | None) -> tuple[float, float]:
    evaluator = unit.evaluator
    facts = LimitFacts(unit.data.facts, evaluator.horizon.run_type, unit.values[period])
    if not (row := evaluator.row(SCHEDULE_LIMITS, facts, period, needed=True)):
        return 0.0, 0.0
    low = evaluator.number(row, row.action.minimum_level, facts, allowed, period)
    high = evaluator.number(row, row.action.maximum_level, facts, NOT_NEGATIVE, period)
    levels = RangeFacts(unit.data.facts, low, high)
    if not (conflict := evaluator.row(SCHEDULE_CONFLICTS, levels, period)):
        return low, high
    changed = {name: evaluator.number(conflict, new, levels, None, period) for name, new in conflict.action.set.items()}
    return changed.get("minimum_level", low), changed.get("maximum_level", high)


def _ramp(evaluator: Evaluator, direction: str, lowest: float, highest: float) -> float | None:
    facts = RampFacts(evaluator.unit_facts.unit, direction, lowest, highest, evaluator.horizon.period)
    if not (row := evaluator.row(SCHEDULE_RAMPS, facts)):
        return None
    try:
        timed = _timed(row.action.climb, row.ref, facts) if row.action.climb else ClimbFacts(facts)
    except MissingError as error:
        evaluator.lacks(error)
        return None
    return evaluator.optional(row, row.action.ramp, timed, POSITIVE)


def _timed(climb: Climb, rule: str, ramp: RampFacts) -> ClimbFacts:
    """The facts with the minutes spent moving and dwelling. Raises MissingError."""
    facts = ClimbFacts(ramp)
    low, high = climb.from_.compute(facts), climb.to.compute(facts)
    rates, points = climb.rates.compute(facts), climb.break_points.compute(facts)
    triggers, dwells = climb.dwell_at.compute(facts), climb.dwell_for.compute(facts)

    def lack(formula: ClimbNumbers, number: int, problem: str = "is not given") -> MissingError:
        return MissingError(formula.text.replace("_N", f"_{number}"), rule, problem)

    # Nothing counts beyond the first break point that is missing, and the last rate continues.
    edges = [-inf]
    for point in points:
        if point is None or len(edges) >= len(rates):
            break
        edges.append(point)
    moving = dwelling = 0.0
    for number, ((start, end), rate) in enumerate(zip(pairwise([*edges, inf]), rates or (None,), strict=False), 1):
        if end < start:
            raise lack(climb.break_points, number, "must not be below the one before it")
        if (span := min(end, high) - max(start, low)) > 0:
            if rate is None or rate <= 0:
                raise lack(climb.rates, number) if rate is None else lack(climb.rates, number, "must be above 0")
            moving += span / rate
    for number, trigger in enumerate(triggers, 1):
        if trigger is not None and low <= trigger <= high:
            if (dwell := dwells[number - 1] if number <= len(dwells) else None) is None or dwell < 0:
                raise (
                    lack(climb.dwell_for, number)
                    if dwell is None
                    else lack(climb.dwell_for, number, "must be 0 or more")
                )
            dwelling += dwell
    return ClimbFacts(ramp, moving, dwelling)
