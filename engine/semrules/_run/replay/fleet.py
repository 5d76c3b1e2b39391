"""One shard's units under one version of the rules, fed their rows a day at a time."""

from collections.abc import Mapping, Sequence, Set
from datetime import UTC, datetime
from typing import Any, Final, NamedTuple

from attrs import Factory, define, frozen

from semrules._curves import FOREVER
from semrules._input.columns import UNITS
from semrules._profiling.day import Frequencies
from semrules._run.day import Outcome, Part
from semrules._run.intake import UNIT_TABLES, Terms, admit, dated, frequencies_of, skip
from semrules._run.notices import Ledger
from semrules._run.replay.packing import Rows, unpack
from semrules._run.state import UnitState
from semrules._run.unit import SkippedUnit, UnitRun
from semrules._run.window import Slice
from semrules._time import DAY, moment

LOOK_AHEAD: Final = DAY  # a later instruction can undo an earlier one, and a closing aims at the FPN to come
_BULKY: Final = ("outturn", "meter")
_EVER: Final = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)


class Step(NamedTuple):
    """A stretch of the window. The first takes every earlier row too, and the last every later one."""

    start: float
    end: float
    is_first: bool
    is_last: bool

    @property
    def since(self) -> float:
        return -FOREVER if self.is_first else self.start

    @property
    def until(self) -> float:
        return FOREVER if self.is_last else self.end + LOOK_AHEAD


@frozen
class Version:
    """How one side of a replay is run."""

    terms: Terms
    start: float
    end: float
    period: int | None


@frozen
class Supply:
    """The rows that a job was sent. Those of the units in `whole` are all that they have."""

    step: Step
    tables: Mapping[str, Rows]
    whole: Set[str]


def _times(start: float, end: float) -> tuple[datetime, datetime]:
    return _EVER[0] if start == -FOREVER else moment(start), _EVER[1] if end == FOREVER else moment(end)


@define
class Fleet:
    """All that a shard carries from one day to the next."""

    listed: Sequence[str]
    unlisted: Sequence[str]
    unsound: set[str]  # checked, but not profiled
    saved: Mapping[str, UnitState] | None
    units: dict[str, UnitRun] = Factory(dict)
    short: set[str] = Factory(set)  # those whose day turned out to need rows that the job lacked
    with_baseline: set[str] = Factory(set)  # on the latest day

    def advance(self, version: Version, days: Sequence[Slice], supply: Supply, ledger: Ledger) -> dict[str, list[Part]]:
        """Each unit's part for each of the days. With no days, the rows are only checked."""
        step, rows = supply.step, self._rows(version.terms, supply)
        every = unpack("frequency", supply.tables.get("frequency", {})).get("", [])
        frequencies, faults = frequencies_of(version.terms, every)
        ledger.add_faults(faults)
        outcomes: dict[str, list[Outcome]] = {}
        for unit_id in self.unlisted:
            fates, faults = skip(rows[unit_id]["instructions"])
            ledger.add_faults(faults)
            skipped = SkippedUnit(fates, version.end)
            outcomes[unit_id] = [skipped.day(day) for day in days] if fates else []
        for unit_id in self.listed:
            unit = self._fed(version, unit_id, rows[unit_id], supply, ledger)
            if unit and days:
                outcomes[unit_id] = self._run(unit, version, days, frequencies, supply)
        for outcome in (outcome for own in outcomes.values() for outcome in own):
            ledger.add(outcome)
        if step.is_first:
            self.saved = None
        return {unit_id: [outcome.part for outcome in own] for unit_id, own in outcomes.items()}

    def _rows(self, terms: Terms, supply: Supply) -> dict[str, dict[str, list[Any]]]:
        step = supply.step
        own, ahead = _times(step.since, FOREVER if step.is_last else step.end), _times(step.since, step.until)
        rows: dict[str, dict[str, list[Any]]] = {name: {} for name in (*self.listed, *self.unlisted)}
        for table in UNIT_TABLES:
            spans = {name: own if table in _BULKY and self._only_steps(name) else ahead for name in self.listed}
            spans |= dict.fromkeys(supply.whole & spans.keys(), _EVER)
            spans |= dict.fromkeys(self.unlisted if table == "instructions" else (), own)
            found = unpack(table, supply.tables.get(table, {}), spans)
            for unit_id, tables in rows.items():
                tables[table] = found.get(unit_id, [])
        for unit_id in () if step.is_first else set(self.listed) - supply.whole:
            if later := rows[unit_id][UNITS.name] if unit_id not in self.unsound else []:
                later = [unit for start, unit in dated(later, terms.calendar) if step.since <= start < step.until]
            rows[unit_id][UNITS.name] = later
        return rows

    def _only_steps(self, unit_id: str) -> bool:
        """Such a unit aims at nothing, so it has no use for tomorrow's availability."""
        saved = self.units[unit_id].checkpoint if unit_id in self.units else None
        return saved is not None and saved.chain is not None and not saved.state.plan[-1].approach

    def _fed(
        self, version: Version, unit_id: str, rows: dict[str, list[Any]], supply: Supply, ledger: Ledger
    ) -> UnitRun | None:
        unit, whole = self.units.get(unit_id), unit_id in supply.whole
        if unit and not whole:
            rows["fpn"] += (row for row in unit.tables.fpn if row.source)
        tables, set_aside, faults = admit(version.terms, unit_id, rows)
        ledger.add_faults(faults)
        if tables is None or unit_id in self.unsound:
            self.unsound.add(unit_id)
            self.units.pop(unit_id, None)
            return None
        if unit is None:
            unit = self.units[unit_id] = UnitRun(tables, set_aside, self.saved, version.start, version.end)
        else:
            since = moment(supply.step.start)
            unit.feed(tables, (fate for fate in set_aside if fate.record.effective_time >= since), whole=whole)
        return unit

    def _run(
        self, unit: UnitRun, version: Version, days: Sequence[Slice], frequencies: Frequencies, supply: Supply
    ) -> list[Outcome]:
        step, unit_id = supply.step, unit.tables.unit_id
        outcomes = [unit.day(day, version.period, frequencies) for day in days]
        looked_back = not step.is_first and (unit.failed or any(one.decided_from == -FOREVER for one in outcomes))
        looked_ahead = not step.is_last and any(one.looked_until >= step.until for one in outcomes)
        if (looked_back or looked_ahead) and unit_id not in supply.whole:
            self.short.add(unit_id)
        if unit.failed:
            self.unsound.add(unit_id)
            del self.units[unit_id]
            return outcomes
        (self.with_baseline.add if unit.has_baseline(days[-1]) else self.with_baseline.discard)(unit_id)
        if not step.is_last:
            unit.forget(step.end)
        return outcomes
