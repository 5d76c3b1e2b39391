"""Change part of an inherited row, and keep the rest."""

from collections.abc import Iterator, Mapping
from typing import Any

from attrs import evolve

from semrules._errors import Fault, suggest
from semrules._rules.schema_faults import schema_faults
from semrules._rules.schemas import PLACING_KEYS, table_schema
from semrules._rules.text import Definition
from semrules._rules.yaml_text import plain


def amended(row: Definition, amendment: Definition, kind: str, faults: list[Fault]) -> Definition | None:
    """The row as the amendment leaves it, or None after adding to `faults` what is wrong."""
    changes = {key: value for key, value in amendment.data.items() if key not in ("remove", *PLACING_KEYS)}
    kept, found = plain(row.data), []
    for index, name in enumerate(amendment.data.get("remove", ())):
        if not _remove(kept, name):
            hint = suggest(name, _dotted_names(kept))
            found.append(amendment.fault(f"the row {row.id!r} has no {name!r} to remove", hint, "remove", index))
    result = evolve(amendment, data=_merged(kept, changes), amendment=amendment.data, amends=row)
    for path, fault in schema_faults({"rows": [result.data]}, table_schema(kind), ""):
        found.append(amendment.fault(fault.message, fault.hint or "", *path[2:]))
    faults += found
    return None if found else result


def _merged(old: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key, and any other value is replaced. A key keeps its place, and a new one goes last."""
    merged = dict(old)
    for key, value in changes.items():
        both_mappings = isinstance(value, dict) and isinstance(old.get(key), dict)
        merged[key] = _merged(old[key], value) if both_mappings else value
    return merged


def _dotted_names(data: Mapping[str, Any]) -> Iterator[str]:
    for key, value in data.items():
        if key != "id":
            yield key
        if isinstance(value, dict):
            yield from (f"{key}.{name}" for name in _dotted_names(value))


def _remove(data: dict[str, Any], name: str) -> bool:
    """Take out a key such as `then.at`, and say whether it was there."""
    if name in data and name != "id":
        del data[name]
        return True
    outer, _, inner = name.partition(".")
    return isinstance(data.get(outer), dict) and _remove(data[outer], inner)
