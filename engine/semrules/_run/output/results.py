"""The files of one run."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from datetime import date, datetime
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Final

from attrs import AttrsInstance

from semrules._errors import Fault, InputError, fault_document
from semrules._formatting import json_text, time_text
from semrules._identity import product_record
from semrules._plain import plain
from semrules._results import Acceptance, Decision, DispatchQuantity, Imbalance, ProfilePoint
from semrules._run.output.folder import staging
from semrules._run.output.formats import FILE_FORMATS
from semrules._run.output.ownership import RECORD, json_object, recorded

if TYPE_CHECKING:
    from semrules._run.intake import Terms
    from semrules._run.run import Run
    from semrules._run.state import State

FORMAT_VERSION: Final = 1
NO_ACCEPTANCES: Final = "without_acceptances"

# Each is a file, and the attribute of a part that fills it.
TABLES: Final[Mapping[str, type[AttrsInstance]]] = {
    "dispatch_quantities": DispatchQuantity,
    "profiles": ProfilePoint,
    "decisions": Decision,
    "acceptances": Acceptance,
    "imbalances": Imbalance,
}


def _files_listed(record: Mapping[str, object]) -> tuple[str, ...]:
    """The files that the run with this run.json wrote."""
    rows = record.get("rows")
    return (*rows, "state.json", "run.json") if isinstance(rows, dict) else ()


def _files_to_replace(folder: Path, file_format: str) -> tuple[str, ...]:
    """Every table in this format, and those that the folder's last run wrote in another, so that none is left stale."""
    earlier = _files_listed(json_object(folder / RECORD))
    tables = (
        f"{table}.{suffix}"
        for table in TABLES
        for suffix in FILE_FORMATS
        if suffix == file_format or f"{table}.{suffix}" in earlier
    )
    return (*tables, "state.json", RECORD)


def _when(given: date | None) -> str | None:
    value: date | None = plain(given)
    if value is None:
        return None
    return time_text(value) if isinstance(value, datetime) else value.isoformat()


def options_record(
    window: tuple[date | None, date | None, date | None],
    units: Iterable[str],
    timezone: str | None,
    date_order: str | None,
    assume: Mapping[str, str],
    parameters: Mapping[str, float | str | None],
    state: Mapping[str, str | None] | None,
    as_of: datetime | None,
    period: int | None,
    *,
    keep_going: bool,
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
        "period": plain(period),
        "keep_going": bool(keep_going),
    }


def library_options(
    terms: "Terms",
    window: tuple[date | None, date | None, date | None],
    state: "State | None",
    period: int | None,
    timezone: str | None = None,
    date_order: str | None = None,
    *,
    keep_going: bool = False,
) -> dict[str, object]:
    """A call's arguments, recorded as the options of the command that would do the same."""
    first, *others = (rules._overrides for _, rules in terms.calendar)
    overridden = {name: value for name, value in first.items() if all((name, value) in one.items() for one in others)}
    units, saved = terms.units or (), state_record(state)
    return options_record(
        window, units, timezone, date_order, terms.assume, overridden, saved, terms.as_of, period, keep_going=keep_going
    )


def state_record(state: "State | None") -> dict[str, str | None] | None:
    return {"file": state._file, "sha256": sha256(state.to_json().encode()).hexdigest()} if state else None


def run_record(run: "Run", inputs: Mapping[str, str], options: Mapping[str, object]) -> dict[str, object]:
    """What a finished run was made from. It holds no clock time and no path, so that a rerun gives the same."""
    return {
        "format_version": FORMAT_VERSION,
        "product": product_record(),
        "rules": {"name": run.rules.name, "hash": run.rules.hash},
        "calendar": [
            {"from": time_text(time), "name": rules.name, "hash": rules.hash, "set": rules._overrides}
            for time, rules in run.calendar
        ],
        "inputs": dict(sorted(inputs.items())),
        "options": dict(options),
        "window": {"start": time_text(run.start), "end": time_text(run.end), "period_minutes": run.period},
        "warnings": list(run.warnings),
        "left_out": left_out_document(run.left_out),
    }


def left_out_document(left_out: Mapping[str, Iterable[Fault]]) -> dict[str, object]:
    return {unit_id: [fault_document(fault) for fault in faults] for unit_id, faults in left_out.items()}


def acceptances_record(run: "Run") -> dict[str, object]:
    """The key of run.json that tells a unit with no volume from one whose volumes were not worked out."""
    last_periods = run.log.without_acceptances
    return {NO_ACCEPTANCES: {unit_id: time_text(time) for unit_id, time in sorted(last_periods.items())}}


def staging_results(folder: Path, file_format: str, *, key: str | None = None) -> AbstractContextManager[Path]:
    """A folder whose files replace an earlier run's results in `folder`, as `staging` has it."""
    if (folder / "schedule-state.json").exists():  # both write a run.json
        hint = "Give each its own folder."
        raise InputError([Fault(file=str(folder), message="this holds the results of `schedule`", hint=hint)])
    return staging(folder, _files_to_replace(folder, file_format), recorded(_files_listed), key=key)


def write_state_and_record(folder: Path, state: "State", record: Mapping[str, object]) -> None:
    (folder / "state.json").write_bytes(state.to_json().encode())
    (folder / RECORD).write_bytes(json_text(record).encode())
