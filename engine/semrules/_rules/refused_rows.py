"""What is sound of a row that cannot be used. It is compiled too, so that all the row's mistakes come together."""

from typing import Any

from semrules._rules.schema_faults import IS_MISSING, schema_faults
from semrules._rules.schemas import table_schema
from semrules._rules.text import Definition
from semrules._rules.yaml_text import LinedDict, plain


def sound_part(written: Any, kind: str, origin: str, file: str) -> list[Definition]:
    """The row or amendment, less each key that does not fit the schema. It is empty if this is no mapping at all."""
    if not isinstance(written, LinedDict):
        return []
    data = plain(written)
    for path, fault in schema_faults({"rows": [written]}, table_schema(kind), file):
        if not fault.message.endswith(IS_MISSING):
            _leave_out(data, path[2:])
    return [Definition(data.get("id", ""), data, origin, file, written.line, amendment=written)]


def _leave_out(data: dict[Any, Any], path: tuple[str | int, ...]) -> None:
    """Take out the key at the end of the path, or the whole of any list on the way there."""
    if len(path) > 1 and isinstance(data.get(path[0]), dict):
        _leave_out(data[path[0]], path[1:])
    elif path:
        data.pop(path[0], None)
