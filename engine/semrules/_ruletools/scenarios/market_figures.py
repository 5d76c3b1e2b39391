"""A market schedule's derived inputs and results, under the names that scenarios give them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from semrules._schedule.derived import Derived
from semrules._schedule.problem import Resource
from semrules._schedule.results import Schedule


class Periodic(list[Any]):
    """A value for each period, from the first of the Trading Day."""


Figures = dict[str, dict[str, Any]]  # by name, which is empty for the whole system, and then by column


def of_inputs(derived: Derived) -> Figures:
    problem, periods = derived.problem, range(len(derived.period_starts))
    figures: Figures = defaultdict(dict, {"": {"schedule_demand": Periodic(problem.demand)}})
    for unit_id in derived.technical_data:
        figures[unit_id]["price_maker"] = False
    for unit_id, levels in derived.quantities.items():
        figures[unit_id]["quantity"] = Periodic(levels)
    for unit in problem.resources:
        figures[unit.unit_id] |= _of_resource(unit, periods)
    for reservoir in problem.reservoirs:
        figures[reservoir.name] |= {
            **_named(reservoir, ("minimum", "maximum", "initial"), "reservoir_"),
            "reservoir_target": Periodic(map(reservoir.targets.get, periods)),
        }
    for link in problem.interconnectors:
        figures[link.name]["aggregate_ramp"] = link.ramp
    return figures


def _named(record: object, names: Iterable[str], prefix: str = "") -> dict[str, Any]:
    return {prefix + name: getattr(record, name) for name in names}


def _of_resource(unit: Resource, periods: range) -> dict[str, Any]:
    return {
        "price_maker": True,
        **_named(unit, ("committed", "ramp_up", "ramp_down", "no_load_cost", "efficiency")),
        **_named(unit, ("minimum_on", "maximum_on", "minimum_off")),
        **_named(unit.initial, ("on", "periods", "level"), "initial_"),
        "availability": Periodic(unit.maximum),
        "minimum": Periodic(unit.minimum),
        "offer_quantities": Periodic(tuple(step.up_to for step in steps) for steps in unit.steps),
        "offer_prices": Periodic(tuple(step.price for step in steps) for steps in unit.steps),
        "start_after": tuple(start.off_for for start in unit.starts),
        "start_costs": tuple(start.cost for start in unit.starts),
        "start_limits": Periodic(tuple(start.limit and start.limit[t] for start in unit.starts) for t in periods),
        "stop_limit": unit.stop_limit and Periodic(unit.stop_limit),
        "energy_limit": Periodic(next((x.mwh for x in unit.energy_limits if t in x.periods), None) for t in periods),
    }


def of_results(result: Schedule) -> Figures:
    figures: Figures = defaultdict(lambda: defaultdict(Periodic))
    for price in result.prices:
        for column, value in _named(price, ("shadow_price", "uplift", "smp")).items():
            figures[""][column].append(value)
    for row in result.quantities:
        figures[row.unit_id]["quantity"].append(row.msq_mw)
        figures[row.unit_id]["on"].append(row.committed)
    for unit_id in figures.keys() - {""}:
        spells = [cost for cost in result.running_costs if cost.unit_id == unit_id]
        for column in ("start_cost", "carried_forward", "cost_of_running"):
            figures[unit_id][column] = tuple(getattr(cost, column) for cost in spells)
    return figures
