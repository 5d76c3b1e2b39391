"""One spelling for each expression, so that two are equal when only their layout differs."""

import ast
from functools import lru_cache
from typing import Any

from semrules._rules.expressions import parse

_LITERALS = {"true": True, "false": False, "null": None}


def plain(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


class _Respell(ast.NodeTransformer):
    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        word = next((word for word, value in _LITERALS.items() if node.value is value), None)
        return ast.Name(word, ast.Load()) if word else ast.Constant(plain(node.value))

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.Name(node.id.lower(), ast.Load()) if node.id.lower() in _LITERALS else node

    def visit_Tuple(self, node: ast.Tuple) -> ast.expr:
        return ast.List([self.visit(item) for item in node.elts], ast.Load())

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.expr:
        values: list[ast.expr] = []
        for value in map(self.visit, node.values):
            values += value.values if isinstance(value, ast.BoolOp) and type(value.op) is type(node.op) else [value]
        return ast.BoolOp(node.op, values)


def _spelt(node: ast.expr, *, inner: bool = False) -> str:
    """As ast.unparse, which would put brackets round a `not` that follows an `and`."""
    if isinstance(node, ast.BoolOp):
        joint = " and " if isinstance(node.op, ast.And) else " or "
        text = joint.join(_spelt(value, inner=True) for value in node.values)
    else:
        text = ast.unparse(node)
    return f"({text})" if inner and isinstance(node, ast.BoolOp | ast.IfExp) else text


def expression(source: Any) -> str:
    return _of_text(source) if isinstance(source, str) else _respelt(source)


def _respelt(source: Any) -> str:
    return _spelt(_Respell().visit(parse(source)))


_of_text = lru_cache(maxsize=4096)(_respelt)  # two versions have most expressions in common
