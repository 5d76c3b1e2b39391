"""A compiled rule set: tables whose rows can be tried against facts."""

from collections.abc import Callable, Iterator, Mapping
from functools import wraps
from typing import Any, Generic, Protocol, TypeVar
from zoneinfo import ZoneInfo

from attrs import field, frozen

from semrules._records import DeclaredInput
from semrules._rules.functions import function_of
from semrules._rules.spec import ActionT, AnyFormula, FactsT, Formula, Kind
from semrules._rules.text import Definition, RuleText
from semrules._rules.vocabulary.facts import Codes, UnitFacts
from semrules._rules.vocabulary.units import UnitType

_T = TypeVar("_T")


class Probe(Protocol):
    """An observer of the rows and conditions that a run tries, for coverage."""

    def decided(self, rule: str) -> None:
        """The row `table/id` took effect."""

    def tested(self, rule: str, index: int, outcome: bool) -> bool:
        """One of a row's `conditions` came out so. Returns the outcome."""


@frozen(eq=False)
class Row(Generic[FactsT, ActionT]):
    """One rule, compiled."""

    ref: str  # "table/id"
    says: str
    cites: str
    codes: Codes | None  # from `match`, for the index; None matches every code
    test: Callable[[FactsT], bool] | None  # the rest of `match`, and `when`
    python: str  # the source of `test`, or "True"
    conjuncts: tuple[Formula[FactsT, bool], ...]  # the parts of `when` that must all hold
    conditions: tuple[str, ...]  # the comparisons and flags in `when`
    names: frozenset[str]  # every fact and parameter that the row uses
    action: ActionT  # its `then` and its other keys
    keys: tuple[str, ...]  # which of those it gives, in the order written
    formulas: tuple[AnyFormula, ...]  # every expression in `when` and in the action
    assigned: Mapping[str, AnyFormula]  # the facts that the action sets, by the names that expressions use
    named_codes: Codes  # those that its actions name
    definition: Definition

    def is_about(self, codes: Codes) -> bool:
        return self.codes is None or not self.codes.isdisjoint(codes)

    def applies(self, facts: FactsT, codes: Codes) -> bool:
        return self.is_about(codes) and (self.test is None or self.test(facts))


class Table(Generic[FactsT, ActionT]):
    """Rows in order, indexed by instruction code."""

    def __init__(
        self, name: str, kind: str, rows: tuple[Row[FactsT, ActionT], ...], every_match: bool, probe: Probe | None
    ) -> None:
        self.name, self.kind, self.rows, self.every_match, self._probe = name, kind, rows, every_match, probe
        self.names = frozenset(name for row in rows for name in row.names)
        self.by_ref = {row.ref: row for row in rows}
        self._index: dict[Codes, tuple[Row[FactsT, ActionT], ...]] = {}
        self._finders: dict[Codes, Callable[[FactsT], Row[FactsT, ActionT] | None]] = {}

    def rows_for(self, codes: Codes) -> tuple[Row[FactsT, ActionT], ...]:
        try:
            return self._index[codes]
        except KeyError:
            rows = self._index[codes] = tuple(row for row in self.rows if row.is_about(codes))
            return rows

    def matching(self, facts: FactsT, codes: Codes = frozenset()) -> Iterator[Row[FactsT, ActionT]]:
        """The rows that match. Each is tried only once the one before has been dealt with, so it sees the changes."""
        for row in self.rows_for(codes):
            if row.test is None or row.test(facts):
                yield row

    def first_match(self, facts: FactsT, codes: Codes = frozenset()) -> Row[FactsT, ActionT] | None:
        try:
            finder = self._finders[codes]
        except KeyError:
            finder = self._finders[codes] = self._finder(codes)
        return finder(facts)

    def _finder(self, codes: Codes) -> Callable[[FactsT], Row[FactsT, ActionT] | None]:
        """The rows' tests joined into one function, which saves a call for each. A probe must see them one by one."""
        if self._probe:
            return lambda facts: next(self.matching(facts, codes), None)
        rows = self.rows_for(codes)
        tries = (f"({row.python} and _rows[{index}])" for index, row in enumerate(rows))
        return function_of(" or ".join([*tries, "None"]), _rows=rows)


AnyRow = Row[Any, Any]
AnyTable = Table[Any, Any]


@frozen(cache_hash=True)
class InstructionCode:
    """An Instruction Code, with its Instruction Combination Code if it has one."""

    code: str
    combination: str | None
    pseudo: bool
    position: int  # in the tables of codes: the last resort for an order that does not depend on spelling
    rule: str
    codes: Codes  # what `match: {code: ...}` may call it
    likes: tuple[str, ...] = ()  # the instruction that it is like, the one which that is like, and so on
    counterparts: Mapping[str, str] = field(factory=dict, eq=False)  # what codes stand for in the rows it borrows

    @property
    def name(self) -> str:
        return self.combination or self.code

    def borrows(self, about: Codes | None) -> bool:
        """Whether a row about these codes applies to this one only because it is like one of them."""
        return about is not None and self.name not in about and not about.isdisjoint(self.likes)

    def meant(self, code: str, about: Codes | None) -> str:
        """What a code stands for when a row about these codes applies to this one."""
        return self.counterparts.get(code, code) if self.likes and self.borrows(about) else code


@frozen
class Clock:
    """The parameters that the engine itself reads. Times are in minutes."""

    time_zone: ZoneInfo
    day_start: float
    trading_day_start: float
    settlement_period: int
    time_resolution: float
    arrival_rounding: float


_NO_TABLE: AnyTable = Table("", "", (), False, None)


@frozen(eq=False, repr=False)
class CompiledRules:
    """A rule set as the engine consults it. Threads can share it."""

    text: RuleText
    clock: Clock
    tables: Mapping[str, AnyTable]
    by_kind: Mapping[str, AnyTable]
    rows: Mapping[str, AnyRow]
    codes: Mapping[str, InstructionCode]  # by combination code, or by code if there is none
    unit_types: Mapping[str, Row[UnitFacts, UnitType]]
    unit_facts: Mapping[str, str]  # name: base type
    inputs: Mapping[str, DeclaredInput]
    unit_columns: Mapping[str, str]  # the fact that each column gives, by its present name or a former one
    probe: Probe | None
    derived: dict[object, Any] = field(factory=dict, init=False)  # see `once_per_rule_set`

    def table(self, kind: Kind[FactsT, ActionT]) -> Table[FactsT, ActionT]:
        """The one table of a kind, which is empty if the rule set has none."""
        return self.by_kind.get(kind.name, _NO_TABLE)

    def tables_of(self, kind: Kind[FactsT, ActionT]) -> list[Table[FactsT, ActionT]]:
        return [table for table in self.tables.values() if table.kind == kind.name]

    def rows_of(self, kind: Kind[FactsT, ActionT]) -> list[Row[FactsT, ActionT]]:
        """The rows of every table of a kind. Tables go by name, so that what the files are called has no effect."""
        return [row for table in sorted(self.tables_of(kind), key=lambda table: table.name) for row in table.rows]

    def waits_for_arrival(self, row: "AnyRow") -> bool:
        """Whether a validation row's `follow_with` names that fact, and not a parameter of the same name."""
        return "arrival" in row.names and "arrival" not in self.text.parameters

    def table_named(self, name: str, kind: Kind[FactsT, ActionT]) -> Table[FactsT, ActionT] | None:
        """The table of this name, if it is of this kind."""
        table = self.tables.get(name)
        return table if table and table.kind == kind.name else None

    def is_daily_column(self, name: str) -> bool:
        """Whether the units table's column of this name gives the input by unit and day, and not other unit data."""
        declared, fact = self.inputs[name], self.unit_columns.get(name, name)
        is_claimed = fact != name or self.unit_facts.get(name, declared.type) != declared.type
        return declared.is_by_unit_and_day and not is_claimed

    def meant(self, code: str, row: AnyRow, subject: Codes) -> str:
        """What a code stands for when a row applies to the instruction that goes by the `subject` codes."""
        sibling = _siblings(self).get(subject)
        return sibling.meant(code, row.codes) if sibling else code

    def decided(self, rule: str) -> None:
        if self.probe:
            self.probe.decided(rule)


def once_per_rule_set(derive: Callable[[CompiledRules], _T]) -> Callable[[CompiledRules], _T]:
    """Keep with each rule set what depends on its rules alone. `derive` must not try or decide a row."""

    @wraps(derive)
    def remembered(compiled: CompiledRules) -> _T:
        if derive not in compiled.derived:
            compiled.derived[derive] = derive(compiled)
        found: _T = compiled.derived[derive]
        return found

    return remembered


@once_per_rule_set
def _siblings(compiled: CompiledRules) -> dict[Codes, InstructionCode]:
    return {kind.codes: kind for kind in compiled.codes.values() if kind.likes}
