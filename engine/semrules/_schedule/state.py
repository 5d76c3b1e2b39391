"""What one Trading Day's schedule hands to the next (N.4C1 and N.33)."""

import json
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from typing import Final, Self

from attrs import field, frozen

from semrules._errors import Fault
from semrules._run.state import SavedFormat, _checksum, _converter
from semrules._schedule.derived import Previous

FORMAT: Final = 1
STATE_FILE: Final = "schedule-state.json"


@frozen
class SavedSchedule:
    """The contents of a `ScheduleState`."""

    day: date
    run_type: str
    rules_name: str
    rules_hash: str
    previous: Previous
    carried_forward: Mapping[str, float]  # by unit


_FORMAT: Final = SavedFormat(
    version=FORMAT,
    record=SavedSchedule,
    body="schedule",
    keys=frozenset({"schedule"}),
    signed=lambda document: document["schedule"],
    other_keys=frozenset({"time", "state"}),
    other_kind="this is the state of profiling, not of a market schedule",
    again=f"Use the {STATE_FILE} of the day before, unedited, or schedule that day again.",
)


@frozen(repr=False)
class ScheduleState:
    """Where a day's schedule ended. Take it from `Schedule.state`, and store it with `to_json`."""

    _saved: SavedSchedule
    _file: str | None = field(default=None, eq=False)

    def __repr__(self) -> str:
        return f"<ScheduleState after the {self._saved.run_type} run of {self._saved.day}>"

    def to_json(self) -> str:
        """The state as text to store, which `from_json` reads back. It is not to be edited."""
        content = _converter().unstructure(self._saved)
        document = {"format": FORMAT, "checksum": _checksum(content), "schedule": content}
        return json.dumps(document, sort_keys=True) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes, *, file: str | None = None) -> Self:
        """Read a stored state. Raises InputError, naming `file`, if the text is damaged or from a later release."""
        return cls(_FORMAT.read(text, file), file)


def mismatches(state: ScheduleState, day: date, run_type: str) -> Iterator[Fault]:
    saved = state._saved
    if saved.run_type != run_type:
        message = f"the saved state is from an {saved.run_type} run, but this run is {run_type}"
        yield Fault(file=state._file, message=message, hint="Keep one series of states for each run type.")
    if saved.day + timedelta(1) != day:
        message = f"the saved state is from the run of {saved.day}, but this run is of {day}"
        yield Fault(file=state._file, message=message, hint="Use the state of the day before.")
