"""Decisions a second from one shipped table: in semrules, in zen-engine, and as a chain of `if` statements.

python benchmarks/decisions.py
"""

from collections.abc import Callable, Mapping, Sequence
from random import Random
from time import process_time
from typing import Any, NamedTuple, cast

from semrules import load_rules
from semrules._profiling.series import UnitTables
from semrules._profiling.unit import GeneratorUnit
from semrules._rules.ruleset import CompiledRules
from semrules._rules.vocabulary.facts import InstructionFacts, UnitState
from semrules._rules.vocabulary.instructions import ValidationFacts

TABLE = "storage-level"

# The table again, in zen-engine's notation: the row's id, then its tests of code, level, target and `with_pgen`.
_ZEN_INPUTS = ("code", "level", "target", "with_pgen")
_ZEN_ROWS = (
    ("sync-while-off", '"SYNC"', "0", "", ""),
    ("zero-mwof-while-off", '"MWOF"', "0", "0", ""),
    ("desy-while-off", '"DESY"', "0", "", ""),
    ("scp-while-off", '"SCP"', "0", "", ""),
    ("sct-while-off", '"SCT"', "0", "", ""),
    ("pump-while-off", '"PUMP"', "0", "", ""),
    ("sync-while-generating", '"SYNC"', "> 0", "", ""),
    ("zero-mwof-while-generating", '"MWOF"', "> 0", "0", ""),
    ("pgen-while-generating", '"PGEN"', "> 0", "", ""),
    ("pump-while-generating", '"PUMP"', "> 0", "", ""),
    ("sync-while-pumping", '"SYNC"', "< 0", "", ""),
    ("zero-mwof-while-pumping", '"MWOF"', "< 0", "0", "false"),
    ("pump-while-pumping", '"PUMP"', "< 0", "", ""),
    ("mwof-while-pumping", '"MWOF"', "< 0", "$ != null and $ > 0", "false"),
    ("mwof-while-off", '"MWOF"', "0", "$ != null and $ > 0", ""),
    ("pgen-with-zero-while-pumping", '"MWOF"', "< 0", "0", "true"),
    ("pgen-without-level-while-pumping", '"MWOF"', "< 0", "null", "true"),
    ("pgen-with-level-while-pumping", '"MWOF"', "< 0", "", "true"),
    ("trip-while-off", '"TRIP"', "0", "", ""),
    ("pgen-without-level-while-generating", '"MWOF"', "> 0", "null", "true"),
)
_CODES = ("MWOF",) * 7 + ("SYNC", "DESY", "SCP", "SCT", "PUMP", "PGEN", "TRIP")  # half are MWOFs


class Rates(NamedTuple):
    """Decisions for each second of CPU."""

    semrules: float
    zen: float
    if_chain: float


def _mwof(level: float, target: float | None, with_pgen: bool) -> str | None:
    if level == 0:
        if target == 0:
            return "zero-mwof-while-off"
        return "mwof-while-off" if target is not None and target > 0 else None
    if level > 0:
        if target == 0:
            return "zero-mwof-while-generating"
        return "pgen-without-level-while-generating" if with_pgen and target is None else None
    if with_pgen:
        if target == 0:
            return "pgen-with-zero-while-pumping"
        return "pgen-without-level-while-pumping" if target is None else "pgen-with-level-while-pumping"
    if target == 0:
        return "zero-mwof-while-pumping"
    return "mwof-while-pumping" if target is not None and target > 0 else None


def if_chain(facts: ValidationFacts) -> str | None:
    """The table as a programmer would write it, from the same facts: by code first, and testing nothing twice."""
    code, level = facts.instruction.code, facts.level
    if "MWOF" in code:
        return _mwof(level, facts.instruction.target, "PGEN" in facts.instruction.merged_with)
    if "SYNC" in code:
        return "sync-while-off" if level == 0 else "sync-while-generating" if level > 0 else "sync-while-pumping"
    if "PUMP" in code:
        return "pump-while-off" if level == 0 else "pump-while-generating" if level > 0 else "pump-while-pumping"
    if "PGEN" in code:
        return "pgen-while-generating" if level > 0 else None
    if level != 0:
        return None
    if "DESY" in code:
        return "desy-while-off"
    if "SCP" in code:
        return "scp-while-off"
    if "SCT" in code:
        return "sct-while-off"
    return "trip-while-off" if "TRIP" in code else None


def _zen_engine() -> Any:
    import zen

    table = {
        "hitPolicy": "first",
        "inputs": [{"id": name, "name": name, "field": name} for name in _ZEN_INPUTS],
        "outputs": [{"id": "row", "name": "row", "field": "row"}],
        "rules": [
            {"_id": row, "row": f'"{row}"', **dict(zip(_ZEN_INPUTS, tests, strict=True))} for row, *tests in _ZEN_ROWS
        ],
    }
    graph = {
        "nodes": [
            {"id": "in", "name": "in", "type": "inputNode"},
            {"id": "table", "name": "table", "type": "decisionTableNode", "content": table},
            {"id": "out", "name": "out", "type": "outputNode"},
        ],
        "edges": [{"id": a, "sourceId": a, "targetId": b} for a, b in (("in", "table"), ("table", "out"))],
    }
    return zen.ZenEngine({"loader": {"type": "static", "content": {TABLE: graph}}})


def _questions(count: int, seed: int) -> list[dict[str, Any]]:
    chance = Random(seed)
    return [
        {
            "code": (code := chance.choice(_CODES)),
            "level": chance.choice((0.0, 0.0, -70.0, -35.5, 20.0, 73.0)),
            "target": chance.choice((None, 0.0, 40.0, 73.0)),
            "with_pgen": code == "MWOF" and chance.random() < 0.3,
        }
        for _ in range(count)
    ]


class _AtLevel(NamedTuple):
    """A unit's state, as far as this table asks about it."""

    level: float

    def level_at(self, time: float) -> float:
        return self.level


def _facts(rules: CompiledRules, question: Mapping[str, Any]) -> ValidationFacts:
    none, level = frozenset[str](), question["level"]
    instruction = InstructionFacts(
        inputs=GeneratorUnit(rules, UnitTables("UNIT", [])),
        unit={},
        code=rules.codes[question["code"]].codes,
        time=0,
        issue_time=0,
        target=question["target"],
        merged_with=rules.codes["PGEN"].codes if question["with_pgen"] else none,
    )
    return ValidationFacts(
        instruction,
        memory={},
        previous=none,
        earlier_codes=none,
        before_window=False,
        starting_level=None,
        previous_time=None,
        previous_arrival=None,
        previous_target=None,
        state=cast(UnitState, _AtLevel(level)),
    )


def _rate(decide_all: Callable[[], Sequence[object]]) -> float:
    started = process_time()
    count = len(decide_all())
    return count / (process_time() - started)


def rates(count: int = 10_000, repeats: int = 5, seed: int = 1) -> Rates:
    """The best of `repeats` passes over `count` questions. Each side's facts are made before the clock starts."""
    rules, engine, questions = load_rules()._compiled, _zen_engine(), _questions(count, seed)
    table, asked = rules.tables[TABLE], [_facts(rules, question) for question in questions]
    sides: Mapping[str, Callable[[], Sequence[Any]]] = {
        "semrules": lambda: [table.first_match(facts, facts.instruction.code) for facts in asked],
        "zen": lambda: [engine.evaluate(TABLE, question)["result"].get("row") for question in questions],
        "if_chain": lambda: [if_chain(facts) for facts in asked],
    }
    answers = [row and row.definition.id for row in sides["semrules"]()]
    assert answers == sides["zen"]() == sides["if_chain"](), "the three disagree"
    assert set(answers) == {None, *(row.definition.id for row in table.rows)}, "some row never decides"
    rounds = [[_rate(side) for side in sides.values()] for _ in range(repeats)]
    return Rates(*map(max, zip(*rounds, strict=True)))


if __name__ == "__main__":
    found = rates()
    for name, rate in found._asdict().items():
        print(f"{name}: {rate:,.0f} a second")
    print(f"{found.semrules / found.zen:.1f} times zen-engine's rate")
    print(f"{found.if_chain / found.semrules:.1f} times the if chain's time")
