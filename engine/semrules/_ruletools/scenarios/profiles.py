"""Compare two profiles as curves, so that a needless corner on either makes no difference."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

from semrules._formatting import number_text
from semrules._ruletools.scenarios.notation import HALF_SECOND, NONE, time_text
from semrules._ruletools.scenarios.records import Case, Expectation, Mismatch, ProfileCorner
from semrules._run.result import Result
from semrules._time import minutes

_ROUNDING = 1e-6
_OUTSIDE = "that is outside the window"


def profile_mismatches(case: Case, expectation: Expectation, result: Result) -> Iterator[Mismatch]:
    start, end, expected = minutes(result.start), minutes(result.end), expectation.items
    actual = [
        ProfileCorner(minutes(point.time), point.mw) for point in result.profiles if point.profile == "uninstructed"
    ]
    actual = actual or [ProfileCorner(start, None)]
    # A corner outside the window would go unchecked, unless it only gives the level to start from.
    for before, corner in pairwise(expected):
        if corner.mw != before.mw and (corner.time < start or before.time >= end):
            yield Mismatch(expectation.line, "profile", f"a corner at {time_text(corner.time, case.day)}", _OUTSIDE)
    times = sorted({start, end, *(corner.time for corner in (*expected, *actual) if start < corner.time < end)})
    for t0, t1 in pairwise(times):
        if t1 - t0 > HALF_SECOND and not _alike(_line(expected, t0, t1), _line(actual, t0, t1), t1 - t0, case):
            subject = f"profile, from {time_text(t0, case.day)}"
            yield Mismatch(expectation.line, subject, _text(expected, case), _text(_needed(actual), case))
            return


def _line(corners: Sequence[ProfileCorner], t0: float, t1: float) -> tuple[float, float] | None:
    """The levels at each end of a stretch that holds no corner, or None where they are unknown."""
    index = bisect_right(corners, (t0 + t1) / 2, key=lambda corner: corner.time)
    left, right = corners[max(index - 1, 0)], corners[min(index, len(corners) - 1)]
    if left.mw is None or right.mw is None:
        return None
    slope = 0 if left is right else (right.mw - left.mw) / (right.time - left.time)
    return left.mw + slope * (t0 - left.time), left.mw + slope * (t1 - left.time)


def _alike(one: tuple[float, float] | None, other: tuple[float, float] | None, length: float, case: Case) -> bool:
    if one is None or other is None:
        return one is other
    slope = max(abs(v1 - v0) for v0, v1 in (one, other)) / length
    return all(abs(a - b) <= case.tolerance + _ROUNDING + slope * HALF_SECOND for a, b in zip(one, other, strict=True))


def _needed(corners: Sequence[ProfileCorner]) -> list[ProfileCorner]:
    """Without the corners that lie within, or at the outer end of, a level stretch."""
    padded = [corners[0], *dict.fromkeys(corners), corners[-1]]
    kept = [b for a, b, c in zip(padded, padded[1:], padded[2:], strict=False) if not a.mw == b.mw == c.mw]
    return kept or [corners[0]]


def _text(corners: Sequence[ProfileCorner], case: Case) -> str:
    levels = [NONE if corner.mw is None else number_text(corner.mw) for corner in corners]
    if len(corners) == 1:
        return f"{levels[0]} throughout"
    return ", ".join(f"{time_text(c.time, case.day)} {level}" for c, level in zip(corners, levels, strict=True))
