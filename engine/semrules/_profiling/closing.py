"""Step 2: each acceptance closes to the FPN or to another's profile, which completes its own (Tables 2 and 3)."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from attrs import frozen

from semrules._curves import FOREVER, Curve, Piece, bridged, clip, gaps, lower
from semrules._profiling.acceptances import OpenedAcceptances
from semrules._profiling.chain import BidOfferAcceptance, codes_of
from semrules._profiling.day import UnitDay
from semrules._profiling.motion import Coordinate, MoveStyle, approach, lines_of
from semrules._profiling.plans import coordinate_on, curve_of, move_at
from semrules._profiling.trajectories import MoveTerms
from semrules._rules.functions import MissingError
from semrules._rules.vocabulary.facts import Codes
from semrules._time import DAY, stamp

_AIMED_AHEAD = 7 * DAY  # how far past another profile's end a closing can aim at the FPN


class Followed(NamedTuple):
    """A stretch after a limit's release, and the instruction that holds it down there, if any does."""

    start: float
    end: float
    holder: BidOfferAcceptance | None


@frozen(eq=False)
class InstructionProfile:
    """An acceptance's profile: its `own` until `joins_at`, and from then that of `joins`, or else the baseline."""

    acceptance: BidOfferAcceptance
    own: Curve
    joins_at: float
    joins: "InstructionProfile | None" = None
    closing: tuple[Coordinate, ...] = ()  # the part of `own` that is Step 2, if it ramps
    followed: tuple[Followed, ...] = ()  # the same, for a released limit
    unknown_from: float = FOREVER  # `own` is only a guess from here, since the baseline has a gap

    def curve(self, baseline: Curve, start: float, end: float) -> list[Piece]:
        pieces = clip(self.own, start, min(end, self.joins_at, self.unknown_from))
        if end > self.joins_at:
            start = max(start, self.joins_at)
            pieces += self.joins.curve(baseline, start, end) if self.joins else clip(baseline, start, end)
        return pieces


def same_from(one: InstructionProfile | None, other: InstructionProfile | None) -> float:
    """The time from which two profiles have joined the same curve. None is the baseline."""
    reached: dict[InstructionProfile | None, float] = {}
    time = -FOREVER
    while one is not None:
        reached[one] = time
        time, one = max(time, one.joins_at), one.joins
    reached[None] = time
    time = -FOREVER
    while other is not None and other not in reached:
        time, other = max(time, other.joins_at), other.joins
    return max(time, reached[other])


def profile_acceptances(day: UnitDay, opened: OpenedAcceptances) -> tuple[InstructionProfile, ...]:
    """The profiles in the order of the chain."""
    profiles = _Profiles(day, opened.by_number)
    return tuple(profiles.of(number) for number, acceptance in opened.by_number.items() if acceptance.has_volume)


class _Profiles:
    """The working of `profile_acceptances`. One profile may need another, earlier or later, so each is made once."""

    def __init__(self, day: UnitDay, acceptances: Mapping[int, BidOfferAcceptance]) -> None:
        self.day, self.acceptances = day, acceptances
        self._limit_to_close_to = _limits_to_close_to([one for one in acceptances.values() if not one.closed])
        self._baseline_gaps = gaps(day.baseline)
        self._profiles: dict[int, InstructionProfile] = {}
        self._step_1_curves: dict[int, Curve] = {}
        self._goals: dict[InstructionProfile | None, Curve] = {}

    def of(self, number: int) -> InstructionProfile:
        if number not in self._profiles:
            acceptance = self.acceptances[number]
            try:
                self._profiles[number] = self._profile(acceptance)
            except MissingError as error:
                name = acceptance.combination or acceptance.code
                error.purpose = error.purpose or f"to close the {name} of {stamp(acceptance.time)}"
                raise
        return self._profiles[number]

    def _profile(self, acceptance: BidOfferAcceptance) -> InstructionProfile:
        if acceptance.closed:
            joins = None if acceptance.joins is None else self.of(acceptance.joins)
            return InstructionProfile(acceptance, (), -FOREVER, joins)
        ends = acceptance.step_1_ends
        if ends is None:
            return InstructionProfile(acceptance, self._step_1(acceptance), FOREVER)
        if acceptance.held_down and (holders := self._holders(acceptance)):
            return self._held_down(acceptance, ends, holders)
        limit = self._limit_to_close_to.get(acceptance.number)
        joins = None if limit is None else self.of(limit)
        closing = self._closing(acceptance, ends, joins)
        anchor = None if acceptance.anchor is None else self.acceptances[acceptance.anchor]
        if closing and anchor and anchor.is_open_at(closing[-1].time):
            joins = self.of(anchor.number)
            closing = self._closing(acceptance, ends, joins)
        if len(closing) < 2:
            return InstructionProfile(acceptance, self._step_1(acceptance), ends, joins, closing)
        joins_at = closing[-1].time
        unknown_from = FOREVER
        for start, end in self._baseline_gaps:
            if start < joins_at and end > ends:
                unknown_from = min(unknown_from, max(start, ends))
        own = [*self._step_1(acceptance), *lines_of(closing)]
        return InstructionProfile(acceptance, own, joins_at, joins, closing, unknown_from=unknown_from)

    def _step_1(self, acceptance: BidOfferAcceptance) -> Curve:
        if acceptance.number not in self._step_1_curves:
            start, end = acceptance.start, FOREVER if acceptance.step_1_ends is None else acceptance.step_1_ends
            if acceptance.rates_at is None:  # nothing approaches it, so nothing needs it outside the day
                start, end = max(start, self.day.start), min(end, self.day.end)
            self._step_1_curves[acceptance.number] = curve_of(self.day.unit, self.day.data, acceptance.plan, start, end)
        return self._step_1_curves[acceptance.number]

    def _closing(
        self, acceptance: BidOfferAcceptance, start: float, to: InstructionProfile | None
    ) -> tuple[Coordinate, ...]:
        """The approach to another profile, or to the baseline. At infinite rates there is none."""
        if acceptance.rates_at is None:
            return ()
        unit = self.day.unit
        data = unit.data_at(acceptance.rates_at)
        here = coordinate_on(unit, data, acceptance.plan, start)
        style = _closing_style(codes_of(unit.rules, acceptance))
        return approach(unit, data, here, self._goal(to), style) if here else ()

    def _goal(self, profile: InstructionProfile | None) -> Curve:
        """A profile, or the baseline, as a curve with no gaps."""
        if profile not in self._goals:
            if profile is None:
                self._goals[profile] = bridged(self.day.baseline)
            else:
                joined = clip(self._goal(profile.joins), profile.joins_at, profile.joins_at + _AIMED_AHEAD)
                self._goals[profile] = bridged([*profile.own, *joined])
        return self._goals[profile]

    def _holders(self, released: BidOfferAcceptance) -> list[tuple[BidOfferAcceptance, float]]:
        """The acceptances that hold a released limit down, each with the time from which it does."""
        known = [(self.acceptances.get(number), since) for number, since in released.held_down]
        return [(holder, since) for holder, since in known if holder and not holder.closed]

    def _held_down(
        self, released: BidOfferAcceptance, release: float, holders: list[tuple[BidOfferAcceptance, float]]
    ) -> InstructionProfile:
        """A released limit follows the lesser of the baseline and the instruction that holds it down (37(e))."""
        day = self.day
        free_at = max(release, *(FOREVER if one.step_1_ends is None else one.step_1_ends for one, _ in holders))
        followed = tuple(_followed(holders, max(release, day.start), min(free_at, day.end)))
        own = list(self._step_1(released))
        for start, end, holder in followed:
            baseline = clip(day.baseline, start, end)
            own += lower(baseline, clip(self._step_1(holder), start, end)) if holder else baseline
        return InstructionProfile(released, own, free_at, followed=followed)


@lru_cache
def _closing_style(codes: Codes) -> MoveStyle:
    return MoveStyle(MoveTerms(codes, closing=True))


def _followed(holders: list[tuple[BidOfferAcceptance, float]], start: float, end: float) -> Iterator[Followed]:
    """Stretch by stretch, the holder that is still applicable and was set last."""
    changes = {since for _, since in holders} | {one.step_1_ends for one, _ in holders if one.step_1_ends is not None}
    if len(holders) > 1:
        changes.update(move.start for holder, _ in holders for move in holder.plan)
    for first, last in pairwise([start, *sorted(time for time in changes if start < time < end), end]):
        applicable = {
            (move_at(holder.plan, first).start, holder.number): holder
            for holder, since in holders
            if since <= first and holder.is_open_at(first)
        }
        if first < last:
            yield Followed(first, last, applicable[max(applicable)] if applicable else None)


def _limits_to_close_to(acceptances: Iterable[BidOfferAcceptance]) -> dict[int, int]:
    """For each hold that closes to a limit: of the limits that are open when it ends, the one that was set last."""
    limits, holds = [], []
    for one in acceptances:
        if one.limit:
            limits.append(one)
        elif one.step_1_ends is not None and "limit" in one.close_to:
            holds.append((one.step_1_ends, one))
    end_of = itemgetter(0)
    holds.sort(key=end_of)
    latest: dict[int, tuple[float, int]] = {}
    for limit in limits:
        for ends, hold in holds[bisect_left(holds, limit.start, key=end_of) :]:
            if not limit.is_open_at(ends):
                break
            if ends != hold.start or limit.number < hold.number:  # or else it ended at once, before this limit came
                found = move_at(limit.plan, ends).start, limit.number
                latest[hold.number] = max(found, latest.get(hold.number, found))
    return {hold: limit for hold, (_, limit) in latest.items()}
