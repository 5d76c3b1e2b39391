"""Small changes to one expression."""

import ast
import re
from collections.abc import Iterator
from copy import deepcopy
from typing import Any, NamedTuple

from semrules._rules.expressions import MEASURING, name_of, parse
from semrules._rules.spec import FLAG, NUMBERS, Type

_Operators = dict[type[ast.cmpop], type[ast.cmpop]]
_SHIFTS: _Operators = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
_FLIPS: _Operators = {
    ast.Lt: ast.Gt,
    ast.Gt: ast.Lt,
    ast.LtE: ast.GtE,
    ast.GtE: ast.LtE,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}
_SIGNS: dict[type[ast.operator], type[ast.operator]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
}
_OPPOSITES = {"min": "max", "max": "min", "minutes_below": "minutes_above", "minutes_above": "minutes_below"}
_CHOOSERS = ("min", "max", "first", "latest")


class Edit(NamedTuple):
    """A new value for a key. `about` tells it from others by the same operator."""

    operator: str
    about: str
    description: str
    value: Any


class _Swap(NamedTuple):
    operator: str
    about: ast.expr
    old: ast.expr
    new: ast.expr


def formula_edits(source: Any, wanted: Type, *, is_condition: bool = False) -> Iterator[Edit]:
    tree = parse(source)
    shifts = [] if is_condition else _shifted(tree, wanted)
    for swap in (*shifts, *_inner(tree, wanted == FLAG)):
        about = "" if swap.old is tree and swap.operator == "value" else _label(swap.about)
        # The memo makes the copy take the new node where it meets the old one.
        changed = deepcopy(tree, {id(swap.old): swap.new})
        yield Edit(swap.operator, about, f"{_shown(swap.old)} becomes {_shown(swap.new)}", _written(changed))


def number_edits(condition: Any) -> Iterator[Edit]:
    """Each number in a condition, moved up and down. 0 asks only for a sign, which `flip` and `shift` test."""
    tree = parse(condition)
    for node in ast.walk(tree):
        match node:
            case ast.Constant(value=int() | float() as number) if number and not isinstance(number, bool):
                for direction, value in nudged(number).items():
                    changed = deepcopy(tree, {id(node): ast.Constant(value)})
                    yield Edit(
                        "nudge", f"{number}-{direction}", f"`{number}` becomes `{value:.12g}`", _written(changed)
                    )


def nudged(number: float, step: float | None = None) -> dict[str, float]:
    """A step either side. By default a whole number moves by 1, and a fraction by a tenth of itself."""
    step = step or (1 if number == int(number) else abs(number) / 10)
    return {"up": number + step, "down": number - step}


def _written(node: ast.expr) -> Any:
    return node.value if isinstance(node, ast.Constant) and not isinstance(node.value, str) else ast.unparse(node)


def _shown(node: ast.expr) -> str:
    text = ast.unparse(node)
    return f"`{text.lower() if text in ('True', 'False') else text}`"


def _label(node: ast.expr) -> str:
    """The first fact that it names, or else its own text."""
    if name := name_of(node):
        return name
    parts = node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
    inner = [part for part in parts if isinstance(part, ast.expr)]
    return _label(inner[0]) if inner else re.sub(r"[^\w.-]+", "", ast.unparse(node))


def _plus_one(node: ast.expr) -> ast.expr:
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return ast.Constant(node.value + 1)
    return ast.BinOp(node, ast.Add(), ast.Constant(1))


def _shifted(tree: ast.expr, wanted: Type) -> Iterator[_Swap]:
    """The whole value, moved."""
    if isinstance(tree, ast.Constant) and tree.value is None:
        if wanted.base in ("number", "curve", "flag"):
            yield _Swap("value", tree, tree, ast.Constant(True if wanted == FLAG else 0))
    elif isinstance(tree, ast.List):
        yield from (_Swap("value", item, item, _plus_one(item)) for item in tree.elts)
    elif wanted == NUMBERS:
        yield _Swap("value", tree, tree, ast.BinOp(tree, ast.Mult(), ast.Constant(1.1)))
    elif wanted.base in ("number", "curve"):
        yield _Swap("value", tree, tree, _plus_one(tree))
    elif wanted.base == "text":
        yield _Swap("value", tree, tree, ast.Constant("mutant"))


def _inner(node: ast.expr, is_flag: bool) -> Iterator[_Swap]:
    match node:
        case ast.Compare():
            yield from _comparisons(node)
        case ast.BoolOp() | ast.UnaryOp(op=ast.Not()) | ast.IfExp():
            pass
        case ast.Constant(value=bool() as value):
            yield _Swap("value", node, node, ast.Constant(not value))
        case _ if is_flag:
            yield _Swap("flip", node, node, ast.UnaryOp(ast.Not(), node))
        case ast.BinOp():
            yield _Swap("sign", node.right, node, ast.BinOp(node.left, _SIGNS[type(node.op)](), node.right))
        case ast.UnaryOp():
            yield _Swap("sign", node, node, node.operand)
        case ast.Call(func=ast.Name(id=function)):
            yield from _calls(node, function)
    for child in ast.iter_child_nodes(node):
        is_name = name_of(node) or (isinstance(node, ast.Call) and child is node.func)
        if isinstance(child, ast.expr) and not is_name:
            yield from _inner(child, _is_flag(child, node, is_flag))


def _is_flag(child: ast.expr, parent: ast.expr, parent_is: bool) -> bool:
    if isinstance(parent, ast.IfExp):
        return parent_is or child is parent.test
    return isinstance(parent, ast.BoolOp) or (isinstance(parent, ast.UnaryOp) and isinstance(parent.op, ast.Not))


def _comparisons(node: ast.Compare) -> Iterator[_Swap]:
    for index, sign in enumerate(node.ops):
        for operator, others in (("flip", _FLIPS), ("shift", _SHIFTS)):
            if other := others.get(type(sign)):
                signs = [*node.ops[:index], other(), *node.ops[index + 1 :]]
                yield _Swap(operator, node, node, ast.Compare(node.left, signs, node.comparators))
    for options in node.comparators:
        if isinstance(options, ast.List | ast.Tuple) and len(options.elts) > 1:
            for item in options.elts:
                yield _Swap("drop", item, options, ast.List([other for other in options.elts if other is not item]))


def _calls(node: ast.Call, function: str) -> Iterator[_Swap]:
    if function in _OPPOSITES:
        yield _Swap("word", node.func, node, ast.Call(ast.Name(_OPPOSITES[function]), node.args, []))
    if function in MEASURING and len(node.args) > (count := MEASURING[function]):
        yield _Swap("drop", node.args[count], node, ast.Call(node.func, node.args[:count], []))
    if function not in _CHOOSERS:
        return
    for argument in node.args:
        rest = [other for other in node.args if other is not argument]
        yield _Swap("drop", argument, node, ast.Call(node.func, rest, []) if len(rest) > 1 else rest[0])
