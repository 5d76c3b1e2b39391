"""Count, for each item of a rule set, the runs in which it decided something."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction

from attrs import evolve, frozen

from semrules._formatting import shown_path, time_text
from semrules._rules.kinds import MARKET_KINDS
from semrules._rules.loading import RuleSet
from semrules._rules.spec import names_of
from semrules._rules.vocabulary.checks import CHECK_KINDS
from semrules._ruletools.coverage.items import CoverageItem, items_of
from semrules._ruletools.coverage.recorder import Recorder
from semrules._ruletools.scenarios import Case, ScenarioOutcome, Suite, out_of_reach, run_case
from semrules._run.day import Part


@frozen
class Coverage:
    """The coverage of one rule set. `fired` has each marked item that decided something, and where it first did."""

    name: str
    items: tuple[CoverageItem, ...]
    hits: Mapping[str, int]
    fired: Mapping[CoverageItem, str]
    outcomes: tuple[ScenarioOutcome, ...] = ()  # none for market data
    since: str | None = None  # the items are only those that changed since this rule set
    since_folder: str | None = None  # where that is, unless it is shipped
    removed: tuple[str, ...] = ()  # the rows that it has, and this one lacks
    unmeasured: tuple[str, ...] = ()  # changes since then that have no item
    left_out: tuple[str, ...] = ()  # tables that only skipped scenarios could reach, or that profiling never consults

    @property
    def counted(self) -> list[CoverageItem]:
        return [item for item in self.items if not item.unreachable]

    @property
    def missed(self) -> list[CoverageItem]:
        return [item for item in self.counted if item.id not in self.hits]

    @property
    def marked(self) -> list[CoverageItem]:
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

    def falls_short(self, percent: float) -> bool:
        covered, total = self.figure()
        return 100 * covered < Fraction(str(percent)) * total


def _marked(items: Iterable[CoverageItem], places: Mapping[str, str]) -> dict[CoverageItem, str]:
    return {item: places[item.id] for item in items if item.unreachable and item.id in places}


def by_version(suite: Suite, cases: Iterable[Case]) -> list[tuple[RuleSet, list[Case]]]:
    """Each rule set that the cases are written for, once however they spell its path."""
    groups: dict[tuple[str, str], tuple[RuleSet, list[Case]]] = {}
    for case in cases:
        rules = suite.rules[case.rules]
        groups.setdefault((rules.name, shown_path(rules._compiled.text.file)), (rules, []))[1].append(case)
    return [groups[key] for key in sorted(groups)]


def of_scenarios(rules: RuleSet, cases: Iterable[Case]) -> Coverage:
    recorder, items = Recorder(rules), items_of(rules._compiled)
    hits, places, outcomes = Counter[str](), dict[str, str](), []
    for case in cases:
        recorder.clear()
        outcome = run_case(case, recorder.rules)
        reached = recorder.reached()
        places |= dict.fromkeys(reached - places.keys(), f"{shown_path(case.file)}:{case.line} ({case.title})")
        if outcome.passed:
            hits.update(reached)
        outcomes.append(evolve(outcome, result=None) if outcome.passed else outcome)
    left_out = out_of_reach(rules, (outcome.case for outcome in outcomes))
    items = tuple(item for item in items if item.rule.partition("/")[0] not in left_out)
    return Coverage(rules.name, items, dict(hits), _marked(items, places), tuple(outcomes), left_out=left_out)


def of_data(recorder: Recorder, check: Callable[[], object], parts: Iterable[Part]) -> Coverage:
    """`check` tries the recorder's data rules, and `parts` is a run of its rules. No item has more than one hit."""
    compiled = recorder.rules._compiled
    left_out = tuple(sorted(table.name for table in compiled.tables.values() if table.kind in MARKET_KINDS))
    items, size = tuple(item for item in items_of(compiled) if item.rule.partition("/")[0] not in left_out), -1
    data_rules = {
        row.ref for table in compiled.tables.values() if table.kind in names_of(*CHECK_KINDS) for row in table.rows
    }
    check()
    reached = recorder.reached()
    places = {item.id: "the check of the data" for item in items if item.rule in data_rules and item.id in reached}
    recorder.clear()  # planning and checking consult other rules too, for units that may never run
    for part in parts:
        if recorder.size() != size:
            size = recorder.size()
            places |= dict.fromkeys(recorder.reached() - places.keys(), _place(part))
    return Coverage(recorder.rules.name, items, dict.fromkeys(places, 1), _marked(items, places), left_out=left_out)


def _place(part: Part) -> str:
    for row in part.dispatch_quantities:
        return f"the run of {row.unit_id} from {time_text(row.period_start)}"
    return f"the run of {part.decisions[0].unit_id}" if part.decisions else "the data"
