"""Check a YAML document against a JSON Schema, and say what is wrong in an analyst's words."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from semrules._errors import Fault, suggest
from semrules._rules.plainly_valid import plainly_valid
from semrules._rules.yaml_text import line_of

if TYPE_CHECKING:
    from jsonschema import ValidationError

_TYPE_WORDS = {
    "string": "text",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
    "array": "a list",
    "object": "`key: value` pairs",
    "null": "null",
}


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return _TYPE_WORDS["object" if isinstance(value, dict) else "array"]
    return "nothing" if value is None else repr(value)[:60]


def _explain(error: "ValidationError") -> Iterator[tuple[tuple[str, ...], str, str]]:
    """The key at fault (if it lies below the error's own path), the message and the hint."""
    value: Any = error.instance
    wanted: Any = error.validator_value
    schema: Any = error.schema
    name = next((f"`{key}`" for key in reversed(error.absolute_path) if isinstance(key, str)), "the file")
    match error.validator:
        case "additionalProperties":
            for key in value.keys() - schema["properties"].keys():
                cut_short = value[key] is None and " " in key
                hint = (
                    "Inside { }, text with a comma needs quotes." if cut_short else suggest(key, schema["properties"])
                )
                yield (key,), f"unknown key {key!r}", hint
        case "required":
            for key in wanted:
                if key not in value:
                    yield (), f"{key!r} is missing", "Add it."
        case "type":
            types = " or ".join(_TYPE_WORDS[word] for word in ([wanted] if isinstance(wanted, str) else wanted))
            yield (), f"{name} is {_shown(value)}", f"It must be {types}."
        case "enum" | "const":
            options = wanted if isinstance(wanted, list) else [wanted]
            yield (), f"{name} cannot be {_shown(value)}", suggest(value, map(str, options))
        case "pattern":
            yield (), f"{_shown(value)} is not a valid name", f"It must match {wanted}."
        case "minItems" | "minLength":
            yield (), f"{name} is empty", "Fill it in, or leave it out."
        case _:
            yield (), f"{name}: {error.message[:200]}", "Correct it."


def schema_faults(document: Any, schema: Mapping[str, Any], file: str) -> list[tuple[tuple[str | int, ...], Fault]]:
    """Each fault, with the path to the value that has it."""
    if plainly_valid(document, schema):
        return []
    from jsonschema import Draft202012Validator

    found = []
    for error in Draft202012Validator(schema).iter_errors(document):
        for below, message, hint in _explain(error):
            path = (*error.absolute_path, *below)
            found.append((path, Fault(file=file, line=line_of(document, *path), message=message, hint=hint)))
    return found
