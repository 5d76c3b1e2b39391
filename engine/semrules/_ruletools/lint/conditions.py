"""Say what a row's `match`, `when` and `look_back` ask, in terms that the solver can decide."""

import ast
from collections.abc import Mapping, Sequence
from functools import reduce

from semrules._rules.compiler import facts_of, words_of
from semrules._rules.expressions import name_of, shared_tree, text_of
from semrules._rules.kinds import KINDS
from semrules._rules.rows import listed
from semrules._rules.ruleset import AnyRow, CompiledRules, Row, once_per_rule_set
from semrules._rules.spec import names_of
from semrules._rules.vocabulary.acceptances import PSEUDO, AcceptanceSteps
from semrules._rules.vocabulary.details import LASTING
from semrules._rules.vocabulary.facts import ANY, Codes
from semrules._rules.vocabulary.instructions import LookBack, Merge, MergeFacts, ValidationAction
from semrules._rules.vocabulary.motion import REVERSAL, TRAJECTORIES, TrajectoryRange
from semrules._rules.vocabulary.quantities import ACCEPTANCE_OUTPUTS, BALANCE, OFFER_SETS, PRICES, VOLUMES
from semrules._ruletools.lint import numbers
from semrules._ruletools.lint.logic import ALWAYS, Test, added, all_of, among, both, choice, either, flag, same, some_of
from semrules._ruletools.lint.numbers import Number, TooComplexError
from semrules._time import HOUR

BLOCK_LOAD = flag("block load")  # the trajectories table is asked for one, and not for the rate at some level
_LITERALS = {"true": True, "false": False, "null": None}
_ARITHMETIC = {ast.Add: added, ast.Sub: numbers.minus, ast.Mult: numbers.times, ast.Div: numbers.over}
_FOLDS = {"min": numbers.lesser, "max": numbers.greater, "first": numbers.first, "latest": numbers.latest}
_MAY_HAVE_NO_CODE = names_of(PSEUDO, TRAJECTORIES, REVERSAL, ACCEPTANCE_OUTPUTS)
_SEES_PSEUDO = (*_MAY_HAVE_NO_CODE, *names_of(VOLUMES, OFFER_SETS, PRICES, BALANCE))


_facts_of = once_per_rule_set(lambda compiled: facts_of(compiled.text))
_words_of = once_per_rule_set(lambda compiled: words_of(compiled.text))


def _code_sets(compiled: CompiledRules, kind: str) -> Mapping[str, list[Codes]]:
    """What each fact that stands for one instruction can be. Other sets of words can hold any mixture."""
    pseudo = [code.codes for code in compiled.codes.values() if code.pseudo]
    codes = [code.codes for code in compiled.codes.values() if not code.pseudo or kind in _SEES_PSEUDO]
    or_none = [*codes, frozenset[str]()]
    return {
        "code": or_none if kind in _MAY_HAVE_NO_CODE else codes,
        "previous": or_none,
        "last": or_none,
        "pseudo": pseudo,
    }


class ConditionReader:
    """Reads the conditions of one kind of table. They have been compiled, so names and types are right."""

    def __init__(self, compiled: CompiledRules, kind: str) -> None:
        self.facts = _facts_of(compiled)(KINDS[kind].facts_class)
        self.words = _words_of(compiled)
        self.code_sets = _code_sets(compiled, kind)
        self.parameters = {name: entry.data["value"] for name, entry in compiled.text.parameters.items()}
        self.flags: dict[str, Test] = {}  # those that stand for a condition, and are not free
        self._earlier = ""

    def row(self, row: AnyRow) -> Test:
        tests = [self.matches(name, wanted) for name, wanted in row.definition.data.get("match", {}).items()]
        tests += [self.test(shared_tree(part.text)) for part in row.conjuncts]
        if isinstance(row.action, ValidationAction) and (look_back := row.action.look_back):
            tests.append(self._look_back(look_back))
        if isinstance(row.action, ValidationAction) and row.action.defer:
            tests.append(flag(f"{row.ref} has yet to defer it"))
        if isinstance(row.action, AcceptanceSteps) and row.action.split:  # a part is never split again
            tests.append(flag("is_part_of_split").negated())
        return both(*tests)

    def trajectory(self, row: AnyRow) -> Test:
        """A trajectories row, as the moves and levels that it covers."""
        action: TrajectoryRange = row.action
        if action.block_load:
            return both(self.row(row), BLOCK_LOAD)
        levels = self.levels(action.above.text if action.above else None, action.up_to.text if action.up_to else None)
        return both(self.row(row), BLOCK_LOAD.negated(), levels)

    def levels(self, above: str | None, up_to: str | None) -> Test:
        """That the level which a move crosses lies between these two."""
        level = numbers.variable("level crossed", ALWAYS)
        try:
            low = numbers.less(self._number(shared_tree(above)), level) if above else ALWAYS
            high = numbers.less(level, self._number(shared_tree(up_to)), strict=False) if up_to else ALWAYS
        except TooComplexError:
            return flag(f"level crossed above {above} up to {up_to}", exact=False)
        return both(low, high)

    def code_among(self, codes: Sequence[Codes]) -> Test:
        return among("code", codes, self.code_sets["code"])

    def pair(self, row: Row[MergeFacts, Merge], *, either_way: bool) -> Test:
        """A merge row. The engine tries it with each of the two as the one that gives the level."""
        codes = self.code_sets["code"]
        names = sorted(row.action.pair, key=lambda name: name != row.action.level_from)
        giver, partner = ([code for code in codes if name == ANY or name in code] for name in names)
        orders = [(giver, partner), (partner, giver)] if either_way else [(giver, partner)]
        fits = either(*(both(among("giver", one, codes), among("partner", other, codes)) for one, other in orders))
        return fits if row.action.also_merges_results else both(fits, flag("merged already").negated())

    def matches(self, name: str, wanted: object) -> Test:
        return either(*(self._equal(ast.Name(name), ast.Constant(option)) for option in listed(wanted)))

    def _look_back(self, look_back: LookBack) -> Test:
        code, within = look_back.to, look_back.within.text
        self._earlier = f" of {code}"
        gap = numbers.variable(f"time since {code}", ALWAYS)
        try:
            if look_back.from_level:
                near = flag(f"{code} within {within} of reaching {look_back.from_level.text}", exact=False)
            else:
                near = numbers.less(gap, self._number(shared_tree(within)), strict=False)
        except TooComplexError:
            near = flag(f"{code} within {within}", exact=False)
        return both(flag(f"earlier {code}"), numbers.less(numbers.constant(0), gap, strict=False), near)

    def test(self, node: ast.expr) -> Test:
        try:
            return self._test(node)
        except TooComplexError:
            return flag(ast.unparse(node), exact=False)

    def _literal(self, node: ast.expr) -> ast.expr:
        name = name_of(node) or ""
        if name.lower() in _LITERALS:
            return ast.Constant(_LITERALS[name.lower()])
        # A parameter with no value is supplied for each run, so it stays a variable.
        known = name not in self.facts and self.parameters.get(name) is not None
        return ast.Constant(self.parameters[name]) if known else node

    def _test(self, node: ast.expr) -> Test:
        match node := self._literal(node):
            case ast.Constant():
                return Test(bool(node.value), not node.value)
            case ast.Attribute() if (name := text_of(node)) in self.flags:
                return self.flags[name]
            case ast.Name() | ast.Attribute():
                return among(name := text_of(node), [True], [True, False, *self._none(name)])
            case ast.BoolOp():
                return (both if isinstance(node.op, ast.And) else either)(*map(self.test, node.values))
            case ast.UnaryOp(op=ast.Not()):
                return self.test(node.operand).negated()
            case ast.IfExp():
                return choice(self.test(node.test), self.test(node.body), self.test(node.orelse))
            case ast.Compare():
                steps = zip([node.left, *node.comparators], node.ops, node.comparators, strict=False)
                return both(*(self._compare(*step) for step in steps))
            case ast.Call(func=ast.Name(id="given"), args=[value]):
                return self._given(value)
            case ast.Call(func=ast.Name(id="inside"), args=[value, starts, ends]):
                return self._inside(value, starts, ends)
        raise TooComplexError

    def _none(self, name: str) -> list[None]:
        return [None] if name not in self.facts or self.facts[name].absent != "never" else []

    def _given(self, node: ast.expr) -> Test:
        name = name_of(node) or ""
        match self._base(node):
            case "number":
                number = self._number(node)
                return Test(number.given, number.missing)
            case "flag" if name in self.flags:
                return flag(f"given {name} so far", exact=False)
            case "flag" if name in self.facts:
                return among(name, [True, False], [True, False, *self._none(name)])
            case "word":
                words = self.words[self.facts[name].type.namespace]
                return among(name, words, [*words, *self._none(name)])
            case "numbers" if name:
                return flag(f"given {name}")
            case "text" if name in self.facts:
                return flag(f"given {name}") if self._none(name) else ALWAYS
        raise TooComplexError

    def _inside(self, value: ast.expr, starts: ast.expr, ends: ast.expr) -> Test:
        number = self._number(value)._replace(lenient=True)
        if isinstance(starts, ast.List) and isinstance(ends, ast.List):
            lows, highs = ([self._number(item)._replace(lenient=True) for item in s.elts] for s in (starts, ends))
            ranges = zip(lows, highs, strict=False)
            return either(*(both(numbers.less(low, number), numbers.less(number, high)) for low, high in ranges))
        # A unit's ranges can lie anywhere, so any value may be in one, or not.
        within = f"{ast.unparse(value)} inside {ast.unparse(starts)}, {ast.unparse(ends)}"
        return both(Test(number.given, number.missing), flag(within, exact=bool(name_of(starts) and name_of(ends))))

    def _base(self, node: ast.expr) -> str:
        match node := self._literal(node):
            case ast.Constant():
                return {bool: "flag", str: "text"}.get(type(node.value), "number")
            case ast.Name() | ast.Attribute() if (name := text_of(node)) in self.facts:
                return self.facts[name].type.base
            case ast.IfExp(body=part) | ast.Call(func=ast.Name(id="first"), args=[part, *_]):
                return "number" if self._base(part) == "number" else "other"
            case ast.BoolOp() | ast.Compare() | ast.UnaryOp(op=ast.Not()):
                return "flag"
            case ast.Call(func=ast.Name(id="given" | "inside")):
                return "flag"
        return "number"

    def _compare(self, left: ast.expr, operator: ast.cmpop, right: ast.expr) -> Test:
        if isinstance(operator, ast.Lt | ast.LtE | ast.Gt | ast.GtE):
            low, high = (left, right) if isinstance(operator, ast.Lt | ast.LtE) else (right, left)
            return numbers.less(self._number(low), self._number(high), strict=isinstance(operator, ast.Lt | ast.Gt))
        options = right.elts if isinstance(right, ast.List | ast.Tuple) else [right]
        test = either(*(self._equal(left, option) for option in options))
        return test.negated() if isinstance(operator, ast.NotEq | ast.NotIn) else test

    def _equal(self, left: ast.expr, right: ast.expr) -> Test:
        left, right = sorted(map(self._literal, (left, right)), key=lambda node: isinstance(node, ast.Constant))
        base, name = self._base(left), name_of(left) or ""
        if base == "number":
            return numbers.equal(self._number(left), self._number(right))
        if base == "flag":
            return same(self.test(left), self.test(right))
        if not isinstance(right, ast.Constant) or name not in self.facts:
            raise TooComplexError
        if base == "word":
            return among(name, [right.value], [*self.words[self.facts[name].type.namespace], *self._none(name)])
        if base == "text":  # each text stands for a number of its own, so a fact cannot equal two
            value = numbers.variable(name, self._given(left), lenient=True)
            label = int.from_bytes(f"={right.value!s}".encode()[:500], "big")
            return numbers.equal(value, numbers.constant(label))
        if (sets := self.code_sets.get(name)) is not None:
            return among(name, [codes for codes in sets if right.value in codes], sets)
        return flag(f"{right.value!s} in {name}")

    def _number(self, node: ast.expr) -> Number:
        match node := self._literal(node):
            case ast.Constant(value=None):
                return Number([], True)
            case ast.Constant(value=int() | float() as value):
                return numbers.constant(value)
            case ast.Name() | ast.Attribute() | ast.Call(func=ast.Name(id="last"), args=[ast.Attribute()]):
                name = text_of(node)
                if name.startswith("earlier."):
                    return numbers.variable(name + self._earlier, ALWAYS)
                lenient = name in self.facts and self.facts[name].absent == "false"
                return numbers.variable(name, flag(f"given {name}") if self._none(name) else ALWAYS, lenient=lenient)
            case ast.Call(func=ast.Name(id=function), args=[at_most]) if function in LASTING:
                return numbers.lesser(numbers.variable(function, ALWAYS), self._number(at_most))
            case ast.UnaryOp(op=ast.USub()):
                return numbers.negative(self._number(node.operand))
            case ast.BinOp():
                return numbers.combined(self._number(node.left), self._number(node.right), _ARITHMETIC[type(node.op)])
            case ast.IfExp():
                ask, yes, no = self.test(node.test), self._number(node.body), self._number(node.orelse)
                missing = some_of(all_of(ask.holds, yes.missing), all_of(ask.fails, no.missing))
                return Number(numbers.only_if(ask.holds, yes) + numbers.only_if(ask.fails, no), missing)
            case ast.Call(func=ast.Name(id="hours"), args=[hours]):
                return numbers.combined(self._number(hours), numbers.constant(HOUR), numbers.times)
            case ast.Call(func=ast.Name(id="abs"), args=[signed]):
                return numbers.greater(number := self._number(signed), numbers.negative(number))
            case ast.Call(func=ast.Name(id=function)) if function in _FOLDS:
                return reduce(_FOLDS[function], map(self._number, node.args))
        raise TooComplexError
