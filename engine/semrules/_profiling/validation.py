"""Put one instruction through the validation tables, in the rule set's order."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Protocol

from semrules._profiling.courses import PLAIN
from semrules._profiling.directives import Directive
from semrules._profiling.plant import GeneratorUnit, TechnicalData
from semrules._profiling.situation import Situation
from semrules._profiling.standing import Sequel, Standing, level_of
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import CompiledRules, InstructionCode, Row, Table, once_per_rule_set
from semrules._time import snap

# Actions that change what happens, as against rows that only warn or remember.
_SHAPING = frozenset({"outcome", "set", "warmth", "move", "limit", "release", "treat_as"})


class Earlier(Protocol):
    @property
    def kind(self) -> InstructionCode: ...
    @property
    def reaches(self) -> dict[str, float]: ...


class Verdict(Situation):
    """An instruction's facts as the rows change them, and what the rows have decided so far."""

    def __init__(
        self, plant: GeneratorUnit, view: TechnicalData, standing: Standing, item: Directive, time: float
    ) -> None:
        self.plant, self.view, self.standing = plant, view, standing
        self.unit, self.memory = view.facts, standing.memory
        self.code, self.merged_with = item.kind.codes, item.merged_with
        self.time, self.issue_time, self.effective_until = time, item.issue_time, item.effective_until
        self.target = item.target
        self.dispatch_ramp_up_rate = item.dispatch_ramp_up_rate
        self.dispatch_ramp_down_rate = item.dispatch_ramp_down_rate
        self.previous, self.seen = standing.previous, standing.seen
        self.before_run, self.starting_level = not standing.begun, standing.starting_level
        self.marks: frozenset[str] = frozenset()

        self.kind, self.is_sequel = item.kind, item.is_sequel
        self.sequels: tuple[Sequel, ...] = ()
        self.outcome = "profile"
        self.trail = list(item.trail)
        self.deciding = item.trail[-1] if item.merged_with or item.is_sequel else item.kind.rule
        self.warnings: list[Row] = []
        self.cancels: int | None = None  # the index of the earlier entry to undo
        self.counts = False  # as the previous instruction, even if it is ignored
        self.style = PLAIN
        self.lag = 0.0
        self.replaces: tuple[str, ...] | None = None
        self.releases: tuple[str, ...] | None = None

    @cached_property
    def level(self) -> float | None:
        return level_of(self.plant, self.view, self.standing, snap(self.time + self.lag))


def _look_back(row: Row, verdict: Verdict, entries: Sequence[Earlier]) -> int | None:
    for index in reversed(range(len(entries))):
        if row.body["look_back"]["to"] in entries[index].kind.codes:
            return index if verdict.time <= entries[index].reaches[row.ref] else None
    return None


def _act(row: Row, verdict: Verdict) -> None:
    body = row.body
    if len(body) != 1 or "lag" not in body or body["lag"].compute(verdict):  # a lag of nothing is not worth a mention
        verdict.trail.append(row.ref)
    if not _SHAPING.isdisjoint(body):
        verdict.deciding = row.ref
    for key, value in body.items():
        if action := _ACTIONS.get(key):
            action(verdict, value, row)


def _set(verdict: Verdict, values: Any, row: Row) -> None:
    vars(verdict).update({name: value.compute(verdict) for name, value in values.items()})


def _remember(verdict: Verdict, values: Any, row: Row) -> None:
    verdict.memory = {**verdict.memory, **{name: value.compute(verdict) for name, value in values.items()}}


def _move(verdict: Verdict, move: Any, row: Row) -> None:
    rate = move["rate"].compute(verdict) if "rate" in move else None
    if rate is not None and rate <= 0:
        raise MissingError(move["rate"].text, row.ref, "is not above zero")
    verdict.style = verdict.style._replace(by=move["by"], rate=rate, rule=row.ref)


def _lag(verdict: Verdict, lag: Any, row: Row) -> None:
    verdict.lag = lag.compute(verdict)
    vars(verdict).pop("level", None)
    if verdict.lag < 0:
        raise MissingError("lag", row.ref, f"comes to {verdict.lag:g} minutes, and cannot be negative")


def _treat_as(verdict: Verdict, name: str, row: Row) -> None:
    verdict.kind = verdict.plant.compiled.codes[name]
    verdict.code = verdict.kind.codes
    verdict.plant.compiled.decided(verdict.kind.rule)


def _follow_with(verdict: Verdict, sequel: Any, row: Row) -> None:
    time = sequel["at"].compute(verdict)
    if time is not None and not verdict.is_sequel:  # one sequel cannot arrange another, so they always end
        target = sequel["target"].compute(verdict) if "target" in sequel else None
        added = Sequel(max(snap(time), verdict.time), sequel["code"], target, row.ref, sequel.get("unless"))
        verdict.sequels = tuple(sorted([*verdict.sequels, added], key=lambda one: one.time))


_ACTIONS: dict[str, Callable[[Verdict, Any, Row], None]] = {
    "set": _set,
    "remember": _remember,
    "move": _move,
    "lag": _lag,
    "treat_as": _treat_as,
    "follow_with": _follow_with,
    "outcome": lambda verdict, outcome, row: setattr(verdict, "outcome", outcome),
    "mark": lambda verdict, mark, row: setattr(verdict, "marks", verdict.marks | {mark}),
    "warmth": lambda verdict, warmth, row: setattr(verdict, "style", verdict.style._replace(warmth=warmth)),
    "limit": lambda verdict, limit, row: setattr(verdict, "replaces", limit["replaces"]),
    "release": lambda verdict, names, row: setattr(verdict, "releases", names),
    "warn": lambda verdict, warn, row: verdict.warnings.append(row) if warn else None,
}


def _consult(compiled: CompiledRules, table: Table, verdict: Verdict, entries: Sequence[Earlier]) -> bool:
    """Apply one table. Returns whether any row applied."""
    if not table.every_match:  # the usual case: one row at most
        row = table.find(verdict, verdict.code)
        if row is None:
            return False
        if "look_back" not in row.body:
            compiled.decided(row.ref)
            _act(row, verdict)
            return True
    applied = False
    for row in table.matching(verdict, verdict.code):
        if "look_back" in row.body:
            if (index := _look_back(row, verdict, entries)) is None:
                continue
            if row.body.get("cancel_earlier"):
                verdict.cancels, verdict.deciding = index, row.ref
        compiled.decided(row.ref)
        _act(row, verdict)
        applied = True
        if not table.every_match or verdict.outcome != "profile" or verdict.cancels is not None:
            break
    return applied


@once_per_rule_set
def _steps(compiled: CompiledRules) -> list[tuple[Row, Table, bool]]:
    """The steps of the order that bear on validation, each with its table and whether instructions count from it."""
    steps = (
        (step, compiled.tables[step.body["apply"]], step.body.get("counts_from_here", False))
        for step in compiled.table("order").rows
    )
    return [(step, table, counts) for step, table, counts in steps if table.kind == "validation" or counts or step.test]


def validate(verdict: Verdict, entries: Sequence[Earlier]) -> Verdict:
    compiled = verdict.plant.compiled
    for step, table, counts in _steps(compiled):
        if (step.codes and step.codes.isdisjoint(verdict.code)) or (step.test and not step.test(verdict)):
            continue
        verdict.counts |= counts
        if table.kind == "validation" and _consult(compiled, table, verdict, entries):
            compiled.decided(step.ref)
            if verdict.outcome != "profile" or verdict.cancels is not None:
                break
    return verdict
