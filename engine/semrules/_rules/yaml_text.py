"""Read YAML into plain values that remember their lines, refusing whatever could exhaust the machine."""

import re
from collections.abc import Iterator
from math import isfinite
from pathlib import Path
from typing import Any

import yaml

from semrules._encoding import NotTextError, decoded
from semrules._errors import Fault

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 200_000  # with aliases expanded

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# YAML 1.2's words and numbers: under 1.1, `on` is true and `10:30` is 630.
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WHOLE = re.compile(r"[-+]?\d{1,15}")
_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class LinedDict(dict[str, Any]):
    """A mapping that knows its own first and last line, and the line of each key."""

    line: int
    end_line: int
    lines: dict[str, int]


class LinedList(list[Any]):
    """A list that knows its own line, and the line of each item."""

    line: int
    lines: dict[int, int]


class _RefusedError(Exception):
    def __init__(self, line: int, message: str, hint: str) -> None:
        self.line, self.message, self.hint = line, message, hint


def line_of(value: Any, *path: str | int) -> int | None:
    """The line of the deepest part of `path` that exists under `value`."""
    line: int | None = getattr(value, "line", None)
    for key in path:
        if key not in getattr(value, "lines", ()):
            break
        line, value = value.lines[key], value[key]
    return line


def plain(value: Any) -> Any:
    """A copy made of ordinary dicts and lists."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list) else value


def plain_scalar(text: str) -> Any:
    """What text that is not in quotes stands for: null, true, false, a number, or else itself."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _DECIMAL.fullmatch(text) and isfinite(float(text)) else text


class _Builder:
    """The builder of one document's values from the parser's events."""

    def __init__(self, events: Iterator[Any], file: str, faults: list[Fault]) -> None:
        self.events, self.file, self.faults = events, file, faults
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        self.values = self.deepest = self.last_line = 0

    def build(self, event: Any, depth: int) -> Any:
        line = self.last_line = event.start_mark.line + 1
        values_before, deepest_before, self.deepest = self.values, self.deepest, depth
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise _RefusedError(line, f"*{event.anchor} refers to nothing complete", "Write the value out.")
            value, size, height = self.anchors[event.anchor]
            self._count(line, size, depth + height)
        else:
            self._count(line, 1, depth)
            value = self._node(event, line, depth)
            if event.anchor:
                self.anchors[event.anchor] = value, self.values - values_before, self.deepest - depth
        self.deepest = max(self.deepest, deepest_before)
        return value

    def _count(self, line: int, size: int, depth: int) -> None:
        self.values, self.deepest = self.values + size, max(self.deepest, depth)
        if self.values > MAX_VALUES:
            raise _RefusedError(line, f"the file expands to over {MAX_VALUES:,} values", "Use fewer aliases.")
        if depth > MAX_DEPTH:
            raise _RefusedError(line, f"values are nested over {MAX_DEPTH} deep", "Flatten them.")

    def _node(self, event: Any, line: int, depth: int) -> Any:
        if event.tag:
            raise _RefusedError(line, f"YAML tags such as {event.tag} are not allowed", "Write a plain value.")
        if isinstance(event, yaml.ScalarEvent):
            end: Any = event.end_mark
            self.last_line = max(line, end.line + (end.column > 0))
            return event.value if event.style else plain_scalar(event.value)
        return self._list(line, depth) if isinstance(event, yaml.SequenceStartEvent) else self._dict(line, depth)

    def _list(self, line: int, depth: int) -> LinedList:
        items = LinedList()
        items.line, items.lines = line, {}
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.lines[len(items)] = event.start_mark.line + 1
            items.append(self.build(event, depth + 1))
        return items

    def _dict(self, line: int, depth: int) -> LinedDict:
        items = LinedDict()
        items.line, items.lines = line, {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise _RefusedError(line, "a key must be plain text", "Check the brackets and colons on this line.")
            key = event.value
            if key in items:
                message = f"the key {key!r} is given twice, first on line {items.lines[key]}"
                self.faults.append(Fault(file=self.file, line=line, message=message, hint="Keep one."))
            items.lines[key] = line
            items[key] = self.build(next(self.events), depth + 1)
        items.end_line = self.last_line
        return items


def parse_yaml(text: str, file: str, faults: list[Fault]) -> LinedDict | None:
    """One mapping, or None after adding to `faults` why there is none."""
    events = yaml.parse(text, _LOADER)
    builder = _Builder(events, file, faults)
    documents = []
    try:
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                documents.append(builder.build(event, 0))
    except _RefusedError as refusal:
        faults.append(Fault(file=file, line=refusal.line, message=refusal.message, hint=refusal.hint))
        return None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or getattr(error, "reason", "it cannot be parsed")
        hint = (
            "Check the indentation, use plain spaces and not tabs or no-break spaces, leave out any ``` line, "
            "and put text with a colon or a leading quote in quotes."
        )
        line = mark.line + 1 if mark else builder.last_line or 1
        faults.append(Fault(file=file, line=line, message=f"this is not valid YAML: {problem}", hint=hint))
        return None
    if len(documents) == 1 and isinstance(documents[0], LinedDict):
        return documents[0]
    faults.append(Fault(file=file, line=1, message="expected one block of `key: value` lines", hint="Write one."))
    return None


def read_yaml(path: Path, faults: list[Fault]) -> LinedDict | None:
    file = str(path)
    try:
        if not path.is_file():
            raise OSError(0, "there is no such file")
        with path.open("rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
    except OSError as error:
        faults.append(Fault(file=file, message=f"cannot be read: {error.strerror}", hint="Check the path."))
        return None
    if len(raw) > MAX_BYTES:
        faults.append(Fault(file=file, message=f"the file is over {MAX_BYTES:,} bytes", hint="Split it."))
        return None
    try:
        text, _ = decoded(raw)
    except NotTextError as error:
        faults.append(Fault(file=file, line=error.line, message=error.message, hint="Save it as plain text in UTF-8."))
        return None
    return parse_yaml(text, file, faults)
