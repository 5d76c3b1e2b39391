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
    t0, t1, v0, v1, why = piece
    if v0 == v1:
        return start, end, v0, v0, why
    return start, end, v0 if start == t0 else along(piece, start), v1 if end == t1 else along(piece, end), why


def clip(curve: Curve, start: float, end: float) -> list[Piece]:
    if start >= end:
        return []
    first = bisect_right(curve, start, key=_END)
    if first == len(curve) or (head := curve[first])[0] >= end:
        return []
    if head[0] < start:
        head = _part(head, start, end if end < head[1] else head[1])
    elif head[1] > end:
        head = _part(head, head[0], end)
    if head[1] >= end:  # most stretches lie within one piece
        return [head]
    pieces = [head, *curve[first + 1 : bisect_left(curve, end, first, key=_START)]]
    if (last := pieces[-1])[1] > end:
        pieces[-1] = _part(last, last[0], end)
    return pieces


def onwards(curve: Curve, start: float) -> Iterator[Piece]:
    """The pieces that end after `start`, uncut."""
    return map(curve.__getitem__, range(bisect_right(curve, start, key=_END), len(curve)))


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
    for index in range(bisect_right(curve, start, key=_END), len(curve)):
        piece = curve[index]
        if start >= end or piece[0] > start:
            break
        start = piece[1]
    return start >= end


def overlay(one: Curve, other: Curve) -> list[tuple[Piece, Piece]]:
    """Both curves, cut into matching pieces, wherever both are known."""
    pairs = []
    ones, others = iter(one), iter(other)
    a, b = next(ones, None), next(others, None)
    while a and b:
        a0, a1, b0, b1 = a[0], a[1], b[0], b[1]
        start, end = a0 if a0 > b0 else b0, a1 if a1 < b1 else b1
        if start < end:
            pairs.append(
                (
                    a if a0 == start and a1 == end else _part(a, start, end),
                    b if b0 == start and b1 == end else _part(b, start, end),
                )
            )
        if a1 == end:
            a = next(ones, None)
        if b1 == end:
            b = next(others, None)
    return pairs


def uncrossed(one: Curve, other: Curve) -> list[tuple[Piece, Piece]]:
    """As `overlay`, but cut also where the curves cross, so that one of each pair is the higher throughout."""
    pairs: list[tuple[Piece, Piece]] = []
    for pair in overlay(one, other):
        a, b = pair
        d0, d1 = a[2] - b[2], a[3] - b[3]
        if d0 * d1 < 0 and a[0] < (cross := a[0] + (a[1] - a[0]) * d0 / (d0 - d1)) < a[1]:
            level = b[2] if b[2] == b[3] else along(a, cross)
            pairs.append(((a[0], cross, a[2], level, a[4]), (a[0], cross, b[2], level, b[4])))
            pairs.append(((cross, a[1], level, a[3], a[4]), (cross, a[1], level, b[3], b[4])))
        else:
            pairs.append(pair)
    return pairs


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
