"""A price maker as the optimiser sees it."""

from collections.abc import Iterator
from math import ceil, floor

from attrs import evolve

from semrules._rules.ruleset import Row
from semrules._rules.vocabulary.facts import UnitFacts
from semrules._rules.vocabulary.scheduling import (
    SCHEDULE_COMMITMENT,
    SCHEDULE_ENERGY,
    SCHEDULE_STARTS,
    EnergyFacts,
    Sharing,
)
from semrules._schedule.derivation.evaluator import FRACTION, NOT_NEGATIVE, Allowed, Evaluator
from semrules._schedule.derivation.initial import initial_of
from semrules._schedule.derivation.offers import Pairs, steps_of
from semrules._schedule.derivation.ranges import Ranges, ranges_of
from semrules._schedule.derivation.units import ScheduledUnit
from semrules._schedule.derived import Previous
from semrules._schedule.problem import EnergyLimit, Resource, StartOption
from semrules._time import snap
from semrules._warnings import Incomplete

_SHARE = Allowed(lambda value: 0 < value <= 1, "above 0 and at most 1")


def resource_of(
    unit: ScheduledUnit, pairs: Pairs, link: Row[UnitFacts, Sharing] | None, previous: Previous | None
) -> Resource:
    evaluator, committed = unit.evaluator, unit.committed
    name, efficiency = _shared(evaluator, link) if link else (None, 1.0)
    pumps = link is not None and link.action.reservoir is not None
    ranges = ranges_of(unit, pumps=pumps)
    resource = Resource(
        unit_id=unit.unit_id,
        committed=committed,
        minimum=ranges.minimum,
        maximum=ranges.maximum,
        steps=steps_of(unit, pairs, ranges.minimum, ranges.maximum),
        ramp_up=ranges.ramp_up,
        ramp_down=ranges.ramp_down,
        starts=tuple(_starts(evaluator, ranges)) if committed else (),
        energy_limits=tuple(_energy_limits(unit)),
        initial=initial_of(unit, previous, committed=committed, draws=not committed or pumps),
        reservoir=name if pumps else None,
        efficiency=efficiency,
        interconnector=None if pumps else name,
    )
    if not (previous and unit.unit_id in previous.units):
        evaluator.findings.warnings += _odd_initial_level(resource)
    return _with_commitment(resource, evaluator, ranges) if committed else resource


def _odd_initial_level(resource: Resource) -> Iterator[str]:
    """It is only a warning, since a unit's availability may have fallen overnight."""
    level, lowest, highest = resource.initial.level, min(0.0, *resource.minimum), max(resource.maximum)
    if level is not None and not lowest <= level <= highest:
        yield Incomplete(
            f"{resource.unit_id} starts at {level:g} MW, outside its range of {lowest:g} to {highest:g} MW in this "
            "run. Check its initial_level."
        )


def _shared(evaluator: Evaluator, link: Row[UnitFacts, Sharing]) -> tuple[str, float]:
    """The name of what the unit shares, and its efficiency in storing."""
    facts = evaluator.unit_facts
    name = evaluator.optional(link, link.action.name, facts) or str(evaluator.unit_id)
    return name, evaluator.optional(link, link.action.efficiency, facts, _SHARE) or 1.0


def _with_commitment(resource: Resource, evaluator: Evaluator, ranges: Ranges) -> Resource:
    facts, period = evaluator.unit_facts, evaluator.horizon.period
    if not (row := evaluator.row(SCHEDULE_COMMITMENT, facts, needed=True)):
        return resource
    terms = row.action
    long_enough = Allowed(lambda minutes: minutes >= period, "at least one period, or empty for no limit")
    longest = evaluator.optional(row, terms.maximum_on, facts, long_enough)
    stop_limit = None if ranges.ramp_down is None else terms.stop_limit
    return evolve(
        resource,
        no_load_cost=evaluator.number(row, terms.no_load_cost, facts, NOT_NEGATIVE),
        maximum_on=None if longest is None else floor(snap(longest) / period),
        stop_limit=ranges.series(evaluator, row, stop_limit) if stop_limit else None,
        minimum_on=ceil(snap(evaluator.number(row, terms.minimum_on, facts, NOT_NEGATIVE)) / period),
        minimum_off=ceil(snap(evaluator.number(row, terms.minimum_off, facts, NOT_NEGATIVE)) / period),
    )


def _starts(evaluator: Evaluator, ranges: Ranges) -> Iterator[StartOption]:
    facts, off_for = evaluator.unit_facts, 0
    for row in evaluator.rows(SCHEDULE_STARTS, facts):
        up_to = evaluator.optional(row, row.action.up_to, facts, NOT_NEGATIVE)
        last = None if up_to is None else floor(snap(up_to) / evaluator.horizon.period)
        if last is not None and last < max(off_for, 1):
            continue  # no whole number of periods off has this warmth
        formula = None if ranges.ramp_up is None else row.action.limit
        limit = ranges.series(evaluator, row, formula) if formula else None
        yield StartOption(
            row.action.warmth, off_for, evaluator.number(row, row.action.cost, facts, NOT_NEGATIVE), limit
        )
        if last is None:
            return
        off_for = last + 1


def _energy_limits(unit: ScheduledUnit) -> Iterator[EnergyLimit]:
    evaluator, horizon = unit.evaluator, unit.evaluator.horizon
    metered = [level for own in unit.values[: horizon.day_periods] if (level := own["metered_mw"]) is not None]
    day_mwh = sum(metered) * horizon.period_hours if len(metered) == horizon.day_periods else None
    facts = EnergyFacts(unit.data.facts, horizon.run_type, day_mwh)
    if not (row := evaluator.row(SCHEDULE_ENERGY, facts)):
        return
    mwh = evaluator.number(row, row.action.day, facts, NOT_NEGATIVE)
    within = Allowed(lambda minutes: 0 <= minutes < horizon.day_periods * horizon.period, "within the Trading Day")
    start = evaluator.number(row, row.action.from_, facts, within)
    end = evaluator.optional(row, row.action.to, facts, Allowed(lambda minutes: minutes > start, "after the start"))
    last = horizon.day_periods if end is None else min(ceil(snap(end) / horizon.period), horizon.day_periods)
    yield EnergyLimit(range(floor(snap(start) / horizon.period), last), mwh)
    if row.action.overlap_share and horizon.count > horizon.day_periods:
        share = evaluator.number(row, row.action.overlap_share, facts, FRACTION)
        yield EnergyLimit(range(horizon.day_periods, horizon.count), mwh * share)
