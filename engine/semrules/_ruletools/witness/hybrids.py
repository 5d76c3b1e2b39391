"""Rule sets that lie between two versions: one of them, with a single change taken from the other."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import evolve, frozen

from semrules._errors import RulesError
from semrules._rules.compiler import recompiled, words_of
from semrules._rules.kinds import KINDS
from semrules._rules.loading import RuleSet
from semrules._rules.ruleset import CompiledRules
from semrules._rules.text import Definition, RuleText, TableText
from semrules._ruletools.diff.changes import GROUPS, SETTINGS, Change
from semrules._ruletools.diff.normal import WORDING


@frozen
class Hybrid:
    rules: RuleSet
    group: tuple[Change, ...]  # the change, then those from which it cannot be parted


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from (key, *_texts(item))
    elif isinstance(value, list | tuple):
        yield from (text for item in value for text in _texts(item))
    else:
        yield str(value)


def mentions(entry: Definition | None) -> set[str]:
    """Every word and number in the working parts of a row."""
    if entry is None:
        return set()
    texts = list(_texts({key: value for key, value in entry.data.items() if key not in (*WORDING, "id")}))
    pieces = (r"\d+\.\d+|\w+", r"(?<=')[^']+(?=')", r'(?<=")[^"]+(?=")')
    return {*texts, *(word for text in texts for pattern in pieces for word in re.findall(pattern, text))}


def _defined(text: RuleText) -> set[str]:
    declared = (name for group in GROUPS for name in getattr(text, group))
    return {*declared, *(word for words in words_of(text).values() for word in words)}


def _is_setting(change: Change) -> bool:
    entry = change.old or change.new
    return not change.is_declaration and entry is not None and "id" not in entry.data


def _rows(base: Sequence[Definition], donor: Sequence[Definition], taken: Sequence[Change]) -> tuple[Definition, ...]:
    theirs, rows = {row.id: row for row in donor}, {row.id: row for row in base}
    placed = {change.id for change in taken if change.kind != "changed"}
    order = [id for id in rows if id not in placed]
    rows |= {change.id: theirs[change.id] for change in taken if change.kind != "moved" and change.id in theirs}
    index = 0
    for id in theirs:  # each goes after all the rows that come before it in the donor
        if id in placed:
            order.insert(index, id)
        if id in order:
            index = max(index, order.index(id) + 1)
    return tuple(rows[id] for id in order)


def _table(base: TableText | None, donor: TableText | None, taken: Sequence[Change]) -> TableText | None:
    rows = _rows(base.rows if base else (), donor.rows if donor else (), [c for c in taken if not _is_setting(c)])
    table = base or donor
    if table is None or not (rows or (base and donor)):
        return None
    settings = {key: getattr(donor, key) for change in taken if _is_setting(change) for key in SETTINGS[change.id]}
    return evolve(table, rows=rows, **settings)


def _blend(base: RuleText, donor: RuleText, taken: Sequence[Change]) -> RuleText:
    parts: dict[str, Any] = {group: dict(getattr(base, group)) for group in (*GROUPS, "tables")}
    for change in taken:
        if change.is_declaration:
            parts[change.table][change.id] = getattr(donor, change.table).get(change.id)
    for name in dict.fromkeys(change.table for change in taken if not change.is_declaration):
        own = [change for change in taken if change.table == name]
        parts["tables"][name] = _table(base.tables.get(name), donor.tables.get(name), own)
    kept: dict[str, Any] = {group: {k: v for k, v in part.items() if v is not None} for group, part in parts.items()}
    # With no lineage, a table that is left unapplied is not taken for an author's slip.
    return evolve(base, lineage=(base.name,), **kept)


@frozen
class HybridBuilder:
    """Undoes a change in the new version, or with `forward` makes it in the old."""

    compiled_base: CompiledRules
    donor: RuleText
    changes: Sequence[Change]
    forward: bool

    @property
    def base(self) -> RuleText:
        return self.compiled_base.text

    def hybrid(self, change: Change) -> Hybrid | None:
        """None if the change cannot be parted from the rest."""
        for group in self._groups(change):
            try:
                compiled = recompiled(self.compiled_base, _blend(self.base, self.donor, group))
                return Hybrid(RuleSet(compiled), tuple(group))
            except RulesError:
                continue
        return None

    def _groups(self, change: Change) -> Iterator[list[Change]]:
        group = self._closed([change])
        yield group
        # Rows can also clash without naming anything, as when one is removed and comes back under another id.
        kinds = {self._kind(one) for one in group}
        for related in (
            [other for other in self.changes if other.table == change.table and self._shares_a_name(other, change)],
            [other for other in self.changes if (kind := self._kind(other)) in kinds and kind in KINDS],
        ):
            if more := [other for other in related if other not in group]:
                yield self._closed(group + more)

    def _shares_a_name(self, one: Change, other: Change) -> bool:
        first, second = (mentions(change.old) | mentions(change.new) for change in (one, other))
        return bool(first & second & _defined(self.base))

    def _kind(self, change: Change) -> str:
        table = self.base.tables.get(change.table) or self.donor.tables.get(change.table)
        return table.kind if table else change.table

    def _sides(self, change: Change) -> tuple[Definition | None, Definition | None]:
        return (change.old, change.new) if self.forward else (change.new, change.old)

    def _brings(self, change: Change) -> set[str]:
        """The names that taking this change would define."""
        entry = self._sides(change)[1]
        if entry is None or _is_setting(change):
            return set()
        if change.is_declaration:
            return {change.id}
        alone = {change.table: evolve(self.donor.tables[change.table], rows=(entry,))}
        undeclared: dict[str, Any] = {group: {} for group in GROUPS}
        return _defined(evolve(self.donor, tables=alone, **undeclared))

    def _closed(self, group: list[Change]) -> list[Change]:
        """Add the changes that use a name which would be lost, and those that define one which would be missing."""
        defined = _defined(_blend(self.base, self.donor, group))
        lost = _defined(self.base) - defined
        missing = (_defined(self.donor) - defined) & {word for one in group for word in mentions(self._sides(one)[1])}
        more = [
            other
            for other in self.changes
            if (lost or missing)
            and other not in group
            and other.kind != "moved"
            and (lost & mentions(self._sides(other)[0]) or (missing and missing & self._brings(other)))
        ]
        return self._closed(group + more) if more else group
