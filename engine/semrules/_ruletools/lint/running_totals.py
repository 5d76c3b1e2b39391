"""Outputs that build on their own value in the previous period, in a way that gives a wrong total in silence."""

import ast
from collections.abc import Iterator

from semrules._rules.expressions import name_of, parse
from semrules._rules.outputs import outputs_of
from semrules._rules.ruleset import CompiledRules
from semrules._rules.vocabulary.quantities import PERIODS, PREVIOUS
from semrules._ruletools.lint.findings import LintFinding, about

CHECK = "running-total"


def running_total_findings(compiled: CompiledRules) -> Iterator[LintFinding]:
    outputs = outputs_of(compiled.text)
    for row in compiled.table(PERIODS).rows:
        for name, formula in row.action.set.items():
            before = PREVIOUS + name
            terms = list(_added_terms(parse(formula.text), before)) if before in formula.names else []
            if terms and outputs[name].adds_up:
                message = f"{name} is a running total, so adding it up over time counts each amount again and again"
                yield about(row, "warning", CHECK, message, "Declare it with `adds_up: false`.")
            if any(_is_first(term) for term in terms):
                message = f"{name} starts again, with no note, after any period in which it is unknown"
                hint = f"In place of first(...), write ({before} if has_previous_period else 0)."
                yield about(row, "warning", CHECK, message, hint)


def _added_terms(formula: ast.expr, name: str) -> Iterator[ast.expr]:
    """Each side of an addition that uses the name."""
    for node in ast.walk(formula):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
            yield from (side for side in (node.left, node.right) if _uses(side, name))


def _uses(node: ast.expr, name: str) -> bool:
    return any(isinstance(inner, ast.expr) and name_of(inner) == name for inner in ast.walk(node))


def _is_first(node: ast.expr) -> bool:
    return isinstance(node, ast.Call) and name_of(node.func) == "first"
