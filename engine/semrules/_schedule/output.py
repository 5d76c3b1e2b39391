"""The files of one run of the market schedule."""

from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any, Final

from attrs import AttrsInstance

from semrules._formatting import json_text, time_text
from semrules._identity import product_record
from semrules._run.output.folder import replacing
from semrules._run.output.ownership import recorded, refuse_foreign
from semrules._run.output.table import TableWriter
from semrules._schedule.derived import TieBreak
from semrules._schedule.plot import page
from semrules._schedule.results import Nomination, Price, Quantity, RunningCost, Schedule, SlackUsed
from semrules._schedule.state import STATE_FILE

FORMAT_VERSION: Final = 1

# Each is a file, with the attribute of the result that fills it.
_TABLES: Final[Mapping[str, tuple[str, type[AttrsInstance]]]] = {
    "prices.csv": ("prices", Price),
    "schedule.csv": ("quantities", Quantity),
    "nominations.csv": ("nominations", Nomination),
    "running_costs.csv": ("running_costs", RunningCost),
    "slack.csv": ("slack", SlackUsed),
    "tie_breaks.csv": ("tie_breaks", TieBreak),
}
FILES: Final = (*_TABLES, "schedule.html", STATE_FILE, "run.json")


def run_record(result: Schedule, inputs: Mapping[str, str], options: Mapping[str, object]) -> dict[str, Any]:
    """What a run was made from, and how it ended. It holds no clock time and no path."""
    rules, period = result._rules, result._rules._compiled.clock.settlement_period
    start, end = result.prices[0].period_start, result.prices[-1].period_start + timedelta(minutes=period)
    return {
        "format_version": FORMAT_VERSION,
        "product": product_record(),
        "rules": {"name": rules.name, "hash": rules.hash},
        "parameters": dict(rules.parameters),
        "inputs": dict(sorted(inputs.items())),
        "options": dict(options),
        "window": {"start": time_text(start), "end": time_text(end), "period_minutes": period},
        "run_type": result.run_type,
        "seed": result.seed,
        "status": result.status,
        "gap": result.gap,
        "cost": result.cost,
        "minimum_revenue": result.minimum_revenue,
        "warnings": list(result.warnings),
    }


def _files_listed(record: Mapping[str, object]) -> tuple[str, ...]:
    return FILES if "run_type" in record else ()


def check_folder(folder: Path) -> None:
    """Raises InputError if `write` would, for a file in the way. That is better known before the search than after."""
    refuse_foreign(folder, FILES, recorded(_files_listed))


def write(folder: Path, result: Schedule, record: Mapping[str, object]) -> None:
    with replacing(folder, FILES, recorded(_files_listed)) as files:
        for name, (rows, kind) in _TABLES.items():
            TableWriter(files[name], kind).write(getattr(result, rows))
        files["schedule.html"].write(page(result))
        files[STATE_FILE].write(result.state.to_json())
        files["run.json"].write(json_text(record))
