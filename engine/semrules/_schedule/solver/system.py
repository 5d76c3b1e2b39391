"""What ties units or periods together, each with its priced slack (N.23A(2)(d), (3) and (4))."""

from math import inf

from attrs import Factory, define

from semrules._schedule.problem import Interconnector, Problem, Reservoir
from semrules._schedule.solver.levels import UnitModel, add_unit
from semrules._schedule.solver.program import Program, Terms, scaled


@define
class Model:
    """A problem's program, and where its parts are among the columns and rows."""

    problem: Problem
    program: Program = Factory(Program)
    units: list[UnitModel] = Factory(list)
    balances: list[int] = Factory(list)  # rows
    pumping: dict[str, list[int]] = Factory(dict)
    stored: dict[str, list[int]] = Factory(dict)
    slack: dict[int, tuple[str, str | None, int]] = Factory(dict)  # a column of MWh: its kind, name and period

    def add_slack(self, kind: str, name: str | None, period: int) -> int:
        column = self.program.column(getattr(self.problem.penalties, kind))
        self.slack[column] = (kind, name, period)
        return column


def build(problem: Problem) -> Model:
    model, hours = Model(problem), problem.period_hours
    model.units = [add_unit(model.program, unit, len(problem.demand), hours) for unit in problem.resources]
    for t, demand in enumerate(problem.demand):
        under, over = model.add_slack("under_generation", None, t), model.add_slack("over_generation", None, t)
        terms = [*_total(model.units, t), (under, 1 / hours), (over, -1 / hours)]
        model.balances.append(model.program.row(terms, demand, demand))
    for each in model.units:
        for limit in each.unit.energy_limits:
            if limit.periods:
                energy = [term for t in limit.periods for term in scaled(each.level(t), hours)]
                excess = model.add_slack("energy_limit", each.unit.unit_id, limit.periods[-1])
                model.program.row([*energy, (excess, -1)], upper=limit.mwh)
    for reservoir in problem.reservoirs:
        _add_reservoir(model, reservoir)
    for interconnector in problem.interconnectors:
        _add_interconnector(model, interconnector)
    return model


def _total(units: list[UnitModel], period: int) -> Terms:
    return [term for each in units for term in each.level(period)]


def _add_reservoir(model: Model, reservoir: Reservoir) -> None:
    program, hours, name = model.program, model.problem.period_hours, reservoir.name
    units = [each for each in model.units if each.unit.reservoir == name]
    periods = range(len(model.problem.demand))
    pumping = model.pumping[name] = [program.binary(upper=any(each.pumped[t] for each in units)) for t in periods]
    stored = model.stored[name] = [program.column(lower=-inf) for _ in periods]
    for t in periods:
        change: Terms = [(stored[t], 1), (stored[t - 1], -1)] if t else [(stored[t], 1)]
        for each in units:
            most = each.limits.maximum[t]
            program.row([*each.output[t], (pumping[t], most)], upper=most)
            program.row([*each.pumped[t], (pumping[t], min(each.limits.minimum[t], 0))], upper=0)
            change += scaled(each.output[t], hours) + scaled(each.pumped[t], -hours * each.unit.efficiency)
        opening = 0.0 if t else reservoir.initial
        program.row(change, opening, opening)
        least = max(reservoir.minimum, reservoir.targets.get(t, -inf))
        program.row([(stored[t], 1), (model.add_slack("reservoir", name, t), 1)], lower=least)
        program.row([(stored[t], 1), (model.add_slack("reservoir", name, t), -1)], upper=reservoir.maximum)


def _add_interconnector(model: Model, interconnector: Interconnector) -> None:
    name, ramp, hours = interconnector.name, interconnector.ramp, model.problem.period_hours
    if ramp is None:
        return
    units = [each for each in model.units if each.unit.interconnector == name]
    for t in range(len(model.problem.demand)):
        opening = 0.0 if t else interconnector.initial
        if opening is not None:
            change = _total(units, t) + (scaled(_total(units, t - 1), -1) if t else [])
            change += [(model.add_slack("interconnector_ramp", name, t), sign / hours) for sign in (1, -1)]
            model.program.row(change, opening - ramp, opening + ramp)
