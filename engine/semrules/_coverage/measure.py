"""Count, for each item of a rule set, the runs in which it decided something."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from attrs import evolve, frozen

from semrules._coverage.items import Item, items_of
from semrules._coverage.recorder import Recorder
from semrules._rules.loading import RuleSet
from semrules._scenarios import Case, Outcome, run_case


@frozen
class Coverage:
    """Of one rule set. `fired` has each item that is marked unreachable but decided something, and where it first did."""

    name: str
    items: tuple[Item, ...]
    hits: Mapping[str, int]
    fired: Mapping[Item, str]
    outcomes: tuple[Outcome, ...] = ()

    @property
    def counted(self) -> list[Item]:
        return [item for item in self.items if not item.unreachable]

    @property
    def missed(self) -> list[Item]:
        return [item for item in self.counted if item.id not in self.hits]

    @property
    def marked(self) -> list[Item]:
        return [item for item in self.items if item.unreachable]

    def figure(self, kind: str | None = None) -> tuple[int, int]:
        """How many items are covered, and of how many."""
        items = [item for item in self.counted if kind in (None, item.kind)]
        return sum(item.id in self.hits for item in items), len(items)

    @property
    def percent(self) -> float:
        """Rounded down to two places, so that 100 means all."""
        covered, total = self.figure()
        return 10_000 * covered // total / 100 if total else 100.0


class _Count:
    def __init__(self, rules: RuleSet) -> None:
        self.recorder, self.items = Recorder(rules), items_of(rules._book)
        self.hits, self.first = Counter[str](), dict[str, str]()

    def add(self, place: str, *, counts: bool = True) -> None:
        reached = self.recorder.take()
        self.first = dict.fromkeys(reached, place) | self.first
        self.hits.update(reached if counts else ())

    def coverage(self, outcomes: Iterable[Outcome] = ()) -> Coverage:
        fired = {item: self.first[item.id] for item in self.items if item.unreachable and item.id in self.first}
        return Coverage(self.recorder.rules.name, self.items, dict(self.hits), fired, tuple(outcomes))


def of_scenarios(rules: RuleSet, cases: Sequence[Case]) -> Coverage:
    count, outcomes = _Count(rules), []
    for case in cases:
        outcome = run_case(case, count.recorder.rules)
        count.add(f"{case.file}:{case.line}: {case.title}", counts=outcome.passed)
        outcomes.append(outcome if outcome.mismatches else evolve(outcome, result=None))
    return count.coverage(outcomes)
