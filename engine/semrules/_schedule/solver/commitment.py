"""When one unit is on, starts and stops, and how warm each start is (N.23A(2)(a) to (c))."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf

from attrs import frozen

from semrules._schedule.problem import Resource, StartOption
from semrules._schedule.solver.limits import UnitLimits
from semrules._schedule.solver.program import TOLERANCE, Program, ones


@frozen
class Commitment:
    """A unit's on, start and stop columns. A stop is in the first period off. One not committed has only `on`."""

    on: list[int]
    start: Sequence[int] = ()
    stop: Sequence[int] = ()
    warmths: Sequence[Sequence[tuple[int, float]]] = ()  # the column and the limit of each kind of start


@frozen
class _Warmth:
    """One kind of start: the periods off after which it applies, its cost, and its limit in each period."""

    off_for: range
    cost: float
    limit: list[float]


def add_commitment(program: Program, unit: Resource, limits: UnitLimits) -> Commitment:
    periods = range(len(limits.floor))
    if not unit.committed:
        return Commitment([program.column(lower=1, upper=1) for _ in periods])
    initial = unit.initial
    held_off = 0 if initial.on or initial.periods is None else unit.minimum_off - initial.periods
    on = [program.binary(lower=t < limits.held_on, upper=limits.available[t] and t >= held_off) for t in periods]
    # Whole values of `on` make these whole, and HiGHS is quicker if it is not told so.
    start = [program.column(upper=1) for _ in periods]
    before = [-inf if limits.initial is None else limits.initial, *limits.floor]
    stop = [program.column(upper=before[t] <= limits.stop[t] + TOLERANCE) for t in periods]
    for t in periods:
        was_on = float(initial.on) if t == 0 else 0.0
        program.row([(on[t], 1), *ones(_window(on, t - 1, 1), -1), (start[t], -1), (stop[t], 1)], was_on, was_on)
        # Rajan and Takriti's rows, which are the convex hull of the minimum on and off times.
        program.row([*ones(_window(start, t, max(unit.minimum_on, 1))), (on[t], -1)], upper=0)
        program.row([*ones(_window(stop, t, max(unit.minimum_off, 1))), (on[t], 1)], upper=1)
        if unit.maximum_on is not None and t >= limits.may_stay_on:
            program.row([*ones(_window(start, t, unit.maximum_on)), (on[t], -1)], lower=0)
    return Commitment(on, start, stop, _add_warmths(program, unit, limits, start, stop))


def _window(columns: Sequence[int], last: int, length: int) -> Sequence[int]:
    return columns[max(last - length + 1, 0) : max(last + 1, 0)]


def _warmths(unit: Resource, periods: int) -> list[_Warmth]:
    """Those that the minimum off time leaves possible."""
    starts = unit.starts or [StartOption("", 0, 0.0, None)]
    ends = [start.off_for for start in starts[1:]]
    ends.append(max(starts[-1].off_for, unit.minimum_off) + periods + (unit.initial.periods or 0))
    warmths = [
        _Warmth(range(max(start.off_for, unit.minimum_off), end), start.cost, list(start.limit or [inf] * periods))
        for start, end in zip(starts, ends, strict=True)
    ]
    return [warmth for warmth in warmths if warmth.off_for]


def _add_warmths(
    program: Program, unit: Resource, limits: UnitLimits, start: list[int], stop: list[int]
) -> list[list[tuple[int, float]]]:
    warmths = _warmths(unit, len(start))
    first_stop = None if unit.initial.on or unit.initial.periods is None else -unit.initial.periods
    apart = max(unit.minimum_on, 1) + max(unit.minimum_off, 1)  # the least time between two stops
    added = []
    for t in range(len(start)):
        # A warmth is possible only if a stop can lie that far back, or the unit has been off since long ago.
        possible = [
            warmth
            for warmth in warmths
            if warmth.off_for.start <= t - (first_stop or 0) or (warmth is warmths[-1] and first_stop is None)
        ] or warmths[:1]
        columns = start[t : t + 1] if len(possible) == 1 else [program.column(upper=1) for _ in possible]
        for column, warmth in zip(columns, possible, strict=True):
            program.costs[column] = warmth.cost
            if warmth.limit[t] < limits.floor[t] - TOLERANCE:
                program.upper[column] = 0
        added.append([(column, warmth.limit[t]) for column, warmth in zip(columns, possible, strict=True)])
        if len(possible) == 1:
            continue
        program.row([*ones(columns), (start[t], -1)], 0, 0)
        for column, warmth in zip(columns, possible, strict=True):
            if warmth is not warmths[-1] and (first_stop is None or t - first_stop not in warmth.off_for):
                stops = _window(stop, t - warmth.off_for.start, len(warmth.off_for))
                program.row([(column, 1), *ones(stops, -1)], upper=0)
        # Those rows let a start pass for a colder one, which matters only where a colder one is better in some way.
        if any(cold.cost < hot.cost or cold.limit[t] > hot.limit[t] for hot, cold in pairwise(possible)):
            for index, warmth in enumerate(possible[1:], 1):
                recent = _window(stop, t - 1, warmth.off_for.start - 1)
                for head in range(0, len(recent), apart):
                    program.row(ones([*columns[index:], *recent[head : head + apart]]), upper=1)
    return added
