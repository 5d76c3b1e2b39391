"""A rule set as its authors wrote it, after inheritance and before compilation."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import field, frozen

from semrules._errors import Fault
from semrules._rules.vocabulary.instructions import VALIDATION
from semrules._rules.yaml_text import line_of


@frozen
class Placement:
    """The rule set that put a row `before` or `after` another, and the id of that other."""

    by: str
    next_to: str


@frozen
class Definition:
    """A row, parameter or declaration: its id, its keys as written, and the rule set and file that it came from."""

    id: str
    data: Mapping[str, Any]
    origin: str
    file: str
    line: int | None
    amends: "Definition | None" = None  # the inherited row, of which `data` keeps whatever `amendment` leaves alone
    amendment: Mapping[str, Any] | None = None
    replaces: "Definition | None" = field(default=None, eq=False)  # the inherited row that had this id
    placement: Placement | None = field(default=None, eq=False)

    @property
    def written(self) -> Mapping[str, Any]:
        """The keys that stand in `file`."""
        return self.data if self.amendment is None else self.amendment

    def place(self, *path: str | int) -> tuple[str, int | None]:
        """The file and line at which a key is written."""
        if self.amends and _leaves_alone(self.written, path) and not _leaves_alone(self.amends.data, path):
            return self.amends.place(*path)
        return self.file, (line_of(self.written, *path) if path else None) or self.line

    def fault(self, message: str, hint: str, *path: str | int) -> Fault:
        file, line = self.place(*path)
        return Fault(file=file, line=line, message=message, hint=hint)


def _leaves_alone(written: Any, path: tuple[str | int, ...]) -> bool:
    if not path or not isinstance(written, Mapping):
        return False
    return path[0] not in written or _leaves_alone(written[path[0]], path[1:])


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
    refused: tuple[Definition, ...] = ()  # what is sound of each row that has a fault, to be checked for more


def _without_wording(data: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if key not in ("title", "says", "cites")}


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
    inputs: Mapping[str, Definition] = field(factory=dict, kw_only=True)
    outputs: Mapping[str, Definition] = field(factory=dict)
    totals: Mapping[str, Definition] = field(factory=dict, kw_only=True)
    folders: tuple[Path, ...] = field(default=(), kw_only=True)  # of each rule set in the lineage
    unread: tuple[Fault, ...] = field(default=(), kw_only=True)  # what looks like rules in those, but is not read

    @property
    def declarations(self) -> tuple[Mapping[str, Definition], ...]:
        """Every group of names that it declares for its rows to use."""
        return self.parameters, self.unit_data, self.memory, self.inputs, self.outputs, self.totals

    def digest(self) -> str:
        """A hash of the content. Layout, comments and the way it is split between files make no difference."""
        content: list[object] = [
            {name: entry.data["value"] for name, entry in self.parameters.items()},
            [{name: entry.data["type"] for name, entry in group.items()} for group in (self.unit_data, self.memory)],
            {name: [t.kind, t.every_match, [row.data for row in t.rows]] for name, t in self.tables.items()},
        ]
        if self.inputs:
            keys = ("per", "type", "unit", "adds_up", "values", "shared_by")
            content.append({name: [entry.data.get(key) for key in keys] for name, entry in self.inputs.items()})
        if self.outputs:
            content.append([[name, _without_wording(entry.data)] for name, entry in self.outputs.items()])
        if self.totals:
            content.append({name: _without_wording(entry.data) for name, entry in self.totals.items()})
        # Keys are sorted below, but a validation row takes its actions in the order in which they are written.
        validating = {name: table.rows for name, table in self.tables.items() if table.kind == VALIDATION.name}
        content.append({name: [list(row.data.get("then", ())) for row in rows] for name, rows in validating.items()})
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
