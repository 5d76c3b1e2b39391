"""What a row does, in a form that can be set beside another row's."""

from collections.abc import Mapping
from typing import Any

from semrules._rules.ruleset import Row
from semrules._rules.spec import Formula

_SET_PREFIX = {"unit-data": "unit.", "schedule-units": "unit."}
# Actions that add up when several rows apply, so that no row undoes another's.
_CUMULATIVE = ("warn", "mark", "outcome", "cancel_earlier")


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.text if isinstance(value, Formula) else value


def actions(row: Row) -> dict[str, Any]:
    """Less what is only a default, a condition or a warning, none of which makes rows disagree."""
    return {
        key: _plain(value)
        for key, value in row.body.items()
        if key not in ("look_back", "pair", "repeats", "warn") and value is not False and value != "profile"
    }


def assigned(row: Row, kind: str) -> dict[str, Any]:
    """What a later row could overwrite, under the names by which expressions know it."""
    done = {key: value for key, value in actions(row).items() if key not in _CUMULATIVE}
    prefixes = {"set": _SET_PREFIX.get(kind, ""), "remember": "memory."}
    inner = {prefix + name: value for key, prefix in prefixes.items() for name, value in done.pop(key, {}).items()}
    return {**done, **inner}


def changed_facts(row: Row, kind: str) -> set[str]:
    return {*assigned(row, kind), *(fact for key, fact in (("mark", "marks"), ("lag", "level")) if key in row.body)}


def asked_facts(row: Row) -> set[str]:
    asked = {*row.definition.data.get("match", ()), *(name for part in row.conjuncts for name in part.names)}
    return asked | ({"look_back"} & row.body.keys())


def stops(row: Row) -> bool:
    """It ends a table in which every match applies."""
    return bool(row.body.get("outcome", "profile") != "profile" or row.body.get("cancel_earlier"))
