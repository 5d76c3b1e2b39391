"""Trace a period that differs to the first thing that the two versions did differently."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import groupby
from typing import Literal

from attrs import frozen

from semrules._results import IN_FORCE
from semrules._ruletools.diff.pairing import DecisionPair
from semrules._ruletools.diff.segments import Divergence, first_divergence, starts_apart
from semrules._ruletools.diff.stream import PeriodPair
from semrules._ruletools.diff.suspects import CandidateChanges
from semrules._time import moment


@frozen
class DifferenceCause:
    """Why a period differs. `changes` are the changed rows and parameters that the trace shows to bear on it."""

    kind: Literal["decision", "segment", "parameter", "rule"]
    changes: tuple[str, ...]
    decisions: DecisionPair | None = None
    divergence: Divergence | None = None


def _most_different(decisions: Iterable[DecisionPair]) -> DecisionPair | None:
    """Of instructions at one time, one whose outcome differs says more than one whose rules do."""
    differing = [one for one in decisions if one.differ]
    return min(differing, key=lambda f: bool(f.old and f.new and f.old.outcome == f.new.outcome), default=None)


class CauseTracer:
    """Finds the cause of each of one unit's differences. It must see every period, in order."""

    def __init__(self, period: int) -> None:
        self._period = period
        self._cause: DifferenceCause | None = None  # of the period before, if that differed
        # A differing instruction that no instruction treated alike has replaced.
        self._standing: DecisionPair | None = None
        self._latest: list[str | None] = []  # the rules that acted on the latest instruction

    def see(self, pair: PeriodPair, differs: bool, suspects: CandidateChanges) -> DifferenceCause | None:
        decisions = pair.decisions
        self._cause = self._trace(pair, decisions, suspects) if differs else None
        self._standing, self._latest = self._after(decisions, None)
        return self._cause

    def _after(
        self, decisions: Sequence[DecisionPair], until: datetime | None
    ) -> tuple[DecisionPair | None, list[str | None]]:
        standing, latest = self._standing, self._latest
        for time, group in _real(decisions):
            if until is None or time <= until:
                in_force = [one for one in group if any(row and row.outcome in IN_FORCE for row in one)]
                standing = _most_different(group) or (None if in_force else standing)
                latest = [rule for one in in_force for rule in one.rules] or latest
        return standing, latest

    def _trace(
        self, pair: PeriodPair, decisions: Sequence[DecisionPair], suspects: CandidateChanges
    ) -> DifferenceCause:
        start, level = moment(pair.start), first_divergence(pair, self._period, "uninstructed")
        real = next(
            (one for time, group in _real(decisions) if time >= start and (one := _most_different(group))), None
        )
        pseudo = next((one for one in decisions if one.instruction.pseudo and one.differ), None)
        if self._cause and (starts_apart(level, start) or not (real or pseudo or level)):
            return self._cause
        divergence = level or first_divergence(pair, self._period, "acceptance")
        standing, latest = self._after(decisions, divergence.time if divergence else start)
        # A pseudo instruction that differs after the levels have parted is an effect, not a cause.
        if pseudo and level and level.time < pseudo.instruction.effective_time:
            pseudo = None
        if found := (standing if level else None) or _first(real, pseudo) or standing:
            if found.instruction.pseudo:
                return DifferenceCause("decision", suspects.for_acceptance([*found.rules, *latest]), decisions=found)
            return DifferenceCause("decision", suspects.for_level(found.rules), decisions=found)
        if divergence:
            rules = [*(segment.rule for segment in (divergence.old, divergence.new) if segment), *latest]
            suspected = suspects.for_level if level else suspects.for_acceptance
            return DifferenceCause("segment", suspected(rules), divergence=divergence)
        changes = suspects.for_amount()
        by_parameter = changes and all(ref.startswith("parameters/") for ref in changes)
        return DifferenceCause("parameter" if by_parameter else "rule", changes)


def _real(decisions: Sequence[DecisionPair]) -> Iterator[tuple[datetime, list[DecisionPair]]]:
    real = (one for one in decisions if not one.instruction.pseudo)
    return ((time, list(group)) for time, group in groupby(real, lambda one: one.instruction.effective_time))


def _first(*decisions: DecisionPair | None) -> DecisionPair | None:
    return min((one for one in decisions if one), key=lambda one: one.instruction.effective_time, default=None)
