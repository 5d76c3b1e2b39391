"""From a dispatch to its prices (N.23 to N.38). The rules give each formula, and `uplift` does the optimising."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from attrs import evolve

from semrules._errors import Fault, RulesError
from semrules._rounding import rounded
from semrules._rules.ruleset import CompiledRules, Facts
from semrules._rules.vocabulary.pricing import RUNNING_COSTS
from semrules._schedule.derived import Derived
from semrules._schedule.problem import Dispatch, Resource, Series
from semrules._schedule.results import Price, RunningCost
from semrules._schedule.spells import Spell, hourly_cost, spells
from semrules._schedule.uplift import Shortfall, best_uplift, least_payment


class Priced(NamedTuple):
    prices: Sequence[Price]
    costs: Sequence[RunningCost]
    minimum_revenue: float


def price(derived: Derived, dispatch: Dispatch, brought_forward: Mapping[str, float]) -> Priced:
    """Raises MissingError if a rule needs a value that is not given."""
    compiled, count = derived.rules._compiled, derived.problem.day_periods
    shadow = [
        _decide(compiled, "shadow-price", marginal_cost=cost)["price"] for cost in dispatch.marginal_costs[:count]
    ]
    running = list(_running(derived, dispatch, brought_forward))
    minimum_revenue, uplift = _uplift(compiled, shadow, running)
    parts = list(zip(shadow, uplift, strict=True))
    smp = [_decide(compiled, "market-price", shadow_price=one, uplift=other)["price"] for one, other in parts]
    return Priced(
        [Price(derived.period_starts[at], *map(rounded, (*parts[at], smp[at]))) for at in range(count)],
        [_tidy(evolve(cost, revenue=_paid(mwh, smp))) for cost, mwh in running],
        rounded(minimum_revenue),
    )


def _decide(compiled: CompiledRules, kind: str, **values: Any) -> dict[str, Any]:
    facts = Facts(**values)
    if (row := compiled.table(kind).first(facts)) is None:
        raise _incomplete(compiled, f"no row of the {kind} table matches")
    return {key: formula.compute(facts) for key, formula in row.body.items()}


def _incomplete(compiled: CompiledRules, message: str) -> RulesError:
    return RulesError([Fault(file=compiled.text.file, message=message, hint="Add a row for the cases that are left.")])


def _paid(mwh: Series, prices: Series) -> float:
    return sum(energy * price for energy, price in zip(mwh, prices, strict=True))


def _tidy(cost: RunningCost) -> RunningCost:
    names = ("energy_mwh", "energy_cost", "no_load_cost", *RUNNING_COSTS, "revenue")
    changes: dict[str, Any] = {name: rounded(getattr(cost, name)) for name in names}
    return evolve(cost, **changes)


def _running(
    derived: Derived, dispatch: Dispatch, brought_forward: Mapping[str, float]
) -> Iterator[tuple[RunningCost, Series]]:
    """Each spell of a relevant unit that begins by the end of the day, with its MWh in every period of the day."""
    for unit in sorted(derived.problem.resources, key=lambda unit: unit.unit_id):
        if _decide(derived.rules._compiled, "relevant-units", unit=derived.views[unit.unit_id].facts)["relevant"]:
            levels = [rounded(level) for level in dispatch.levels[unit.unit_id]]
            for spell in spells(unit, dispatch.on[unit.unit_id]):
                if spell.periods.start < derived.problem.day_periods:
                    yield _cost_of(derived, unit, spell, levels, brought_forward.get(unit.unit_id))


def _cost_of(
    derived: Derived, unit: Resource, spell: Spell, levels: Series, brought_forward: float | None
) -> tuple[RunningCost, Series]:
    compiled, hours, count = derived.rules._compiled, derived.problem.period_hours, derived.problem.day_periods
    within = range(spell.periods.start, min(spell.periods.stop, count))
    facts = Facts(
        unit=derived.views[unit.unit_id].facts,
        start_period=spell.periods.start + 1 if spell.started else None,
        stop_period=spell.periods.stop,
        day_periods=count,
        start_up_cost=(spell.start.cost if spell.start else 0.0) if spell.started else None,
        brought_forward=None if spell.started else brought_forward,
        energy_cost=sum(hourly_cost(unit.steps[at], levels[at]) for at in within) * hours,
        no_load_cost=unit.no_load_cost * hours * len(within),
        **dict.fromkeys(RUNNING_COSTS),
    )
    for row in compiled.table("running-costs").matching(facts):
        compiled.decided(row.ref)
        for name, formula in row.body["set"].items():
            setattr(facts, name, formula.compute(facts))
    if unset := [name for name in RUNNING_COSTS if getattr(facts, name) is None]:
        raise _incomplete(compiled, f"no row of the running-costs table sets {unset[0]} for {unit.unit_id}")
    mwh = [levels[at] * hours if at in within else 0.0 for at in range(count)]
    times = derived.period_starts[within[0]], derived.period_starts[within[-1]] + timedelta(hours=hours)
    costs = facts.energy_cost, facts.no_load_cost, facts.start_cost, facts.cost_of_running, facts.carried_forward
    return RunningCost(unit.unit_id, *times, sum(mwh), *costs, revenue=0.0), mwh


def _uplift(
    compiled: CompiledRules, shadow: Series, running: Sequence[tuple[RunningCost, Series]]
) -> tuple[float, Series]:
    """The minimum revenue, and the Uplift. No price can pay a spell that has no output, so it is left out."""
    total = [sum(mwh[at] for _, mwh in running) for at in range(len(shadow))]
    shortfalls = [Shortfall(mwh, cost.cost_of_running - _paid(mwh, shadow)) for cost, mwh in running if any(mwh)]
    at_shadow_prices = _paid(total, shadow)
    minimum = at_shadow_prices + least_payment(total, shortfalls)
    terms = _decide(compiled, "uplift", minimum_revenue=minimum)
    limit = terms.pop("revenue_limit")
    if min(terms.values()) < 0 or limit < minimum:
        message = "the uplift table gives a weight below zero, or a limit below the minimum revenue"
        raise RulesError([Fault(file=compiled.text.file, message=message, hint="Correct the rule.")])
    return minimum, best_uplift(total, shortfalls, **terms, most=limit - at_shadow_prices)
