"""The rows of a table file, before they have been checked."""

from collections.abc import Iterator, Mapping
from typing import Any

from attrs import frozen

from semrules._rules.document_edits import KeyPath
from semrules._rules.kinds import KINDS
from semrules._rules.text import Definition, RuleText


@frozen
class WrittenRow:
    """A row or an amendment, and where it stands in its file."""

    path: KeyPath
    kind: str
    data: Mapping[str, Any]
    is_amendment: bool
    replaces: Definition | None

    @property
    def then(self) -> Mapping[str, Any]:
        return mapping(self.data.get("then"))


def mapping(value: Any) -> Mapping[str, Any]:
    return value if isinstance(value, Mapping) else {}


def items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def rows_in(document: Mapping[str, Any], base: RuleText) -> Iterator[WrittenRow]:
    table = base.tables.get(str(document.get("table")))
    kind = table.kind if table else str(document.get("kind"))
    inherited = {row.id: row for row in table.rows} if table else {}
    for key in ("rows", "amend") if kind in KINDS else ():
        for index, data in enumerate(items(document.get(key))):
            if isinstance(data, Mapping):
                replaces = inherited.get(str(data.get("id"))) if key == "rows" else None
                yield WrittenRow((key, index), kind, data, key == "amend", replaces)
