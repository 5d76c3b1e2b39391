"""The run that a check needs, and the other runs that may show why its figures differ."""

from collections.abc import Iterator, Sequence
from copy import copy
from datetime import date, datetime, timedelta
from functools import partial

from attrs import evolve, frozen

from semrules._analysis.reconcile.causes import Cause, Trials
from semrules._analysis.reconcile.ours import Ours, ours_from
from semrules._errors import InputError
from semrules._formatting import time_text
from semrules._rules.layers import shipped_names
from semrules._rules.loading import load_rules
from semrules._rules.vocabulary.acceptances import ACCEPTANCES
from semrules._run.day import Wanted
from semrules._run.intake import Terms
from semrules._run.planning import WindowOptions, plan_run
from semrules._run.run import Run
from semrules._run.sources import InputSource
from semrules._run.state import State
from semrules._run.tasks import shown_progress
from semrules._run.window import Calendar, day_containing, day_start
from semrules._time import cut_back, minutes, moment


@frozen
class Recipe:
    """All that decides a run's numbers."""

    source: InputSource
    terms: Terms
    window: WindowOptions
    state: State | None
    period: int | None
    with_volumes: bool = False

    def planned(self, *, keep_going: bool = False) -> Run:
        """Raises InputError."""
        # Planning narrows a source's units, and each run must start from them all.
        source = copy(self.source)
        wanted = Wanted(frozenset(["acceptances" if self.with_volumes else "dispatch_quantities"]), keep_stages=True)
        return plan_run(
            source,
            self.terms,
            self.window,
            state=self.state,
            period=self.period,
            wanted=wanted,
            keep_going=keep_going,
        )


def profiled(run: Run, doing: str) -> Ours:
    with shown_progress.get()(doing, run.size) as advance:
        return ours_from(run, advance)


def period_of(calendar: Calendar, asked: object) -> int:
    """The length asked for, if it is of use, or else the settlement period."""
    settlement = calendar[-1][1]._compiled.clock.settlement_period
    return asked if isinstance(asked, int) and asked > 0 and not settlement % asked else settlement


def span(starts: Sequence[datetime], period: int) -> tuple[datetime, datetime]:
    """The whole periods in which these times fall."""
    return moment(cut_back(minutes(min(starts)), period)), moment(cut_back(minutes(max(starts)), period) + period)


def default_window(calendar: Calendar, starts: Sequence[datetime], state: State | None) -> WindowOptions:
    """From the start of the first row's day, so that a move which is under way at that row is followed."""
    first, end = span(starts, period_of(calendar, None))
    start = state.time if state else moment(day_start(calendar, day_containing(calendar, minutes(first))))
    return None, start, end


def other_runs(recipe: Recipe, trials: Trials) -> Iterator[Cause]:
    """Each changes one thing that the user chose, or that the input left open."""
    start, end, terms = trials.ours.start, trials.ours.end, recipe.terms
    recipe = evolve(recipe, window=(None, start, end))
    if recipe.state is None:
        earlier = start - timedelta(days=1)
        says = (
            "The run starts while an earlier instruction still has effect. "
            f"These agree if it starts a day sooner, from {time_text(earlier)} to {time_text(end)}."
        )
        yield trials.rerun("late_start", says, partial(_tried, evolve(recipe, window=(None, earlier, end))))
    for code, combination in _other_combinations(terms):
        says = f"These agree if a {code} with no combination code is taken as {combination}."
        changed = evolve(recipe, terms=evolve(terms, assume={**terms.assume, code: combination}))
        yield trials.rerun(f"assume_{code}={combination}", says, partial(_tried, changed))
    if terms.as_of:
        changed = evolve(recipe, terms=evolve(terms, as_of=None))
        yield trials.rerun("as_of", "These agree if what was issued later is used too.", partial(_tried, changed))
    own_names = {own.name for _, own in terms.calendar}
    for name in sorted(shipped_names(), key=lambda name: name not in own_names):  # the least change comes first
        rules = load_rules(name)
        is_of_use = not recipe.with_volumes or bool(rules._compiled.table(ACCEPTANCES).rows)
        if is_of_use and {own.hash for _, own in terms.calendar} != {rules.hash}:
            changed = evolve(recipe, terms=evolve(terms, calendar=[(date.min, rules)]))
            # Other rules move many figures, so a few that come to agree are chance.
            says = f"These agree under {name} as shipped."
            yield trials.rerun(f"rules_{name}", says, partial(_tried, changed), whole_unit=True)


def _other_combinations(terms: Terms) -> list[tuple[str, str]]:
    kinds = (kind for rules in terms.rule_sets for kind in rules.codes.values() if not kind.pseudo)
    pairs = {
        (kind.code, kind.combination)
        for kind in kinds
        if kind.combination and terms.assume.get(kind.code) not in (None, kind.combination)
    }
    return sorted(pairs)


def _tried(recipe: Recipe, units: list[str]) -> Ours | None:
    """None if the input cannot be run in this way at all."""
    try:
        return profiled(evolve(recipe, terms=evolve(recipe.terms, units=units)).planned(), "Looking for causes")
    except InputError:
        return None
