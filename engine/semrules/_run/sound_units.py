"""A run that keeps going: the units that have faults are found first, and then left out of the whole window."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from copy import copy
from typing import Any

from semrules._errors import Fault, InputError
from semrules._run.job import Carried, Job
from semrules._run.notices import RunLog
from semrules._run.run import Run, run_days
from semrules._run.tasks import shown_progress


def leave_out_faulty_units(runs: Sequence[Run], executor: Executor | None) -> None:
    """From runs of one input that have yet to start. Raises InputError if that would not get round the faults."""
    faults = [fault for run in runs for fault in _faults_in_trial(run, executor)]
    by_unit = _by_unit(faults)
    # A row with the wrong number of cells may hide another unit's row, or show that the file was cut short.
    is_anywhere = any(fault._row is None for fault in runs[0].reader_faults.firm)
    if faults and (None in by_unit or is_anywhere or by_unit.keys() >= set(runs[0].unit_ids)):
        raise InputError(faults)
    for run in runs:
        run.leave_out({str(unit_id): by_unit[unit_id] for unit_id in sorted(by_unit, key=str)})


def _faults_in_trial(run: Run, executor: Executor | None) -> list[Fault]:
    """A fault may show only on the last day, when a real run would have written the unit's other days."""
    trial = copy(run)
    trial.log, trial.unit_states = RunLog(), {}
    trial.log.include(run.log)
    with shown_progress.get()("Looking for faults", trial.size) as advance:
        for _ in run_days([trial], trial.spans_for(executor), _nothing, executor, advance, {}):
            pass
    return trial.log.faults


def _nothing(job: Job[Any], carried: Carried) -> None:
    """The reducer that keeps no result."""


def _by_unit(faults: Sequence[Fault]) -> Mapping[str | None, tuple[Fault, ...]]:
    by_unit: dict[str | None, list[Fault]] = {}
    for fault in InputError(faults).faults:
        by_unit.setdefault(fault.unit_id, []).append(fault)
    return {unit_id: tuple(own) for unit_id, own in by_unit.items()}
