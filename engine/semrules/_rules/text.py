"""A rule set as its authors wrote it, after inheritance and before compilation."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from attrs import frozen

from semrules._errors import Fault
from semrules._rules.yaml_text import line_of


@frozen
class Definition:
    """A row, parameter or declaration: its id, its keys as written, and the rule set and file that it came from."""

    id: str
    data: Mapping[str, Any]
    origin: str
    file: str
    line: int | None

    def fault(self, message: str, hint: str, *path: str | int) -> Fault:
        return Fault(file=self.file, line=(path and line_of(self.data, *path)) or self.line, message=message, hint=hint)


@frozen
class TableText:
    """A table as written, with its inherited rows in place."""

    name: str
    kind: str
    title: str
    cites: str
    every_match: bool
    file_name: str  # of the file that first defined it
    rows: tuple[Definition, ...]


@frozen
class RuleText:
    """A whole rule set as written, with all that it inherits."""

    name: str
    title: str
    says: str
    file: str
    lineage: tuple[str, ...]  # this rule set, then the ones that it extends
    parameters: Mapping[str, Definition]
    unit_data: Mapping[str, Definition]
    memory: Mapping[str, Definition]
    tables: Mapping[str, TableText]

    def digest(self) -> str:
        """A hash of the content. Layout, comments and the way it is split between files make no difference."""
        content = [
            {name: entry.data["value"] for name, entry in self.parameters.items()},
            [{name: entry.data["type"] for name, entry in group.items()} for group in (self.unit_data, self.memory)],
            {name: [t.kind, t.every_match, [row.data for row in t.rows]] for name, t in self.tables.items()},
        ]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
