"""Plan a run over records in memory, and give its results part by part."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING

from semrules._errors import Fault
from semrules._profiling.day import Frequencies
from semrules._records import Data
from semrules._rules.loading import RuleSet
from semrules._run.day import Outcome, Part, Wanted
from semrules._run.intake import Intake, Terms, take_in
from semrules._run.outline import Outline, calendar_of, check_types, days_of, first_warnings
from semrules._run.revisions import revision_warnings
from semrules._run.state import State, UnitState
from semrules._run.strays import spells_of
from semrules._run.tasks import Task
from semrules._run.unit import SkippedUnit, UnitRun
from semrules._run.window import Slice

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Run(Outline):
    """`parts` does the work, once. After its last part, `warnings` and `state` are ready."""

    def __init__(
        self,
        intake: Intake,
        days: Sequence[Slice],
        period: int | None,
        state: State | None,
        warnings: Sequence[str],
        detail: bool = False,
    ) -> None:
        super().__init__(days, period, warnings)
        self._intake, self._period, self._detail = intake, period, detail
        self.ledger.add_faults(intake.faults)
        self.unit_ids, span = tuple(intake.tables), (days[0].start, days[-1].end)
        self._units = {
            unit_id: UnitRun(tables, intake.set_aside.get(unit_id, ()), state._saved.units if state else None, *span)
            for unit_id, tables in intake.tables.items()
        }
        skipped = {
            name: SkippedUnit(fates, span[1]) for name, fates in intake.set_aside.items() if name not in self._units
        }
        every: dict[str, UnitRun | SkippedUnit] = {**self._units, **skipped}
        self._all = dict(sorted(every.items()))
        self._saved: dict[str, UnitState | None] = {}  # of the units that ran elsewhere
        self.size = len(days) * len(self._all)

    def parts(self, executor: "Executor | None" = None) -> Iterator[Part]:
        """Day by day, and within a day by unit. Raises InputError at the end, with every fault that was met."""
        elsewhere = self._run_on(executor) if executor else {}
        for index, day in enumerate(self.days):
            for unit_id, unit in self._all.items():
                if unit_id in elsewhere:
                    outcome = elsewhere[unit_id][index]
                else:
                    outcome = unit.day(day, self._period, self._intake.frequencies, Wanted(keep_stages=self._detail))
                self.ledger.add(outcome)
                yield outcome.part
        self.ledger.raise_faults()

    def _run_on(self, executor: "Executor") -> dict[str, list[Outcome]]:
        shared = self.days, self._period, self._intake.frequencies
        tasks = {unit_id: Task(executor, _every_day, unit, *shared) for unit_id, unit in self._units.items()}
        outcomes = {}
        try:
            for unit_id, task in tasks.items():
                outcomes[unit_id], self._saved[unit_id] = task.result()
        finally:
            for task in tasks.values():
                task.future.cancel()
        return outcomes

    @cached_property
    def state(self) -> State:
        saved = self._saved or {unit_id: unit.saved() for unit_id, unit in self._units.items()}
        return self.state_of({unit_id: state for unit_id, state in saved.items() if state})


def _every_day(
    unit: UnitRun, days: Sequence[Slice], period: int | None, frequencies: Frequencies
) -> tuple[list[Outcome], UnitState | None]:
    unit = unit.twin()
    return [unit.day(day, period, frequencies)._replace(checkpoint=None) for day in days], unit.saved()


def plan(
    data: Data,
    rules: RuleSet | Mapping[date, RuleSet],
    *,
    day: date | None = None,
    start: date | None = None,
    end: date | None = None,
    units: Iterable[str] | None = None,
    assume: Mapping[str, str] | None = None,
    state: State | None = None,
    as_of: datetime | None = None,
    period: int | None = None,
    faults: Iterable[Fault] = (),
    detail: bool = False,
) -> Run:
    """`faults` are those that the reader found. They join the run's own, so that there is one report.

    With `detail`, each part of a profiled unit carries the curves behind its rows.
    """
    check_types(data=data, day=day, start=start, end=end, assume=assume, state=state, as_of=as_of)
    terms = Terms.of(calendar_of(rules), units, assume, as_of)
    intake = take_in(data, terms.calendar, terms.wanted, terms.assume, terms.as_of, list(faults))
    spells = spells_of(row for row in data.instructions if row.unit_id in intake.tables)
    days = days_of(terms.calendar, (day, start, end), spells, state, period, intake.faults)
    warnings = [*data.warnings, *first_warnings(days[0].rules, state, intake.tables, intake.skipped_units)]
    warnings += revision_warnings(state, intake.tables.values(), days[0].rules._compiled.clock)
    return Run(intake, days, period, state, warnings, detail)
