"""The files of one run."""

import json
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import TYPE_CHECKING, Final

from attrs import AttrsInstance

from semrules._formatting import time_text
from semrules._identity import product_record
from semrules._results import Acceptance, Decision, DispatchQuantity, Imbalance, ProfilePoint

if TYPE_CHECKING:
    from semrules._run.run import Run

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


def files_listed(record: Mapping[str, object]) -> tuple[str, ...]:
    """The files that the run with this run.json wrote."""
    rows = record.get("rows")
    return (*rows, "state.json", "run.json") if isinstance(rows, dict) else ()


def _when(value: date | None) -> str | None:
    if value is None:
        return None
    return time_text(value) if isinstance(value, datetime) else value.isoformat()


def options_record(
    window: tuple[date | None, date | None, date | None],
    units: Iterable[str],
    timezone: str | None,
    date_order: str | None,
    assume: Mapping[str, str],
    parameters: Mapping[str, float],
    state: Mapping[str, str | None] | None,
    as_of: datetime | None,
    period: int | None,
) -> dict[str, object]:
    return {
        **dict(zip(("day", "from", "to"), map(_when, window), strict=True)),
        "units": list(units),
        "timezone": timezone,
        "date_order": date_order,
        "assume": dict(assume),
        "set": dict(parameters),
        "state": state,
        "as_of": _when(as_of),
        "period": period,
    }


def run_record(run: "Run", inputs: Mapping[str, str], options: Mapping[str, object]) -> dict[str, object]:
    """What a finished run was made from. It holds no clock time and no path, so that a rerun gives the same."""
    return {
        "format_version": FORMAT_VERSION,
        "product": product_record(),
        "rules": {"name": run.rules.name, "hash": run.rules.hash},
        "calendar": [{"from": time_text(time), "name": rules.name, "hash": rules.hash} for time, rules in run.calendar],
        "inputs": dict(sorted(inputs.items())),
        "options": dict(options),
        "window": {"start": time_text(run.start), "end": time_text(run.end), "period_minutes": run.period},
        "warnings": list(run.warnings),
    }


def record_text(record: Mapping[str, object]) -> str:
    return json.dumps(record, indent=2, allow_nan=False) + "\n"
