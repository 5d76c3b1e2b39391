"""A unit's lowest and highest level in each period, and its single ramp rates."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, takewhile
from math import inf
from typing import Final

from attrs import frozen

from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Facts, Row
from semrules._rules.spec import Formula
from semrules._schedule.derivation.asking import NOT_NEGATIVE, POSITIVE, Allowed, Asker
from semrules._schedule.derivation.members import Member

_NOT_POSITIVE: Final = Allowed(lambda value: value <= 0, "0 or less, since pumping is negative")


@frozen
class Ranges:
    minimum: Sequence[float]
    maximum: Sequence[float]
    ramp_up: float | None
    ramp_down: float | None

    def series(self, ask: Asker, row: Row, formula: Formula) -> list[float]:
        """A limit that is worked out from these, for each period."""
        facts, limits = ask.facts(single_ramp_up=self.ramp_up, single_ramp_down=self.ramp_down), []
        for period, (facts.minimum_level, facts.maximum_level) in enumerate(
            zip(self.minimum, self.maximum, strict=True)
        ):
            limits.append(ask.number(row, formula, facts, None, period))
        return limits


def ranges_of(member: Member, *, pumps: bool) -> Ranges:
    committed = member.role.body["role"] == "committed"
    allowed = _NOT_POSITIVE if pumps else NOT_NEGATIVE if committed else None
    minimum, maximum = zip(*(_range(member, period, allowed) for period in member.ask.horizon.periods), strict=True)
    up, down = (_ramp(member.ask, direction, min(minimum), max(maximum)) for direction in ("up", "down"))
    return Ranges(minimum, maximum, up, down)


def _range(member: Member, period: int, allowed: Allowed | None) -> tuple[float, float]:
    ask = member.ask
    facts = ask.facts(**member.values[period])
    if not (row := ask.row("schedule-limits", facts, period, needed=True)):
        return 0.0, 0.0
    levels = {
        "minimum_level": ask.number(row, row.body["minimum_level"], facts, allowed, period),
        "maximum_level": ask.number(row, row.body["maximum_level"], facts, NOT_NEGATIVE, period),
    }
    facts = ask.facts(**levels)
    if row := ask.row("schedule-conflicts", facts, period):
        levels |= {name: ask.number(row, formula, facts, None, period) for name, formula in row.body["set"].items()}
    return levels["minimum_level"], levels["maximum_level"]


def _ramp(ask: Asker, direction: str, lowest: float, highest: float) -> float | None:
    facts = ask.facts(
        direction=direction, lowest_minimum=lowest, highest_maximum=highest, ramp_time=None, dwell_time=None
    )
    facts.period_minutes = ask.horizon.period
    if not (row := ask.row("schedule-ramps", facts)):
        return None
    if climb := row.body.get("climb"):
        try:
            facts.ramp_time, facts.dwell_time = _times(row, climb, facts)
        except MissingError as error:
            ask.lacks(error)
            return None
    ramp: float | None = ask.optional(row, row.body.get("ramp"), facts, POSITIVE)
    return ramp


def _times(row: Row, climb: Mapping[str, Formula], facts: Facts) -> tuple[float, float]:
    """The minutes spent moving and dwelling. Raises MissingError."""
    low, high, rates, points, triggers, dwells = (
        climb[key].compute(facts) for key in ("from", "to", "rates", "break_points", "dwell_at", "dwell_for")
    )

    def lack(key: str, number: int, problem: str = "is not given") -> MissingError:
        return MissingError(climb[key].text.replace("_N", f"_{number}"), row.ref, problem)

    # Nothing counts beyond the first break point that is missing, and the last rate continues.
    edges = [-inf, *takewhile(lambda point: point is not None, points[: max(len(rates) - 1, 0)]), inf]
    moving = dwelling = 0.0
    for number, ((start, end), rate) in enumerate(zip(pairwise(edges), rates or (None,), strict=False), 1):
        if end < start:
            raise lack("break_points", number, "must not be below the one before it")
        if (span := min(end, high) - max(start, low)) > 0:
            if rate is None or rate <= 0:
                raise lack("rates", number) if rate is None else lack("rates", number, "must be above 0")
            moving += span / rate
    for number, trigger in enumerate(triggers, 1):
        if trigger is not None and low <= trigger <= high:
            if (dwell := dwells[number - 1] if number <= len(dwells) else None) is None or dwell < 0:
                raise lack("dwell_for", number) if dwell is None else lack("dwell_for", number, "must be 0 or more")
            dwelling += dwell
    return moving, dwelling
