"""Draw each acceptance's profile: its own course, then its closing, then whatever it has closed to."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import inf
from operator import itemgetter

from attrs import frozen

from semrules._curves import DUST, FOREVER, Curve, Piece, along, bridged, clip, covers, gaps, level_at, lower, onwards
from semrules._profiling.chain import Chain, Link, codes_of, set_by
from semrules._profiling.courses import Corner, Style, advance, between, note_drawn, pieces_of, with_rounded_end
from semrules._profiling.limits import held_curve
from semrules._profiling.plant import GeneratorUnit, TechnicalData
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import CompiledRules
from semrules._time import snap, stamp


@frozen(eq=False)
class Drawn:
    """A profile: `own` until `joins_at`, and from then `joins`, or the baseline if that is None."""

    link: Link
    own: Curve
    joins_at: float
    joins: "Drawn | None"
    unknown_from: float = FOREVER  # `own` is only a guess from here, since the baseline has a gap

    def curve(self, baseline: Curve, start: float, end: float) -> list[Piece]:
        pieces = clip(self.own, start, min(end, self.joins_at, self.unknown_from))
        if end > self.joins_at:
            start = max(start, self.joins_at)
            pieces += self.joins.curve(baseline, start, end) if self.joins else clip(baseline, start, end)
        return pieces

    def settles(self) -> float:
        """When it is on the baseline for good."""
        return max(self.joins_at, self.joins.settles()) if self.joins else self.joins_at


def same_from(one: Drawn | None, other: Drawn | None) -> float:
    """The time from which two profiles have joined the same curve."""
    reached: dict[Drawn | None, float] = {}
    time = -FOREVER
    while one is not None:
        reached[one], time, one = time, max(time, one.joins_at), one.joins
    reached[None], time = time, -FOREVER
    while other is not None and other not in reached:
        time, other = max(time, other.joins_at), other.joins
    return max(time, reached[other])


def _meeting(one: Corner, other: Corner, goal: Curve, direction: int) -> Corner | None:
    """Where the line between two corners first meets or crosses the goal."""
    if one.time == other.time:
        level = level_at(goal, one.time)
        return other._replace(level=level) if level is not None and direction * (level - other.level) <= DUST else None
    line = (one.time, other.time, one.level, other.level, None)
    for piece in onwards(goal, one.time):
        if piece[0] > other.time:
            break
        start, end = max(piece[0], one.time), min(piece[1], other.time)
        ahead = direction * (along(piece, start) - along(line, start))
        if ahead <= DUST:
            return Corner(start, along(line, start), *other[2:])
        if (behind := direction * (along(piece, end) - along(line, end))) <= DUST:
            time = end if behind >= -DUST else snap(start + (end - start) * ahead / (ahead - behind))
            return Corner(time, along(piece, time), *other[2:])
    return None


def close(compiled: CompiledRules, view: TechnicalData, here: Corner, goal: Curve, style: Style) -> list[Corner]:
    """The corners from `here` to the goal, which must have no gaps."""
    corners = [here]
    level = level_at(goal, here.time)
    if level is None or abs(level - here.level) <= DUST:
        return corners
    direction = 1 if level > here.level else -1
    for corner in advance(compiled, view, here, direction * inf, style):
        if meeting := _meeting(corners[-1], corner, goal, direction):
            return with_rounded_end([*corners, meeting], compiled.clock.arrival_rounding)
        corners.append(corner)
    raise AssertionError("a move that never ends meets every goal")


class Drafter:
    """Draws the chain of one unit over a span of time."""

    def __init__(
        self, plant: GeneratorUnit, links: Mapping[int, Link], baseline: Curve, start: float, end: float
    ) -> None:
        self.plant, self.links, self.baseline, self.start, self.end = plant, links, baseline, start, end
        self.view = plant.view(start)
        self._drawn: dict[int, Drawn] = {}
        self._closes_to = _limits_to_close_to([link for link in links.values() if not link.closed])
        self._near_aims: dict[float, Curve] = {}
        self._open_curves: dict[int, Curve] = {}

    def drawn(self, number: int) -> Drawn:
        if number not in self._drawn:
            link = self.links[number]
            if link.closed:
                result = Drawn(link, (), -FOREVER, None if link.joins is None else self.drawn(link.joins))
            else:
                try:
                    result = self._ramping(link) if link.course else self._stepping(link)
                except MissingError as error:
                    error.purpose = (
                        error.purpose or f"to close the {link.combination or link.code} of {stamp(link.time)}"
                    )
                    raise
            self._drawn[number] = result
        return self._drawn[number]

    def _aim(self) -> Curve:
        if "aim" not in self.view.cache:
            self.view.cache["aim"] = bridged(self.baseline)
        aim: Curve = self.view.cache["aim"]
        return aim

    def _ramping(self, link: Link) -> Drawn:
        held_until = self.end if link.until is None else min(link.until, self.end)
        note_drawn(self.plant.compiled, link.course, max(link.start, self.start), held_until)
        if link.until is None:
            return Drawn(link, pieces_of(link.course), FOREVER, None)
        *held, here = between(link.course, link.start, link.until)
        compiled, view, aim = self.plant.compiled, self.plant.view(link.time), self._aim()
        style = Style(code=codes_of(compiled, link), closing=True)
        closing, joins = close(compiled, view, here, aim, style), None
        aimed_until = closing[-1].time
        anchor = None if link.anchor is None else self.links[link.anchor]
        if anchor and not anchor.closed and (anchor.until is None or aimed_until < anchor.until):
            joins = self.drawn(anchor.number)
            beyond = min(max(joins.joins_at, link.until), FOREVER)
            if beyond not in self._near_aims:
                self._near_aims[beyond] = _near(aim, beyond)
            closing = close(
                compiled, view, here, [*clip(joins.own, link.until, beyond), *self._near_aims[beyond]], style
            )
        note_drawn(compiled, closing, self.start, self.end)
        end = closing[-1].time
        unknown_from = FOREVER if covers(self.baseline, link.until, end) else next(gaps(self.baseline, link.until))[0]
        return Drawn(link, pieces_of([*held, *closing], end), end, joins, unknown_from)

    def _open_curve(self, link: Link) -> Curve:
        """Its curve for as long as it is open."""
        if link.number not in self._open_curves:
            end = self.end if link.until is None else min(self.end, link.until)
            pieces: list[Piece] = []
            for (start, level), (following, _) in pairwise([*link.levels, (end, 0.0)]):
                first, last = max(start, self.start), min(following, end)
                if first < last:
                    pieces += held_curve(self.plant, self.view, level, link.limit is not None, first, last)
            self._open_curves[link.number] = pieces
        return self._open_curves[link.number]

    def _holders(self, link: Link) -> list[tuple[Link, float]]:
        since = link.held_down_by if link.held_by is None else ((link.held_by, link.start),)
        return [(self.links[n], time) for n, time in since if n in self.links and not self.links[n].closed]

    def followed(self, link: Link, start: float, end: float) -> Iterator[tuple[float, float, Link | None]]:
        """Stretch by stretch, the latest instruction that is still applicable and holds a released limit down."""
        holders = self._holders(link)
        if start >= end:
            return
        changes = {since for _, since in holders} | {other.until for other, _ in holders if other.until is not None}
        if len(holders) > 1:
            changes.update(set_at for other, _ in holders for set_at, _ in other.levels)
        for first, last in pairwise([start, *sorted(time for time in changes if start < time < end), end]):
            applicable = [
                other for other, since in holders if since <= first and (other.until is None or first < other.until)
            ]
            yield first, last, max(applicable, key=lambda other: (set_by(other, first)[0], other.number), default=None)

    def _stepping(self, link: Link) -> Drawn:
        own = self._open_curve(link)
        if link.until is None:
            return Drawn(link, own, FOREVER, None)
        if holders := self._holders(link):
            end = max(link.until, *(FOREVER if other.until is None else other.until for other, _ in holders))
            held: list[Piece] = []
            for first, last, holder in self.followed(link, max(link.until, self.start), min(end, self.end)):
                default = clip(self.baseline, first, last)
                held += lower(default, clip(self._open_curve(holder), first, last)) if holder else default
            return Drawn(link, [*own, *held], end, None)
        limit = self._closes_to.get(link.number)
        return Drawn(link, own, link.until, None if limit is None else self.drawn(limit))

    def pruned(self, chain: Chain, time: float) -> Chain:
        """A snapshot taken at `time`, less all that can make no difference after it."""
        by_number = {link.number: link for link in chain.links}

        def live_anchor(number: int | None, closing_from: float) -> int | None:
            anchor = None if number is None else by_number[number]
            return number if anchor and (anchor.until is None or closing_from < anchor.until) else None

        def still_open(numbers: Sequence[int]) -> tuple[int, ...]:
            return tuple(n for n in numbers if n in by_number and by_number[n].until is None)

        def is_done(link: Link) -> bool:
            if link.closed or link.until is None:
                return link.closed
            return not still_open(link.open_at_release) and self.drawn(link.number).joins_at <= time

        going = {
            link.number: link._replace(anchor=live_anchor(link.anchor, time if link.until is None else link.until))
            for link in chain.links
            if not is_done(link)
        }
        for number in [link.anchor for link in going.values() if link.anchor is not None]:
            going.setdefault(number, by_number[number])
        kept: list[Link] = []
        for link in chain.links:
            if link.number in going:
                link = going[link.number]
                kept.append(
                    link._replace(
                        levels=_levels_from(link.levels, time), open_at_release=still_open(link.open_at_release)
                    )
                )
                continue
            if not link.accepted:
                continue
            joins = self.drawn(link.number).joins
            while joins and joins.link.number not in going:
                joins = joins.joins
            target = joins.link.number if joins else None
            # A closed link has volume only against one before it that differs.
            last = next((other for other in reversed(kept) if other.accepted), None)
            if (last.joins != target or not last.closed) if last else target is not None:
                kept.append(Link(*link[:6], until=link.until, levels=link.levels[-1:], closed=True, joins=target))
        return chain._replace(links=tuple(kept), anchor=live_anchor(chain.anchor, time))


def _limits_to_close_to(links: Sequence[Link]) -> dict[int, int]:
    """For each hold that closes to a limit, the number of the one last set among those open when it ends."""
    holds = sorted(
        (link.until, link.number, link.start)
        for link in links
        if link.until is not None and link.levels and link.limit is None and "limit" in link.close_to
    )
    latest: dict[int, tuple[float, int]] = {}
    for limit in (link for link in links if link.limit) if holds else ():
        set_times = sorted(set_at for set_at, _ in limit.levels)
        span = limit.start, inf if limit.until is None else limit.until
        first, last = (bisect_left(holds, time, key=itemgetter(0)) for time in span)
        for time, hold, start in holds[first:last]:
            if time != start or limit.number < hold:  # else it ended at once, before this limit came
                found = set_times[bisect_right(set_times, time) - 1], limit.number
                latest[hold] = max(found, latest.get(hold, found))
    return {hold: number for hold, (_, number) in latest.items()}


def _near(curve: Curve, start: float) -> Sequence[Piece]:
    """The curve from a time on: exact for a long way, and flat after that."""
    pieces = clip(curve, start, start + _NEAR)
    return [*pieces, (pieces[-1][1], FOREVER, pieces[-1][3], pieces[-1][3], None)] if pieces else []


_NEAR = 7 * 24 * 60


def _levels_from(levels: tuple[tuple[float, float], ...], time: float) -> tuple[tuple[float, float], ...]:
    return levels[max(sum(set_at <= time for set_at, _ in levels) - 1, 0) :]
