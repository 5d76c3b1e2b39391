"""Decide whether a difference between two versions is due to one change."""

from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property, lru_cache
from math import gcd

from attrs import frozen

from semrules._errors import SemrulesError
from semrules._rules.loading import RuleSet
from semrules._ruletools.diff.changes import Change
from semrules._ruletools.witness.case import TrialCase, data_of
from semrules._ruletools.witness.hints import outputs_reached
from semrules._ruletools.witness.hybrids import Hybrid, HybridBuilder
from semrules._ruletools.witness.numbers import Numbers, ResultKey, differing, numbers_of, run
from semrules._run.result import profile


class Share(IntEnum):
    """How much of the difference the change accounts for."""

    JOINT = 1  # undoing it alters numbers that differ, but other changes alter them too
    SOME = 2  # the whole difference in some numbers
    ALL = 3  # the whole difference in every number


@frozen
class Attribution:
    """The part of a case's difference that is due to one change, or to a group that cannot be parted."""

    case: TrialCase
    share: Share
    cells: frozenset[ResultKey]  # those that differ because of the change
    group: tuple[Change, ...]
    forward: bool  # shown by making the change in the old version, not by undoing it in the new


class Versions:
    """The two rule sets, and the numbers that each has given for recent cases."""

    def __init__(self, old: RuleSet, new: RuleSet, changes: Sequence[Change]) -> None:
        self.old, self.new, self.changes = old, new, changes
        lengths = {rules._compiled.clock.settlement_period for rules in (old, new)}
        self.period = gcd(*lengths) if len(lengths) > 1 else None  # so that like is compared with like
        self.outputs = outputs_reached(changes, (old._compiled, new._compiled))  # those that are compared
        self.numbers = lru_cache(maxsize=4096)(self._numbers)

    def _numbers(self, case: TrialCase, rules: RuleSet) -> Numbers | None:
        return numbers_of(run(case, rules, self.period), self.outputs)


class Attributor:
    """Tests whether one change causes a case's difference. Each hybrid is made only when it is needed."""

    def __init__(self, versions: Versions, change: Change) -> None:
        self.versions, self.change = versions, change

    @cached_property
    def _undone(self) -> Hybrid | None:
        both = self.versions
        return HybridBuilder(both.new._compiled, both.old._compiled.text, both.changes, False).hybrid(self.change)

    @cached_property
    def _alone(self) -> Hybrid | None:
        both = self.versions
        return HybridBuilder(both.old._compiled, both.new._compiled.text, both.changes, True).hybrid(self.change)

    def attribution(self, case: TrialCase, old: Numbers, new: Numbers, *, forward: bool) -> Attribution | None:
        if not (apart := differing(old, new)):
            return None
        hybrid = self._alone if forward else self._undone
        if hybrid is None or (between := self.versions.numbers(case, hybrid.rules)) is None:
            return None
        base, other = (old, new) if forward else (new, old)
        moved, unexplained = apart & differing(base, between), differing(between, other)
        if explained := moved - unexplained:
            return Attribution(
                case, Share.SOME if unexplained else Share.ALL, frozenset(explained), hybrid.group, forward
            )
        # What a change does to the old version need not be what it does in the new, where others may hide it.
        return (
            Attribution(case, Share.JOINT, frozenset(moved), hybrid.group, forward) if moved and not forward else None
        )

    def lacking(self, case: TrialCase, like: Attribution) -> set[str]:
        """The columns for want of which the case is refused, by the first rule set to refuse it."""
        hybrid = self._alone if like.forward else self._undone
        for rules in (self.versions.new, self.versions.old, *([hybrid.rules] if hybrid else [])):
            try:
                profile(data_of(case, rules._compiled), rules, period=self.versions.period, **case.window)
            except SemrulesError as error:
                return {name for fault in error.faults for name in (fault.column or "").split(" or ")}
        return set()

    def retry(self, case: TrialCase, like: Attribution) -> Attribution | None:
        """The attribution of another case, if that is as good a witness."""
        both = self.versions
        if (new := both.numbers(case, both.new)) is None or (old := both.numbers(case, both.old)) is None:
            return None
        attribution = self.attribution(case, old, new, forward=like.forward)
        return attribution if attribution and attribution.share >= like.share else None
