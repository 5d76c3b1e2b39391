"""Which of a unit's instructions bear on one period."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from semrules._analysis.explain.records import Accepted
from semrules._analysis.explain.scene import Scene
from semrules._curves import FOREVER
from semrules._profiling.uninstructed import stages_over
from semrules._results import Decision
from semrules._run.decisions import in_order
from semrules._time import cut_back, minutes, moment

_TOOK_EFFECT = ("profiled", "starts_run", "before_window")
_SET_ASIDE_SHOWN = 3  # effective times


def _time(scene: Scene, decision: Decision) -> float:
    """Its time as the rules take it."""
    time = minutes(decision.effective_time)
    return time if decision.pseudo else cut_back(time, scene.compiled.clock.time_resolution)


def _open_since(scene: Scene, standing: Sequence[Decision], start: float) -> Iterator[float]:
    """When each limit or target that is open at a time was instructed."""
    for first, last, stage in stages_over(scene.spans):
        for item in stage.opens if first <= start < last else ():
            named = (_time(scene, row) for row in standing if (row.combination_code or row.code) == item.name)
            if times := [time for time in named if time <= item.set_at]:
                yield max(times)


def earlier(scene: Scene, accepted: Sequence[Accepted], start: float) -> tuple[Decision, ...]:
    """The latest that took effect, the last few set aside since, and those behind an open limit or acceptance."""
    before = [row for row in scene.decisions if row.effective_time < moment(start)]
    standing = [row for row in before if row.outcome in _TOOK_EFFECT and not row.pseudo]
    latest = max((_time(scene, row) for row in standing), default=-FOREVER)
    since = sorted({time for row in before if not row.pseudo and (time := _time(scene, row)) > latest})
    accepting: set[tuple[datetime, str]] = {(one.effective_time, one.code) for one in accepted}
    times = {
        latest,
        *since[-_SET_ASIDE_SHOWN:],
        *_open_since(scene, standing, start),
        *(minutes(time) for time, _ in accepting),
    }

    def matters(row: Decision) -> bool:
        if row.pseudo:  # but one that a rule put among the real instructions moves the unit as they do
            moves = row.outcome == "profiled" and _time(scene, row) >= latest and not _only_accepts(scene, row)
            return moves or (row.effective_time, row.code) in accepting
        return _time(scene, row) in times

    return tuple(sorted(filter(matters, before), key=in_order))


def _only_accepts(scene: Scene, row: Decision) -> bool:
    kind = scene.compiled.codes.get(row.combination_code or row.code)
    return kind is None or kind.pseudo


def within(scene: Scene, start: float, end: float) -> tuple[Decision, ...]:
    first, last = moment(start), moment(end)
    return tuple(sorted((row for row in scene.decisions if first <= row.effective_time < last), key=in_order))
