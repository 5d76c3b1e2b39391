"""The public call `reconcile`."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import partial
from itertools import chain
from math import isfinite
from typing import Any

from attrs import evolve, frozen

from semrules._analysis.reconcile.causes import Compare, Trials, with_causes
from semrules._analysis.reconcile.comparison import largest_first
from semrules._analysis.reconcile.quantities import compare_quantities
from semrules._analysis.reconcile.reconciliation import Reconciliation
from semrules._analysis.reconcile.runs import Recipe, default_window, other_runs, period_of, profiled
from semrules._analysis.reconcile.section import Section, Subject, only_ours
from semrules._analysis.reconcile.volumes import compare_volumes, usual_length
from semrules._formatting import counted
from semrules._input.folder import respelt, spellings
from semrules._input.published import distinct_volumes, read_published
from semrules._plain import plain
from semrules._records import Data
from semrules._rules.loading import RuleSet
from semrules._run.intake import Terms, inputs_of
from semrules._run.output.results import library_options, run_record
from semrules._run.planning import calendar_of, check_types
from semrules._run.run import Run
from semrules._run.sources import InputInMemory
from semrules._run.state import State
from semrules._run.window import refusal
from semrules._warnings import ranked


def reconcile(
    data: Data,
    rules: RuleSet | Mapping[date, RuleSet],
    published: object,
    *,
    tolerance: float = 0.001,
    day: date | None = None,
    start: date | datetime | None = None,
    end: date | datetime | None = None,
    units: Iterable[str] | None = None,
    assume: Mapping[str, str] | None = None,
    state: State | None = None,
    as_of: datetime | None = None,
    period: int | None = None,
    keep_going: bool = False,
    timezone: str | None = None,
    date_order: str | None = None,
) -> Reconciliation:
    """Compare our Dispatch Quantities, acceptance volumes and prices with published ones.

    `published` is a file, folder or zip archive, a pandas or Polars frame, a `PublishedQuantity` or `PublishedVolume`,
    or a list of any of those. `timezone` and `date_order` say how its files and frames are written, as for
    `read_data`. `tolerance` is in MWh, for each published row.

    The other arguments are those of `profile`. With no window, the run goes from the start of the first published
    row's day, or from `state`, to the last row. `period` is for the quantities, since volumes give their own.
    Given one file of quantities, the command starts at its first row instead, which `start` and `end` can match.
    Raises InputError.
    """
    check_types(data=data, day=day, start=start, end=end, assume=assume, state=state, as_of=as_of)
    if type(tolerance := plain(tolerance)) not in (int, float) or not isfinite(tolerance) or tolerance < 0:
        raise refusal(f"the tolerance is {tolerance!r}", "Pass a number of MWh from 0 up.")
    results = read_published(published, timezone=timezone, date_order=date_order)
    terms = Terms.of(calendar_of(rules), units, assume, as_of)
    recipe = Recipe(InputInMemory(data, inputs_of(terms.calendar)), terms, (day, start, end), state, period)
    warnings, checks = list(results.warnings), []
    if listed := _spelt_as_ours(results.quantities, recipe):
        # A row that overlapping downloads repeat counts once. Two that disagree are both kept.
        rows = list(dict.fromkeys(listed))
        if repeats := len(listed) - len(rows):
            warnings.append(f"{results.name} repeats {counted(repeats, 'row')}. Each counts once.")
        compare = partial(compare_quantities, rows, tolerance)
        checks.append(_check(_over(rows, recipe), compare, tolerance, keep_going))
    if volumes := distinct_volumes(_spelt_as_ours(results.volumes, recipe)):
        length = period_of(terms.calendar, usual_length(volumes))
        recipe = evolve(_over(volumes, recipe), period=length, with_volumes=True)
        compare = partial(compare_volumes, volumes, tolerance)
        checks.append(_check(recipe, compare, tolerance, keep_going))
    first = checks[0].run
    options = library_options(terms, (day, start, end), state, period, timezone, date_order, keep_going=keep_going)
    record = run_record(first, first.source.hashes, options)
    return Reconciliation(
        tolerance=tolerance,
        causes={name: says for check in checks for name, says in check.causes.items()},
        left_out={unit_id: faults for check in checks for unit_id, faults in check.run.left_out.items()},
        warnings=ranked(dict.fromkeys(chain(warnings, *(check.run.warnings for check in checks)))),
        sections=tuple(section for check in checks for section in check.sections),
        name=results.name,
        record={**record, "published": dict(sorted(results.hashes.items()))},
    )


@frozen
class _Check:
    """One run, and what came of comparing it."""

    run: Run
    sections: Sequence[Section]
    causes: Mapping[str, str]


def _spelt_as_ours(rows: Sequence[Any], recipe: Recipe) -> Sequence[Any]:
    return respelt(rows, spellings(map(str, recipe.source.listed), {row.unit_id for row in rows}))


def _over(rows: Sequence[Any], recipe: Recipe) -> Recipe:
    """With the default window for these rows, unless it has one."""
    if any(recipe.window):
        return recipe
    chosen = [row for row in rows if row.unit_id in (recipe.terms.units or ())] or rows
    starts = [row.period_start for row in chosen]
    return evolve(recipe, window=default_window(recipe.terms.calendar, starts, recipe.state))


def _check(recipe: Recipe, compare: Compare, tolerance: float, keep_going: bool) -> _Check:
    run = recipe.planned(keep_going=keep_going)
    ours = profiled(run, "Profiling")
    run.log.raise_faults()
    trials = Trials(compare(ours), ours, compare, tolerance)
    subject: Subject = "volumes" if recipe.with_volumes else "quantities"
    before, after = ((), trials.of_volumes()) if recipe.with_volumes else (trials.of_quantities(), ())
    rows, causes = with_causes(trials.rows, chain(before, other_runs(recipe, trials), trials.shifts(), after))
    totals = largest_first([row for row in rows if row.price is None])
    sections = [Section(subject, run, totals, only_ours(subject, ours, totals))]
    if priced := [row for row in rows if row.price is not None]:
        sections.append(Section("prices", run, largest_first(priced)))
    return _Check(run, sections, causes)
