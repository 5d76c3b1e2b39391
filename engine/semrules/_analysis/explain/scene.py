"""All that is known of one unit's day: its rows, its curves, and the standings behind them."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from attrs import Factory, define, evolve, frozen

from semrules._curves import FOREVER, Curve
from semrules._profiling.periods import Frequencies, Memories, Period, settle
from semrules._profiling.plant import GeneratorUnit, TechnicalData
from semrules._profiling.uninstructed import Stretch
from semrules._profiling.volumes import Window
from semrules._results import Decision
from semrules._rules.ruleset import CompiledRules
from semrules._run import Part, Run
from semrules._run.day import _Day
from semrules._time import cut_back

_T = TypeVar("_T")


@define
class _Listener:
    rules: list[str] = Factory(list)

    def decided(self, rule: str) -> None:
        self.rules.append(rule)

    def tested(self, rule: str, index: int, outcome: bool) -> bool:
        return outcome


@frozen
class Scene:
    """`decisions` are those of the whole run. A unit that is not profiled has no `part.detail` and no `spans`."""

    plant: GeneratorUnit
    view: TechnicalData
    period: int
    part: Part
    decisions: Sequence[Decision]
    spans: Sequence[Stretch] = ()
    memories: Memories = ()
    frequencies: Frequencies = Factory(dict)
    profile: Curve = ()  # over whole settlement periods

    @property
    def compiled(self) -> CompiledRules:
        return self.plant.compiled

    def overheard(self, table: str, work: Callable[[GeneratorUnit], _T]) -> tuple[_T, tuple[str, ...]]:
        """Do a piece of the engine's work again, to learn which rows of one table decide it."""
        listener = _Listener()
        result = work(GeneratorUnit(evolve(self.compiled, probe=listener), self.plant.tables))
        return result, tuple(row.ref for row in self.compiled.table(table).rows if row.ref in listener.rules)

    def settled(self, time: float) -> tuple[Period | None, tuple[str, ...]]:
        """The settlement period that holds a time, and the rows of the periods table that applied to it."""
        length = self.compiled.clock.settlement_period
        span = Window(cut_back(time, length), cut_back(time, length) + length, length)
        periods, rules = self.overheard(
            "periods", lambda plant: settle(plant, self.profile, self.spans, self.memories, span, self.frequencies)
        )
        return next(iter(periods), None), rules


def scenes(run: Run, unit_id: str, start: float, end: float) -> Iterator[Scene]:
    """The days from one time to another, inclusive, of a one-unit run with `detail`. It makes the whole run."""
    # A part's detail has the curves, but not the open limits or the workings of the periods table. Those come from
    # setting the day up again from the checkpoint that it started with.
    unit, decisions, days = run._units[unit_id], list[Decision](), []
    saved = unit.checkpoint
    for (_, first, last), part in zip(run.days, run.parts(), strict=True):
        decisions += part.decisions
        if first <= end and last > start:
            days.append((unit.plant, Window(first, last, run.period), saved, part))
        saved = unit.checkpoint
    for plant, window, saved, part in days:
        assert plant
        view = plant.view(window.start)
        if part.detail is None:
            yield Scene(plant, view, run.period, part, decisions)
            continue
        frequencies, window = run._intake.frequencies, part.detail.window
        day = _Day(plant, window, saved if saved and saved.model == view.model else None, frequencies)
        memories = [(-FOREVER, day.saved.standing.memory), *day.walk.memories]
        yield Scene(plant, view, window.period, part, decisions, day.spans, memories, frequencies, day.profile)
