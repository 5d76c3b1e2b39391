"""The least cost of a small problem, by trying every commitment. It shares no code or formulation with the model.

On and off times and warmth come from counting along each pattern. Each dispatch is a program in plain levels, with
the cost of energy as the greatest of the offer's lines.
"""

from itertools import product
from math import inf

import highspy


def least_cost(problem):
    periods = len(problem.demand)
    names = [unit.unit_id for unit in problem.resources]
    patterns = [
        [on for on in product([False, True], repeat=periods) if keeps_its_times(unit, on)] for unit in problem.resources
    ]
    modes = [list(product([False, True], repeat=periods)) for _ in problem.reservoirs]
    reservoirs = [reservoir.name for reservoir in problem.reservoirs]
    return min(
        (
            dispatch_cost(problem, dict(zip(names, on, strict=True)), dict(zip(reservoirs, pumping, strict=True)))
            for on in product(*patterns)
            for pumping in product(*modes)
        ),
        default=inf,
    )


def history(unit, on):
    """For each period: whether the unit is on, whether it was on before, and for how long that had been so."""
    was, been = unit.initial.on, unit.initial.periods or inf
    for now in on:
        yield now, was, been
        was, been = now, been + 1 if now == was else 1


def keeps_its_times(unit, on):
    if not unit.committed:
        return all(on)
    for t, (now, was, been) in enumerate(history(unit, on)):
        if now != was and been < (unit.minimum_on if was else unit.minimum_off):
            return False
        running = 1 if not was else t + 1 if been == inf else been + 1
        if now and (unit.maximum[t] == 0 or running > (unit.maximum_on or inf)):
            return False
    return True


def dispatch_cost(problem, on, pumping):
    """Infinite if the commitment has no dispatch."""
    lp, hours, penalties = _Lp(), problem.period_hours, problem.penalties
    periods = range(len(problem.demand))
    levels = {unit.unit_id: _unit(lp, unit, on[unit.unit_id], pumping, hours) for unit in problem.resources}
    for t in periods:
        total = {level[t]: 1 for level in levels.values()}
        lp.at_most(total, problem.demand[t], hours * penalties.over_generation)
        lp.at_least(total, problem.demand[t], hours * penalties.under_generation)
    for unit in problem.resources:
        for limit in unit.energy_limits:
            lp.at_most({levels[unit.unit_id][t]: hours for t in limit.periods}, limit.mwh, penalties.energy_limit)
    for reservoir in problem.reservoirs:
        gained = {}
        for t in periods:
            for unit in problem.resources:
                if unit.reservoir == reservoir.name:
                    gained[levels[unit.unit_id][t]] = -hours * (unit.efficiency if pumping[reservoir.name][t] else 1)
            least = max(reservoir.minimum, reservoir.targets.get(t, -inf))
            lp.at_least(gained, least - reservoir.initial, penalties.reservoir)
            lp.at_most(gained, reservoir.maximum - reservoir.initial, penalties.reservoir)
    for link in problem.interconnectors:
        flows = [levels[unit.unit_id] for unit in problem.resources if unit.interconnector == link.name]
        for t in periods:
            if link.ramp is not None and (t or link.initial is not None):
                change = {flow[t]: 1 for flow in flows} | {flow[t - 1]: -1 for flow in flows if t}
                before = 0 if t else link.initial
                lp.at_most(change, before + link.ramp, hours * penalties.interconnector_ramp)
                lp.at_least(change, before - link.ramp, hours * penalties.interconnector_ramp)
    return lp.minimum()


def _unit(lp, unit, on, pumping, hours):
    levels = []
    before = None
    if (initial := unit.initial.level) is not None:
        initial = max(initial, 0) if unit.reservoir else initial
        before = lp.variable(initial, initial)
    for t, (now, was, been) in enumerate(history(unit, on)):
        low, high = (unit.minimum[t], unit.maximum[t]) if now else (0, 0)
        pumps = unit.reservoir and pumping[unit.reservoir][t]
        if unit.reservoir:
            low, high = (low, min(high, 0)) if pumps else (max(low, 0), high)
        levels.append(lp.variable(low, high))
        output = lp.variable(0, 0) if pumps else levels[t]
        energy = lp.variable(-inf, inf, hours)
        for up_to, price in unit.steps[t]:
            lp.at_least({energy: 1, levels[t]: -price}, _cost_at(unit.steps[t], up_to) - price * up_to)
        lp.constant += now * hours * unit.no_load_cost
        if now and not was:
            start = [start for start in unit.starts if start.off_for <= been][-1]
            lp.constant += start.cost
            if start.limit:
                lp.at_most({output: 1}, start.limit[t])
        if was and before is not None:
            if not now and unit.stop_limit:
                lp.at_most({before: 1}, unit.stop_limit[max(t - 1, 0)])
            if now and unit.ramp_up is not None:
                lp.at_most({output: 1, before: -1}, unit.ramp_up)
            if now and unit.ramp_down is not None:
                lp.at_most({before: 1, output: -1}, unit.ramp_down)
        before = output
    return levels


def _cost_at(steps, level):
    bottoms = [-inf, *(step.up_to for step in steps)]
    return sum(
        price * (min(max(level, bottom), top) - min(max(0, bottom), top))
        for bottom, (top, price) in zip(bottoms, steps, strict=False)
    )


class _Lp:
    def __init__(self):
        self.highs, self.constant = highspy.Highs(), 0.0
        self.highs.silent()

    def variable(self, low, high, cost=0):
        self.highs.addCol(cost, low, high, 0, [], [])
        return self.highs.getNumCol() - 1

    def at_most(self, terms, limit, penalty=None):
        if penalty is not None:
            terms = terms | {self.variable(0, inf, penalty): -1}
        self.highs.addRow(-inf, limit, len(terms), list(terms), list(terms.values()))

    def at_least(self, terms, limit, penalty=None):
        self.at_most({variable: -value for variable, value in terms.items()}, -limit, penalty)

    def minimum(self):
        self.highs.run()
        solved = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return self.constant + self.highs.getObjectiveValue() if solved else inf
