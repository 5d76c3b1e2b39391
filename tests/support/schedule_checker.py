"""Checks a market schedule and its prices against Appendix N.

It was written from the Code and the records of `_schedule/problem.py`, without sight of the solver or the pricing, and
shares no code with them. Each check yields `(paragraph, what is wrong)`.
"""

from collections import defaultdict
from itertools import groupby, pairwise
from math import inf

import highspy
from attrs import frozen

TINY = 1e-4  # MW or MWh
CENT = 0.01
NUDGE = 0.01  # MW. It stands in for the Code's infinitesimal: convexity only widens the bounds that a finite one gives


@frozen(kw_only=True)
class Prices:
    """A day's prices, and the values behind them. `brought_forward` is by unit."""

    shadow: list
    uplift: list
    smp: list
    relevant: frozenset
    brought_forward: dict
    cap: float
    floor: float
    alpha: float
    beta: float
    delta: float


def check(problem, dispatch, prices=None):
    """All that is wrong. Prices are looked at only if the schedule is sound."""
    found = [fault for unit in problem.resources for fault in _unit_faults(problem, dispatch, unit)]
    found += [*_shared_faults(problem, dispatch), *_cost_faults(problem, dispatch)]
    if not found:
        found += _dispatch_faults(problem, dispatch, prices)
    if prices and not found:
        found += _price_faults(problem, dispatch, prices)
    return found


# Each unit alone


def _spells(unit, on):
    """(is on, first period, period after the last, length). The length takes in earlier days, and may be None."""
    first = 0
    spells = []
    for state, group in groupby(on):
        count = len(list(group))
        spells.append((bool(state), first, first + count, count))
        first += count
    before = unit.initial
    if spells[0][0] != before.on:
        return [(before.on, 0, 0, before.periods), *spells]
    state, _, end, count = spells[0]
    return [(state, 0, end, None if before.periods is None else before.periods + count), *spells[1:]]


def _warmth(unit, off_for):
    return [start for start in unit.starts if off_for is None or start.off_for <= off_for][-1] if unit.starts else None


def _starts(unit, on):
    """By period."""
    found = {now[1]: _warmth(unit, before[3]) for before, now in pairwise(_spells(unit, on)) if now[0]}
    return {period: start for period, start in found.items() if start}


def _given(dispatch, unit):
    """How far each limit gave way, by (limit, period)."""
    given = defaultdict(float)
    for one in dispatch.relaxations:
        if one.unit_id == unit.unit_id:
            given[one.limit, one.period] += one.amount
    return given


def _bounds(dispatch, unit):
    """(period, lowest, highest, paragraph) for each limit on a level that the commitment sets."""
    on, given = dispatch.on[unit.unit_id], _given(dispatch, unit)
    for t, running in enumerate(on):
        if not running:
            yield t, 0, 0, "N.23B(2)(a)"
            continue
        yield t, unit.minimum[t] - given["minimum", t], unit.maximum[t] + given["maximum", t], "N.23A(2)(e)"
        if unit.reservoir:
            yield t, *((-inf, 0) if dispatch.pumping[unit.reservoir][t] else (0, inf)), "N.23A(2)(d)"
        if unit.stop_limit and t + 1 < len(on) and not on[t + 1]:
            yield t, -inf, unit.stop_limit[t] + given["stop_limit", t + 1], "N.23A(2)(g)"
    for t, start in _starts(unit, on).items():
        if start.limit:
            yield t, -inf, start.limit[t], "N.23A(2)(f)"


def _ramps(dispatch, unit):
    """(period, greatest fall, greatest rise) into each period that follows one on."""
    on, given = dispatch.on[unit.unit_id], _given(dispatch, unit)
    up, down = (inf if rate is None else rate for rate in (unit.ramp_up, unit.ramp_down))
    for t, before in enumerate([unit.initial.on and unit.initial.level is not None, *on[:-1]]):
        if before and on[t]:
            yield t, down + given["ramp_down", t], up + given["ramp_up", t]


def _ramped(unit, level):
    return max(level, 0) if unit.reservoir else level


def _unit_faults(problem, dispatch, unit):
    name, given = unit.unit_id, _given(dispatch, unit)
    on, levels = dispatch.on[name], dispatch.levels[name]
    assert len(on) == len(levels) == len(problem.demand)
    for t, low, high, paragraph in _bounds(dispatch, unit):
        if not low - TINY <= levels[t] <= high + TINY:
            yield paragraph, f"{name} is at {levels[t]} in period {t}, outside {low} to {high}"
    for t, down, up in _ramps(dispatch, unit):
        change = _ramped(unit, levels[t]) - _ramped(unit, levels[t - 1] if t else unit.initial.level)
        if not -down - TINY <= change <= up + TINY:
            yield "N.23A(3)(b)", f"{name} moves by {change} into period {t}"
    stops_at_once = unit.initial.on and not on[0] and unit.stop_limit and unit.initial.level is not None
    if stops_at_once and unit.initial.level > unit.stop_limit[0] + given["stop_limit", 0] + TINY:
        yield "N.23A(2)(g)", f"{name} stops from the day before's {unit.initial.level}"
    if not unit.committed and not all(on):
        yield "N.23A(2)", f"{name} has no commitment, yet is off"
    for state, first, end, length in _spells(unit, on) if unit.committed else ():
        if length is None:
            continue
        if state and end > first and unit.maximum_on is not None and length > unit.maximum_on:
            yield "N.23A(2)(a)", f"{name} is on for {length} periods"
        if state and end < len(on) and length + given["minimum_on", end] < unit.minimum_on - TINY:
            yield "N.23A(2)(b)", f"{name} is on for only {length} periods"
        if not state and end < len(on) and length < unit.minimum_off:
            yield "N.23A(2)(c)", f"{name} is off for only {length} periods"
    if any(one.unit_id == name for one in dispatch.relaxations) and _can_run(unit, len(on)):
        yield "N.41", f"a limit of {name} gave way, though it could have kept them all"


def _can_run(unit, periods):
    """Whether any schedule keeps all the unit's own limits. A state is (on, for how long, lowest, highest level)."""
    before = unit.initial
    states = {(before.on, before.periods, *((None, None) if before.level is None else (before.level, before.level)))}
    for t in range(periods):
        states = {new for state in states for new in _next_states(unit, t, *state) if new[2] <= new[3] + 1e-9}
    return bool(states)


def _next_states(unit, t, on, length, low, high):
    longer, least, most = None if length is None else length + 1, unit.minimum[t], unit.maximum[t]
    if unit.committed and most <= 0 <= least:  # a unit with no availability is not operating
        least = inf
    if not on:
        yield False, longer, 0, 0
        if length is None or length >= unit.minimum_off:
            start = _warmth(unit, length)
            yield True, 1, least, min(most, start.limit[t] if start and start.limit else inf)
        return
    gentle = low is None or not unit.stop_limit or low <= unit.stop_limit[max(t - 1, 0)] + 1e-9
    if unit.committed and gentle and (length is None or length >= unit.minimum_on):
        yield False, 1, 0, 0
    if longer is None or unit.maximum_on is None or longer <= unit.maximum_on:
        if low is not None and unit.ramp_up is not None:
            most = min(most, _ramped(unit, high) + unit.ramp_up)
        if low is not None and unit.ramp_down is not None and not (unit.reservoir and low <= unit.ramp_down):
            least = max(least, low - unit.ramp_down)
        yield True, longer, least, most


# What units share, which may be broken at a price


def _members(problem, field, name):
    return [unit for unit in problem.resources if getattr(unit, field) == name]


def _stored(problem, dispatch, reservoir):
    level = reservoir.initial
    for t in range(len(problem.demand)):
        for unit in _members(problem, "reservoir", reservoir.name):
            mw = dispatch.levels[unit.unit_id][t]
            level -= mw * problem.period_hours * (unit.efficiency if mw < 0 else 1)
        yield level


def _least(reservoir, t):
    return max(reservoir.minimum, reservoir.targets.get(t, -inf))


def _breaches(problem, dispatch):
    """(kind, name, periods, MWh over the limit, paragraph)"""
    hours, levels = problem.period_hours, dispatch.levels
    for t, demand in enumerate(problem.demand):
        short = (demand - sum(series[t] for series in levels.values())) * hours
        yield "under_generation", None, [t], short, "N.23A(3)(a)"
        yield "over_generation", None, [t], -short, "N.23A(3)(a)"
    for link in problem.interconnectors:
        members = _members(problem, "interconnector", link.name)
        flows = [sum(levels[unit.unit_id][t] for unit in members) for t in range(len(problem.demand))]
        for t, (before, now) in enumerate(pairwise([link.initial, *flows])):
            if link.ramp is not None and before is not None:
                yield "interconnector_ramp", link.name, [t], (abs(now - before) - link.ramp) * hours, "N.23A(3)(c)"
    for unit in problem.resources:
        for limit in unit.energy_limits:
            used = sum(levels[unit.unit_id][t] for t in limit.periods) * hours
            yield "energy_limit", unit.unit_id, limit.periods, used - limit.mwh, "N.23A(3)(d)"
    for reservoir in problem.reservoirs:
        for t, level in enumerate(_stored(problem, dispatch, reservoir)):
            outside = max(_least(reservoir, t) - level, 0) + max(level - reservoir.maximum, 0)
            yield "reservoir", reservoir.name, [t], outside, "N.23A(3)(f)" if t in reservoir.targets else "N.23A(3)(e)"


def _shared_faults(problem, dispatch):
    unmatched = list(dispatch.slack)
    for kind, name, periods, over, paragraph in _breaches(problem, dispatch):
        reported = [one for one in unmatched if (one.kind, one.name) == (kind, name) and one.period in periods]
        unmatched = [one for one in unmatched if one not in reported]
        if abs(max(over, 0) - (said := sum(one.mwh for one in reported))) > 10 * TINY:
            yield paragraph, f"{kind} of {name} in period {periods[-1]} is {max(over, 0)} MWh; {said} is reported"
    for one in unmatched:
        yield "N.23A(4)", f"{one} belongs to no constraint"
    for reservoir in problem.reservoirs:
        both = zip(_stored(problem, dispatch, reservoir), dispatch.reservoir_levels[reservoir.name], strict=True)
        for t, (level, said) in enumerate(both):
            if abs(level - said) > 10 * TINY:
                yield "N.23A(3)(g)", f"{reservoir.name} holds {level} after period {t}; {said} is reported"


# Costs


def _hourly(steps, level):
    """The area under the steps from 0 to the level. The first and last reach as far as need be."""
    edges = [-inf, *(step.up_to for step in steps[:-1]), inf]
    return sum(
        step.price * (min(max(level, low), high) - min(max(0, low), high))
        for step, (low, high) in zip(steps, pairwise(edges), strict=False)
    )


def _variable_cost(problem, dispatch):
    """N.23B(1)"""
    hourly = sum(
        _hourly(unit.steps[t], level)
        for unit in problem.resources
        for t, level in enumerate(dispatch.levels[unit.unit_id])
    )
    breaches = _breaches(problem, dispatch)
    penalties = sum(getattr(problem.penalties, kind) * over for kind, _, _, over, _ in breaches if over > TINY / 10)
    return hourly * problem.period_hours + penalties


def _close(one, other):
    return abs(one - other) <= 5 * CENT + 1e-7 * abs(other)


def _cost_faults(problem, dispatch):
    cost = _variable_cost(problem, dispatch)
    for unit in problem.resources:
        on = dispatch.on[unit.unit_id]
        cost += sum(on) * unit.no_load_cost * problem.period_hours + sum(s.cost for s in _starts(unit, on).values())
    if not _close(dispatch.cost, cost):
        yield "N.23A(1)", f"the schedule costs {cost}; {dispatch.cost} is reported"
    if dispatch.bound > cost and not _close(dispatch.bound, cost):
        yield "N.23A(1)", f"the bound of {dispatch.bound} is above the cost of {cost}"


class _Program:
    """A linear program. Terms are {variable: coefficient}."""

    def __init__(self):
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)

    def variable(self, low=0, high=inf, cost=0):
        self.highs.addCol(cost, low, high, 0, [], [])
        return self.highs.getNumCol() - 1

    def require(self, terms, low=-inf, high=inf):
        self.highs.addRow(low, high, len(terms), list(terms), list(terms.values()))
        return self.highs.getNumRow() - 1

    def prefer(self, terms, price, low=-inf, high=inf):
        return self.require({**terms, self.variable(cost=price): 1, self.variable(cost=price): -1}, low, high)

    def least(self):
        self.highs.run()
        solved = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return self.highs.getObjectiveValue() if solved else inf


def _add_unit(program, problem, dispatch, unit):
    """Its level in each period. The cost of one lies on or above the line through each step."""
    levels = [program.variable(-inf) for _ in problem.demand]
    for level, steps in zip(levels, unit.steps, strict=True):
        cost = program.variable(-inf if steps else 0, cost=problem.period_hours)
        for up_to, price in steps:
            program.require({cost: 1, level: -price}, _hourly(steps, up_to) - price * up_to)
    for t, low, high, _ in _bounds(dispatch, unit):
        program.require({levels[t]: 1}, low, high)
    for t, down, up in _ramps(dispatch, unit):
        pumps = dispatch.pumping[unit.reservoir] if unit.reservoir else [False] * len(levels)
        terms = {levels[at]: sign for at, sign in ((t, 1), (t - 1, -1)) if at >= 0 and not pumps[at]}
        before = 0 if t else _ramped(unit, unit.initial.level)
        program.require(terms, before - down, before + up)
    for limit in unit.energy_limits:
        used = {levels[t]: problem.period_hours for t in limit.periods}
        program.prefer(used, problem.penalties.energy_limit, high=limit.mwh)
    return levels


def _economic_dispatch(problem, dispatch):
    """N.23B with the commitment given, and its row for each period's demand."""
    program, hours, penalties = _Program(), problem.period_hours, problem.penalties
    levels = {unit.unit_id: _add_unit(program, problem, dispatch, unit) for unit in problem.resources}
    periods = range(len(problem.demand))
    for link in (link for link in problem.interconnectors if link.ramp is not None):
        members = [levels[unit.unit_id] for unit in _members(problem, "interconnector", link.name)]
        for t in periods[link.initial is None :]:
            terms = {own[at]: sign for own in members for at, sign in ((t, 1), (t - 1, -1)) if at >= 0}
            before = 0 if t else link.initial
            program.prefer(terms, penalties.interconnector_ramp * hours, before - link.ramp, before + link.ramp)
    for reservoir in problem.reservoirs:
        added = {}
        for t in periods:
            for unit in _members(problem, "reservoir", reservoir.name):
                share = unit.efficiency if dispatch.pumping[reservoir.name][t] else 1
                added[levels[unit.unit_id][t]] = -hours * share
            program.prefer(added, penalties.reservoir, low=_least(reservoir, t) - reservoir.initial)
            program.prefer(added, penalties.reservoir, high=reservoir.maximum - reservoir.initial)
    rows = []
    for t, demand in enumerate(problem.demand):
        short, spare = (
            program.variable(cost=hours * p) for p in (penalties.under_generation, penalties.over_generation)
        )
        rows.append(program.require({**{own[t]: 1 for own in levels.values()}, short: 1, spare: -1}, demand, demand))
    return program, rows


def _dispatch_faults(problem, dispatch, prices):
    program, rows = _economic_dispatch(problem, dispatch)
    least, cost = program.least(), _variable_cost(problem, dispatch)
    if not _close(cost, least):
        yield "N.23B(1)", f"the dispatch costs {cost}, and the least with this commitment is {least}"
        return
    for t, (row, demand) in enumerate(zip(rows, problem.demand, strict=True)):
        rates = []
        for change in (-NUDGE, NUDGE):
            program.highs.changeRowBounds(row, demand + change, demand + change)
            rates.append((program.least() - least) / (change * problem.period_hours))
        program.highs.changeRowBounds(row, demand, demand)
        claims = [(dispatch.marginal_costs[t], *rates)]
        if prices and t < problem.day_periods:  # where both rates are beyond the cap or floor, that holds
            claims.append((prices.shadow[t], *(min(max(rate, prices.floor), prices.cap) for rate in rates)))
        for price, low, high in claims:
            if not low - TINY - 1e-6 * abs(low) <= price <= high + TINY + 1e-6 * abs(high):
                yield "N.23B(6)", f"the shadow price of period {t} is {price}, outside {low} to {high}"


# Prices


def costs_of_running(problem, dispatch, relevant, brought_forward):
    """(unit, periods within the day, Cost of Running, carried forward) for each operation period. N.29 to N.35"""
    day = problem.day_periods
    for unit in (unit for unit in problem.resources if unit.unit_id in relevant):
        on, levels = dispatch.on[unit.unit_id], dispatch.levels[unit.unit_id]
        starts = _starts(unit, on)
        for state, first, end, _ in _spells(unit, on):
            if not state or first >= min(end, day):
                continue
            start_cost = starts[first].cost if first in starts else 0
            carried = start_cost * max(end - day, 0) / (end - first)
            brought = brought_forward.get(unit.unit_id, 0) if first == 0 and unit.initial.on else 0
            periods = range(first, min(end, day))
            running = sum(_hourly(unit.steps[t], levels[t]) + unit.no_load_cost for t in periods) * problem.period_hours
            yield unit.unit_id, periods, running + start_cost - carried + brought, carried


def _price_faults(problem, dispatch, prices):
    day, hours = range(problem.day_periods), problem.period_hours
    assert len(prices.shadow) == len(prices.uplift) == len(prices.smp) == len(day)
    for t in day:
        if prices.uplift[t] < 0:
            yield "N.38(2)", f"uplift is {prices.uplift[t]} in period {t}"
        if abs(prices.smp[t] - max(prices.floor, min(prices.cap, prices.shadow[t] + prices.uplift[t]))) > TINY:
            yield "N.23", f"the price of period {t} is {prices.smp[t]}"
    needs = []  # for each operation period, its MWh by period, and what shadow prices leave unpaid
    for name, periods, cost, _ in costs_of_running(problem, dispatch, prices.relevant, prices.brought_forward):
        energy = {t: dispatch.levels[name][t] * hours for t in periods if dispatch.levels[name][t] > TINY / 100}
        if energy:  # no price can pay a unit that makes nothing
            needs.append((energy, cost - sum(prices.shadow[t] * mwh for t, mwh in energy.items())))
            paid = sum((prices.shadow[t] + prices.uplift[t]) * mwh for t, mwh in energy.items())
            if paid < cost and not _close(paid, cost):
                yield "N.38(1)", f"{name} is paid {paid} from period {periods[0]}, for a cost of {cost}"
    sold = [sum(dispatch.levels[name][t] for name in prices.relevant) * hours for t in day]
    at_shadow = _dot(sold, prices.shadow)
    least = at_shadow + _least_uplift(sold, needs).least()  # N.37
    # The Code's (1 + delta) times a negative Minimum Revenue could never be met, so delta is a share of its size.
    limit, paid = least + prices.delta * abs(least), at_shadow + _dot(sold, prices.uplift)
    if paid > limit and not _close(paid, limit):
        yield "N.38(3)", f"relevant units are paid {paid}, over the limit of {limit}"
    # A convex function is least where no other allowed point lies downhill along its gradient.
    gradient = [prices.alpha * sold[t] + 2 * prices.beta * prices.uplift[t] for t in day]
    program = _least_uplift(gradient, needs)
    program.require(dict(enumerate(sold)), high=limit - at_shadow + TINY)
    here, best = _dot(gradient, prices.uplift), program.least()
    if here - best > CENT + 1e-4 * abs(here):
        yield "N.38", f"another uplift does better: {best} against {here} along the gradient"


def _least_uplift(weights, needs):
    program = _Program()
    for weight in weights:
        program.variable(cost=weight)
    for energy, unpaid in needs:
        program.require(energy, unpaid)
    return program


def _dot(one, other):
    return sum(a * b for a, b in zip(one, other, strict=True))
