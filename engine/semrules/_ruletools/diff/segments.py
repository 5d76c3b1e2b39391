"""Find the first time at which two versions' profiles differ."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from attrs import frozen

from semrules._ruletools.diff.stream import PeriodPair, PeriodRows
from semrules._time import minutes, moment

_SAME_MW = 1e-4


@frozen
class ProfileSegment:
    """A straight piece of a profile, and the rule that drew it."""

    start: datetime
    end: datetime
    from_mw: float
    to_mw: float
    rule: str | None

    def level(self, time: datetime) -> float:
        return self.from_mw + (self.to_mw - self.from_mw) * ((time - self.start) / (self.end - self.start))


class Divergence(NamedTuple):
    """The time at which two versions' profiles first differ, and the segment of each from then."""

    time: datetime
    acceptance: tuple[str, datetime] | None  # its code and effective time; None for the uninstructed profile
    old: ProfileSegment | None
    new: ProfileSegment | None


_Profiles = dict[tuple[str, datetime] | None, list[ProfileSegment]]


def _profiles(slot: PeriodRows, start: datetime, end: datetime, profile: str) -> _Profiles:
    found: _Profiles = {}
    for points in slot.profiles:
        for a, b in pairwise(points):
            if a.time >= end or b.time <= start or a.time >= b.time or a.mw is None or b.mw is None:
                continue
            names = [(one.profile, one.code, one.combination_code, one.effective_time) for one in (a, b)]
            if a.profile == profile and names[0] == names[1]:
                key = (a.combination_code or a.code, a.effective_time) if a.code and a.effective_time else None
                found.setdefault(key, []).append(ProfileSegment(a.time, b.time, a.mw, b.mw, b.rule))
    return found


def _divergences(old: _Profiles, new: _Profiles, start: datetime, end: datetime) -> Iterator[Divergence]:
    for key in {**old, **new}:
        sides = old.get(key, []), new.get(key, [])
        corners = {time for side in sides for one in side for time in (one.start, one.end) if start < time < end}
        for first, last in pairwise(sorted({start, end, *corners})):
            a, b = (next((one for one in side if one.start <= first < one.end), None) for side in sides)
            if any(abs(a.level(t) - b.level(t)) > _SAME_MW for t in (first, last)) if a and b else a is not b:
                yield Divergence(first, key, a, b)
                break


def first_divergence(pair: PeriodPair, period: int, profile: str) -> Divergence | None:
    """The earliest in the period, among the profiles of that sort: `uninstructed` or `acceptance`."""
    start, end = moment(pair.start), moment(pair.start + period)
    old, new = (_profiles(slot, start, end, profile) for slot in (pair.old, pair.new))
    return min(_divergences(old, new, start, end), key=lambda divergence: minutes(divergence.time), default=None)


def starts_apart(divergence: Divergence | None, start: datetime) -> bool:
    """Whether the levels differed already as the period opened."""
    if divergence is None or divergence.time > start:
        return False
    return (
        not (divergence.old and divergence.new)
        or abs(divergence.old.level(start) - divergence.new.level(start)) > _SAME_MW
    )
