"""Small changes to a YAML document. Each `path` leads to a value in the document as it was before any of them."""

from collections.abc import Iterable
from typing import Any

from attrs import frozen

from semrules._rules.yaml_text import LinedDict, LinedList

KeyPath = tuple[str | int, ...]


@frozen
class Rename:
    """Another name for a key."""

    path: KeyPath
    key: str


@frozen
class Replace:
    """Another value."""

    path: KeyPath
    value: Any


@frozen
class Insert:
    """A new key, just ahead of an existing one."""

    path: KeyPath
    key: str
    value: Any


Edit = Rename | Replace | Insert


def edited(document: LinedDict, edits: Iterable[Edit]) -> LinedDict:
    """A copy with the edits made. Everything keeps the line on which it was written."""
    by_path: dict[KeyPath, list[Edit]] = {}
    for edit in edits:
        by_path.setdefault(edit.path, []).append(edit)
    result: LinedDict = _copy(document, (), by_path) if by_path else document
    return result


def _on_line(value: Any, line: int) -> Any:
    """A new value, as if it had been written on that line."""
    if isinstance(value, list):
        items = LinedList(_on_line(item, line) for item in value)
        items.line, items.lines = line, dict.fromkeys(range(len(value)), line)
        return items
    if isinstance(value, dict):
        pairs = LinedDict({key: _on_line(item, line) for key, item in value.items()})
        pairs.line, pairs.end_line, pairs.lines = line, line, dict.fromkeys(value, line)
        return pairs
    return value


def _copy(value: Any, path: KeyPath, edits: dict[KeyPath, list[Edit]]) -> Any:
    for edit in edits.get(path, ()):
        if isinstance(edit, Replace):
            return edit.value
    if isinstance(value, LinedList):
        items = LinedList(_copy(item, (*path, index), edits) for index, item in enumerate(value))
        items.line, items.lines = value.line, value.lines
        return items
    if not isinstance(value, LinedDict):
        return value
    pairs = LinedDict()
    pairs.line, pairs.end_line, pairs.lines = value.line, value.end_line, {}
    for key, item in value.items():
        name = key
        for edit in edits.get((*path, key), ()):
            if isinstance(edit, Insert):
                pairs[edit.key], pairs.lines[edit.key] = _on_line(edit.value, value.lines[key]), value.lines[key]
            elif isinstance(edit, Rename):
                name = edit.key
        pairs[name], pairs.lines[name] = _copy(item, (*path, key), edits), value.lines[key]
    return pairs
