"""The reservoirs and interconnectors that units share."""

from collections.abc import Iterator, Mapping, Sequence
from math import fsum
from typing import NamedTuple

from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Row
from semrules._schedule.derivation.asking import NOT_NEGATIVE, POSITIVE, Allowed
from semrules._schedule.derivation.members import Member
from semrules._schedule.derived import Previous
from semrules._schedule.problem import Interconnector, Reservoir, Resource


class Linked(NamedTuple):
    member: Member
    row: Row
    resource: Resource


def _groups(linked: Sequence[Linked], kind: str) -> Mapping[str, Sequence[Linked]]:
    groups: dict[str, list[Linked]] = {}
    for one in linked:
        if kind in one.row.body and (name := one.resource.reservoir or one.resource.interconnector):
            groups.setdefault(name, []).append(one)
    return dict(sorted(groups.items()))


def _agreed(group: Sequence[Linked], kind: str, key: str, allowed: Allowed) -> float | None:
    """The one value that the units give. It is a fault if it is needed and none does."""
    givers = [one for one in group if _gives(one, kind, key)]
    found: dict[float, Member] = {}
    for member, row, _ in givers or group[:1]:
        formula = row.body[kind][key]
        if (value := member.ask.optional(row, formula, member.ask.facts(), allowed)) is None:
            continue
        found.setdefault(value, member)
        if value != (first := next(iter(found))):
            column = " or ".join(sorted(name.removeprefix("unit.") for name in formula.names))
            message = f"this is not what {found[first].unit_id} gives for the same {kind}"
            member.ask.refuse(member.fault(column, message, "Give one value, on any or all of its units."))
    return next(iter(found), None)


def _gives(one: Linked, kind: str, key: str) -> bool:
    try:
        return one.row.body[kind][key].compute(one.member.ask.facts()) is not None
    except MissingError:
        return False


def reservoirs_of(linked: Sequence[Linked], previous: Previous | None) -> Iterator[Reservoir]:
    for name, group in _groups(linked, "reservoir").items():
        ask = group[0].member.ask
        minimum = _agreed(group, "reservoir", "minimum", NOT_NEGATIVE) or 0.0
        above = Allowed(minimum.__le__, f"no less than the reservoir's minimum of {minimum:g} MWh")
        maximum = _agreed(group, "reservoir", "maximum", above) or 0.0
        target, share = (_agreed(group, "reservoir", key, NOT_NEGATIVE) or 0.0 for key in ("day_target", "final_share"))
        initial = previous.reservoir_levels.get(name) if previous else None
        if initial is None and (initial := _agreed(group, "reservoir", "initial", NOT_NEGATIVE)) is None:
            initial = target
            message = f"With no saved or initial level, the reservoir {name} starts at its target of {target:g} MWh."
            ask.notes.warnings.append(message)
        targets = {ask.horizon.count - 1: target * share, ask.horizon.day_periods - 1: target}
        yield Reservoir(
            name=name, minimum=minimum, maximum=maximum, initial=initial, targets=dict(sorted(targets.items()))
        )


def interconnectors_of(linked: Sequence[Linked], previous: Previous | None) -> Iterator[Interconnector]:
    for name, group in _groups(linked, "flow").items():
        rate = _agreed(group, "flow", "ramp", POSITIVE)
        levels = [level for one in group if (level := one.resource.initial.level) is not None]
        flow = fsum(levels) if len(levels) == len(group) else None
        yield Interconnector(
            name=name,
            ramp=None if rate is None else rate * group[0].member.ask.horizon.period,
            initial=previous.interconnector_flows.get(name, flow) if previous else flow,
        )
