"""Consult the rules, and keep note of what was missing, wrong or assumed."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Final, NamedTuple

from semrules._errors import Fault
from semrules._input.schedule_tables import DEMAND_VALUES, UNIT_PERIOD_VALUES
from semrules._profiling.technical_data import TechnicalData
from semrules._records import Unit
from semrules._rules.functions import MissingError
from semrules._rules.loading import RuleSet
from semrules._rules.ruleset import Facts, Row
from semrules._rules.spec import Formula
from semrules._schedule.derivation.horizon import Horizon
from semrules._schedule.reading import ScheduleData
from semrules._schedule.values import lacking
from semrules._time import stamp

_NOT_GIVEN: Final = MissingError("", "").problem
# The table and column behind each fact about a period.
_SOURCES: Final = {
    **{name: ("unit_periods", name) for name in UNIT_PERIOD_VALUES},
    **{name: ("demand", name) for name in DEMAND_VALUES},
    **{
        f"average_{name}": ("outturn", f"outturn_{name}")
        for name in ("availability", "minimum_stable_generation", "minimum_output")
    },
    **dict.fromkeys(("metered_mw", "day_metered_mwh"), ("meter", "metered_mwh")),
}


class Allowed(NamedTuple):
    test: Callable[[float], bool]
    words: str


NOT_NEGATIVE: Final = Allowed(lambda value: value >= 0, "0 or more")
POSITIVE: Final = Allowed(lambda value: value > 0, "above 0")


class _Lack(NamedTuple):
    unit_id: str | None
    name: str
    rule: str
    problem: str


class Notes:
    """What one run has found. The same lack in many periods makes one fault."""

    def __init__(self, rules: RuleSet, data: ScheduleData, horizon: Horizon) -> None:
        self.rules, self.compiled, self.data, self.horizon = rules, rules._compiled, data, horizon
        self.faults: list[Fault] = []
        self.warnings: list[str] = []
        self.records: dict[str, Unit] = {}
        self.lacks: dict[_Lack, set[int | None]] = defaultdict(set)
        self.warned: dict[Row, dict[str | None, set[int | None]]] = defaultdict(lambda: defaultdict(set))

    def when(self, periods: set[int | None]) -> str:
        if not (known := [period for period in periods if period is not None]):
            return ""
        first = stamp(self.horizon.time(min(known)))
        return f" at {first}" if len(known) == 1 else f" in {len(known)} periods, the first at {first}"

    def all_faults(self) -> list[Fault]:
        return [*self.faults, *(self._fault(lack, periods) for lack, periods in self.lacks.items())]

    def all_warnings(self) -> Iterator[str]:
        yield from self.warnings
        for row, units in self.warned.items():
            cases = ", ".join(f"{unit or 'the run'}{self.when(periods)}" for unit, periods in units.items())
            yield f"{row.says} This applies to {cases} ({row.ref})."

    def _fault(self, lack: _Lack, periods: set[int | None]) -> Fault:
        names = list(dict.fromkeys(lack.name.partition(" if ")[0].split(" or ")))
        if lack.problem == _NOT_GIVEN and (unset := lacking(self.rules, names)):
            return unset[0]
        places = [_SOURCES.get(name) or ("units", name.removeprefix("unit.")) for name in names]
        source = self.records[lack.unit_id].source if lack.unit_id else None
        file, line = (source.file, source.line) if source else (None, None)
        hint = "Fill it in, or correct it."
        if tables := list(dict.fromkeys(table for table, _ in places if table != "units")):
            file, line = self._file_of(tables[0], lack.unit_id), None
            hint = f"{'Give' if lack.problem == _NOT_GIVEN else 'Correct'} it in the {' or '.join(tables)} table."
        elif all(name.startswith("unit.") for name in names):
            periods = set()  # a unit's own data is the same in each
        owner = f"for {lack.unit_id} " if lack.unit_id else ""
        need = f"but the rule {lack.rule} needs it" if lack.problem == _NOT_GIVEN else f"by the rule {lack.rule}"
        column = " or ".join(column for _, column in places)
        message = f"{owner}this {lack.problem}{self.when(periods)}, {need}"
        return Fault(file=file, line=line, column=column, message=message, hint=hint, unit_id=lack.unit_id)

    def _file_of(self, table: str, unit_id: str | None) -> str | None:
        rows = [row for row in getattr(self.data, table) if row.source]
        own = [row for row in rows if getattr(row, "unit_id", None) == unit_id]
        return min((row.source.file for row in own or rows), default=None)


class Asker:
    """Asks about one unit, or about the system. After a fault it goes on with a stand-in, to find the rest."""

    def __init__(self, notes: Notes, view: TechnicalData | None = None) -> None:
        self.notes, self.horizon, self.view = notes, notes.horizon, view
        self.unit_id = view.record.unit_id if view else None
        self.failed = False
        self.consulted: set[str] = set()  # kinds of table
        if view:
            notes.records[view.record.unit_id] = view.record

    def facts(self, **values: Any) -> Facts:
        return Facts(**{"unit": self.view.facts if self.view else {}, "run_type": self.horizon.run_type, **values})

    def lacks(self, error: MissingError, period: int | None = None) -> None:
        # Any problem but a plain absence may be a stand-in's doing.
        if error.problem == _NOT_GIVEN or not self.failed:
            self.notes.lacks[_Lack(self.unit_id, error.name, error.rule, error.problem)].add(period)
        self.failed = True

    def rows(self, kind: str, facts: Facts, period: int | None = None) -> Iterator[Row]:
        """The rows that match. Each counts as having decided once it is taken."""
        self.consulted.add(kind)
        try:
            for row in self.notes.compiled.table(kind).matching(facts):
                self.notes.compiled.decided(row.ref)
                if row.body.get("warn"):
                    self.notes.warned[row][self.unit_id].add(period)
                yield row
        except MissingError as error:
            self.lacks(error, period)

    def row(self, kind: str, facts: Facts, period: int | None = None, *, needed: bool = False) -> Row | None:
        row = next(self.rows(kind, facts, period), None)
        if row is None and needed and not self.failed:
            message = f"no row of a table of kind {kind} applies to {self.unit_id or 'this run'}"
            self.refuse(Fault(file=self.notes.compiled.text.file, line=1, message=message, hint="Add one."))
        return row

    def refuse(self, fault: Fault) -> None:
        self.notes.faults.append(fault)
        self.failed = True

    def optional(
        self, row: Row, formula: Formula | None, facts: Facts, allowed: Allowed | None = None, period: int | None = None
    ) -> Any:
        """None if the row has no such formula, if it gives nothing, or if it has a fault."""
        try:
            value = formula.compute(facts) if formula else None
        except MissingError as error:
            self.lacks(error, period)
            return None
        if formula and allowed and value is not None and not allowed.test(value):
            self.disallow(row, _given(formula, facts, self.notes.rules) or [formula.text], allowed, period)
            return None
        return value

    def number(
        self, row: Row, formula: Formula | None, facts: Facts, allowed: Allowed | None = None, period: int | None = None
    ) -> float:
        return float(self.optional(row, formula, facts, allowed, period) or 0.0)

    def disallow(self, row: Row, names: Sequence[str], allowed: Allowed, period: int | None = None) -> None:
        self.notes.lacks[_Lack(self.unit_id, " or ".join(names), row.ref, f"must be {allowed.words}")].add(period)
        self.failed = True


def _given(formula: Formula, facts: Facts, rules: RuleSet) -> list[str]:
    """The input behind a value."""
    known = {**rules.parameters, **vars(facts), **{f"unit.{name}": value for name, value in facts.unit.items()}}
    return sorted(name for name in formula.names if known.get(name) is not None)
