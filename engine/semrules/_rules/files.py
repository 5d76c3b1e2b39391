"""Which files of a rule set are read, and which only look as if they should be."""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from semrules._encoding import likely_encodings
from semrules._errors import Fault
from semrules._formatting import some

HEAD = "ruleset.yaml"

_SUFFIXES = (".yaml", ".yml")
_HEADS = (HEAD, "ruleset.yml")
_FOR_TESTS = re.compile(r"(.*[._-])?(scenarios?|survivors)\.ya?ml.*", re.IGNORECASE)
_YAML_IN_NAME = re.compile(r"\.ya?ml\b", re.IGNORECASE)
_HIDDEN_OR_BACKUP = re.compile(r"[.#~].*|.*(~|\.(bak|orig|rej|swp|tmp))", re.IGNORECASE)
_MAY_QUOTE_RULES = re.compile(r"readme.*|.*\.(md|rst|html?|py|sh)", re.IGNORECASE)
_RULE_KEY = re.compile(r"""^(table|extends) *:|\A[\s{"']*table["']? *:""", re.MULTILINE)
_TEST_KEY = re.compile(r"^(scenarios|expect|expect_for|survivors):", re.MULTILINE)
_BYTES_LOOKED_AT = 65_536
_FILES_LOOKED_AT = 1000  # in one subfolder, which may hold a year of data


def _names_in(folder: Path) -> list[str]:
    try:
        return [name for name in sorted(os.listdir(folder)) if not _HIDDEN_OR_BACKUP.fullmatch(name)]
    except (OSError, ValueError):
        return []


def _entries(folder: Path) -> list[Path]:
    return [folder / name for name in _names_in(folder)]


def is_head(path: Path) -> bool:
    return path.name.lower() in _HEADS


def head_of(folder: Path) -> Path | None:
    """The folder's ruleset.yaml, which may be in any case and may end in .yml."""
    heads = [folder / name for name in _names_in(folder) if name.lower() in _HEADS and os.path.isfile(folder / name)]
    return min(heads, key=lambda path: path.name != HEAD, default=None)


def misnamed_head(folder: Path) -> Path | None:
    """A file such as ruleset.yaml.txt."""
    return next((path for path in _entries(folder) if path.name.lower().startswith("ruleset.")), None)


def table_files(folder: Path) -> list[Path]:
    head = head_of(folder)
    return [path for path in sorted(folder.iterdir()) if path != head and _is_table(path)]


def _is_table(path: Path) -> bool:
    if path.suffix.lower() not in _SUFFIXES or path.name.startswith((".", "~$")):
        return False
    return not (_FOR_TESTS.fullmatch(path.name) and holds(path, _TEST_KEY))


def holds(path: Path, key: re.Pattern[str]) -> bool:
    """Whether a file has this key near its start. A manual, a script or a backup does not count."""
    if _MAY_QUOTE_RULES.fullmatch(path.name) or _HIDDEN_OR_BACKUP.fullmatch(path.name) or not os.path.isfile(path):
        return False
    try:
        with path.open("rb") as stream:
            start = stream.read(_BYTES_LOOKED_AT)
    except OSError:
        return False
    return bool(key.search(start.decode(likely_encodings(start)[0], "replace")))


def files_within(folder: Path) -> Iterator[Path]:
    """The files at any depth, less hidden ones and backups. Links to further folders are not followed."""
    for path in _entries(folder):
        if not os.path.isdir(path):
            yield path
        elif not path.is_symlink():
            yield from files_within(path)


def unread_files(folders: Sequence[Path]) -> Iterator[Fault]:
    """All that looks like rules but is not read, in the folders of a rule set and of those that it extends."""
    read = {folder.resolve() for folder in folders}
    for folder in folders:
        known = {head_of(folder), *table_files(folder)}
        for path in _entries(folder):
            if os.path.isdir(path):
                within = islice(files_within(path), _FILES_LOOKED_AT)
                found = [file for file in within if holds(file, _RULE_KEY) and file.parent.resolve() not in read]
                if found:
                    names = some([file.relative_to(path).as_posix() for file in found])
                    message = f"this subfolder holds rules, but is not read: {names}"
                    yield Fault(file=str(path), message=message, hint=f"To use them, move them beside {HEAD}.")
            elif path not in known and _looks_like_rules(path):
                hint = f"To use it, rename it {_as_yaml(path.name)}."
                yield Fault(file=str(path), message="this file looks like rules, but is not read", hint=hint)


def _looks_like_rules(path: Path) -> bool:
    return holds(path, _RULE_KEY) or bool(_YAML_IN_NAME.search(path.name) and not _FOR_TESTS.fullmatch(path.name))


def _as_yaml(name: str) -> str:
    stem = _YAML_IN_NAME.split(name)[0] if _YAML_IN_NAME.search(name) else Path(name).stem
    return f"{stem}.yaml"
