"""Expressions that mix units of measure, such as hours where minutes are needed, or MW added to MWh."""

import ast
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from attrs import evolve

from semrules._measures import (
    HERTZ,
    HOURS,
    MINUTES,
    MONEY,
    MONEY_AN_HOUR,
    MW,
    MW_A_MINUTE,
    MWH,
    PRICE,
    TIME,
    Measure,
    measure_of,
)
from semrules._rules.coherence import CLOCK_PARAMETERS
from semrules._rules.compiler import scopes_of
from semrules._rules.expressions import (
    CALENDAR,
    LEVEL_AT,
    MEASURING,
    PARAMETER_PREFIX,
    Scope,
    name_of,
    shared_tree,
    text_of,
)
from semrules._rules.kinds import KINDS
from semrules._rules.rows import Path
from semrules._rules.ruleset import CompiledRules
from semrules._rules.spec import FLAG, SUM, Assignments, Expr, ListOf, Record, Spec
from semrules._rules.text import Definition
from semrules._rules.vocabulary.details import LASTING
from semrules._rules.vocabulary.quantities import BandFacts
from semrules._ruletools.lint.findings import LintFinding
from semrules._ruletools.lint.times import inexact_notices, time_slip
from semrules._time import HOUR

CHECK = "units"

_MINUTES, _HOURS = Measure(time=1), Measure(Fraction(HOUR), time=1)
_SIXTY = _MINUTES / _HOURS  # the number 60, as minutes per hour
_MAY_CONVERT = 15  # a factor this far from 1, such as 30 for half of some hours, may hide a conversion
_USUAL = (MW, MWH, MW_A_MINUTE, MINUTES, HOURS, HERTZ, MONEY, MONEY_AN_HOUR, PRICE)
_NAMES = {measure_of(name): name for name in (*_USUAL, "MW/h", "kW", "kWh", "GW", "GWh", "seconds", "days")}
_NAMES[Measure(power=1, time=1)] = "MW-minutes"


class _Amount(NamedTuple):
    """What is known of an expression's unit. It is `loose` if it has a bare number for a factor, as `rate * 5` has."""

    measure: Measure
    loose: bool = False

    def clashes_with(self, other: "_Amount") -> bool:
        """A bare number may have any unit, so a loose amount clashes only as hours do with minutes."""
        if self.measure == other.measure:
            return False
        if self.loose or other.loose:
            return self.measure.dimension == other.measure.dimension and self.measure.time != 0
        return True


class _Clash(NamedTuple):
    message: str
    hint: str


_BARE = _Amount(Measure(), loose=True)


def measure_findings(compiled: CompiledRules) -> Iterator[LintFinding]:
    text, scope_of = compiled.text, scopes_of(compiled.text)
    for table in text.tables.values():
        kind = KINDS[table.kind]
        keys = Record({**kind.keys.fields, "when": Expr(FLAG, ""), "then": kind.then or Record({})})
        for row in table.rows:
            scope = scope_of(table, row)
            for path, spec, source in _expressions(keys, row.data, (), scope):
                reader = _Reader(scope, text.parameters, spec.facts)
                reader.expect(shared_tree(source), spec.unit, str(path[-1]))
                for clash in dict.fromkeys(reader.clashes):
                    yield LintFinding("fault", CHECK, row.fault(clash.message, clash.hint, *path), (scope.rule,))
                if reader.clashes:  # the expression must be rewritten anyway
                    continue
                for message, hint in dict.fromkeys(inexact_notices(shared_tree(source), scope)):
                    yield LintFinding("note", CHECK, row.fault(message, hint, *path), (scope.rule,))
    yield from _clock_findings(text.parameters)


def _clock_findings(parameters: Mapping[str, Definition]) -> Iterator[LintFinding]:
    for name in CLOCK_PARAMETERS:
        unit = parameters[name].data.get("unit", "")
        if measure_of(unit) not in (None, _MINUTES):
            message = f"{name} is declared in {unit}, but is always read as minutes"
            yield LintFinding("fault", CHECK, parameters[name].fault(message, "Give it in minutes."))


def _expressions(spec: Spec, written: Any, path: Path, scope: Scope) -> Iterator[tuple[Path, Expr, Any]]:
    """Each expression at any depth: where it is, what is wanted of it, and its source."""
    match spec:
        case Expr():
            yield path, spec, written
        case Assignments():
            for name, source in written.items():
                fact = scope.facts[spec.prefix + name]
                yield (*path, name), Expr(fact.type, fact.says, fact.unit), source
        case ListOf():
            for index, item in enumerate(written):
                yield from _expressions(spec.item, item, (*path, index), scope)
        case Record():
            for key, value in written.items():
                if key in spec.fields:
                    yield from _expressions(spec.fields[key], value, (*path, key), scope)


class _Reader:
    """The reader of one expression's unit, which notes each clash on the way. An unknown unit is None."""

    def __init__(self, scope: Scope, parameters: Mapping[str, Definition], facts: type | None) -> None:
        self._scope = evolve(scope, facts=scope.facts_in(facts)) if facts else scope
        self._parameters = parameters
        self.clashes: list[_Clash] = []

    def expect(self, node: ast.expr, unit: str, key: str) -> None:
        found, wanted = self._amount(node), measure_of(unit)
        if found and wanted and found.clashes_with(_Amount(wanted)):
            message = f"{text_of(node)} is {_worded(found.measure)}, but `{key}` must be {_worded(wanted)}"
            self.clashes.append(_Clash(message, _remedy(node, found.measure, wanted)))
        elif not self.clashes and (slip := time_slip(node, unit, key, self._scope)):
            self.clashes.append(_Clash(*slip))

    def _amount(self, node: ast.expr) -> _Amount | None:
        if (name := name_of(node)) is not None:
            return self._named(name)
        match node:
            case ast.Constant(value=int() | float() as value):
                return _bare(value)
            case ast.UnaryOp():
                return self._amount(node.operand)
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return self._product(node)
            case ast.BinOp():
                return self._common([node.left, node.right])
            case ast.List() | ast.Tuple():
                return self._common(node.elts)
            case ast.IfExp():
                self._amount(node.test)
                return self._common([node.body, node.orelse])
            case ast.Call(func=ast.Name(id=function)):
                return self._call(function, node.args)
            case ast.Compare():
                self._common([node.left, *node.comparators])
            case ast.BoolOp():
                for part in node.values:
                    self._amount(part)
        return None

    def _named(self, name: str) -> _Amount | None:
        fact, parameter = self._scope.facts.get(name), self._parameters.get(name.removeprefix(PARAMETER_PREFIX))
        measure = measure_of(fact.unit if fact else parameter.data.get("unit", "") if parameter else "")
        return _Amount(measure) if measure else None

    def _product(self, node: ast.BinOp) -> _Amount | None:
        left, right = self._amount(node.left), self._amount(node.right)
        if left is None or right is None:
            return None
        measure = left.measure * right.measure if isinstance(node.op, ast.Mult) else left.measure / right.measure
        return _Amount(measure, left.loose or right.loose)

    def _call(self, function: str, arguments: Sequence[ast.expr]) -> _Amount | None:
        if function == "hours":
            self._expect_hours(arguments[0])
            return _Amount(_MINUTES)
        if function == SUM:
            inner = _Reader(self._scope, self._parameters, BandFacts)
            amount = inner._amount(arguments[0])
            self.clashes += inner.clashes
            return amount
        if function in LASTING:
            self.expect(arguments[0], MINUTES, function)
            return _Amount(_MINUTES)
        if function in (*CALENDAR, LEVEL_AT):
            self.expect(arguments[-1], TIME, function)
            return self._amount(arguments[0]) if function == LEVEL_AT else None
        if function in MEASURING:
            return self._measurement(function, arguments)
        amount = self._common(arguments)  # every other function takes values of one unit
        return None if function in ("given", "inside") else amount

    def _measurement(self, function: str, arguments: Sequence[ast.expr]) -> _Amount | None:
        count = MEASURING[function]
        level = self._common(arguments[:count])
        for time, key in zip(arguments[count:], ("from", "to"), strict=False):
            self.expect(time, TIME, key)
        if function != "energy":
            return _Amount(_MINUTES)
        return _Amount(level.measure * _HOURS, level.loose) if level else None

    def _expect_hours(self, node: ast.expr) -> None:
        if (found := self._amount(node)) and found.clashes_with(_Amount(_HOURS)):
            message = f"hours(...) turns hours into minutes, but {text_of(node)} is {_worded(found.measure)}"
            self.clashes.append(_Clash(message, "Leave out hours(...)."))

    def _common(self, nodes: Sequence[ast.expr]) -> _Amount | None:
        """The unit of values that are added, compared or chosen between. After a clash it is unknown."""
        amounts = [self._amount(node) for node in nodes]
        known = [(node, amount) for node, amount in zip(nodes, amounts, strict=True) if amount]
        for index, (node, amount) in enumerate(known):
            for other_node, other in known[:index]:
                if amount.clashes_with(other):
                    self.clashes.append(_mixture(other_node, other.measure, node, amount.measure))
                    return None
        if firm := [amount for _, amount in known if not amount.loose]:
            return firm[0]
        # A bare number takes the unit of what it stands beside.
        if loose := {amount for _, amount in known if any(amount.measure.dimension)}:
            return loose.pop() if len(loose) == 1 else None
        return amounts[0] if len(set(amounts)) == 1 else None


def _bare(value: float) -> _Amount | None:
    if abs(value) == HOUR:
        return _Amount(_SIXTY, loose=True)
    return _BARE if value == 0 or 1 / _MAY_CONVERT < abs(value) < _MAY_CONVERT else None


def _worded(measure: Measure) -> str:
    if measure in _NAMES:
        return f"in {_NAMES[measure]}"
    for named, words in ((measure / _SIXTY, "times"), (measure * _SIXTY, "divided by")):
        if named in _NAMES:
            return f"in {_NAMES[named]} {words} 60"
    return "a plain ratio" if measure == Measure() else "in a mixture of units"


def _mixture(one: ast.expr, its: Measure, other: ast.expr, others: Measure) -> _Clash:
    message = f"{text_of(one)} is {_worded(its)}, but {text_of(other)} is {_worded(others)}"
    # The advice turns MW into MWh, and hours into minutes.
    if its.time < others.time or (its.time == others.time and its.size > others.size):
        return _Clash(message, _remedy(one, its, others))
    return _Clash(message, _remedy(other, others, its))


def _remedy(node: ast.expr, found: Measure, wanted: Measure) -> str:
    """What to write, so that an expression comes out in the wanted unit."""
    text, ratio = text_of(node), found / wanted
    if (found, wanted) == (_HOURS, _MINUTES):
        return f"Hours are used as minutes. Write hours({text}), or multiply by 60."
    if not any(ratio.dimension):
        verb, sign, factor = ("Multiply", "*", ratio.size) if ratio.size > 1 else ("Divide", "/", 1 / ratio.size)
        operand = f"({text})" if isinstance(node, ast.BinOp | ast.IfExp) else text
        return f"{verb} by {factor}: write {operand} {sign} {factor}."
    for length, name in ((_HOURS, "hours, such as period_hours"), (_MINUTES, MINUTES)):
        if found * length == wanted:
            return f"Multiply {text} by a length of time in {name}."
        if found / length == wanted:
            return f"Divide {text} by a length of time in {name}."
    return "Correct the expression, or the `unit` that ruleset.yaml declares."
