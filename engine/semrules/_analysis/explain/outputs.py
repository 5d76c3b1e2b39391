"""The working behind each output of a period and of its acceptances."""

from collections.abc import Iterator, Mapping
from typing import Any

from semrules._analysis.explain.records import WorkedOutput
from semrules._profiling.outputs import Sheet
from semrules._rules.compiler import facts_of
from semrules._rules.functions import function_of
from semrules._rules.outputs import outputs_of
from semrules._rules.ruleset import CompiledRules
from semrules._rules.spec import AnyFormula
from semrules._rules.vocabulary.quantities import QUANTITY


def worked_outputs(rules: CompiledRules, sheet: Sheet, band: int | None = None) -> Iterator[WorkedOutput]:
    """In the order in which they were worked out. The Dispatch Quantity has an explanation of its own."""
    outputs = outputs_of(rules.text)
    formulas = {working.name for working in sheet.workings}
    for name, value in sheet.values.items():
        if name != QUANTITY and name not in formulas and (value is not None or name in sheet.lacks):
            output = outputs[name]
            yield WorkedOutput(name, output.title or name, value, output.unit, band, None, None, {})
    for row, name, before, value in sheet.workings:
        if name != QUANTITY:
            output, formula = outputs[name], row.action.formulas[name]
            given = _named_values(rules, formula, sheet, before)
            yield WorkedOutput(name, output.title or name, value, output.unit, band, row.ref, formula.text, given)


def _named_values(rules: CompiledRules, formula: AnyFormula, sheet: Sheet, before: Mapping[str, Any]) -> dict[str, Any]:
    """What each name stood for. One within `sum` stands for many values, and is left out."""
    known, facts = facts_of(rules.text)(type(sheet.facts)), sheet.facts._replace(results=before)
    values = {}
    for name in sorted(formula.names):
        if name in known:
            values[name] = function_of(f"f{known[name].path}")(facts)
        elif name in rules.text.parameters:
            values[name] = rules.text.parameters[name].data["value"]
    return {name: value for name, value in values.items() if isinstance(value, int | float | str | None)}
