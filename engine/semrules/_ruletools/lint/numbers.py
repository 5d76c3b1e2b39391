"""Numbers in a condition, as linear sums that each apply in some case."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from semrules._ruletools.lint.logic import ONE, Claim, Linear, Test, added, all_of, below, some_of

MAX_CASES = 64


class TooComplexError(Exception):
    """The expression is not linear, or has too many cases."""


class Number(NamedTuple):
    """A numeric expression, as the linear sum that it equals in each case."""

    cases: list[tuple[Claim, Linear]]
    missing: Claim = False
    lenient: bool = False  # comparing it when it is missing is false, and does not stop the run

    @property
    def given(self) -> Claim:
        return some_of(*(case for case, _ in self.cases))


def constant(value: float) -> Number:
    return Number([(True, {ONE: Fraction(str(value))} if value else {})])


def variable(name: str, given: Test, *, lenient: bool = False) -> Number:
    return Number([(given.holds, {name: Fraction(1)})], given.fails, lenient)


def _pairs(one: Number, other: Number) -> list[tuple[Claim, Linear, Linear]]:
    if len(one.cases) * len(other.cases) > MAX_CASES:
        raise TooComplexError
    return [(all_of(this, that), a, b) for this, a in one.cases for that, b in other.cases]


def combined(one: Number, other: Number, how: Callable[[Linear, Linear], Linear]) -> Number:
    return Number([(case, how(a, b)) for case, a, b in _pairs(one, other)], some_of(one.missing, other.missing))


def minus(one: Linear, other: Linear) -> Linear:
    return added(one, other, -1)


def times(one: Linear, other: Linear) -> Linear:
    for factor, rest in ((one, other), (other, one)):
        if factor.keys() <= {ONE}:
            return added({}, rest, factor.get(ONE, 0))
    raise TooComplexError


def over(top: Linear, bottom: Linear) -> Linear:
    if bottom.keys() != {ONE}:
        raise TooComplexError
    return added({}, top, 1 / bottom[ONE])


def greater(one: Number, other: Number) -> Number:
    cases = []
    for case, a, b in _pairs(one, other):
        cases += [(all_of(case, below(b, a, strict=False)), a), (all_of(case, below(a, b)), b)]
    return Number(cases, some_of(one.missing, other.missing))


def negative(number: Number) -> Number:
    return combined(constant(0), number, minus)


def lesser(one: Number, other: Number) -> Number:
    return negative(greater(negative(one), negative(other)))


def only_if(claim: Claim, number: Number) -> list[tuple[Claim, Linear]]:
    return [(all_of(claim, case), value) for case, value in number.cases]


def first(one: Number, other: Number) -> Number:
    return Number(one.cases + only_if(one.missing, other), all_of(one.missing, other.missing))


def latest(one: Number, other: Number) -> Number:
    cases = greater(one, other).cases + only_if(one.missing, other) + only_if(other.missing, one)
    return Number(cases, all_of(one.missing, other.missing))


def _lacking(*numbers: Number) -> Claim:
    return some_of(*(number.missing for number in numbers if number.lenient))


def less(one: Number, other: Number, *, strict: bool = True) -> Test:
    pairs = _pairs(one, other)
    holds = [all_of(case, below(a, b, strict=strict)) for case, a, b in pairs]
    fails = [all_of(case, below(b, a, strict=not strict)) for case, a, b in pairs]
    return Test(some_of(*holds), some_of(_lacking(one, other), *fails))


def equal(one: Number, other: Number) -> Test:
    pairs = _pairs(one, other)
    holds = [all_of(case, below(a, b, strict=False), below(b, a, strict=False)) for case, a, b in pairs]
    fails = [all_of(case, some_of(below(a, b), below(b, a))) for case, a, b in pairs]
    return Test(some_of(*holds), some_of(_lacking(one, other), *fails))
