"""One unit's level and what it costs, under its ramps and its start and stop limits (N.23A(2)(e) to (g), (3)(b))."""

from collections.abc import Iterator, Sequence
from math import inf

from attrs import frozen

from semrules._schedule.problem import Resource, Step
from semrules._schedule.solver.commitment import Commitment, add_commitment
from semrules._schedule.solver.limits import UnitLimits, limits_of
from semrules._schedule.solver.program import Program, Terms, ones, scaled

Caps = list[list[tuple[int, float]]]  # by distance in time: each start or stop, and the highest level that it allows


@frozen
class UnitModel:
    """One unit's columns in the program, by period."""

    unit: Resource
    limits: UnitLimits
    on: list[int]
    output: list[Terms]  # the level, or with a reservoir the part above 0
    pumped: list[Terms]  # the part below 0, as a positive number

    def level(self, period: int) -> Terms:
        return self.output[period] + scaled(self.pumped[period], -1)


def bands(steps: Sequence[Step], low: float, high: float) -> Iterator[tuple[float, float, float]]:
    """The bottom, top and price of each step's share of a range. The last price has no end."""
    for index, (up_to, price) in enumerate(steps or [Step(inf, 0.0)], 1):
        top = high if index >= len(steps) else min(up_to, high)
        if top > low:
            yield low, top, price
            low = top


def add_unit(program: Program, unit: Resource, periods: int, hours: float) -> UnitModel:
    limits = limits_of(unit, periods)
    commitment = add_commitment(program, unit, limits)
    above, output, pumped = [], [], []
    for t, on in enumerate(commitment.on):
        steps, floor = unit.steps[t], limits.floor[t]
        to_floor = sum((top - bottom) * price for bottom, top, price in bands(steps, min(floor, 0), max(floor, 0)))
        program.costs[on] = hours * (unit.no_load_cost + (to_floor if floor > 0 else -to_floor))
        caps = _caps(unit, limits, commitment, t) if unit.committed else []
        columns = []
        for bottom, top, price in bands(steps, floor, limits.maximum[t]):
            columns.append(program.column(hours * price, upper=top - bottom))
            _bound_band(program, columns[-1], on, bottom, top, caps)
        above.append(ones(columns))
        output.append([(on, floor), *above[-1]])
        columns = []
        for bottom, top, price in bands(steps, limits.minimum[t], floor):
            columns.append(program.column(-hours * price, upper=top - bottom))
            program.row([(columns[-1], 1), (on, bottom - top)], upper=0)
        pumped.append(ones(columns))
    for t in range(periods):
        _add_ramps(program, limits, commitment, above, t)
    return UnitModel(unit, limits, commitment.on, output, pumped)


def _caps(unit: Resource, limits: UnitLimits, commitment: Commitment, t: int) -> list[list[tuple[int, float]]]:
    """Sets of starts and stops that hold the level in period t down. At most one of a set can happen."""
    run, periods = max(unit.minimum_on, 1), len(limits.floor)
    starts: Caps = []
    climbed = 0.0
    for at in range(t, max(t - run, -1), -1):
        caps = [(column, limit + climbed) for column, limit in commitment.warmths[at]]
        if min(cap for _, cap in caps) >= limits.maximum[t]:
            break
        starts.append(caps)
        climbed += limits.ramp_up[at]
    stops: Caps = []
    fallen = 0.0
    for at in range(t + 1, min(t + 1 + run, periods)):
        if limits.stop[at] + fallen >= limits.maximum[t]:
            break
        stops.append([(commitment.stop[at], limits.stop[at] + fallen)])
        fallen += limits.ramp_down[at]
    # A start and a stop exclude each other only if the run between them would be too short.
    sets = [starts + stops[: run - len(starts)]]
    if len(starts) + len(stops) > run:
        sets.append(starts[: run - len(stops)] + stops)
    return [[cap for caps in chosen for cap in caps] for chosen in sets]


def _bound_band(program: Program, column: int, on: int, bottom: float, top: float, sets: Caps) -> None:
    """Cheaper bands fill first, so a cap on the level can be put on each band, which is tighter than on their sum."""
    for caps in sets:
        cuts = [(event, top - max(cap, bottom)) for event, cap in caps if cap < top]
        program.row([(column, 1), (on, bottom - top), *cuts], upper=0)


def _add_ramps(program: Program, limits: UnitLimits, commitment: Commitment, above: list[Terms], t: int) -> None:
    """Written on the level above the floor, which is 0 for a unit that is off."""
    if t:
        earlier, floor, maximum = above[t - 1], limits.floor[t - 1], limits.maximum[t - 1]
    elif limits.initial is not None:
        earlier, floor, maximum = [], limits.initial, limits.initial
    else:
        return
    rise = above[t] + scaled(earlier, -1)
    stays_on: Terms = [(commitment.on[t], 1.0)]
    starting: Terms = []
    stopping: Terms = []
    if commitment.start:
        stays_on.append((commitment.start[t], -1.0))
        starting = [(column, _room(cap, limits.floor[t], limits.maximum[t])) for column, cap in commitment.warmths[t]]
        stopping = [(commitment.stop[t], _room(limits.stop[t], floor, maximum))]
    shift = limits.floor[t] - floor
    if limits.ramp_up[t] < limits.maximum[t] - floor:
        program.row(rise + scaled(stays_on, shift - limits.ramp_up[t]) + scaled(starting, -1), upper=0)
    if limits.ramp_down[t] < maximum - limits.floor[t]:
        program.row(rise + scaled(stays_on, shift + limits.ramp_down[t]) + stopping, lower=0)


def _room(cap: float, floor: float, maximum: float) -> float:
    return max(min(cap, maximum) - floor, 0.0)
