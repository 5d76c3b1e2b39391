"""What a change of rules does to the results for some data."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from datetime import datetime
from itertools import groupby, islice
from math import lcm
from operator import attrgetter
from typing import Any, NamedTuple

from attrs import evolve, frozen

from semrules._analysis.amounts import Amounts, ImpactTotals, OutputTotal, OutputTotals, change, differ, size
from semrules._errors import Fault, InputError
from semrules._formatting import time_text
from semrules._rules.loading import RuleSet
from semrules._rules.vocabulary.acceptances import ACCEPTANCES
from semrules._ruletools.diff.activity import Activity, activity_of
from semrules._ruletools.diff.causes import CauseTracer, DifferenceCause
from semrules._ruletools.diff.changes import Change, rows_touched
from semrules._ruletools.diff.outputs import OutputDifference, compared_outputs, figure_of, is_unknown, period_total
from semrules._ruletools.diff.set_aside import set_aside_notes, unit_rows, unknown_types
from semrules._ruletools.diff.shared import shared_notes
from semrules._ruletools.diff.stream import PeriodPair, side_by_side
from semrules._ruletools.diff.suspects import CandidateChanges
from semrules._ruletools.diff.unknown import unknown_notes
from semrules._ruletools.diff.usage import Usage, usage_of
from semrules._run.day import Wanted
from semrules._run.intake import Terms
from semrules._run.job import Carried, Job
from semrules._run.notices import left_out_lines
from semrules._run.planning import WindowOptions, plan_run
from semrules._run.register import register_row
from semrules._run.run import Run, add_up_totals, run_days
from semrules._run.sources import InputInMemory, InputSource, spans_between
from semrules._run.tasks import shown_progress
from semrules._run.totals import passes_over
from semrules._time import cut_back, minutes, moment, round_up

_WITH_STAGES = Wanted(keep_stages=True)  # they say which rows decided, and never leave the worker


@frozen
class Difference:
    """One unit and period in which the versions' amounts differ."""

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

    old: Run
    new: Run
    period: int
    notes: tuple[str, ...]


@frozen
class Impact:
    """What the changes do to the results for some data."""

    start: datetime
    end: datetime
    period: int
    notes: tuple[str, ...]
    totals: ImpactTotals
    units: Mapping[str, ImpactTotals]  # largest change first
    differences: tuple[Difference, ...]  # the largest, in order
    warnings: tuple[str, ...]
    output_differences: tuple[OutputDifference, ...]  # the largest of each output
    activity: Mapping[str, Activity]  # of each change, by `table/id`
    set_aside: tuple[str, ...]  # those of the notes that are about input that a version could not use
    units_set_aside: frozenset[str]
    left_out: Mapping[str, tuple[Fault, ...]]  # of both versions, for a fault under either
    unknown: tuple[str, ...]  # those of the notes that are about outputs that a version could not work out
    units_with_unknown_outputs: frozenset[str]

    @property
    def differing_units(self) -> list[str]:
        return [unit_id for unit_id, totals in self.units.items() if totals.any_differ]

    def lacks_figures_for(self, unit_ids: Iterable[str]) -> bool:
        """Whether any of these units has a figure that could not be compared."""
        return any(
            unit_id in self.units_with_unknown_outputs or any(one.left_out for one in self.units[unit_id].sums)
            for unit_id in unit_ids
            if unit_id in self.units
        )

    def largest(self, top: int) -> "Impact":
        """The same, with only so many periods listed."""
        in_outputs = _largest_in_outputs(list(self.output_differences), top)
        return evolve(self, differences=self.differences[:top], output_differences=tuple(in_outputs))


def plan_both(source: InputSource, terms: Sequence[Terms], window: WindowOptions, executor: Executor | None) -> Runs:
    """Both start at the same moment, since a version that had run for longer would know more of each unit's past."""
    old, new = (plan_run(source, own, window, executor, wanted=_WITH_STAGES) for own in terms)
    period, notes = lcm(old.period, new.period), []
    first = moment(round_up(minutes(max(old.start, new.start)), period))
    last = moment(cut_back(minutes(min(old.end, new.end)), period))
    if {(run.start, run.end) for run in (old, new)} != {(first, last)}:
        spans = ", and ".join(
            f"the {side} version's from {time_text(run.start)} to {time_text(run.end)}"
            for side, run in (("old", old), ("new", new))
        )
        if last <= first:
            message = f"the versions' days share no whole period of {period} minutes: {spans}"
            raise InputError([Fault(message=message, hint="Give --from and --to as two times.")])
        notes.append(f"The days run differently: {spans}. Both were run over the time that they share.")
        old, new = (plan_run(source, own, (None, first, last), executor, wanted=_WITH_STAGES) for own in terms)
    if old.period != new.period:
        notes.append(
            f"The old version's periods last {old.period} minutes and the new one's {new.period}. "
            f"Each was run with its own, and they were added up into periods of {period}."
        )
    return Runs(old, new, period, tuple(notes))


def _warnings(old: Run, new: Run) -> tuple[str, ...]:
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


def _largest_in_outputs(differences: list[OutputDifference], top: int | None) -> list[OutputDifference]:
    """The `top` of each output, since their units cannot be ranked against each other."""
    ranked = sorted(differences, key=lambda one: (one.column, -one.size, one.period_start, one.unit_id))
    return [one for _, group in groupby(ranked, attrgetter("column")) for one in islice(group, top)]


def _compare_outputs(unit_id: str, pair: PeriodPair, totals: OutputTotals) -> list[OutputDifference]:
    """Adds the period to the totals, and returns what differs in it."""
    found = []
    for column, so_far in totals.items():
        old = figure_of(column.output, pair.old) if column.in_old else None
        new = figure_of(column.output, pair.new) if column.in_new else None
        old_unknown = column.in_old and is_unknown(column.output, pair.old)
        new_unknown = column.in_new and is_unknown(column.output, pair.new)
        so_far.include(own := period_total(column, old, new, unknown=old_unknown or new_unknown))
        if own.differing:
            found.append(OutputDifference(unit_id, moment(pair.start), column, old, new, (old_unknown, new_unknown)))
    return found


class _Found(NamedTuple):
    differences: list[Difference]
    in_outputs: list[OutputDifference]
    final_totals: dict[str, ImpactTotals]
    unit_id: str
    usage: Sequence[Usage]  # under each version


@frozen
class _Comparison:
    """The reducer that gives a unit's largest differences and usage on one day, and after the last day its totals."""

    rules: tuple[RuleSet, RuleSet]
    changes: Sequence[Change]
    period: int
    top: int | None

    def __call__(self, job: Job[Any], carried: Carried) -> _Found:
        old, new = (rules._compiled for rules in self.rules)
        suspects, found = CandidateChanges(old, new, self.changes), []
        accepted = all(compiled.table(ACCEPTANCES).rows for compiled in (old, new))
        of_old, of_new = (self.period // compiled.clock.settlement_period for compiled in (old, new))
        tracer, totals = carried.memory.setdefault("comparison", (CauseTracer(self.period), ImpactTotals()))
        totals.outputs = totals.outputs or {column: OutputTotal() for column in compared_outputs(old, new)}
        found_in_outputs: list[OutputDifference] = []
        for pair in side_by_side(job, carried, self.period):
            a, b = pair.old.amounts(of_old, accepted), pair.new.amounts(of_new, accepted)
            cause = tracer.see(pair, differ(a, b), suspects)
            if pair.old.periods or pair.new.periods:
                totals.add(a, b, cause is not None)
                totals.reshared += accepted and cause is None and pair.is_shared_differently()
                found_in_outputs += _compare_outputs(job.unit_id, pair, totals.outputs)
            if cause:
                found.append(Difference(job.unit_id, moment(pair.start), a, b, cause))
        final_totals = {job.unit_id: totals} if job.span.is_last and totals.periods else {}
        largest = _largest(found, self.top), _largest_in_outputs(found_in_outputs, self.top)
        return _Found(*largest, final_totals, job.unit_id, list(self._usage(job, carried)))

    def _usage(self, job: Job[Any], carried: Carried) -> Iterator[Usage]:
        for rules, run in zip(self.rules, carried.runs, strict=True):
            watched = {row for change in self.changes for row in rows_touched(change, rules._compiled)}
            usage = usage_of(run.parts, watched)
            # The register gives a unit its type before any stage runs.
            usage.decided.update({row.ref for unit in unit_rows(job) if (row := register_row(rules._compiled, unit))})
            yield usage if run.unit else evolve(usage, unknown_types=unknown_types(job, rules._compiled))


def measure(runs: Runs, changes: Sequence[Change], top: int | None, executor: Executor | None) -> Impact:
    """Keeps each unit's totals, and the `top` largest differences."""
    old, new = runs.old, runs.new
    spans = spans_between(sorted({old.days[0].start, *(cut_back(day.end, runs.period) for day in old.days)}))
    if executor and isinstance(old.source, InputInMemory):  # so that each unit's rows are sent only once
        spans = spans_between([spans[0].start, spans[-1].end])
    comparison = _Comparison((old.rules, new.rules), changes, runs.period, top)
    kept, units = list[Difference](), dict[str, ImpactTotals]()
    kept_outputs: list[OutputDifference] = []
    usage = defaultdict[str, Usage](Usage), defaultdict[str, Usage](Usage)
    for run in (old, new):
        if passes_over(run.days):
            with shown_progress.get()("Adding up totals", run.size - run.jobs_in_a_pass) as advance:
                add_up_totals(run, executor, advance)
    with shown_progress.get()("Profiling", old.size // len(old.spans) * len(spans)) as advance:
        for by_unit in run_days([old, new], spans, comparison, executor, advance, {}):
            for found in by_unit:
                kept += found.differences
                kept_outputs += found.in_outputs
                units |= found.final_totals
                for so_far, own in zip(usage, found.usage, strict=True):
                    so_far[found.unit_id].include(own)
            kept, kept_outputs = _largest(kept, top), _largest_in_outputs(kept_outputs, top)
    if faults := [*old.log.faults, *new.log.faults]:
        raise InputError(faults)
    units, totals = dict(sorted(units.items())), ImpactTotals()
    for one in units.values():
        totals.include(one)
    without = [side for side, run in (("old", old), ("new", new)) if not run.rules._compiled.table(ACCEPTANCES).rows]
    notes = [f"The {side} version has no acceptances, so only Dispatch Quantities are compared." for side in without]
    set_aside = (*left_out_lines(old.left_out), *set_aside_notes("old", usage[0]), *set_aside_notes("new", usage[1]))
    versions = old.rules._compiled, new.rules._compiled
    unknown = tuple(unknown_notes(versions, [side.values() for side in usage]))
    shared = (note for rules, side in zip(versions, usage, strict=True) for note in shared_notes(rules, side.values()))
    differing = {unit_id for unit_id, own in units.items() if own.any_differ or own.reshared}
    return Impact(
        start=old.start,
        end=old.end,
        period=runs.period,
        notes=(*runs.notes, *notes, *set_aside, *unknown, *dict.fromkeys(shared)),
        totals=totals,
        units=dict(sorted(units.items(), key=lambda item: size(item[1].gross), reverse=True)),
        differences=tuple(sorted(kept, key=_rank)),
        warnings=_warnings(old, new),
        output_differences=tuple(kept_outputs),
        activity={change.ref: activity_of(change, versions, usage, differing) for change in changes},
        set_aside=set_aside,
        units_set_aside=frozenset(unit_id for side in usage for unit_id, own in side.items() if own.unknown_types),
        left_out=old.left_out,
        unknown=unknown,
        units_with_unknown_outputs=frozenset(unit_id for side in usage for unit_id, own in side.items() if own.lacks),
    )
