"""The values that the Code leaves to the regulators."""

from collections.abc import Iterable, Iterator

from semrules._errors import Fault, suggest
from semrules._rules.compiler import recompiled
from semrules._rules.loading import RuleSet, with_parameters
from semrules._run.checks import fault_in, place, value_faults
from semrules._schedule.reading import Parameter, ScheduleData


def with_values(rules: RuleSet, data: ScheduleData) -> RuleSet:
    """The rules, with the data's values for parameters that have none. `derive` reports the rows that are faulty."""
    known = rules.parameters
    sound = () if any(value_faults(data.parameters)) else data.parameters
    values = {row.parameter: float(row.value) for row in sound if known.get(row.parameter, 0) is None}
    if not values:
        return rules
    return RuleSet(recompiled(rules._compiled, with_parameters(rules._compiled.text, values, [])))


def parameter_faults(rules: RuleSet, data: ScheduleData) -> Iterator[Fault]:
    if faults := list(value_faults(data.parameters)):
        yield from faults
        return
    known, seen = rules.parameters, dict[str, Parameter]()
    for row in data.parameters:
        if row.parameter not in known:
            yield fault_in(row, "parameter", f"{rules.name} has no such parameter", suggest(row.parameter, known))
        elif (other := seen.setdefault(row.parameter, row)) != row:
            yield fault_in(row, "value", f"{place(other)} gives {other.value:g} for the same parameter", "Keep one.")


def overruled(rules: RuleSet, data: ScheduleData) -> Iterator[str]:
    """A warning for each row whose value is not the one in use."""
    for row in data.parameters:
        if (used := rules.parameters[row.parameter]) != row.value:
            where = f"{place(row)}: " if row.source else ""
            yield f"{where}{row.parameter} is {used}, not {row.value:g}, since --set and the rule set prevail."


def lacking(rules: RuleSet, names: Iterable[str]) -> list[Fault]:
    """A fault for each of these that is a parameter with no value."""
    known = rules.parameters
    return [
        Fault(
            message=f"the parameter {name} has no value",
            hint=f"Add it to a table with the columns parameter and value, or give --set {name}=VALUE.",
        )
        for name in names
        if known.get(name, 0) is None
    ]
