"""Where a unit that ramps is heading: corner points, each with all that the next move depends on."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf, isinf
from operator import itemgetter
from typing import NamedTuple

from semrules._curves import FOREVER, Piece, along
from semrules._profiling.ladders import DOWN, UP, Ladder, ladder_for, no_rate
from semrules._profiling.plant import TechnicalData
from semrules._rules.ruleset import Codes, CompiledRules, Facts
from semrules._time import nearest, snap

_TIME = itemgetter(0)
_PAUSE = " (pause)"
_RAY = 1e5  # minutes drawn at a time, towards a target that is infinitely far


class Pause(NamedTuple):
    """A soak or dwell that is owed before any further move in this direction."""

    direction: int
    until: float
    rule: str


class Corner(NamedTuple):
    time: float
    level: float
    since: float | None = None  # when the unit last came to 0 MW or left it
    warmth: str | None = None  # of the start that it is on
    owed: Pause | None = None
    rule: str | None = None  # what drew the line that ends here


Course = tuple[Corner, ...]  # flat after its last corner


class Style(NamedTuple):
    """How an instruction moves a unit."""

    by: str = "trajectories"
    rate: float | None = None
    rule: str | None = None
    warmth: str | None = None
    rate_up: float | None = None
    rate_down: float | None = None
    code: Codes = frozenset()
    marks: frozenset[str] = frozenset()
    closing: bool = False


PLAIN = Style()


def corner_at(course: Course, time: float) -> Corner:
    """The unit's state at a time, after any step there."""
    index = max(bisect_right(course, time, key=_TIME) - 1, 0)
    here = course[index]
    if time <= here.time:
        return here
    ahead = course[index + 1] if index + 1 < len(course) else None
    if ahead is None or ahead.level == here.level:
        return Corner(time, here.level, here.since, here.warmth, here.owed, ahead.rule if ahead else None)
    level = along((here.time, ahead.time, here.level, ahead.level, None), time)
    moving = ahead if ahead.level else here
    return Corner(time, level, moving.since, moving.warmth, None, ahead.rule)


def between(course: Course, start: float, end: float = FOREVER) -> Course:
    """The corners that shape the course from `start`, cut off at `end`."""
    first = max(bisect_right(course, start, key=_TIME) - 1, 0)
    if end == FOREVER:
        return course[first:]
    kept = course[first : bisect_right(course, end, key=_TIME)]
    return kept if kept and kept[-1].time == end else (*kept, corner_at(course, end))


def pieces_of(course: Sequence[Corner], end: float = FOREVER) -> list[Piece]:
    pieces: list[Piece] = [(a.time, b.time, a.level, b.level, b.rule) for a, b in pairwise(course) if a.time < b.time]
    last = course[-1]
    if last.time < end:
        pieces.append((last.time, end, last.level, last.level, None))
    return pieces


def note_drawn(compiled: CompiledRules, course: Sequence[Corner], start: float, end: float) -> None:
    """Tell the probe which rules drew the course between two times. A move is often planned further than it gets."""
    for one, other in pairwise(course) if compiled.probe else ():
        within = start <= one.time <= end if one.time == other.time else max(one.time, start) < min(other.time, end)
        if within and other.rule:
            compiled.decided(other.rule.removesuffix(_PAUSE))


def _warmth(compiled: CompiledRules, view: TechnicalData, here: Corner, direction: int, style: Style) -> str | None:
    starting = here.level == 0 and direction == UP
    if starting and style.warmth:
        return style.warmth
    if not starting and (here.warmth or direction == DOWN or here.level < 0):
        return here.warmth
    time_off = snap(here.time - here.since) if starting and here.since is not None else None
    row = compiled.table("warmth").first(Facts(unit=view.facts, starting=starting, time_off=time_off))
    return row.body["warmth"] if row else None


def _arrive(
    here: Corner, time: float, level: float, warmth: str | None, owed: Pause | None, rule: str | None
) -> Corner:
    if level == 0:
        return Corner(time, 0.0, time, None, owed, rule)
    return Corner(time, level, here.time if here.level == 0 else here.since, warmth, owed, rule)


def _next_stop(ladder: Ladder, here: Corner, target: float, direction: int, style: Style) -> tuple[float, float, str]:
    """The next level at which something changes, the rate to it, and the rule that gives that rate."""
    rung = ladder.rung(here.level, direction)
    stop = min(target, rung.high) if direction == UP else max(target, rung.low)
    if style.by == "line" and rung.rate != inf:
        assert style.rate and style.rule
        return (0.0 if here.level * target < 0 else target), style.rate, style.rule
    if here.level == 0 and direction == UP and ladder.block_load:
        block_load = ladder.block_load.body["block_load"].compute(ladder.facts)
        if block_load > 0:
            return min(block_load, target), inf, ladder.block_load.ref
    if rung.row is None or rung.rate is None or rung.rate <= 0:
        raise no_rate(rung, ladder.facts)
    return stop, rung.rate, rung.row.ref


def advance(
    compiled: CompiledRules, view: TechnicalData, here: Corner, target: float, style: Style = PLAIN
) -> Iterator[Corner]:
    """Each corner on the way to a target, which may be infinitely far."""
    direction = UP if target > here.level else DOWN
    while here.level != target:
        warmth = _warmth(compiled, view, here, direction, style)
        if style.by == "step":
            yield _arrive(here, here.time, target, warmth, None, style.rule)
            return
        pausing = style.by == "trajectories"
        if pausing and here.owed and here.owed.direction == direction and here.owed.until > here.time:
            yield (here := here._replace(time=here.owed.until, rule=here.owed.rule + _PAUSE))
        ladder = ladder_for(compiled, view, direction, warmth, *style[4:])
        stop, rate, rule = _next_stop(ladder, here, target, direction, style)
        if isinf(stop) and not isinf(rate):
            stop = here.level + direction * rate * _RAY
        time = here.time if isinf(rate) else snap(min(here.time + abs(stop - here.level) / rate, FOREVER / 2))
        pause = ladder.pauses.get(stop) if pausing else None
        owed = Pause(direction, snap(time + pause[0]), pause[1]) if pause else None
        yield (here := _arrive(here, time, stop, warmth, owed, rule))


def with_rounded_end(corners: list[Corner], step: float) -> list[Corner]:
    """Move the last corner to a round time, unless it ends a step, and never to before the corner ahead of it."""
    if not step or len(corners) < 2 or corners[-2].time == corners[-1].time:
        return corners
    last = corners[-1]
    time = max(nearest(last.time, step), corners[-2].time)
    owed = last.owed and last.owed._replace(until=snap(last.owed.until - last.time + time))
    return [*corners[:-1], last._replace(time=time, since=last.since if last.level else time, owed=owed)]


def redirect(
    compiled: CompiledRules, view: TechnicalData, course: Course, time: float, start: float, target: float, style: Style
) -> Course:
    """The course from `time`: as it was until `start`, and then to the target."""
    *before, here = between(course, time, start)
    move = [here, *advance(compiled, view, here, target, style)]
    return (*before, *with_rounded_end(move, compiled.clock.arrival_rounding))
