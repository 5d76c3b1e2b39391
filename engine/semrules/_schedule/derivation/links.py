"""The reservoirs and interconnectors that units share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import fsum
from typing import Any, NamedTuple, TypeVar

from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Row
from semrules._rules.spec import Formula
from semrules._rules.vocabulary.facts import UnitFacts
from semrules._rules.vocabulary.scheduling import FlowTerms, ReservoirTerms, Sharing
from semrules._schedule.derivation.evaluator import NOT_NEGATIVE, POSITIVE, Allowed, Findings
from semrules._schedule.derivation.units import ScheduledUnit
from semrules._schedule.derived import Previous
from semrules._schedule.problem import Interconnector, Reservoir, Resource
from semrules._warnings import Incomplete

_Terms = TypeVar("_Terms", ReservoirTerms, FlowTerms)
_LEAST_LIKELY_SHARE = 0.01  # a fraction that is given in place of a percentage comes to no more


class Linked(NamedTuple):
    """A price maker, with the row that says what it shares."""

    unit: ScheduledUnit
    row: Row[UnitFacts, Sharing]
    resource: Resource


def _groups(
    linked: Sequence[Linked], terms_of: Callable[[Sharing], _Terms | None]
) -> Mapping[str, Sequence[tuple[Linked, _Terms]]]:
    """The units that share each reservoir, or each interconnector, with the terms that their rows give for it."""
    groups: dict[str, list[tuple[Linked, _Terms]]] = {}
    for one in linked:
        if (terms := terms_of(one.row.action)) and (name := one.resource.reservoir or one.resource.interconnector):
            groups.setdefault(name, []).append((one, terms))
    return dict(sorted(groups.items()))


def _agreed(
    group: Sequence[tuple[Linked, _Terms]], formula_of: Callable[[_Terms], Formula[UnitFacts, Any]], allowed: Allowed
) -> float | None:
    """The one value that the units give. It is a fault if it is needed and none does."""
    formulas = [(one.unit, one.row, formula_of(terms)) for one, terms in group]
    givers = [(unit, row, formula) for unit, row, formula in formulas if _gives(unit, formula)]
    found: dict[float, ScheduledUnit] = {}
    for unit, row, formula in givers or [formulas[0]]:
        if (value := unit.evaluator.optional(row, formula, unit.evaluator.unit_facts, allowed)) is None:
            continue
        found.setdefault(value, unit)
        if value != (first := next(iter(found))):
            column = " or ".join(sorted(name.removeprefix("unit.") for name in formula.names))
            shared = "reservoir" if row.action.reservoir else "flow"
            message = f"this is not what {found[first].unit_id} gives for the same {shared}"
            unit.evaluator.refuse(unit.fault(column, message, "Give one value, on any or all of its units."))
    return next(iter(found), None)


def _gives(unit: ScheduledUnit, formula: Formula[UnitFacts, Any]) -> bool:
    try:
        return formula.compute(unit.evaluator.unit_facts) is not None
    except MissingError:
        return False


def reservoirs_of(findings: Findings, linked: Sequence[Linked], previous: Previous | None) -> Iterator[Reservoir]:
    for name, group in _groups(linked, lambda sharing: sharing.reservoir).items():
        minimum = _agreed(group, lambda terms: terms.minimum, NOT_NEGATIVE) or 0.0
        above = Allowed(minimum.__le__, f"no less than the reservoir's minimum of {minimum:g} MWh")
        maximum = _agreed(group, lambda terms: terms.maximum, above) or 0.0
        target = _agreed(group, lambda terms: terms.day_target, NOT_NEGATIVE) or 0.0
        share = _agreed(group, lambda terms: terms.final_share, NOT_NEGATIVE) or 0.0
        if 0 < share <= _LEAST_LIKELY_SHARE or share > 1:
            advice = "Check its target_reservoir_level_percent, in which 50 means half"
            findings.warnings.append(
                Incomplete(f"The reservoir {name} is to end at {share * 100:g}% of its target. {advice}.")
            )
        initial = previous.reservoir_levels.get(name) if previous else None
        if initial is None:
            initial = _agreed(group, lambda terms: terms.initial, NOT_NEGATIVE)
            if initial is not None and not minimum <= initial <= maximum:
                limits = f"outside its limits of {minimum:g} to {maximum:g} MWh. Check its initial_reservoir_level"
                findings.warnings.append(Incomplete(f"The reservoir {name} starts at {initial:g} MWh, {limits}."))
        if initial is None:
            initial = target
            message = f"With no saved or initial level, the reservoir {name} starts at its target of {target:g} MWh."
            findings.warnings.append(message)
        targets = {findings.horizon.count - 1: target * share, findings.horizon.day_periods - 1: target}
        yield Reservoir(
            name=name, minimum=minimum, maximum=maximum, initial=initial, targets=dict(sorted(targets.items()))
        )


def interconnectors_of(
    findings: Findings, linked: Sequence[Linked], previous: Previous | None
) -> Iterator[Interconnector]:
    for name, group in _groups(linked, lambda sharing: sharing.flow).items():
        rate = _agreed(group, lambda terms: terms.ramp, POSITIVE)
        levels = [level for one, _ in group if (level := one.resource.initial.level) is not None]
        flow = fsum(levels) if len(levels) == len(group) else None
        yield Interconnector(
            name=name,
            ramp=None if rate is None else rate * findings.horizon.period,
            initial=previous.interconnector_flows.get(name, flow) if previous else flow,
        )
