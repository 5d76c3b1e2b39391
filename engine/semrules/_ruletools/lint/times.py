"""A time written where a length of time is needed, or the other way about. Both are held in minutes."""

import ast

from semrules._measures import MINUTES, TIME
from semrules._rules.expressions import Scope, name_of, text_of

_CHOICES = ("min", "max", "first", "latest")


def time_slip(node: ast.expr, unit: str, key: str, scope: Scope) -> tuple[str, str] | None:
    """What is wrong with an expression that must be in this unit, and how to mend it."""
    times, text = _times_in(node, scope), text_of(node)
    if unit == TIME and times == 0 and text != "0":
        return f"{text} is a length of time, but `{key}` must be a time", f"Add it to a time, as in time + {text}."
    if unit == MINUTES and times == 1 and f"memory.{key}" not in scope.facts:
        return f"{text} is a time, but `{key}` must be a length of time", f"Take a time from it, as in {text} - time."
    return None


def _times_in(node: ast.expr, scope: Scope) -> int | None:
    """How many times it adds, less those that it takes away: 1 for a time and 0 for a length. None if unknown."""
    if (name := name_of(node)) is not None:
        return _times_in_name(name, scope)
    match node:
        case (
            ast.Constant(value=int() | float())
            | ast.Call(
                func=ast.Name(
                    id="hours" | "minutes_below" | "minutes_above" | "instruction_minutes" | "acceptance_minutes"
                )
            )
        ):
            return 0
        case ast.BinOp():
            left, right = _times_in(node.left, scope), _times_in(node.right, scope)
            if left is None or right is None:
                return None
            if isinstance(node.op, ast.Add | ast.Sub):
                return left + right if isinstance(node.op, ast.Add) else left - right
            return 0 if left == right == 0 else None
        case ast.IfExp():
            return _common([node.body, node.orelse], scope)
        case ast.Call(func=ast.Name(id=function)) if function in _CHOICES:
            return _common(node.args, scope)
    return None


def _times_in_name(name: str, scope: Scope) -> int | None:
    if (fact := scope.facts.get(name)) is None:
        return 0 if name in scope.parameters else None
    if fact.unit == TIME:
        return 1
    # A time may be remembered with minutes as its unit, or with none.
    return None if name.startswith(("memory.", "remembered.")) else 0


def _common(nodes: list[ast.expr], scope: Scope) -> int | None:
    counts = {_times_in(node, scope) for node in nodes}
    return counts.pop() if len(counts) == 1 else None
