"""Which of a unit's instructions bear on one period."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from semrules._analysis.explain.days import DayToExplain
from semrules._analysis.explain.records import Accepted
from semrules._curves import FOREVER
from semrules._profiling.plans import move_at
from semrules._results import Decision
from semrules._run.decisions import in_order
from semrules._time import cut_back, minutes, moment

_TOOK_EFFECT = ("profiled", "starts_run", "before_window")
_SET_ASIDE_SHOWN = 3  # effective times


def _time(subject: DayToExplain, decision: Decision) -> float:
    """Its time as the rules take it."""
    time = minutes(decision.effective_time)
    return time if decision.pseudo else cut_back(time, subject.day.rules.clock.time_resolution)


def _open_since(subject: DayToExplain, standing: Sequence[Decision], start: float) -> Iterator[float]:
    """When each limit or target that is open at a time was instructed."""
    if subject.part.stages is None:
        return
    for one in move_at(subject.part.stages.uninstructed.state_at(start).plan, start).active:
        named = (_time(subject, row) for row in standing if (row.combination_code or row.code) == one.name)
        if times := [time for time in named if time <= one.set_at]:
            yield max(times)


def earlier(subject: DayToExplain, accepted: Sequence[Accepted], start: float) -> tuple[Decision, ...]:
    """The latest that took effect, the last few set aside since, and those behind an open limit or acceptance."""
    before = [row for row in subject.decisions if row.effective_time < moment(start)]
    standing = [row for row in before if row.outcome in _TOOK_EFFECT and not row.pseudo]
    latest = max((_time(subject, row) for row in standing), default=-FOREVER)
    since = sorted({time for row in before if not row.pseudo and (time := _time(subject, row)) > latest})
    accepting: set[tuple[datetime, str]] = {(one.effective_time, one.code) for one in accepted}
    times = {
        latest,
        *since[-_SET_ASIDE_SHOWN:],
        *_open_since(subject, standing, start),
        *(minutes(time) for time, _ in accepting),
    }

    def matters(row: Decision) -> bool:
        if row.pseudo:  # but one that a rule put among the real instructions moves the unit as they do
            moves = row.outcome == "profiled" and _time(subject, row) >= latest and not _only_accepts(subject, row)
            return moves or (row.effective_time, row.code) in accepting
        return _time(subject, row) in times

    return tuple(sorted(filter(matters, before), key=in_order))


def _only_accepts(subject: DayToExplain, row: Decision) -> bool:
    kind = subject.day.rules.codes.get(row.combination_code or row.code)
    return kind is None or kind.pseudo


def within(subject: DayToExplain, start: float, end: float) -> tuple[Decision, ...]:
    first, last = moment(start), moment(end)
    return tuple(sorted((row for row in subject.decisions if first <= row.effective_time < last), key=in_order))
