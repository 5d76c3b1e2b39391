"""Search for a witness for each change, within one budget of time."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from random import Random
from time import monotonic

from attrs import evolve, frozen

from semrules._rules.kinds import MARKET_KINDS
from semrules._rules.loading import RuleSet
from semrules._rules.market import market_names
from semrules._rules.spec import names_of
from semrules._rules.vocabulary.checks import CHECK_KINDS
from semrules._rules.vocabulary.quantities import BALANCE
from semrules._ruletools.diff.changes import Change, compare
from semrules._ruletools.witness.attribution import Attribution, Attributor, Share, Versions
from semrules._ruletools.witness.case import TrialCase
from semrules._ruletools.witness.hints import hints_for
from semrules._ruletools.witness.invent import CaseGenerator
from semrules._ruletools.witness.shrink import Shrinker
from semrules._ruletools.witness.trials import Trial, TrialRunner
from semrules._ruletools.witness.witness import Witness, witness_of

MOST_TRIES = 4000  # for one change, so that one which alters nothing does not use up a long budget
_PATIENCE = 30  # further tries for a scenario that no other change touches
_TURN = 4  # tries, or just one once there is a witness to fall back on
_FIRST_SEARCH = 0.55  # of the budget, after which what has been found is shrunk
# Kinds of table that cannot alter a profile: they comment on input or results, or serve the market schedule.
_WITHOUT_EFFECT = (*names_of(BALANCE, *CHECK_KINDS), *MARKET_KINDS)


@frozen
class SearchResult:
    """The witness for one change. With none, `tried` scenarios did not show it, though another still may."""

    change: Change
    witness: Witness | None
    tried: int
    never_given: tuple[str, ...] = ()  # if none was found: what the change reads, and no scenario had


class _ChangeSearch:
    def __init__(self, change: Change, versions: Versions, runner: TrialRunner, seed: int) -> None:
        self.hints = hints_for(change, versions.old._compiled, versions.new._compiled)
        random = Random(f"{seed} {change.kind} {change.ref}")
        self.generator = CaseGenerator(self.hints, runner, random, versions.new._compiled.clock.settlement_period)
        self.attributor, self.runner = Attributor(versions, change), runner
        self.best: Attribution | None = None
        self._seen: set[TrialCase] = set()
        self.tried, self.limit, self.shrunk = 0, MOST_TRIES if self.hints.unit_types else 0, False

    @property
    def open(self) -> bool:
        return self.tried < self.limit

    def _borrowed(self) -> Trial | None:
        """Another search's trial has been run already, so it costs a third as much as a new one."""
        rows, codes = self.hints.rows, self.hints.codes
        trials = chain(self.runner.witnesses, self.runner.near(rows))
        fresh = (one for one in trials if one.case not in self._seen and one.touches(rows) and one.old != one.new)
        return next((one for one in fresh if all(order.name in codes for order in one.case.orders)), None)

    def step(self) -> None:
        self.tried += 1
        trial = (self.tried % 2 and self._borrowed()) or self.runner.attempt(self.generator.next())
        if trial is None:
            return
        self._seen.add(trial.case)
        if self.hints.rows and not trial.touches(self.hints.rows) and self.tried % 5:
            return  # most likely the change played no part, so the hybrids are seldom worth running
        attribution = self.attributor.attribution(trial.case, trial.old, trial.new, forward=False)
        # Two changes may each be enough, and so hide each other. That is rare, so it is not looked for at first.
        if attribution is None and self.tried > _PATIENCE and self.tried % 3 == 0:
            attribution = self.attributor.attribution(trial.case, trial.old, trial.new, forward=True)
        if attribution is None or (self.best and attribution.share <= self.best.share):
            return
        if not (trial.case.whole_day or trial.case.next_day):
            self.runner.witnesses.append(trial)
        self.best = attribution
        self.limit = self.tried if attribution.share is Share.ALL else min(self.limit, self.tried + _PATIENCE)

    def shrink(self, in_time: Callable[[], bool]) -> None:
        if self.best and not self.shrunk:
            self.best = Shrinker(self.attributor, self.best, in_time, self.hints.unit_types).shrink()
            self.shrunk, self.limit = True, self.tried


def _can_show(change: Change, versions: Sequence[RuleSet]) -> bool:
    if change.kind == "reworded":
        return False
    if change.is_declaration:
        owners = [rules._compiled for rules in versions if change.id in getattr(rules._compiled.text, change.table)]
        return not all(change.id in market_names(compiled) for compiled in owners)
    tables = [table for rules in versions if (table := rules._compiled.tables.get(change.table))]
    old_types, new_types = (rules._compiled.unit_types for rules in versions)
    if types := [name for name, row in (*old_types.items(), *new_types.items()) if row.ref == change.ref]:
        # Every scenario for a type that one version lacks would be refused.
        return any(name in old_types and name in new_types for name in types)
    return not any(table.kind in _WITHOUT_EFFECT for table in tables)


def find_witnesses(
    old: RuleSet, new: RuleSet, changes: Iterable[Change], *, seed: int, budget: float
) -> tuple[SearchResult, ...]:
    """One finding for each change, in order. One that cannot alter a number, such as a rewording, has no tries.

    `budget` is in seconds, and a seed gives the same findings unless that cuts the search short.
    """
    started, changes = monotonic(), tuple(changes)
    versions = Versions(old, new, [change for change in compare(old, new) if change.kind != "reworded"])
    runner = TrialRunner(versions, Random(seed))
    searches = {
        n: _ChangeSearch(one, versions, runner, seed) for n, one in enumerate(changes) if _can_show(one, (old, new))
    }

    def until(share: float) -> Callable[[], bool]:
        return lambda: monotonic() - started < budget * share

    def turns(in_time: Callable[[], bool]) -> Iterable[_ChangeSearch]:
        while in_time() and (waiting := [search for search in searches.values() if search.open]):
            for search in waiting:
                for _ in range(1 if search.best else _TURN):
                    if search.open and in_time():
                        search.step()
                yield search

    for _ in turns(until(_FIRST_SEARCH)):
        pass
    for search in searches.values():
        search.shrink(until(1))
    for search in turns(until(0.95)):
        if not search.open:
            search.shrink(until(1))
    for search in searches.values():
        search.shrink(until(1))
    _share_with_definitions(list(searches.values()))
    return tuple(_finding(change, searches.get(n), versions) for n, change in enumerate(changes))


def _share_with_definitions(searches: Sequence[_ChangeSearch]) -> None:
    """A change that only defines what another needs, such as a mark, has that other's witness."""
    shown = [search.best for search in searches if search.best and search.best.forward]
    for search in searches:
        change = search.attributor.change
        if search.best is None and (attribution := next((one for one in shown if change in one.group), None)):
            search.best = evolve(
                attribution, group=(change, *(other for other in attribution.group if other != change))
            )


def _finding(change: Change, search: _ChangeSearch | None, versions: Versions) -> SearchResult:
    witness = witness_of(search.best, versions) if search and search.best else None
    never_given = search.hints.never_given if search and not witness else ()
    return SearchResult(change, witness, search.tried if search else 0, never_given)
