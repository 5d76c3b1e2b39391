"""A quick pass over a document, so that a sound one need not wait for jsonschema to be imported and run."""

import re
from collections.abc import Callable, Mapping
from typing import Any

_TYPES: Mapping[str, Any] = {
    "string": str,
    "number": int | float,
    "integer": int,
    "array": list,
    "object": dict,
    "null": type(None),
}


def _has_type(value: Any, wanted: str | list[str]) -> bool:
    names = [wanted] if isinstance(wanted, str) else wanted
    if isinstance(value, bool):
        return "boolean" in names
    return any(isinstance(value, _TYPES.get(name, ())) for name in names)


def _has_properties(value: dict[str, Any], schema: Mapping[str, Any]) -> bool:
    known, others = schema.get("properties", {}), schema.get("additionalProperties", True)
    return all(plainly_valid(item, known.get(key, others)) for key, item in value.items())


# Keyword: the values that it bears on, and its test of one, given the whole schema.
_KEYWORDS: Mapping[str, tuple[Any, Callable[[Any, Any], object]]] = {
    "type": (object, lambda value, schema: _has_type(value, schema["type"])),
    "const": (object, lambda value, schema: isinstance(value, str) and value == schema["const"]),
    "enum": (object, lambda value, schema: isinstance(value, str) and value in schema["enum"]),
    "if": (object, lambda value, schema: any(plainly_valid(value, schema.get(key, True)) for key in ("else", "if"))),
    "minimum": (int | float, lambda value, schema: value >= schema["minimum"]),
    "minLength": (str, lambda value, schema: len(value) >= schema["minLength"]),
    "pattern": (str, lambda value, schema: re.search(schema["pattern"], value)),
    "minItems": (list, lambda value, schema: len(value) >= schema["minItems"]),
    "items": (list, lambda value, schema: all(plainly_valid(item, schema["items"]) for item in value)),
    "minProperties": (dict, lambda value, schema: len(value) >= schema["minProperties"]),
    "required": (dict, lambda value, schema: all(key in value for key in schema["required"])),
    "propertyNames": (dict, lambda value, schema: all(plainly_valid(key, schema["propertyNames"]) for key in value)),
    "properties": (dict, _has_properties),
    "additionalProperties": (dict, lambda value, schema: "properties" in schema or _has_properties(value, schema)),
}
_WITHOUT_TESTS = frozenset({"$schema", "title", "description", "else"})


def plainly_valid(value: Any, schema: Mapping[str, Any] | bool) -> bool:
    """True only if jsonschema would find nothing. False decides nothing: any other keyword is left to jsonschema."""
    if isinstance(schema, bool):
        return schema
    for keyword in schema.keys() - _WITHOUT_TESTS:
        if keyword not in _KEYWORDS:
            return False
        bears_on, test = _KEYWORDS[keyword]
        if isinstance(value, bears_on) and not test(value, schema):
            return False
    return True
