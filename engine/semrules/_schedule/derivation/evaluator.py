"""Evaluation of the schedule's rules, with a record of what was missing, wrong or assumed."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Final, NamedTuple, TypeVar

from semrules._errors import Fault
from semrules._input.schedule_tables import DEMAND_VALUES, UNIT_PERIOD_VALUES
from semrules._profiling.technical_data import TechnicalData
from semrules._records import Unit
from semrules._rules.functions import MissingError, function_of
from semrules._rules.loading import RuleSet
from semrules._rules.ruleset import AnyRow, Row
from semrules._rules.spec import ActionT, FactsT, Formula, Kind, fact_set
from semrules._rules.vocabulary.facts import UnitFacts
from semrules._rules.vocabulary.scheduling import MayWarn
from semrules._schedule.derivation.horizon import Horizon
from semrules._schedule.reading import ScheduleData
from semrules._schedule.values import lacking
from semrules._time import stamp

_Value = TypeVar("_Value")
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
    """The values that a formula may give, and how a fault describes them."""

    test: Callable[[Any], bool]
    words: str


NOT_NEGATIVE: Final = Allowed(lambda value: value >= 0, "0 or more")
FRACTION: Final = Allowed(lambda value: 0 <= value <= 1, "from 0 to 1")
POSITIVE: Final = Allowed(lambda value: value > 0, "above 0")


class _Lack(NamedTuple):
    """A value that a rule needed, and that was absent or unusable."""

    unit_id: str | None
    name: str
    rule: str
    problem: str


class Findings:
    """The faults and warnings of one run, with its input. The same lack in many periods makes one fault."""

    def __init__(self, rules: RuleSet, data: ScheduleData, horizon: Horizon) -> None:
        self.rules, self.compiled, self.data, self.horizon = rules, rules._compiled, data, horizon
        self.faults: list[Fault] = []
        self.warnings: list[str] = []
        self.records: dict[str, Unit] = {}
        self.lacks: dict[_Lack, set[int | None]] = defaultdict(set)
        self.warned: dict[AnyRow, dict[str | None, set[int | None]]] = defaultdict(lambda: defaultdict(set))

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


class Evaluator:
    """Evaluates rules for one unit, or for the system. After a fault it goes on with a stand-in, to find the rest."""

    def __init__(self, findings: Findings, data: TechnicalData | None = None) -> None:
        self.findings, self.horizon = findings, findings.horizon
        self.unit_id = data.record.unit_id if data else None
        self.unit_facts = UnitFacts(data.facts if data else {})
        self.failed = False
        self.consulted: set[Kind[Any, Any]] = set()
        if data:
            findings.records[data.record.unit_id] = data.record

    def lacks(self, error: MissingError, period: int | None = None) -> None:
        # Any problem but a plain absence may be a stand-in's doing.
        if error.problem == _NOT_GIVEN or not self.failed:
            self.findings.lacks[_Lack(self.unit_id, error.name, error.rule, error.problem)].add(period)
        self.failed = True

    def rows(
        self, kind: Kind[FactsT, ActionT], facts: FactsT, period: int | None = None
    ) -> Iterator[Row[FactsT, ActionT]]:
        """The rows that match. Each counts as having decided once it is taken."""
        self.consulted.add(kind)
        try:
            for row in self.findings.compiled.table(kind).matching(facts):
                self.findings.compiled.decided(row.ref)
                if isinstance(row.action, MayWarn) and row.action.warn:
                    self.findings.warned[row][self.unit_id].add(period)
                yield row
        except MissingError as error:
            self.lacks(error, period)

    def row(
        self, kind: Kind[FactsT, ActionT], facts: FactsT, period: int | None = None, *, needed: bool = False
    ) -> Row[FactsT, ActionT] | None:
        row = next(self.rows(kind, facts, period), None)
        if row is None and needed and not self.failed:
            message = f"no row of a table of kind {kind.name} applies to {self.unit_id or 'this run'}"
            self.refuse(Fault(file=self.findings.compiled.text.file, line=1, message=message, hint="Add one."))
        return row

    def refuse(self, fault: Fault) -> None:
        self.findings.faults.append(fault)
        self.failed = True

    def optional(
        self,
        row: AnyRow,
        formula: Formula[FactsT, _Value] | None,
        facts: FactsT,
        allowed: Allowed | None = None,
        period: int | None = None,
    ) -> _Value | None:
        """A formula's value. It is None if the row has no such formula, if it gives nothing, or if it has a fault."""
        if formula is None:
            return None
        try:
            value = formula.compute(facts)
        except MissingError as error:
            self.lacks(error, period)
            return None
        if allowed and value is not None and not allowed.test(value):
            given = sorted(name for name in formula.names if _is_given(name, facts, self.findings.rules))
            self.disallow(row, given or [formula.text], allowed, period)
            return None
        return value

    def number(
        self,
        row: AnyRow,
        formula: Formula[FactsT, Any] | None,
        facts: FactsT,
        allowed: Allowed | None = None,
        period: int | None = None,
    ) -> float:
        """A formula's value, with 0 in place of None."""
        return float(self.optional(row, formula, facts, allowed, period) or 0.0)

    def disallow(self, row: AnyRow, names: Sequence[str], allowed: Allowed, period: int | None = None) -> None:
        self.findings.lacks[_Lack(self.unit_id, " or ".join(names), row.ref, f"must be {allowed.words}")].add(period)
        self.failed = True


def _is_given(name: str, facts: object, rules: RuleSet) -> bool:
    """Whether a fact or a parameter has a value, so that a fault can name the input behind a bad result."""
    named = fact_set(type(facts))
    family, _, column = name.partition(".")
    if column:
        return function_of(f"f{named.families[family]}")(facts)[column] is not None
    if name in named.facts:
        return function_of(f"f{named.facts[name].path}")(facts) is not None
    return rules.parameters.get(name) is not None
