"""How far an unfinished run got, kept beside its partial results so that it can carry on."""

import json
import os
import pickle
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from semrules._run.notices import Ledger
from semrules._run.output.tally import Tally
from semrules._run.replay.packing import restore

_NAME = "journal"


class Entry(NamedTuple):
    """All is as it was at the end of the last finished day."""

    days: int
    sizes: Mapping[str, int]  # of each file, in bytes
    rows: Mapping[str, int]
    carried: Mapping[int, bytes]
    ledger: Ledger
    tally: Tally


def key_of(record: Mapping[str, object]) -> str:
    """Only the same engine, given the same input, rules and options, may carry on. So no format has to last."""
    return sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()[:32]


def write_entry(work: Path, entry: Entry) -> None:
    content = pickle.dumps(tuple(entry))
    with (work / f"{_NAME}.new").open("wb") as file:
        file.write(sha256(content).digest() + content)
        file.flush()
        os.fsync(file.fileno())
    os.replace(work / f"{_NAME}.new", work / _NAME)


def read_entry(work: Path, files: Path) -> Entry | None:
    """None unless the journal is whole and the partial results are all there. The run then starts again."""
    try:
        content = (work / _NAME).read_bytes()
        digest, content = content[:32], content[32:]
        entry = Entry(*restore(content)) if sha256(content).digest() == digest else None
        if entry and all((files / name).stat().st_size >= size for name, size in entry.sizes.items()):
            return entry
    except (OSError, pickle.UnpicklingError, AttributeError, ImportError, TypeError):
        pass
    return None
