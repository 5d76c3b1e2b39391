"""Price Quantity Pairs: which apply, how ties are broken, and the steps that they make."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import inf
from random import Random

from semrules._profiling.series import offer_sets, offers_at
from semrules._records import Offer
from semrules._run.checks import fault_in, place
from semrules._schedule.derivation.asking import Notes
from semrules._schedule.derivation.members import Member
from semrules._schedule.derived import TieBreak
from semrules._schedule.problem import Step
from semrules._time import moment, stamp

Pairs = Mapping[int | None, Sequence[Step]]  # by period of the Trading Day, or under None for all of it


def pairs_of(member: Member, floor: float | None, cap: float | None) -> Pairs:
    horizon, notes, scope = member.ask.horizon, member.ask.notes, member.role.body.get("offers")
    if scope is None:
        return {}
    sets = offer_sets(member.tables.offers)
    in_force = [offers_at(sets, horizon.time(period)) for period in range(horizon.day_periods)]
    chosen: dict[int | None, Sequence[Offer]] = {
        period if scope == "period" else None: offers.pairs if offers else ()
        for period, offers in enumerate(in_force if scope == "period" else in_force[:1])
    }
    if scope == "day" and in_force[0] and set(in_force) - {in_force[0], None}:
        notes.warnings.append(f"{member.unit_id} has offers that start within the Trading Day. They were not used.")
    used = [row for rows in chosen.values() for row in rows]
    if any(row.direction != "inc" for row in used):
        notes.warnings.append(f"{member.unit_id} has dec pairs. The market schedule uses only inc pairs.")
    low, high = -inf if floor is None else floor, inf if cap is None else cap
    if beyond := [row.price for row in used if row.direction == "inc" and not low <= row.price <= high]:
        bounds = f"outside the floor of {low:g} and the cap of {high:g}"
        notes.warnings.append(f"{member.unit_id} offers a price of {max(beyond):g}, {bounds}. It was used as it is.")
    return {period: _rising(member, rows) for period, rows in chosen.items()}


def _rising(member: Member, rows: Sequence[Offer]) -> list[Step]:
    ordered = sorted({row.quantity: row for row in rows if row.direction == "inc"}.items())
    for (_, lower), (_, row) in pairwise(ordered):
        if row.price < lower.price:
            message = f"this is below the {lower.price:g} that {place(lower)} asks for a smaller quantity"
            member.ask.refuse(fault_in(row, "price", message, "Prices must not fall as quantities rise."))
    return [Step(float(quantity), float(row.price)) for quantity, row in ordered]


def untied(notes: Notes, offered: Mapping[Member, Pairs], seed: int) -> tuple[dict[Member, Pairs], list[TieBreak]]:
    counts: dict[int | None, Counter[float]] = defaultdict(Counter)
    for pairs in offered.values():
        for period, steps in pairs.items():
            counts[period].update(step.price for step in steps)
    daily, every = counts[None], sum(counts.values(), Counter[float]())
    result: dict[Member, Pairs] = {}
    breaks: list[TieBreak] = []
    for member, pairs in offered.items():
        own = result[member] = {}
        for period, steps in pairs.items():
            # A pair for the day meets the pairs of every period. One for a period meets those and its own period's.
            rivals = every if period is None else daily + counts[period]
            prices = [_moved(member, period, step, seed) if rivals[step.price] > 1 else step.price for step in steps]
            # A unit's own prices must still rise.
            own[period] = [Step(step.up_to, price) for step, price in zip(steps, sorted(prices), strict=True)]
            breaks += _changes(member, period, steps, own[period])
    return result, breaks


def _moved(member: Member, period: int | None, step: Step, seed: int) -> float:
    # Seeded by what the pair is, so that neither the order of the rows nor another unit can alter the draw.
    draw = Random(f"{seed} {member.ask.horizon.day} {member.unit_id} {period} {step.up_to + 0.0!r}").random()
    facts = member.ask.facts(price=step.price, random=draw)
    row = member.ask.row("tie-breaks", facts)
    return member.ask.number(row, row.body["price"], facts) if row else step.price


def _changes(member: Member, period: int | None, old: Sequence[Step], new: Sequence[Step]) -> Iterator[TieBreak]:
    start = None if period is None else moment(member.ask.horizon.time(period))
    for before, after in zip(old, new, strict=True):
        if before != after:
            yield TieBreak(member.unit_id, start, before.up_to, before.price, after.price)


def steps_of(member: Member, pairs: Pairs, minimum: Sequence[float], maximum: Sequence[float]) -> list[list[Step]]:
    horizon, steps, unpriced = member.ask.horizon, [], []
    for period, (low, high) in enumerate(zip(minimum, maximum, strict=True)):
        low, own = min(low, 0.0), pairs.get(None) or pairs.get(period % horizon.day_periods)
        if not own and pairs and low < high:
            unpriced.append(period)
        steps.append(_within(own, low, high) if own else [Step(high, 0.0)])
    if unpriced:
        time = stamp(horizon.time(0 if None in pairs else unpriced[0] % horizon.day_periods))
        hint = "Add its Price Quantity Pairs to the offers table, or set price_maker to false."
        member.ask.refuse(member.fault(None, f"no inc offers are in force at {time}", hint))
    return steps


def _within(pairs: Sequence[Step], low: float, high: float) -> list[Step]:
    """The pairs cut to the range. Where they stop short of it, the last price goes on."""
    top = next((pair for pair in pairs if pair.up_to >= high), pairs[-1])
    return [*(pair for pair in pairs if low < pair.up_to < top.up_to), Step(high, top.price)]
