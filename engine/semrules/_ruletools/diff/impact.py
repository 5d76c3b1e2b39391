"""What a change of rules does to the results for some data."""

import heapq
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from datetime import datetime
from math import lcm
from typing import Any

from attrs import frozen

from semrules._errors import Fault, InputError
from semrules._formatting import time_text
from semrules._rules.loading import RuleSet
from semrules._rules.vocabulary.acceptances import ACCEPTANCES
from semrules._ruletools.diff.amounts import Amounts, ImpactTotals, change, differ, size
from semrules._ruletools.diff.causes import CauseTracer, DifferenceCause
from semrules._ruletools.diff.changes import Change
from semrules._ruletools.diff.stream import side_by_side
from semrules._ruletools.diff.suspects import CandidateChanges
from semrules._run.intake import Terms
from semrules._run.outline import Outline
from semrules._run.replay.fleet import Fleet, Step
from semrules._run.replay.planning import Planned, Window, plan_replay
from semrules._run.replay.schedule import Parts, Schedule, at_the_start, steps_between
from semrules._run.replay.stock import Progress, Stock
from semrules._time import cut_back, minutes, moment


@frozen
class Difference:
    unit_id: str
    period_start: datetime
    old: Amounts
    new: Amounts
    cause: DifferenceCause

    @property
    def change(self) -> Amounts:
        return change(self.old, self.new)


@frozen
class Runs:
    """Both versions, planned over one window. `notes` say what it took to compare like with like."""

    old: Planned
    new: Planned
    period: int
    notes: tuple[str, ...]


@frozen
class Impact:
    start: datetime
    end: datetime
    period: int
    notes: tuple[str, ...]
    totals: ImpactTotals
    units: Mapping[str, ImpactTotals]  # largest change first
    differences: tuple[Difference, ...]  # the largest, in order
    warnings: tuple[str, ...]


def plan_both(stock: Stock, terms: Sequence[Terms], window: Window, executor: Executor) -> Runs:
    """Both start at the same moment, since a version that had run for longer would know more of each unit's past."""
    old, new = (plan_replay(stock, own, window, executor) for own in terms)
    a, b = old.outline, new.outline
    period, notes = lcm(a.period, b.period), []
    first = moment(-cut_back(-minutes(max(a.start, b.start)), period))
    last = moment(cut_back(minutes(min(a.end, b.end)), period))
    if {(run.start, run.end) for run in (a, b)} != {(first, last)}:
        spans = ", and ".join(
            f"the {side} version's from {time_text(run.start)} to {time_text(run.end)}"
            for side, run in (("old", a), ("new", b))
        )
        if last <= first:
            message = f"the versions' days share no whole period of {period} minutes: {spans}"
            raise InputError([Fault(message=message, hint="Give --from and --to as two times.")])
        notes.append(f"The days run differently: {spans}. Both were run over the time that they share.")
        old, new = (plan_replay(stock, own, (None, first, last), executor) for own in terms)
    if a.period != b.period:
        notes.append(
            f"The old version's periods last {a.period} minutes and the new one's {b.period}. "
            f"Each was run with its own, and they were added up into periods of {period}."
        )
    return Runs(old, new, period, tuple(notes))


def _warnings(old: Outline, new: Outline) -> tuple[str, ...]:
    a, b = old.warnings, new.warnings
    return tuple(
        text if text in a and text in b else f"In the {'old' if text in a else 'new'} version: {text}"
        for text in dict.fromkeys((*a, *b))
    )


def _rank(difference: Difference) -> tuple[Any, ...]:
    mwh, money = size(difference.change)
    return -mwh, -money, difference.period_start, difference.unit_id


def _largest(differences: list[Difference], top: int | None) -> list[Difference]:
    return differences if top is None else heapq.nsmallest(top, differences, key=_rank)


@frozen
class _Comparison:
    """A shard's largest differences on one day, and after the last day its units' totals."""

    rules: tuple[RuleSet, RuleSet]
    changes: Sequence[Change]
    period: int
    top: int | None

    def __call__(
        self, step: Step, parts: Sequence[Parts], fleets: Sequence[Fleet], memory: dict[str, Any]
    ) -> tuple[list[Difference], dict[str, ImpactTotals]]:
        old, new = (rules._compiled for rules in self.rules)
        suspects, found = CandidateChanges(old, new, self.changes), []
        accepted = all(compiled.table(ACCEPTANCES).rows for compiled in (old, new))
        of_old, of_new = (self.period // compiled.clock.settlement_period for compiled in (old, new))
        for unit_id in fleets[0].listed:
            tracer, totals = memory.setdefault(unit_id, (CauseTracer(self.period), ImpactTotals()))
            for pair in side_by_side(unit_id, step, self.period, parts, fleets):
                a, b = pair.old.amounts(of_old, accepted), pair.new.amounts(of_new, accepted)
                cause = tracer.see(pair, differ(a, b), suspects)
                if pair.old.quantities or pair.new.quantities:
                    totals.add(a, b, cause is not None)
                if cause:
                    found.append(Difference(unit_id, moment(pair.start), a, b, cause))
        units = {unit_id: totals for unit_id, (_, totals) in memory.items() if step.is_last and totals.periods}
        return _largest(found, self.top), units


def measure(
    stock: Stock, runs: Runs, changes: Sequence[Change], top: int | None, executor: Executor, progress: Progress
) -> Impact:
    """Keeps each unit's totals, and the `top` largest differences."""
    old, new, versions = runs.old.outline, runs.new.outline, (runs.old.version, runs.new.version)
    steps = steps_between(sorted({runs.old.version.start, *(cut_back(day.end, runs.period) for day in old.days)}))
    schedule = Schedule(stock, versions, _Comparison((old.rules, new.rules), changes, runs.period, top), executor)
    carried, kept, units = at_the_start(stock, versions, None), list[Difference](), dict[str, ImpactTotals]()
    with progress("Profiling", len(steps) * len(carried)) as advance:
        for done in (done for shards in schedule.days(steps, carried, advance) for done in shards.values()):
            for outline, ledger in zip((old, new), done.ledgers, strict=True):
                outline.ledger.include(ledger)
            kept += done.result[0]
            kept, units = _largest(kept, top), units | done.result[1]
    if faults := [*old.ledger.faults, *new.ledger.faults]:
        raise InputError(faults)
    units, totals = dict(sorted(units.items())), ImpactTotals()
    for one in units.values():
        totals.include(one)
    without = [side for side, run in (("old", old), ("new", new)) if not run.rules._compiled.table(ACCEPTANCES).rows]
    notes = [f"The {side} version has no acceptances, so only Dispatch Quantities are compared." for side in without]
    return Impact(
        old.start,
        old.end,
        runs.period,
        (*runs.notes, *notes),
        totals,
        dict(sorted(units.items(), key=lambda item: size(item[1].gross), reverse=True)),
        tuple(sorted(kept, key=_rank)),
        _warnings(old, new),
    )
