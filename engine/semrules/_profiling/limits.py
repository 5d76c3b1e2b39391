"""What holds down a unit that moves in steps: its open limits and holds."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple

from semrules._curves import Curve, clip, constant
from semrules._profiling.plant import GeneratorUnit, TechnicalData


class Open(NamedTuple):
    """A limit, which lasts until it is released, or a hold, which lasts until another target ends it."""

    name: str  # the code of the instruction that last set it
    level: float
    is_limit: bool
    opened_by: str
    opened_at: float
    set_at: float


class Stage(NamedTuple):
    """What is open from a time on, oldest first."""

    time: float
    opens: tuple[Open, ...]

    @property
    def limits(self) -> list[float]:
        return [item.level for item in self.opens if item.is_limit]

    @property
    def holds(self) -> list[float]:
        return [item.level for item in self.opens if not item.is_limit]


Stages = tuple[Stage, ...]


def stages_from(stages: Stages, time: float) -> Stages:
    if stages[-1].time <= time:
        return stages[-1:]
    return stages[max(bisect_right(stages, time, key=itemgetter(0)) - 1, 0) :]


def ends_hold(view: TechnicalData, held: float, target: float, limits: Iterable[float]) -> bool:
    if view.profiling and view.profiling.body.get("ends_holds") == "adjacent":
        return not any(min(held, target) < limit < max(held, target) for limit in limits)
    return True


def with_limit(
    opens: Sequence[Open], name: str, level: float, replaces: Sequence[str], time: float
) -> tuple[Open, ...]:
    for index, old in enumerate(opens):
        if old.is_limit and old.name in replaces:
            return (
                *opens[:index],
                Open(name, level, True, old.opened_by, old.opened_at, time),
                *released(opens[index + 1 :], replaces),
            )
    return (*opens, Open(name, level, True, name, time, time))


def released(opens: Sequence[Open], names: Sequence[str]) -> tuple[Open, ...]:
    return tuple(item for item in opens if not (item.is_limit and item.name in names))


def with_hold(view: TechnicalData, stage: Stage, name: str, level: float, time: float) -> tuple[Open, ...]:
    kept = (item for item in stage.opens if item.is_limit or not ends_hold(view, item.level, level, stage.limits))
    return (*kept, Open(name, level, False, name, time, time))


def held_curve(
    plant: GeneratorUnit, view: TechnicalData, level: float, is_limit: bool, start: float, end: float
) -> Curve:
    formula = view.formula("under_limit" if is_limit else "under_hold")
    if formula is None:
        return clip(constant(level, view.profiling.ref if view.profiling else None), start, end)
    return plant.evaluate(formula, view, start, end, target=level)


def lowest(stage: Stage) -> Open | None:
    """Where a limit and a hold are level, the limit counts."""
    if len(stage.opens) == 1:
        return stage.opens[0]
    return min(stage.opens, key=lambda item: (item.level, not item.is_limit), default=None)


def stage_curve(plant: GeneratorUnit, view: TechnicalData, stage: Stage, start: float, end: float) -> Curve:
    if (item := lowest(stage)) is None:
        return clip(plant.whole(view.formula("default_level"), view), start, end)
    return held_curve(plant, view, item.level, item.is_limit, start, end)
