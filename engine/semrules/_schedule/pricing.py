"""From a dispatch to its prices (N.23 to N.38). The rules give each formula, and `uplift` does the optimising."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from typing import NamedTuple

from attrs import evolve

from semrules._errors import Fault, RulesError
from semrules._rounding import rounded
from semrules._rules.ruleset import CompiledRules
from semrules._rules.spec import ActionT, FactsT, Kind
from semrules._rules.vocabulary.facts import UnitFacts
from semrules._rules.vocabulary.pricing import (
    COST_RESULTS,
    MARKET_PRICE,
    RELEVANT_UNITS,
    RUNNING_COSTS,
    SHADOW_PRICE,
    UPLIFT,
    MarketPriceFacts,
    ShadowPriceFacts,
    SpellFacts,
    UpliftFacts,
)
from semrules._schedule.derived import Derived
from semrules._schedule.problem import Dispatch, Resource, Series
from semrules._schedule.results import Price, RunningCost
from semrules._schedule.spells import Spell, hourly_cost, spells
from semrules._schedule.uplift import Shortfall, best_uplift, least_payment


class Priced(NamedTuple):
    """The prices of a Trading Day, and the costs that they recover."""

    prices: Sequence[Price]
    costs: Sequence[RunningCost]
    minimum_revenue: float


def price(derived: Derived, dispatch: Dispatch, brought_forward: Mapping[str, float]) -> Priced:
    """The prices of a dispatch. Raises MissingError if a rule needs a value that is not given."""
    compiled, count = derived.rules._compiled, derived.problem.day_periods
    margins = [ShadowPriceFacts(cost) for cost in dispatch.marginal_costs[:count]]
    shadow = [_decide(compiled, SHADOW_PRICE, facts).price.compute(facts) for facts in margins]
    running = list(_running(derived, dispatch, brought_forward))
    minimum_revenue, uplift = _uplift(compiled, shadow, running)
    parts = [MarketPriceFacts(shadow[at], uplift[at]) for at in range(count)]
    smp = [_decide(compiled, MARKET_PRICE, facts).price.compute(facts) for facts in parts]
    return Priced(
        [
            Price(derived.period_starts[at], rounded(shadow[at]), rounded(uplift[at]), rounded(smp[at]))
            for at in range(count)
        ],
        [_rounded_cost(cost, _paid(mwh, smp)) for cost, mwh in running],
        rounded(minimum_revenue),
    )


def _decide(compiled: CompiledRules, kind: Kind[FactsT, ActionT], facts: FactsT) -> ActionT:
    """The action of the first row that matches. It is a fault in the rules if none does."""
    if (row := compiled.table(kind).first_match(facts)) is None:
        raise _incomplete(compiled, f"no row of the {kind.name} table matches")
    compiled.decided(row.ref)
    return row.action


def _incomplete(compiled: CompiledRules, message: str) -> RulesError:
    return RulesError([Fault(file=compiled.text.file, message=message, hint="Add a row for the cases that are left.")])


def _paid(mwh: Series, prices: Series) -> float:
    return sum(energy * price for energy, price in zip(mwh, prices, strict=True))


def _rounded_cost(cost: RunningCost, revenue: float) -> RunningCost:
    return evolve(
        cost,
        energy_mwh=rounded(cost.energy_mwh),
        energy_cost=rounded(cost.energy_cost),
        no_load_cost=rounded(cost.no_load_cost),
        start_cost=rounded(cost.start_cost),
        cost_of_running=rounded(cost.cost_of_running),
        carried_forward=rounded(cost.carried_forward),
        revenue=rounded(revenue),
    )


def _running(
    derived: Derived, dispatch: Dispatch, brought_forward: Mapping[str, float]
) -> Iterator[tuple[RunningCost, Series]]:
    """Each spell of a relevant unit that begins by the end of the day, with its MWh in every period of the day."""
    for unit in sorted(derived.problem.resources, key=lambda unit: unit.unit_id):
        facts = UnitFacts(derived.technical_data[unit.unit_id].facts)
        if _decide(derived.rules._compiled, RELEVANT_UNITS, facts).relevant.compute(facts):
            levels = [rounded(level) for level in dispatch.levels[unit.unit_id]]
            for spell in spells(unit, dispatch.on[unit.unit_id]):
                if spell.periods.start < derived.problem.day_periods:
                    yield _cost_of(derived, unit, spell, levels, brought_forward.get(unit.unit_id))


def _cost_of(
    derived: Derived, unit: Resource, spell: Spell, levels: Series, brought_forward: float | None
) -> tuple[RunningCost, Series]:
    compiled, hours, count = derived.rules._compiled, derived.problem.period_hours, derived.problem.day_periods
    within = range(spell.periods.start, min(spell.periods.stop, count))
    results: dict[str, float | None] = dict.fromkeys(COST_RESULTS)
    facts = SpellFacts(
        unit=derived.technical_data[unit.unit_id].facts,
        start_period=spell.periods.start + 1 if spell.started else None,
        stop_period=spell.periods.stop,
        day_periods=count,
        start_up_cost=(spell.start.cost if spell.start else 0.0) if spell.started else None,
        brought_forward=None if spell.started else brought_forward,
        energy_cost=sum(hourly_cost(unit.steps[at], levels[at]) for at in within) * hours,
        no_load_cost=unit.no_load_cost * hours * len(within),
        results=results,
    )
    for row in compiled.table(RUNNING_COSTS).matching(facts):
        compiled.decided(row.ref)
        for name, formula in row.action.set.items():
            results[name] = formula.compute(facts)
    costs = {name: value for name, value in results.items() if value is not None}
    if unset := [name for name in results if name not in costs]:
        raise _incomplete(compiled, f"no row of the running-costs table sets {unset[0]} for {unit.unit_id}")
    mwh = [levels[at] * hours if at in within else 0.0 for at in range(count)]
    since, until = derived.period_starts[within[0]], derived.period_starts[within[-1]] + timedelta(hours=hours)
    cost = RunningCost(
        unit.unit_id, since, until, sum(mwh), facts.energy_cost, facts.no_load_cost, **costs, revenue=0.0
    )
    return cost, mwh


def _uplift(
    compiled: CompiledRules, shadow: Series, running: Sequence[tuple[RunningCost, Series]]
) -> tuple[float, Series]:
    """The minimum revenue, and the Uplift. No price can pay a spell that has no output, so it is left out."""
    total = [sum(mwh[at] for _, mwh in running) for at in range(len(shadow))]
    shortfalls = [Shortfall(mwh, cost.cost_of_running - _paid(mwh, shadow)) for cost, mwh in running if any(mwh)]
    at_shadow_prices = _paid(total, shadow)
    minimum = at_shadow_prices + least_payment(total, shortfalls)
    facts = UpliftFacts(minimum)
    terms = _decide(compiled, UPLIFT, facts)
    payment, square = terms.payment_weight.compute(facts), terms.square_weight.compute(facts)
    limit = terms.revenue_limit.compute(facts)
    if payment < 0 or square < 0 or limit < minimum:
        message = "the uplift table gives a weight below zero, or a limit below the minimum revenue"
        raise RulesError([Fault(file=compiled.text.file, message=message, hint="Correct the rule.")])
    return minimum, best_uplift(
        total, shortfalls, payment_weight=payment, square_weight=square, most=limit - at_shadow_prices
    )
