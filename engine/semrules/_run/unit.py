"""One unit's way through a run, day after day."""

from collections.abc import Sequence

from attrs import evolve

from semrules._curves import FOREVER
from semrules._errors import Fault
from semrules._quantities.periods import Frequencies
from semrules._quantities.volumes import Window
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Book
from semrules._run.carry import carried, issued, resumed
from semrules._run.checks import fault_in
from semrules._run.day import Notice, Outcome, Part, profile_day
from semrules._run.decisions import in_order, real_decision
from semrules._run.state import UnitState
from semrules._time import moment, stamp
from semrules._timeline.directives import Fate
from semrules._timeline.plant import Plant
from semrules._timeline.series import UnitTables

_UNDONE = "An instruction undoes one from before this window. Run the earlier window again, unless its run saw both."
_LATE = "An instruction for a time before this window was issued after the saved state's. Run the earlier window again."
_NEW_MODEL = "The unit is now profiled in another way, so it starts afresh from its latest instruction."


class UnitRun:
    def __init__(
        self, tables: UnitTables, set_aside: Sequence[Fate], state: UnitState | None, start: float, end: float
    ) -> None:
        self.given, self.set_aside, self.state, self.start, self.end = tables, set_aside, state, start, end
        self.tables = resumed(tables, state, start) if state else tables
        self.checkpoint = state.checkpoint if state else None
        self.plant: Plant | None = None
        self.failed = False

    def day(self, book: Book, window: Window, frequencies: Frequencies, detail: bool = False) -> Outcome:
        if self.failed:  # later days would only repeat the fault
            return Outcome(Part())
        if self.plant is None or self.plant.book is not book:
            self.plant = Plant(book, self.tables)
        try:
            outcome = self._profile(self.plant, window, frequencies, detail)
        except MissingError as error:
            outcome = Outcome(Part(), faults=[self.plant.fault(error, window.start)])
        self.checkpoint, self.failed = outcome.checkpoint, bool(outcome.faults) and outcome.checkpoint is None
        return outcome

    def _profile(self, plant: Plant, window: Window, frequencies: Frequencies, detail: bool) -> Outcome:
        if fault := self._not_yet_described(window.start):
            return Outcome(Part(), faults=[fault])
        saved, notices = self.checkpoint, []
        if saved and saved.model != plant.view(window.start).model:
            saved, notices = None, [Notice(_NEW_MODEL, plant.unit_id, window.start)]
        outcome = profile_day(plant, window, saved, frequencies, detail)
        decisions = outcome.part.decisions
        fates: list[Fate] = []
        if window.start == self.start:
            fates += [*self.set_aside, *self._outside(-FOREVER, outcome.decided_from, "before")]
            notices += self._resuming(outcome)
        elif saved is None:
            decisions = tuple(row for row in decisions if row.effective_time >= moment(window.start))
        if window.end == self.end:
            fates += self._outside(self.end, FOREVER, "after")
        if fates or decisions is not outcome.part.decisions:
            decisions = tuple(sorted([*decisions, *(real_decision(plant.book, fate) for fate in fates)], key=in_order))
        return outcome._replace(part=evolve(outcome.part, decisions=decisions), notices=[*notices, *outcome.notices])

    def _not_yet_described(self, time: float) -> Fault | None:
        start, unit = self.tables.units[0]
        if start <= time:
            return None
        message = f"this is the unit's first row, and applies from {stamp(start)}, but the window starts earlier"
        return fault_in(unit, "trading_day", message, "Add a row with no trading_day, or start the window later.")

    def _outside(self, start: float, end: float, side: str) -> list[Fate]:
        assert self.plant
        given = set(map(id, self.given.instructions))
        rows = (row for time, row in self.plant.instructions if start <= time < end and id(row) in given)
        return [Fate(row, f"{side}_window", None, reason=f"It takes effect {side} the window.") for row in rows]

    def _resuming(self, outcome: Outcome) -> list[Notice]:
        if self.state is None:
            return []
        unit_id, known, cut = self.tables.unit_id, self.state.latest_issue, moment(self.start)
        late = [row for row in self.given.instructions if row.effective_time < cut and known and issued(row) > known]
        undone = [at for time, at in outcome.undone if self.state.checkpoint.origin <= time < self.start <= at]
        return [*(Notice(_UNDONE, unit_id, at) for at in undone), *([Notice(_LATE, unit_id)] if late else [])]

    def saved(self) -> UnitState | None:
        if self.plant is None or self.checkpoint is None:
            return None
        return carried(self.plant, self.checkpoint, self.end, self.state.latest_issue if self.state else None)
