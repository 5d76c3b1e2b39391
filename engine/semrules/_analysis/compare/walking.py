"""Go through two series of runs side by side, with one run of each in memory at a time."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from typing import Final, Literal

from semrules._analysis.compare.differences import (
    Observation,
    input_observations,
    instruction_observations,
    run_differences,
    table_difference,
)
from semrules._analysis.compare.figures import UnitResults, column_changes, has_moved, results_by_unit, without_volumes
from semrules._analysis.compare.records import MovedPeriod, RunDifference, UnmatchedPeriods
from semrules._analysis.compare.runs import FinishedRun, Row, readable
from semrules._analysis.compare.tracing import UnitTracer, beyond_decisions
from semrules._curves import FOREVER
from semrules._errors import Fault, InputError
from semrules._formatting import time_text
from semrules._time import minutes

_Side = Literal["old", "new"]
_WITHOUT_TABLE: Final = {
    "acceptances": "A run wrote no acceptances table, so volumes are not compared for its periods.",
    "decisions": "A run wrote no decisions table, so the instructions that differ in its periods are not named.",
}
_WITHOUT_HASHES: Final = "A run's state has no hashes of its input, so only instructions are traced for its periods."


class _Series:
    """One side's runs, which are asked for in order of time."""

    def __init__(self, runs: Sequence[FinishedRun], units: Collection[str] | None) -> None:
        self._runs, self._units = runs, units
        self.run: FinishedRun | None = None
        self.results: Mapping[str, UnitResults] = {}

    def move_to(self, time: datetime) -> None:
        run = next((one for one in self._runs if one.start <= time < one.end), None)
        if run is not self.run:
            self.run, self.results = run, results_by_unit(run, self._units) if run else {}


class SideBySide:
    """All that is found in comparing two series of runs. Raises InputError."""

    def __init__(self, old: Sequence[FinishedRun], new: Sequence[FinishedRun], units: Collection[str] | None) -> None:
        self.compared = 0
        self.unit_ids: set[str] = set()
        self.periods: list[MovedPeriod] = []
        self.differences: dict[RunDifference, None] = {}
        self.warnings: dict[str, None] = {}
        self._old, self._new = _Series(old, units), _Series(new, units)
        self._tracers: dict[str, UnitTracer] = defaultdict(UnitTracer)
        self._traced_until: dict[str, float] = {}
        self._alone: dict[tuple[_Side, str], list[tuple[datetime, datetime]]] = defaultdict(list)
        for start, end in pairwise(sorted({time for run in (*old, *new) for time in _edges(run)})):
            self._compare(start, end)

    def unmatched(self) -> Iterator[UnmatchedPeriods]:
        stretches = sorted((*one, side, unit_id) for (side, unit_id), own in self._alone.items() for one in own)
        for (start, end, side), alike in groupby(stretches, lambda one: one[:3]):
            yield UnmatchedPeriods(only_in=side, start=start, end=end, unit_ids=tuple(one[3] for one in alike))

    def _compare(self, start: datetime, end: datetime) -> None:
        """A stretch of time within which neither side changes its run or its rules."""
        old, new = self._old, self._new
        old.move_to(start)
        new.move_to(start)
        self.unit_ids.update(old.results, new.results)
        in_both: list[str] = []
        if old.run and new.run:
            _check_periods(old.run, new.run)
            with readable(f"{old.run.name} or {new.run.name}"):
                differences = list(run_differences(old.run, new.run, start))
            self.differences |= dict.fromkeys(differences)
            tables = old.run.tables & new.run.tables
            self.warnings |= dict.fromkeys(text for table, text in _WITHOUT_TABLE.items() if table not in tables)
            of_all_units = tuple(one for one in differences if one.kind != "option")
            in_both = sorted(old.results.keys() & new.results.keys())
            for unit_id in in_both:
                with readable(f"{old.run.name} or {new.run.name}"):
                    self._observe(unit_id, start, end, "decisions" in tables)
                self._compare_unit(unit_id, _starts(start, end, old.run.period), "acceptances" in tables, of_all_units)
        for unit_id in old.results.keys() - in_both:
            self._note_alone("old", unit_id, start, end)
        for unit_id in new.results.keys() - in_both:
            self._note_alone("new", unit_id, start, end)

    def _observe(self, unit_id: str, start: datetime, end: datetime, has_decisions: bool) -> None:
        old, new = self._old.results[unit_id], self._new.results[unit_id]
        since = self._traced_until.get(unit_id, -FOREVER)
        self._traced_until[unit_id] = minutes(end)
        decided: list[Observation] = []
        if has_decisions:
            # Only two runs that both start afresh here have treated the instructions before it in the same way.
            afresh = all(one.saved and one.saved.checkpoint.origin == minutes(start) for one in (old, new))
            rows = (_between(one.instructions, None if afresh else start, end) for one in (old, new))
            decided += instruction_observations(*rows)
        hashed = input_observations(old.saved, new.saved, start, end) if old.saved and new.saved else ()
        fresh = beyond_decisions(
            (one for one in hashed if one.first >= since), decided, minutes(start) if has_decisions else FOREVER
        )
        self._tracers[unit_id].observe([*decided, *_joined(fresh)])
        if not all(one.saved and one.saved.fingerprint for one in (old, new)):
            self.warnings[_WITHOUT_HASHES] = None

    def _compare_unit(
        self, unit_id: str, edges: Sequence[datetime], has_volumes: bool, of_all_units: tuple[RunDifference, ...]
    ) -> None:
        for start, end in pairwise(edges):
            old, new = (side.results[unit_id].periods.get(start) for side in (self._old, self._new))
            if old is None or new is None:  # under a calendar, a unit may be profiled on only some days
                if old or new:
                    self._note_alone("old" if old else "new", unit_id, start, end)
                continue
            if not has_volumes:
                old, new = without_volumes(old), without_volumes(new)
            self.compared += 1
            moved = has_moved(old, new)
            causes, earlier = self._tracers[unit_id].see(minutes(start), minutes(end), moved)
            if moved:
                period = MovedPeriod(
                    unit_id=unit_id,
                    period_start=start,
                    old=old.amounts,
                    new=new.amounts,
                    columns=column_changes(old, new),
                    causes=(*of_all_units, *causes),
                    earlier=earlier,
                )
                self.periods.append(period)

    def _note_alone(self, side: _Side, unit_id: str, start: datetime, end: datetime) -> None:
        own = self._alone[side, unit_id]
        own.append((own.pop()[0] if own and own[-1][1] == start else start, end))


def _edges(run: FinishedRun) -> list[datetime]:
    with readable(run.name):
        return [run.start, run.end, *(datetime.fromisoformat(entry["from"]) for entry in run.record["calendar"])]


def _starts(start: datetime, end: datetime, period: int) -> list[datetime]:
    """The start of each period, and the end of the last."""
    length = timedelta(minutes=period)
    return [start + number * length for number in range((end - start) // length + 1)]


def _check_periods(old: FinishedRun, new: FinishedRun) -> None:
    if old.period != new.period:
        message = f"{old.name} has periods of {old.period} minutes, and {new.name} of {new.period}"
        raise InputError([Fault(message=message, hint="Run one of them again with the period of the other.")])


def _between(rows: Sequence[Row], start: datetime | None, end: datetime) -> list[Row]:
    first, last = time_text(start) if start else "", time_text(end)
    return [row for row in rows if first <= row["effective_time"] < last]


def _joined(observations: Sequence[Observation]) -> Iterator[Observation]:
    """Stretches of one table that differ one after another, as one difference."""

    def table_if_it_differs(one: Observation) -> str | None:
        return one.difference.table if one.difference and one.difference.time else None

    for table, alike in groupby(observations, table_if_it_differs):
        own = list(alike)
        if table is None:
            yield from own
        else:
            first, last = own[0].first, own[-1].last
            yield Observation(first, last, table, table_difference(table, first, last))
