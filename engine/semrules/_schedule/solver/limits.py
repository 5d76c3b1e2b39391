"""A unit's limits for each period, widened by the least that lets it meet them all (N.41).

A unit that is off can stay off, so only the run that is under way when the horizon opens can be in conflict.
"""

from collections.abc import Iterator
from math import inf

from attrs import frozen

from semrules._schedule.problem import Relaxation, Resource
from semrules._schedule.solver.program import TOLERANCE


@frozen(kw_only=True)
class UnitLimits:
    """A unit's limits in each period. With a reservoir, all but `minimum` are limits on the level above 0."""

    minimum: list[float]
    floor: list[float]
    maximum: list[float]
    available: list[bool]
    ramp_up: list[float]  # into each period
    ramp_down: list[float]
    stop: list[float]  # on the level before a stop, by the first period off
    initial: float | None
    held_on: int  # periods at the head of the horizon for which it must stay on
    may_stay_on: int  # and for which it can, without a new start
    relaxations: list[Relaxation]


def limits_of(unit: Resource, periods: int) -> UnitLimits:
    minimum, maximum, relaxations = _ranges(unit)
    lowest = -inf if unit.reservoir is None else 0.0
    stop = [inf] * periods if unit.stop_limit is None else [unit.stop_limit[0], *unit.stop_limit[:-1]]
    available = [not unit.committed or not low == high == 0 for low, high in zip(minimum, maximum, strict=True)]
    owed, allowed = _first_run(unit, periods)
    allowed = min(allowed, [*available, False].index(False))
    if owed > allowed:
        relaxations.append(Relaxation(unit.unit_id, "minimum_on", allowed, _time_owed(unit) - allowed))
    limits = UnitLimits(
        minimum=minimum,
        floor=[max(level, lowest) for level in minimum],
        maximum=maximum,
        available=available,
        ramp_up=[inf if unit.ramp_up is None else unit.ramp_up] * periods,
        ramp_down=[inf if unit.ramp_down is None else unit.ramp_down] * periods,
        stop=[max(level, lowest) for level in stop],
        initial=None if unit.initial.level is None else max(unit.initial.level, lowest),
        held_on=min(owed, allowed),
        may_stay_on=allowed,
        relaxations=relaxations,
    )
    if unit.initial.on or not unit.committed:
        # Of two ways that need as much, the longer run is taken.
        least = min(reversed(list(_ways(unit.unit_id, limits))), key=lambda way: round(sum(r.amount for r in way), 9))
        series = {"ramp_up": limits.ramp_up, "ramp_down": limits.ramp_down, "stop_limit": limits.stop}
        for relaxation in least:
            series[relaxation.limit][relaxation.period] += relaxation.amount
        relaxations += [relaxation for relaxation in least if relaxation.amount > TOLERANCE]
    return limits


def _ranges(unit: Resource) -> tuple[list[float], list[float], list[Relaxation]]:
    """A maximum below the minimum rises to it (N.41(4)), unless it is 0: such a unit is not there to run."""
    minimum, maximum, relaxations = list(unit.minimum), list(unit.maximum), []
    for period, (low, high) in enumerate(zip(unit.minimum, unit.maximum, strict=True)):
        # No unit may force its reservoir to pump, as another may be unable to stop generating.
        needed = low if unit.reservoir is None else max(low, 0.0)
        if high == 0 < low:
            minimum[period] = 0.0
            if not unit.committed:
                relaxations.append(Relaxation(unit.unit_id, "minimum", period, low))
        elif high < needed:
            maximum[period] = needed
            relaxations.append(Relaxation(unit.unit_id, "maximum", period, needed - high))
    return minimum, maximum, relaxations


def _time_owed(unit: Resource) -> int:
    return 0 if unit.initial.periods is None else max(unit.minimum_on - unit.initial.periods, 0)


def _first_run(unit: Resource, periods: int) -> tuple[int, int]:
    """The fewest and the most periods of the horizon that the on times give the run under way."""
    if not unit.committed:
        return periods, periods
    if not unit.initial.on:
        return 0, 0
    left = periods if unit.maximum_on is None else max(unit.maximum_on - unit.initial.known_periods, 0)
    return min(_time_owed(unit), periods), min(left, periods)


def _ways(unit_id: str, limits: UnitLimits) -> Iterator[list[Relaxation]]:
    """For each length that the first run may have, the fewest MW by which its ramps and stop limit must give."""
    low, high = (-inf, inf) if limits.initial is None else (limits.initial, limits.initial)
    ramps: list[Relaxation] = []
    for period in range(limits.may_stay_on + 1):
        if period == len(limits.floor):
            yield ramps
            return
        if period >= limits.held_on:
            excess = low - limits.stop[period]
            yield [*ramps, Relaxation(unit_id, "stop_limit", period, excess)] if excess > 0 else ramps
        low, high = low - limits.ramp_down[period], high + limits.ramp_up[period]
        floor, maximum = limits.floor[period], limits.maximum[period]
        if low > maximum:
            ramps = [*ramps, Relaxation(unit_id, "ramp_down", period, low - maximum)]
        elif high < floor:
            ramps = [*ramps, Relaxation(unit_id, "ramp_up", period, floor - high)]
        low, high = min(max(low, floor), maximum), min(max(high, floor), maximum)
