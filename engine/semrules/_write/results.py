"""The files of one run."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final, TextIO

from attrs import AttrsInstance

from semrules._results import Acceptance, Decision, DispatchQuantity, Imbalance, ProfilePoint
from semrules._version import __version__
from semrules._write.cells import time_text
from semrules._write.folder import replacing
from semrules._write.table import TableWriter

if TYPE_CHECKING:
    from semrules._run import Part, Run

FORMAT_VERSION: Final = 1

# Each is a file, and the attribute of a part that fills it.
TABLES: Final[Mapping[str, type[AttrsInstance]]] = {
    "dispatch_quantities": DispatchQuantity,
    "profiles": ProfilePoint,
    "decisions": Decision,
    "acceptances": Acceptance,
    "imbalances": Imbalance,
}
FILES: Final = (*(f"{name}.csv" for name in TABLES), "state.json", "run.json")


def run_record(run: "Run", inputs: Mapping[str, str], options: Mapping[str, object]) -> dict[str, object]:
    """What a finished run was made from. It holds no clock time and no path, so that a rerun gives the same."""
    return {
        "format_version": FORMAT_VERSION,
        "product": {"name": "semrules", "version": __version__},
        "rules": {"name": run.rules.name, "hash": run.rules.hash},
        "calendar": [{"from": time_text(time), "name": rules.name, "hash": rules.hash} for time, rules in run.calendar],
        "inputs": dict(sorted(inputs.items())),
        "options": dict(options),
        "window": {"start": time_text(run.start), "end": time_text(run.end), "period_minutes": run.period},
        "warnings": list(run.warnings),
    }


class ResultWriter:
    """Takes the parts of a run as they come, and keeps none."""

    def __init__(self, files: Mapping[str, TextIO]) -> None:
        self._files = files
        self._tables: dict[str, TableWriter[Any]] = {
            name: TableWriter(files[f"{name}.csv"], record) for name, record in TABLES.items()
        }

    def add(self, part: "Part") -> None:
        for name, table in self._tables.items():
            table.write(getattr(part, name))

    def finish(self, state_json: str, record: Mapping[str, object]) -> None:
        rows = {f"{name}.csv": table.rows for name, table in self._tables.items()}
        self._files["state.json"].write(state_json.rstrip("\n") + "\n")
        self._files["run.json"].write(json.dumps({**record, "rows": rows}, indent=2, allow_nan=False) + "\n")


@contextmanager
def writing_results(folder: Path) -> Iterator[ResultWriter]:
    """A writer whose files appear in `folder` when the block ends without an error."""
    with replacing(folder, FILES) as files:
        yield ResultWriter(files)
