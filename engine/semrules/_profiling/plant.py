"""One unit as one rule set sees it."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from operator import itemgetter
from typing import Any

from attrs import field, frozen

from semrules import _technical as technical
from semrules._curves import Curve, Piece, clip, joined
from semrules._errors import Fault
from semrules._profiling.series import OutturnSeries, UnitTables, fpn_curve, meter_curve, offer_sets, period_curve
from semrules._records import Instruction, Unit
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import CompiledRules, Facts, Formula, Row, once_per_rule_set
from semrules._time import minutes, stamp

REGISTRATION = ("unit_id", "unit_type", "dispatchable", "controllable", "priority_dispatch", "zero_variable_cost")
_MEMBERS = {
    family: itemgetter(*(f"{family}_{n}" for n in range(1, technical.FAMILY_SIZE + 1))) for family in technical.NUMBERED
}


@frozen(eq=False)
class TechnicalData:
    """A unit's data at some time, with the values that rules derive from it."""

    record: Unit
    facts: Mapping[str, Any]
    profiling: Row | None
    model: str
    cache: dict[Any, Any] = field(factory=dict)  # for what depends on this data alone

    def formula(self, key: str) -> Formula | None:
        return self.profiling.body.get(key) if self.profiling else None


def gather_families(facts: dict[str, Any], changed: Iterable[str]) -> None:
    for family in {name.rpartition("_")[0] for name in changed} & _MEMBERS.keys():
        values = list(_MEMBERS[family](facts))
        while values and values[-1] is None:
            values.pop()
        facts[f"{family}_N"] = tuple(values)


@once_per_rule_set
def _nothing_given(compiled: CompiledRules) -> dict[str, Any]:
    return {name: () if base == "numbers" else None for name, base in compiled.unit_facts.items()}


@once_per_rule_set
def _outturn_in_unit_data(compiled: CompiledRules) -> list[str]:
    return sorted(
        name.removeprefix("outturn.") for name in compiled.table("unit-data").names if name.startswith("outturn.")
    )


def view_of(compiled: CompiledRules, record: Unit, outturn: Mapping[str, Any]) -> TechnicalData:
    facts = _nothing_given(compiled).copy()
    for name, value in record.technical.items():
        if (base := compiled.unit_facts.get(name)) is not None:
            facts[name] = float(value) if base == "number" else as_flag(value) if base == "flag" else str(value)
    facts.update({name: getattr(record, name) for name in (*REGISTRATION, "fuel_type")})
    gather_families(facts, record.technical)
    known = Facts(unit=facts, outturn=outturn)
    type_row = compiled.unit_types[record.unit_type]
    compiled.decided(type_row.ref)
    defaults = type_row.body.get("defaults", {})
    facts.update({name: value.compute(known) for name, value in defaults.items() if facts[name] is None})
    gather_families(facts, defaults)
    for row in compiled.table("unit-data").matching(known):
        compiled.decided(row.ref)
        facts.update({name: value.compute(known) for name, value in row.body["set"].items()})
        gather_families(facts, row.body["set"])
    profiling = compiled.table("profiling").first(known)
    return TechnicalData(record, facts, profiling, profiling.body["model"] if profiling else "none")


def as_flag(value: object) -> bool | None:
    """A column that a rule set declares as a flag may have been read as a number or as text."""
    text = str(value).lower()
    if text in ("true", "yes", "y", "1", "1.0"):
        return True
    return False if text in ("false", "no", "n", "0", "0.0") else None


class GeneratorUnit:
    """Holds a unit's tables and remembers what has been derived from them. One run uses it, on one thread."""

    def __init__(self, compiled: CompiledRules, tables: UnitTables) -> None:
        self.compiled, self.tables, self.unit_id = compiled, tables, tables.unit_id
        self.outturn = OutturnSeries(tables.outturn)
        self.offers = offer_sets(tables.offers)
        self.instructions = sorted(((minutes(i.effective_time), i) for i in tables.instructions), key=itemgetter(0))
        self._outturn_names = _outturn_in_unit_data(compiled)
        self._has_one_view = len(tables.units) == 1 and not self._outturn_names
        self._views: dict[Any, TechnicalData] = {}
        self._curves: dict[str, Curve] = {}

    def view(self, time: float) -> TechnicalData:
        """Before the unit's first row applies, that row serves: only history can lie there."""
        if self._has_one_view and self._views:
            return self._views[0]
        index = max(bisect_right(self.tables.units, time, key=itemgetter(0)) - 1, 0)
        outturn = self.outturn.at(time) if self._outturn_names else {}
        key = (index, *(outturn[name] for name in self._outturn_names)) if outturn else index
        if key not in self._views:
            self._views[key] = view_of(self.compiled, self.tables.units[index][1], outturn)
        return self._views[key]

    def curve(self, name: str) -> Curve:
        if name not in self._curves:
            self._curves[name] = self._build(name)
        return self._curves[name]

    def _build(self, name: str) -> Curve:
        tables, period = self.tables, self.compiled.clock.settlement_period

        def trades(column: str) -> Curve:
            levels = ((minutes(row.period_start), getattr(row, column)) for row in tables.interconnector_trades)
            return period_curve(levels, period, "interconnector_trades")

        # Not kept on the plant: that would be a cycle, and its rows would wait for the garbage collector.
        builders: Mapping[str, Callable[[], Curve]] = {
            "fpn": lambda: fpn_curve(tables.fpn),
            "availability": self._availability,
            "meter": lambda: meter_curve(tables.meter, period),
            "interconnector_import": lambda: trades("import_quantity"),
            "interconnector_export": lambda: trades("export_quantity"),
        }
        return builders[name]()

    def _availability(self) -> Curve:
        table, facts = self.compiled.table("availability"), Facts()
        uses_unit = any(name.startswith("unit.") for name in table.names)
        pieces: list[Piece] = []
        for start, end, facts.outturn in self.outturn.stretches:
            if uses_unit:
                facts.unit = self.view(start).facts
            row = table.find(facts)
            if row and (level := row.body["availability"].compute(facts)) is not None:
                pieces.append((start, end, level, level, "availability"))
            # A row that had nothing to pick from has decided nothing.
            if row and self.compiled.probe and any(value is not None for value in facts.outturn.values()):
                self.compiled.decided(row.ref)
        return joined(pieces)

    def evaluate(self, formula: Formula, view: TechnicalData, start: float, end: float, **facts: Any) -> Curve:
        """A curve formula's value between two times."""
        for name in formula.curves:
            facts[name] = clip(self.curve(name), start, end)
        return clip(formula.compute(Facts(unit=view.facts, **facts)), start, end)

    def whole(self, formula: Formula | None, view: TechnicalData) -> Curve:
        """A curve formula's value at all times."""
        if formula is None:
            return ()
        cache = view.cache if any(name.startswith("unit.") for name in formula.names) else self._curves
        if (key := f"={formula.text}") not in cache:
            inputs = {name: self.curve(name) for name in formula.curves}
            cache[key] = formula.compute(Facts(unit=view.facts, target=None, **inputs))
        return cache[key]

    def fault(self, error: MissingError, time: float, instruction: Instruction | None = None) -> Fault:
        """Blame the units row for missing unit data, and else the instruction."""
        record = self.tables.units[max(bisect_right(self.tables.units, time, key=itemgetter(0)) - 1, 0)][1]
        names = [self._column(name, time) for name in error.name.split(" or ")]
        of_unit = "unit." in error.name or instruction is None
        source = record.source if of_unit or instruction is None else instruction.source
        if error.name in ("move", "lag", "until_released", "code") and error.rule:  # the rule's own doing
            entry = self.compiled.rows[error.rule].definition
            message = f"for {self.unit_id} at {stamp(time)}, `{error.name}` {error.problem}"
            return Fault(
                file=entry.file, line=entry.line, message=message, hint="Correct the rule.", unit_id=self.unit_id
            )
        is_parameter = error.name in self.compiled.text.parameters
        need = f"the rule {error.rule} needs it" if error.rule else "it is needed"
        return Fault(
            file=source.file if source else None,
            line=source.line if source else None,
            column=" or ".join(dict.fromkeys(names)),
            message=f"for {self.unit_id} this {error.problem}, but {need} {error.purpose or f'at {stamp(time)}'}",
            hint="Give the parameter a value." if is_parameter else "Fill it in, or correct it.",
            unit_id=self.unit_id,
        )

    def _column(self, name: str, time: float) -> str:
        """The column behind a name, where a unit type's default only passes one on."""
        name = name.removeprefix("unit.")
        with suppress(MissingError, KeyError):
            default = self.compiled.unit_types[self.view(time).record.unit_type].body["defaults"][name]
            return str(default.text.removeprefix("unit."))
        return "target_level" if name == "target" else name
