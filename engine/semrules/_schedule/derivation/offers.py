"""Price Quantity Pairs: which apply, how ties are broken, and the steps that they make."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import inf
from random import Random

from semrules._profiling.series import OfferSet, offer_sets, offers_at
from semrules._records import Offer
from semrules._rules.vocabulary.scheduling import TIE_BREAKS, TieFacts
from semrules._run.checks import fault_in, place
from semrules._schedule.derivation.evaluator import Findings
from semrules._schedule.derivation.units import ScheduledUnit
from semrules._schedule.derived import TieBreak
from semrules._schedule.problem import Step
from semrules._time import moment, stamp

Pairs = Mapping[int | None, Sequence[Step]]  # by period of the Trading Day, or under None for all of it


def pairs_of(unit: ScheduledUnit, floor: float | None, cap: float | None) -> Pairs:
    horizon, findings, scope = unit.evaluator.horizon, unit.evaluator.findings, unit.role.offers
    if scope is None:
        return {}
    sets = offer_sets(unit.tables.offers)
    in_force = [offers_at(sets, horizon.time(period)) for period in range(horizon.day_periods)]
    applying: dict[int | None, OfferSet | None] = (
        dict(enumerate(in_force)) if scope == "period" else {None: in_force[0]}
    )
    chosen = {period: offers.pairs if offers else () for period, offers in applying.items()}
    if scope == "day" and in_force[0] and set(in_force) - {in_force[0], None}:
        findings.warnings.append(f"{unit.unit_id} has offers that start within the Trading Day. They were not used.")
    used = [row for rows in chosen.values() for row in rows]
    if any(row.direction != "inc" for row in used):
        findings.warnings.append(f"{unit.unit_id} has dec pairs. The market schedule uses only inc pairs.")
    low, high = -inf if floor is None else floor, inf if cap is None else cap
    if beyond := [row.price for row in used if row.direction == "inc" and not low <= row.price <= high]:
        bounds = f"outside the floor of {low:g} and the cap of {high:g}"
        findings.warnings.append(f"{unit.unit_id} offers a price of {max(beyond):g}, {bounds}. It was used as it is.")
    return {period: _rising(unit, rows) for period, rows in chosen.items()}


def _rising(unit: ScheduledUnit, rows: Sequence[Offer]) -> list[Step]:
    ordered = sorted({row.quantity: row for row in rows if row.direction == "inc"}.items())
    for (_, lower), (_, row) in pairwise(ordered):
        if row.price < lower.price:
            message = f"this is below the {lower.price:g} that {place(lower)} asks for a smaller quantity"
            unit.evaluator.refuse(fault_in(row, "price", message, "Prices must not fall as quantities rise."))
    return [Step(float(quantity), float(row.price)) for quantity, row in ordered]


def with_ties_broken(
    findings: Findings, offered: Mapping[ScheduledUnit, Pairs], seed: int
) -> tuple[dict[ScheduledUnit, Pairs], list[TieBreak]]:
    counts: dict[int | None, Counter[float]] = defaultdict(Counter)
    for pairs in offered.values():
        for period, steps in pairs.items():
            counts[period].update(step.price for step in steps)
    daily, every = counts[None], sum(counts.values(), Counter[float]())
    result: dict[ScheduledUnit, Pairs] = {}
    breaks: list[TieBreak] = []
    for unit, pairs in offered.items():
        own = result[unit] = {}
        for period, steps in pairs.items():
            # A pair for the day meets the pairs of every period. One for a period meets those and its own period's.
            rivals = every if period is None else daily + counts[period]
            prices = [_moved(unit, period, step, seed) if rivals[step.price] > 1 else step.price for step in steps]
            # A unit's own prices must still rise.
            own[period] = [Step(step.up_to, price) for step, price in zip(steps, sorted(prices), strict=True)]
            breaks += _changes(unit, period, steps, own[period])
    return result, breaks


def _moved(unit: ScheduledUnit, period: int | None, step: Step, seed: int) -> float:
    # Seeded by what the pair is, so that neither the order of the rows nor another unit can alter the draw.
    draw = Random(f"{seed} {unit.evaluator.horizon.day} {unit.unit_id} {period} {step.up_to + 0.0!r}").random()
    facts = TieFacts(unit.data.facts, step.price, draw)
    row = unit.evaluator.row(TIE_BREAKS, facts)
    return unit.evaluator.number(row, row.action.price, facts) if row else step.price


def _changes(unit: ScheduledUnit, period: int | None, old: Sequence[Step], new: Sequence[Step]) -> Iterator[TieBreak]:
    start = None if period is None else moment(unit.evaluator.horizon.time(period))
    for before, after in zip(old, new, strict=True):
        if before != after:
            yield TieBreak(unit.unit_id, start, before.up_to, before.price, after.price)


def steps_of(unit: ScheduledUnit, pairs: Pairs, minimum: Sequence[float], maximum: Sequence[float]) -> list[list[Step]]:
    horizon, steps, unpriced = unit.evaluator.horizon, [], []
    for period, (low, high) in enumerate(zip(minimum, maximum, strict=True)):
        low, own = min(low, 0.0), pairs.get(None) or pairs.get(period % horizon.day_periods)
        if not own and pairs and low < high:
            unpriced.append(period)
        steps.append(_within(own, low, high) if own else [Step(high, 0.0)])
    if unpriced:
        time = stamp(horizon.time(0 if None in pairs else unpriced[0] % horizon.day_periods))
        hint = "Add its Price Quantity Pairs to the offers table, or set price_maker to false."
        unit.evaluator.refuse(unit.fault(None, f"no inc offers are in force at {time}", hint))
    return steps


def _within(pairs: Sequence[Step], low: float, high: float) -> list[Step]:
    """The pairs cut to the range. Where they stop short of it, the last price goes on."""
    top = next((pair for pair in pairs if pair.up_to >= high), pairs[-1])
    return [*(pair for pair in pairs if low < pair.up_to < top.up_to), Step(high, top.price)]
