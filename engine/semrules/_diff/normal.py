"""One spelling for each row, so that two rows are equal when only their layout differs."""

import ast
from collections.abc import Mapping
from typing import Any

from semrules._rules.expressions import parse
from semrules._rules.kinds import KINDS
from semrules._rules.rows import listed
from semrules._rules.spec import Assignments, Expr, ListOf, Name, Record, Spec, Switch

# Keys that explain a row or a parameter. The engine reads none of them.
WORDING = ("says", "cites", "reading", "unreachable", "unit", "title")
_LITERALS = {"true": True, "false": False, "null": None}
_UNORDERED_LISTS = ("pair",)


def _plain(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


class _Respell(ast.NodeTransformer):
    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        word = next((word for word, value in _LITERALS.items() if node.value is value), None)
        return ast.Name(word, ast.Load()) if word else ast.Constant(_plain(node.value))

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
    return _spelt(_Respell().visit(parse(source)))


def _any_of(value: Any) -> Any:
    options = sorted(set(map(_plain, listed(value))), key=str)
    return options[0] if len(options) == 1 else options


def _value(spec: Spec, value: Any) -> Any:
    match spec:
        case Expr():
            return expression(value)
        case Name(many=True):
            return _any_of(value)
        case Assignments():
            return {name: expression(value[name]) for name in sorted(value)}
        case ListOf():
            return [_value(spec.item, item) for item in value]
        case Record():
            return _record(spec, value)
    return value


def _record(spec: Record, data: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: sorted(data[key]) if key in _UNORDERED_LISTS else _value(field, data[key])
        for key, field in spec.fields.items()
        if key in data and (data[key] or not isinstance(field, Switch | Assignments))
    }


def normal(data: Mapping[str, Any], kind: str | None) -> dict[str, Any]:
    """A row of a table of that kind as plain values, less its id. With no kind, a parameter or declaration."""
    form = {
        key: _any_of(data[key]) if key == "reading" else " ".join(data[key].split()) for key in WORDING if data.get(key)
    }
    if kind is None:
        return form | {key: _plain(data[key]) for key in sorted(data) if key not in WORDING}
    if match := data.get("match"):
        form["match"] = {name: _any_of(match[name]) for name in sorted(match)}
    if "when" in data:
        form["when"] = expression(data["when"])
    form |= _record(KINDS[kind].keys, data)
    if then := KINDS[kind].then:
        form["then"] = _record(then, data["then"])
    return form
