"""The smallest proposal that turns one rule set into another, as files."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from attrs import evolve

from semrules._rules.compiler import words_of
from semrules._rules.files import HEAD
from semrules._rules.schemas import FORMAT
from semrules._rules.text import Definition, RuleText, TableText
from semrules._ruletools.authoring.export import free_name
from semrules._ruletools.authoring.yaml_out import to_yaml
from semrules._ruletools.diff.changes import Change
from semrules._ruletools.workbook.sheets import declared, heading_of


def without_respellings(base: RuleText, edited: RuleText, changes: Sequence[Change]) -> RuleText:
    """The edited rules, but with the base's own row wherever the two differ only in layout, such as `a>b`."""
    changed = {change.ref for change in changes if change.kind != "moved"}

    def kept(table: TableText) -> TableText:
        inherited = {row.id: row for row in base.tables[table.name].rows}
        rows = (row if f"{table.name}/{row.id}" in changed else inherited[row.id] for row in table.rows)
        return evolve(table, rows=tuple(rows))

    return evolve(edited, tables={name: kept(t) if name in base.tables else t for name, t in edited.tables.items()})


def proposal_files(base: RuleText, edited: RuleText, changes: Sequence[Change], extends: str) -> dict[str, str]:
    codes = frozenset(words_of(edited)["code"])
    head = {"format": FORMAT, "name": edited.name, "extends": extends, **_declarations(base, edited)}
    files = {HEAD: to_yaml(head, codes)}
    for name, table in edited.tables.items():
        moved = {change.id for change in changes if change.table == name and change.kind == "moved"}
        if document := _table(base.tables.get(name), table, moved):
            files[free_name(table, files)] = to_yaml({"table": name, **document}, codes)
    return files


def _declarations(base: RuleText, edited: RuleText) -> dict[str, Any]:
    groups = {}
    for group, entries in declared(edited).items():
        inherited = declared(base)[group]
        groups[group] = {
            name: _parameter(inherited.get(name), entry) if group == "parameters" else dict(entry.data)
            for name, entry in entries.items()
            if name not in inherited or not _same(inherited[name].data, entry.data)
        }
    return {group: entries for group, entries in groups.items() if entries}


def _parameter(old: Definition | None, new: Definition) -> Any:
    if old is None:
        return dict(new.data)
    described = {key: value for key, value in _changed_keys(old.data, new.data).items() if key != "value"}
    return {"value": new.data["value"], **described} if described else new.data["value"]


def _table(old: TableText | None, new: TableText, moved: Collection[str]) -> dict[str, Any]:
    if old is None:
        return {**heading_of(new), "rows": [dict(row.data) for row in new.rows]}
    inherited, order = {row.id: row for row in old.rows}, [row.id for row in new.rows]
    rows, amendments = {}, {}
    for row in new.rows:
        if row.id not in inherited:
            rows[row.id] = dict(row.data)
        elif amendment := _amendment(inherited[row.id].data, row.data):
            amendments[row.id] = amendment
        elif row.id in moved:
            rows[row.id] = {}
    # Loading takes `rows` before `amend`, and a row can only be placed by one that is in its own place by then.
    placed = {name for name in order if name in inherited and name not in moved}
    lists: dict[str, list[Any]] = {"remove": [name for name in inherited if name not in order], "rows": [], "amend": []}
    for key, entries in (("rows", rows), ("amend", amendments)):
        for name, data in entries.items():
            lists[key].append({"id": name, **({} if name in placed else _place(name, order, placed)), **data})
            placed.add(name)
    return _changed_keys(heading_of(old), heading_of(new)) | {key: items for key, items in lists.items() if items}


def _place(name: str, order: Sequence[str], placed: Collection[str]) -> dict[str, str]:
    index = order.index(name)
    if later := [other for other in order[index + 1 :] if other in placed]:
        return {"before": later[0]}
    earlier = [other for other in order[:index] if other in placed]
    return {"after": earlier[-1]} if earlier else {}


def _amendment(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that change, and those to take out. An amendment puts new actions last, so any other order is whole."""
    was, now = old.get("then", {}), new.get("then", {})
    if list(now) != [name for name in {**was, **now} if name in now]:
        rest = {key: value for key, value in old.items() if key != "then"}
        return {"remove": ["then", *_removed_keys(rest, new)], **_changed_keys(rest, new)}
    removed = list(_removed_keys(old, new))
    return ({"remove": removed} if removed else {}) | _changed_keys(old, new)


def _changed_keys(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    changed = {}
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            if inner := _changed_keys(old[key], value):
                changed[key] = inner
        elif key not in old or not _same(old[key], value):
            changed[key] = value
    return changed


def _removed_keys(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for key, value in old.items():
        if key not in new:
            yield key
        elif isinstance(value, dict) and isinstance(new[key], dict):
            yield from (f"{key}.{name}" for name in _removed_keys(value, new[key]))


def _same(old: Any, new: Any) -> bool:
    """Stricter than ==, for which 0, 0.0 and False are alike."""
    return json.dumps(old, sort_keys=True) == json.dumps(new, sort_keys=True)
