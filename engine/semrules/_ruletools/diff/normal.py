"""One spelling for each row, so that two rows are equal when only their layout differs."""

from collections.abc import Mapping
from typing import Any

from semrules._rules.kinds import KINDS
from semrules._rules.rows import listed
from semrules._rules.spec import Assignments, Expr, ListOf, Name, Record, Spec, Switch
from semrules._rules.spelling import expression, plain
from semrules._rules.unreachable import reason_lines

# Keys that explain a row or a parameter. The engine reads none of them.
WORDING = ("says", "cites", "reading", "unreachable", "unit", "title")
_UNORDERED_LISTS = ("pair",)


def _any_of(value: Any) -> Any:
    options = sorted(set(map(plain, listed(value))), key=str)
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


def _wording(key: str, value: Any) -> Any:
    if key == "unreachable":
        value = "; ".join(sorted(reason_lines(value)))
    return _any_of(value) if key == "reading" else " ".join(value.split())


def normal(data: Mapping[str, Any], kind: str | None) -> dict[str, Any]:
    """A row of a table of that kind as plain values, less its id. With no kind, a parameter or declaration."""
    form = {key: _wording(key, data[key]) for key in WORDING if data.get(key)}
    if kind is None:
        return form | {key: plain(data[key]) for key in sorted(data) if key not in WORDING}
    if match := data.get("match"):
        form["match"] = {name: _any_of(match[name]) for name in sorted(match)}
    if "when" in data:
        form["when"] = expression(data["when"])
    form |= _record(KINDS[kind].keys, data)
    if then := KINDS[kind].then:
        form["then"] = _record(then, data["then"])
    return form
