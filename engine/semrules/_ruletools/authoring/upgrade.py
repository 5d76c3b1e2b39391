"""Rewrite a rule set's files in the present format. Only the words that change are touched."""

import codecs
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import yaml

from semrules._encoding import decoded
from semrules._errors import Fault, InputError
from semrules._rules import format_1
from semrules._rules.document_edits import Edit, Insert, KeyPath, Rename, Replace, edited
from semrules._rules.files import is_head
from semrules._rules.layers import read_layer
from semrules._rules.loading import load_rules
from semrules._rules.schemas import FORMAT
from semrules._rules.yaml_text import LinedDict, parse_yaml

_WORDS = re.compile(r"[\w.]+")
_ANCHOR = re.compile(r"&\S+\s+")


class _Splice(NamedTuple):
    """New text for a stretch of a file."""

    start: int
    end: int
    text: str


def upgrade(folder: Path) -> list[Path]:
    """Returns the files that changed. If the rules do not load, or a file cannot be rewritten, none does."""
    load_rules(folder)
    folder = folder.parent if is_head(folder) else folder
    layer = read_layer(folder, [])
    if layer.head.get("format") == FORMAT:
        return []
    head_edits, edits = format_1.edits_of(layer.head, layer.tables, layer.base)
    version = Replace(("format",), FORMAT) if "format" in layer.head else Insert(("name",), "format", FORMAT)
    # The head goes last: until then the folder is in format 1, which takes the new words too.
    edits[layer.head_file] = [*head_edits, version]
    documents = {**layer.tables, layer.head_file: layer.head}
    try:
        contents = {path: _rewritten(path, documents[path], changes) for path, changes in edits.items() if changes}
        _replace_all(folder, contents)
    except OSError as error:
        message = f"cannot rewrite the rule set: {error.strerror or error}"
        hint = "Nothing has changed. Check that you may write there, and that the disk has room."
        raise InputError([Fault(file=str(folder), message=message, hint=hint)]) from error
    return list(contents)


def _replace_all(folder: Path, contents: Mapping[Path, bytes]) -> None:
    with TemporaryDirectory(prefix=".upgrade-", dir=folder) as scratch, ExitStack() as undo:
        for path, content in contents.items():
            shutil.copy2(path, Path(scratch, f"{path.name}.old"))
            Path(scratch, path.name).write_bytes(content)
            shutil.copymode(path, Path(scratch, path.name))
        for path in contents:
            Path(scratch, path.name).replace(path)
            undo.callback(Path(scratch, f"{path.name}.old").replace, path)
        undo.pop_all()


def _rewritten(path: Path, document: LinedDict, edits: Sequence[Edit]) -> bytes:
    """The file's new content, in its own encoding, once it is known to read as loading would have made it."""
    raw = path.read_bytes()
    # Python writes UTF-16 in the machine's byte order unless it is told another.
    encoding = "utf-16-be" if raw.startswith(codecs.BOM_UTF16_BE) else decoded(raw)[1]
    text = raw.decode(encoding)
    root = yaml.compose(text, yaml.SafeLoader)
    # A set, since an alias leads to the same text more than once.
    for splice in sorted({splice for edit in edits for splice in _splices(text, root, edit)}, reverse=True):
        text = text[: splice.start] + splice.text + text[splice.end :]
    if parse_yaml(text.removeprefix("\ufeff"), str(path), []) != edited(document, edits):
        hint = "Nothing has changed, and the rules still load. Write out its aliases, and try again."
        raise InputError([Fault(file=str(path), message="this file cannot be rewritten in place", hint=hint)])
    return text.encode(encoding)


def _nodes(root: Any, path: KeyPath) -> tuple[Any, Any, Any]:
    """The collection that holds a value, its key there if it has one, and the value."""
    parent, key, node = None, None, root
    for step in path:
        parent = node
        if isinstance(step, int):
            key, node = None, parent.value[step]
        else:
            key, node = next(pair for pair in parent.value if pair[0].value == step)
    return parent, key, node


def _splices(text: str, root: Any, edit: Edit) -> Iterator[_Splice]:
    parent, key, value = _nodes(root, edit.path)
    match edit:
        case Rename():
            yield from _changed(text, key, edit.key)
        case Replace():
            yield from _changed(text, value, edit.value)
        case Insert():
            newline = "\r\n" if "\r\n" in text else "\n"
            joint = ", " if parent.flow_style else newline + " " * key.start_mark.column
            yield _Splice(key.start_mark.index, key.start_mark.index, f"{edit.key}: {_flow(edit.value)}{joint}")


def _changed(text: str, node: Any, new: Any) -> Iterator[_Splice]:
    """Text keeps its quotes and line breaks where only some of its words change."""
    start = node.start_mark.index
    if anchor := _ANCHOR.match(text, start):
        start = anchor.end()
    written = text[start : node.end_mark.index].rstrip()
    if isinstance(new, str) and isinstance(node.value, str):
        body = written.index("\n") if node.style in ("|", ">") else 0  # a block's first line may have a comment
        places, words = list(_WORDS.finditer(written, body)), _WORDS.findall(new)
        if len(places) == len(words):
            for place, word in zip(places, words, strict=True):
                if place[0] != word:
                    yield _Splice(start + place.start(), start + place.end(), word)
            return
    yield _Splice(start, start + len(written), _flow(new))


def _flow(value: Any) -> str:
    """A value on one line, in a form that is safe within brackets too."""
    return yaml.safe_dump([value], default_flow_style=True, width=inf, sort_keys=False, allow_unicode=True).strip()[
        1:-1
    ]
