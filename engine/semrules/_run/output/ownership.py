"""Which files semrules wrote, and so may replace."""

import json
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import Any, Final

from semrules._errors import Fault, InputError

RECORD: Final = "run.json"
WORK_PREFIX: Final = ".semrules-writing-"
_MOST_BYTES: Final = 500_000_000

IsOurs = Callable[[Path], bool]
# The files that a run wrote, given its run.json. There are none if it is the record of another command.
Listing = Callable[[Mapping[str, Any]], Collection[str]]


def refuse_foreign(folder: Path, names: Iterable[str], is_ours: IsOurs) -> None:
    """Raises InputError, naming each file that is in the way of a result."""
    faults = []
    for path in (folder / name for name in names):
        if os.path.isdir(path):
            message = "this is a folder, where a result must go"
        elif os.path.lexists(path) and not is_ours(path):
            message = "this has the name of a result, but nothing shows that this command wrote it"
        else:
            continue
        faults.append(Fault(file=str(path), message=message, hint="Nothing was changed. Move it, or write elsewhere."))
    if faults:
        raise InputError(faults)


def named_by_user(path: Path) -> bool:
    """Whoever gives the very name of a report's file asks for that file to be replaced."""
    return True


def content_of(path: Path) -> bytes:
    """A file's bytes, or none if it cannot be read or is too large to be ours."""
    try:
        return path.read_bytes() if path.is_file() and path.stat().st_size <= _MOST_BYTES else b""
    except OSError:
        return b""


def json_object(path: Path) -> Mapping[str, Any]:
    """The object that a file holds, which is empty if it holds none."""
    try:
        document = json.loads(content_of(path))
    except (ValueError, RecursionError):
        return {}
    return document if isinstance(document, dict) else {}


def recorded(listing: Listing) -> IsOurs:
    """A file is ours if the run.json of its folder accounts for it."""

    def is_ours(path: Path) -> bool:
        if os.path.lexists(path.parent / RECORD):
            return path.name in _listed(path.parent, listing)
        # A run killed as it moved files leaves run.json in its work folder, with all but those that lie here.
        sides = (record.parent for record in path.parent.glob(f"{WORK_PREFIX}*/*/{RECORD}"))
        return any(path.name in _listed(side, listing) and not (side / path.name).exists() for side in sides)

    return is_ours


def _listed(folder: Path, listing: Listing) -> Collection[str]:
    match record := json_object(folder / RECORD):
        case {"out": _}:  # what `--format json` printed, which the user saved under this name
            return ()
        case {"product": {"name": "semrules"}}:
            return listing(record)
    return ()
