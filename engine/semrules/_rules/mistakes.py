"""Every mistake in an expression, where translating it stops at the first."""

import ast

from semrules._rules.expressions import OVER_A_PERIOD, ExpressionError, Scope, Translator


def all_mistakes(node: ast.expr, first: ExpressionError, scope: Scope) -> list[ExpressionError]:
    """The mistake at which translation stopped and, if that lies in one of the parts, those of the other parts."""
    found = [(part, error) for part in _parts(node) if (error := Translator(scope).mistake_in(part))]
    if all(error.args != first.args for _, error in found):
        return [first]
    return [each for part, error in found for each in all_mistakes(part, error, scope)]


def _parts(node: ast.expr) -> list[ast.expr]:
    """The pieces of an expression that can each be translated alone."""
    match node:
        case ast.Compare(comparators=[ast.List(elts=options) | ast.Tuple(elts=options)]) if len(options) > 1:
            return [ast.Compare(node.left, node.ops, [ast.List([option], ast.Load())]) for option in options]
        case ast.Call(func=ast.Name(id=function)) if function not in OVER_A_PERIOD:
            return node.args
        case ast.Call() | ast.Attribute():
            return []
    return [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
