"""A price maker as the optimiser sees it."""

from collections.abc import Iterator
from math import ceil, floor
from typing import Any

from semrules._rules.ruleset import Row
from semrules._schedule.derivation.asking import NOT_NEGATIVE, Allowed, Asker
from semrules._schedule.derivation.initial import initial_of
from semrules._schedule.derivation.members import Member
from semrules._schedule.derivation.offers import Pairs, steps_of
from semrules._schedule.derivation.ranges import Ranges, ranges_of
from semrules._schedule.derived import Previous
from semrules._schedule.problem import EnergyLimit, Resource, Start
from semrules._time import snap

_SHARE = Allowed(lambda value: 0 < value <= 1, "above 0 and at most 1")


def resource_of(member: Member, pairs: Pairs, link: Row | None, previous: Previous | None) -> Resource:
    ask, committed = member.ask, member.role.body["role"] == "committed"
    name, efficiency = _shared(ask, link) if link else (None, 1.0)
    pumps = link is not None and "reservoir" in link.body
    ranges = ranges_of(member, pumps=pumps)
    return Resource(
        unit_id=member.unit_id,
        committed=committed,
        minimum=ranges.minimum,
        maximum=ranges.maximum,
        steps=steps_of(member, pairs, ranges.minimum, ranges.maximum),
        ramp_up=ranges.ramp_up,
        ramp_down=ranges.ramp_down,
        starts=tuple(_starts(ask, ranges)) if committed else (),
        energy_limits=tuple(_energy_limits(member)),
        initial=initial_of(member, previous, committed=committed, draws=not committed or pumps),
        reservoir=name if pumps else None,
        efficiency=efficiency,
        interconnector=None if pumps else name,
        **(_commitment(ask, ranges) if committed else {}),
    )


def _shared(ask: Asker, link: Row) -> tuple[str, float]:
    """The name of what the unit shares, and its efficiency in storing."""
    facts = ask.facts()
    name = ask.optional(link, link.body["name"], facts) or str(ask.unit_id)
    return name, ask.optional(link, link.body.get("efficiency"), facts, _SHARE) or 1.0


def _commitment(ask: Asker, ranges: Ranges) -> dict[str, Any]:
    facts, period = ask.facts(), ask.horizon.period
    if not (row := ask.row("schedule-commitment", facts, needed=True)):
        return {}
    long_enough = Allowed(lambda minutes: minutes >= period, "at least one period, or empty for no limit")
    longest = ask.optional(row, row.body.get("maximum_on"), facts, long_enough)
    limited = "stop_limit" in row.body and ranges.ramp_down is not None
    return {
        "no_load_cost": ask.number(row, row.body.get("no_load_cost"), facts, NOT_NEGATIVE),
        "maximum_on": None if longest is None else floor(snap(longest) / period),
        "stop_limit": ranges.series(ask, row, row.body["stop_limit"]) if limited else None,
        **{
            key: ceil(snap(ask.number(row, row.body.get(key), facts, NOT_NEGATIVE)) / period)
            for key in ("minimum_on", "minimum_off")
        },
    }


def _starts(ask: Asker, ranges: Ranges) -> Iterator[Start]:
    facts, off_for = ask.facts(), 0
    for row in ask.rows("schedule-starts", facts):
        up_to = ask.optional(row, row.body.get("up_to"), facts, NOT_NEGATIVE)
        last = None if up_to is None else floor(snap(up_to) / ask.horizon.period)
        if last is not None and last < max(off_for, 1):
            continue  # no whole number of periods off has this warmth
        limited = "limit" in row.body and ranges.ramp_up is not None
        limit = ranges.series(ask, row, row.body["limit"]) if limited else None
        yield Start(row.body["warmth"], off_for, ask.number(row, row.body["cost"], facts, NOT_NEGATIVE), limit)
        if last is None:
            return
        off_for = last + 1


def _energy_limits(member: Member) -> Iterator[EnergyLimit]:
    ask, horizon = member.ask, member.ask.horizon
    metered = [level for own in member.values[: horizon.day_periods] if (level := own["metered_mw"]) is not None]
    facts = ask.facts(
        day_metered_mwh=sum(metered) * horizon.period_hours if len(metered) == horizon.day_periods else None
    )
    if not (row := ask.row("schedule-energy", facts)):
        return
    mwh = ask.number(row, row.body["day"], facts, NOT_NEGATIVE)
    within = Allowed(lambda minutes: 0 <= minutes < horizon.day_periods * horizon.period, "within the Trading Day")
    start = ask.number(row, row.body.get("from"), facts, within)
    end = ask.optional(row, row.body.get("to"), facts, Allowed(lambda minutes: minutes > start, "after the start"))
    last = horizon.day_periods if end is None else min(ceil(snap(end) / horizon.period), horizon.day_periods)
    yield EnergyLimit(range(floor(snap(start) / horizon.period), last), mwh)
    if "overlap_share" in row.body and horizon.count > horizon.day_periods:
        share = ask.number(row, row.body["overlap_share"], facts, NOT_NEGATIVE)
        yield EnergyLimit(range(horizon.day_periods, horizon.count), mwh * share)
