"""The Trading Day's part of a dispatch: its rows, and where it leaves each unit."""

from collections import defaultdict
from collections.abc import Iterator

from semrules._quantities.numbers import maybe_rounded, rounded
from semrules._schedule.derived import Derived, Previous
from semrules._schedule.problem import Dispatch
from semrules._schedule.results import Nomination, Quantity, SlackUsed
from semrules._schedule.spells import after


def quantities(derived: Derived, dispatch: Dispatch) -> Iterator[Quantity]:
    makers = {unit.unit_id: unit for unit in derived.problem.resources}
    for unit_id in sorted({*makers, *derived.quantities}):
        unit = makers.get(unit_id)
        for at, time in enumerate(derived.period_starts[: derived.problem.day_periods]):
            if unit is None:
                yield Quantity(unit_id, time, maybe_rounded(derived.quantities[unit_id][at]), False, None, None)
            else:
                on = dispatch.on[unit_id][at] if unit.committed else None
                stored = rounded(dispatch.reservoir_levels[unit.reservoir][at]) if unit.reservoir else None
                yield Quantity(unit_id, time, rounded(dispatch.levels[unit_id][at]), True, on, stored)


def nominations(derived: Derived, dispatch: Dispatch) -> Iterator[Nomination]:
    for unit_id in sorted(dispatch.levels.keys() & set(derived.interconnector_units)):
        for at in range(derived.problem.day_periods):
            yield Nomination(unit_id, derived.period_starts[at], rounded(dispatch.levels[unit_id][at]))


def slack_used(derived: Derived, dispatch: Dispatch) -> Iterator[SlackUsed]:
    for slack in sorted(dispatch.slack, key=lambda slack: (slack.kind, slack.name or "", slack.period)):
        if slack.period < derived.problem.day_periods:
            yield SlackUsed(slack.kind, slack.name, derived.period_starts[slack.period], rounded(slack.mwh))


def end_of_day(derived: Derived, dispatch: Dispatch) -> Previous:
    count = derived.problem.day_periods
    units, flows = {}, defaultdict[str, float](float)
    for unit in derived.problem.resources:
        level = dispatch.levels[unit.unit_id][count - 1]
        units[unit.unit_id] = after(unit.initial, dispatch.on[unit.unit_id][:count], level)
        if unit.interconnector is not None:
            flows[unit.interconnector] += level
    return Previous(units, {name: levels[count - 1] for name, levels in dispatch.reservoir_levels.items()}, dict(flows))
