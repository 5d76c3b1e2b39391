"""Piecewise-linear functions of time, with steps and gaps. A gap is unknown, never zero."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter

# Start, end, level at the start, level at the end, and what drew the line. Pieces are in order and never overlap.
Piece = tuple[float, float, float, float, str | None]
Curve = Sequence[Piece]

FOREVER = 1e12
DUST = 1e-7  # MW: levels closer than this are the same level

_START, _END = itemgetter(0), itemgetter(1)


def constant(level: float, why: str | None = None) -> Curve:
    return [(-FOREVER, FOREVER, level, level, why)]


def along(piece: Piece, at: float) -> float:
    t0, t1, v0, v1, _ = piece
    if v0 == v1 or at == t0:
        return v0
    return v1 if at == t1 else v0 + (v1 - v0) * (at - t0) / (t1 - t0)


def level_at(curve: Curve, at: float) -> float | None:
    """The level from `at` onwards, so after any step there."""
    index = bisect_right(curve, at, key=_END)
    return along(curve[index], at) if index < len(curve) and curve[index][0] <= at else None


def _part(piece: Piece, start: float, end: float) -> Piece:
    return start, end, along(piece, start), along(piece, end), piece[4]


def clip(curve: Curve, start: float, end: float) -> list[Piece]:
    if start >= end:
        return []
    pieces = list(curve[bisect_right(curve, start, key=_END) : bisect_left(curve, end, key=_START)])
    if pieces:
        head = pieces[0]
        if head[0] < start or head[1] > end:
            pieces[0] = _part(head, max(start, head[0]), min(end, head[1]))
        if pieces[-1][1] > end:
            pieces[-1] = _part(pieces[-1], pieces[-1][0], end)
    return pieces


def onwards(curve: Curve, start: float) -> Iterator[Piece]:
    """The pieces that end after `start`, uncut."""
    for index in range(bisect_right(curve, start, key=_END), len(curve)):
        yield curve[index]


def gaps(curve: Curve, start: float = -FOREVER, end: float = FOREVER) -> Iterator[tuple[float, float]]:
    for piece in onwards(curve, start):
        if piece[0] >= end:
            break
        if piece[0] > start:
            yield start, piece[0]
        start = piece[1]
    if start < end:
        yield start, end


def covers(curve: Curve, start: float, end: float) -> bool:
    return next(gaps(curve, start, end), None) is None


def overlay(one: Curve, other: Curve) -> Iterator[tuple[Piece, Piece]]:
    """Both curves, cut into matching pieces, wherever both are known."""
    i = j = 0
    while i < len(one) and j < len(other):
        a, b = one[i], other[j]
        start = a[0] if a[0] > b[0] else b[0]
        end = a[1] if a[1] < b[1] else b[1]
        if start < end:
            yield (
                (start, end, a[2], a[2], a[4]) if a[2] == a[3] else _part(a, start, end),
                (start, end, b[2], b[2], b[4]) if b[2] == b[3] else _part(b, start, end),
            )
        if a[1] == end:
            i += 1
        if b[1] == end:
            j += 1


def uncrossed(one: Curve, other: Curve) -> Iterator[tuple[Piece, Piece]]:
    """As `overlay`, but cut also where the curves cross, so that one of each pair is the higher throughout."""
    for a, b in overlay(one, other):
        d0, d1 = a[2] - b[2], a[3] - b[3]
        if d0 * d1 < 0 and a[0] < (cross := a[0] + (a[1] - a[0]) * d0 / (d0 - d1)) < a[1]:
            level = b[2] if b[2] == b[3] else along(a, cross)
            yield (a[0], cross, a[2], level, a[4]), (a[0], cross, b[2], level, b[4])
            yield (cross, a[1], level, a[3], a[4]), (cross, a[1], level, b[3], b[4])
        else:
            yield a, b


def lower(one: Curve, other: Curve) -> Curve:
    return [a if a[2] + a[3] <= b[2] + b[3] else b for a, b in uncrossed(one, other)]


def upper(one: Curve, other: Curve) -> Curve:
    return [a if a[2] + a[3] >= b[2] + b[3] else b for a, b in uncrossed(one, other)]


def combine(one: Curve, other: Curve, operation: Callable[[float, float], float]) -> Curve:
    """Apply an operation that keeps straight lines straight."""
    return [(a[0], a[1], operation(a[2], b[2]), operation(a[3], b[3]), a[4] or b[4]) for a, b in overlay(one, other)]


def backed_by(one: Curve, other: Curve) -> Curve:
    """The first curve, and the second where the first is unknown."""
    if not one or not other:
        return one or other
    filling = [piece for start, end in gaps(one) for piece in clip(other, start, end)]
    return sorted([*one, *filling], key=_START) if filling else one


def bridged(curve: Curve) -> Curve:
    """The curve with each gap drawn flat from the level before it, for aiming at and never for measuring."""
    bridges: list[Piece] = []
    for start, end in gaps(curve):
        before = bisect_right(curve, start, key=_END)
        level = curve[before - 1][3] if before else curve[0][2]
        bridges.append((start, end, level, level, None))
    return backed_by(curve, bridges)


def joined(pieces: Iterable[Piece]) -> list[Piece]:
    """Make one piece of neighbours that are one flat line with one cause."""
    result: list[Piece] = []
    last = None
    for piece in pieces:
        if last and last[2] == last[3] == piece[2] == piece[3] and last[1] == piece[0] and last[4] == piece[4]:
            last = result[-1] = (last[0], *piece[1:])
        else:
            result.append(last := piece)
    return result


def areas(curve: Curve, start: float, period: float, count: int) -> list[float | None]:
    """MW·minutes in each of `count` periods from `start`; None for a period with a gap."""
    end = start + period * count
    totals = [0.0] * count
    pieces = clip(curve, start, end)
    for piece in pieces:
        t0, t1, v0, v1, _ = piece
        index = int((t0 - start) // period)
        while (edge := start + (index + 1) * period) < t1:
            level = v0 if v0 == v1 else along(piece, edge)
            totals[index] += (edge - t0) * (v0 + level) / 2
            t0, v0 = edge, level
            index += 1
        totals[index] += (t1 - t0) * (v0 + v1) / 2
    result: list[float | None] = list(totals)
    for gap in gaps(pieces, start, end):
        for index in periods_over(*gap, start, period):
            result[index] = None
    return result


def periods_over(start: float, end: float, origin: float, period: float) -> range:
    """The indices of the periods, counted from `origin`, that overlap a stretch of time."""
    return range(int((start - origin) // period), -int((origin - end) // period))
