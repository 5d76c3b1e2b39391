"""The Trading Day's part of a dispatch: its rows, and where it leaves each unit."""

from collections import defaultdict
from collections.abc import Iterator

from semrules._rounding import maybe_rounded, rounded
from semrules._schedule.derived import Derived, Previous
from semrules._schedule.problem import Dispatch, Initial
from semrules._schedule.results import Nomination, Quantity, SlackUsed
from semrules._schedule.spells import after, after_levels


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
    last = derived.problem.day_periods - 1
    flows = defaultdict[str, float](float)
    for unit in derived.problem.resources:
        if unit.interconnector is not None:
            flows[unit.interconnector] += dispatch.levels[unit.unit_id][last]
    stored = {name: levels[last] for name, levels in dispatch.reservoir_levels.items()}
    units = {
        unit_id: standing
        for unit_id in sorted({*derived.before.units, *derived.technical_data})
        if (standing := _unit_at_end(derived, dispatch, unit_id))
    }
    return Previous(units, {**derived.before.reservoir_levels, **stored}, dict(flows))


def _unit_at_end(derived: Derived, dispatch: Dispatch, unit_id: str) -> Initial | None:
    count, before = derived.problem.day_periods, derived.before.units.get(unit_id)
    maker = next((unit for unit in derived.problem.resources if unit.unit_id == unit_id), None)
    if maker and maker.committed:
        return after(maker.initial, dispatch.on[unit_id][:count], dispatch.levels[unit_id][count - 1])
    if maker:
        return after_levels(before, dispatch.levels[unit_id][:count])
    if unit_id in derived.technical_data:
        return after_levels(before, derived.quantities.get(unit_id, ())[:count])
    return after_levels(before, [0.0] * count)  # it took no part, so nothing was scheduled for it
