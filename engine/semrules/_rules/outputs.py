"""The outputs that a rule set declares, and the order in which the rows that set them are worked through."""

from collections.abc import Iterator, Mapping, Sequence, Set
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from attrs import evolve, fields_dict

from semrules._errors import Fault
from semrules._results import STANDARD_OUTPUTS, Acceptance, DispatchQuantity
from semrules._rules.ruleset import AnyRow, CompiledRules, once_per_rule_set
from semrules._rules.spec import NUMBER, AnyFormula, Base, Fact, Type
from semrules._rules.text import RuleText
from semrules._rules.vocabulary.quantities import (
    ACCEPTANCE_OUTPUTS,
    PERIODS,
    PREVIOUS,
    QUANTITY,
    BandFacts,
    PeriodFacts,
)

_RECORDS = {"period": DispatchQuantity, "acceptance": Acceptance}


class Output(NamedTuple):
    """A value that rows work out."""

    name: str
    type: Base = "number"
    per: str = "period"  # or "acceptance"
    unit: str = ""
    adds_up: bool = False  # over time, as energy and money do
    title: str = ""
    in_results: bool = True  # false for one that is only a step in the working

    @property
    def is_further(self) -> bool:
        """Whether it is none of the columns that the tables always have."""
        return self.name != QUANTITY and self.name not in STANDARD_OUTPUTS

    def is_like(self, other: "Output") -> bool:
        """Whether their values can stand in one column."""
        return self._replace(title="") == other._replace(title="")


def outputs_of(text: RuleText) -> dict[str, Output]:
    """The standard columns, which need no declaration, and then the others in the order declared."""
    outputs = {QUANTITY: Output(QUANTITY, unit="MWh", adds_up=True)}
    outputs |= {name: Output(name, type) for name, type in STANDARD_OUTPUTS.items()}
    for name, entry in text.outputs.items():
        outputs[name] = Output(name, **{key: value for key, value in entry.data.items() if key in Output._fields})
    return outputs


@once_per_rule_set
def further_outputs(rules: CompiledRules) -> Mapping[str, Sequence[Output]]:
    """Those that are not standard columns, by what they are `per`."""
    further = [output for output in outputs_of(rules.text).values() if output.is_further]
    return {per: [output for output in further if output.per == per] for per in _RECORDS}


@once_per_rule_set
def outputs_in_results(rules: CompiledRules) -> Mapping[str, Sequence[Output]]:
    """The further columns of each table, by what they are `per`."""
    return {per: [one for one in further if one.in_results] for per, further in further_outputs(rules).items()}


def output_facts(cls: type, outputs: Mapping[str, Output]) -> dict[str, Fact]:
    """The outputs that a class of facts lets an expression name."""
    paths: dict[type, dict[str, str]] = {
        PeriodFacts: {"period": ""},
        BandFacts: {"period": ".period", "acceptance": ""},
    }
    within = paths.get(cls, {})
    facts = {
        name: Fact(
            Type(output.type),
            absent="false",
            path=f"{within[output.per]}.results[{name!r}]",
            unit=output.unit,
            doubts=f"{within[output.per]}.doubts" if output.is_further else "",
        )
        for name, output in outputs.items()
        if output.per in within
    }
    earlier = ".previous" if cls is PeriodFacts else ".period.previous"
    return facts | {
        PREVIOUS + name: evolve(fact, absent="fault", path=f"{earlier}[{name!r}]", is_needed=True)
        for name, fact in facts.items()
        if outputs[name].per == "period"
    }


def _names_used(rules: CompiledRules) -> Set[str]:
    return rules.table(PERIODS).names | rules.table(ACCEPTANCE_OUTPUTS).names


@once_per_rule_set
def outputs_read_later(rules: CompiledRules) -> Mapping[str, Output]:
    """Those that some row reads from the previous period."""
    used = _names_used(rules)
    return {name: output for name, output in outputs_of(rules.text).items() if PREVIOUS + name in used}


@once_per_rule_set
def reads_previous_period(rules: CompiledRules) -> bool:
    return bool(outputs_read_later(rules)) or "has_previous_period" in _names_used(rules)


class Step(NamedTuple):
    """One of a row's formulas. With no `name`, it is the test of whether the row applies."""

    row: AnyRow
    name: str = ""
    formula: AnyFormula | None = None

    @property
    def uses(self) -> Set[str]:
        if self.formula:
            return self.formula.names
        tested = {name for part in self.row.conjuncts for name in part.names}
        return tested.union(self.row.definition.data.get("match", ()))


def _waits_for(step: Step, steps: Sequence[Step], standard: Set[str], standard_rows: Set[AnyRow]) -> list[Step]:
    """The steps that must come first. A name means the output's final value, unless it means the value `so_far`."""
    above = steps[: steps.index(step)]
    so_far = {step.name} if step.name else set(step.row.action.formulas)
    if step.row in standard_rows:
        so_far |= standard
    final = step.uses - so_far
    waits = [other for other in steps if other.name in final]
    waits += [other for other in above if other.name in so_far or other == Step(step.row)]
    if step.name in standard:  # so that the rows above do not see it
        waits += [other for other in above if other.row in standard_rows]
    return waits


def steps_of(rules: CompiledRules) -> list[Step]:
    """Those of both tables, in the order written."""
    rows: list[AnyRow] = [*rules.table(PERIODS).rows, *rules.table(ACCEPTANCE_OUTPUTS).rows]
    steps = []
    for row in rows:
        steps += [Step(row), *(Step(row, name, formula) for name, formula in row.action.formulas.items())]
    return steps


@once_per_rule_set
def working_order(rules: CompiledRules) -> Sequence[Step]:
    """The steps of both tables, each after those whose outputs it uses. Raises CycleError.

    Rows that set only standard columns see those as the rows above have left them, as format 1 promises.
    """
    steps, standard = steps_of(rules), {QUANTITY, *STANDARD_OUTPUTS}
    standard_rows = {step.row for step in steps if step.row.action.formulas.keys() <= standard}
    waits = {step: _waits_for(step, steps, standard, standard_rows) for step in steps}
    return list(TopologicalSorter(waits).static_order())


def output_row_faults(rules: CompiledRules, facts: Mapping[str, Fact]) -> Iterator[Fault]:
    """`facts` are as for `declaration_faults`."""
    outputs = outputs_of(rules.text)
    for row in rules.table(ACCEPTANCE_OUTPUTS).rows:
        for name in row.action.set:
            if outputs[name].per != "acceptance":
                hint = "Set it in the periods table, or declare it with `per: acceptance`."
                yield row.definition.fault(f"{name} is an output for each period", hint, "then", "set", name)
    try:
        steps = working_order(rules)
    except CycleError as error:
        yield _loop_fault(rules, error.args[1])
        return
    has_value = {QUANTITY, *STANDARD_OUTPUTS, *facts}
    for step in steps:
        if step.name in step.uses and step.name not in has_value:
            yield _loop_fault(rules, [step, step])
        has_value.add(step.name)


def _loop_fault(rules: CompiledRules, loop: Sequence[Step]) -> Fault:
    names = " > ".join(f"{step.name or 'the condition'} ({step.row.ref})" for step in loop)
    newest = min((step.row.definition for step in loop), key=lambda row: rules.text.lineage.index(row.origin))
    return newest.fault(f"outputs depend on each other in a loop: {names}", "Break the loop.")


def declaration_faults(text: RuleText, facts: Mapping[str, Fact]) -> Iterator[Fault]:
    """`facts` are those that an acceptance's formula could name if no output were declared."""
    outputs = outputs_of(text)
    reserved = {"outputs", "period", "results", "time", *fields_dict(DispatchQuantity), *fields_dict(Acceptance)}
    for name, entry in text.outputs.items():
        output, fact = outputs[name], facts.get(name)
        if name in STANDARD_OUTPUTS:
            if not output.is_like(Output(name, STANDARD_OUTPUTS[name], unit=output.unit)):
                hint = f"It is of type {STANDARD_OUTPUTS[name]}, is in each period's results, and does not add up."
                yield entry.fault(f"the standard column {name} cannot be changed in this way", hint)
        elif name in reserved or (name in text.parameters and not text.parameters[name].data.get("qualified")):
            yield entry.fault(f"the output {name!r} has the name of a column, a fact or a parameter", "Rename it.")
        elif fact and (output.per != "period" or fact.type != Type(output.type)):
            hint = "Rename it. To show or change that fact, declare it for each period, with the same type."
            yield entry.fault(f"the output {name!r} has the name of a period's fact, which is {fact.type}", hint)
        elif output.type == NUMBER.base and not {"unit", "adds_up"} <= entry.data.keys():
            hint = "Write `{unit: MWh, adds_up: true}` for an amount, or `{unit: MW, adds_up: false}` for a level."
            yield entry.fault(f"the output {name!r} needs a `unit` and `adds_up`", hint)
        elif output.type != NUMBER.base and output.adds_up:
            yield entry.fault(f"the output {name!r} is not a number, so it cannot add up", "Remove `adds_up`.")
