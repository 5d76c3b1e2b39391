"""The solver against the engine's own compiled conditions, tried at every point of a grid."""

import random
from itertools import combinations, product
from types import SimpleNamespace

import semrules
from rule_folders import NAMED, write_rules
from semrules._rules.vocabulary.facts import InstructionFacts
from semrules._rules.vocabulary.instructions import ValidationFacts
from semrules._ruletools.lint.conditions import ConditionReader
from semrules._ruletools.lint.logic import Solver, flag, some_of

# The terms compare only with each other and with 0 and 3, so these points meet every order that they can be in.
POINTS = [None, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5]
TERMS = ["target", "level", "0", "3", "first(target, level, 0)", "latest(target, level, 3)"]


def condition(chance, depth):
    if depth == 0:
        compared = f"{chance.choice(TERMS)} {chance.choice(['<', '<=', '==', '!=', '>'])} {chance.choice(TERMS)}"
        return chance.choice([compared, compared, compared, "given(target)", "before_window"])
    one, other = condition(chance, depth - 1), condition(chance, depth - 1)
    return chance.choice([f"({one} and {other})", f"({one} and not {other})", f"not ({one} or {other})"])


def facts_with(target, level, before_window):
    none = frozenset()
    instruction = InstructionFacts(inputs=None, unit={}, code=none, time=0, issue_time=0, target=target)
    state = SimpleNamespace(level_at=lambda _: level)
    return ValidationFacts(instruction, {}, none, none, before_window, None, None, None, None, state=state)


def test_the_solver_agrees_with_the_engine(tmp_path):
    chance = random.Random(1)
    rows = "".join(f'  - {{id: r{n}, {NAMED}, when: "{condition(chance, 2)}", then: {{}}}}\n' for n in range(150))
    book = semrules.load_rules(write_rules(tmp_path / "p", lag=f"table: lag\nrows:\n{rows}"))._compiled
    grid = [facts_with(*values) for values in product(POINTS, POINTS, [True, False])]
    reader, outcomes = ConditionReader(book, "validation"), set()
    undecided = 0
    for row in [row for row in book.tables["lag"].rows if row.definition.origin == "p"]:
        test, seen = reader.row(row), frozenset(bool(row.test(facts)) for facts in grid)
        decided = Solver().possible(test.holds), Solver().possible(test.fails)
        assert decided[0] in (None, True in seen) and decided[1] in (None, False in seen), row.definition.data["when"]
        undecided += None in decided
        outcomes.add(seen)
    assert undecided <= 3  # it may give up, which lint reports, but it is never wrong
    assert len(outcomes) == 3  # some never hold, some always do, and some depend


def pigeons(holes):
    """One more pigeon than there are holes, each with a hole to itself."""
    sits = [[flag(f"{pigeon} in {hole}") for hole in range(holes)] for pigeon in range(holes + 1)]
    apart = [some_of(a[hole].fails, b[hole].fails) for a, b in combinations(sits, 2) for hole in range(holes)]
    return [*(some_of(*(test.holds for test in row)) for row in sits), *apart]


def test_it_gives_up_on_a_hard_question():
    assert Solver().possible(*pigeons(3)) is False
    assert Solver().possible(*pigeons(12)) is None
