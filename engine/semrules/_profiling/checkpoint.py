"""The checkpoint that a profiled day leaves for the next, holding only what can still make a difference."""

from collections.abc import Mapping

from semrules._profiling.chain import BidOfferAcceptance, Chain
from semrules._profiling.closing import InstructionProfile
from semrules._profiling.day import Checkpoint
from semrules._profiling.pipeline import ProfiledDay
from semrules._profiling.plans import Move, plan_from


def next_checkpoint(profiled: ProfiledDay) -> Checkpoint:
    day, time = profiled.day, profiled.validated.next_checkpoint
    chain = None
    if profiled.acceptances and time > day.checkpoint.origin:
        profiles = {profile.acceptance.number: profile for profile in profiled.profiles}
        chain = _still_in_play(profiled.acceptances.at_next_checkpoint, profiles, time)
    skipped_acceptances = day.has_acceptances and profiled.acceptances is None
    return Checkpoint(
        time=max(time, day.checkpoint.time),
        origin=day.checkpoint.origin,
        model=day.data.profiling.model,
        state=profiled.validated.next_state,
        chain=chain,
        chain_was_broken=day.checkpoint.chain_was_broken or skipped_acceptances,
    )


def _still_in_play(chain: Chain, profiles: Mapping[int, InstructionProfile], time: float) -> Chain:
    by_number = {acceptance.number: acceptance for acceptance in chain.acceptances}

    def anchor_if_open(number: int | None, at: float) -> int | None:
        return number if number is not None and by_number[number].is_open_at(at) else None

    unfinished: dict[int, BidOfferAcceptance] = {}
    for one in chain.acceptances:
        could_hold_it_down = tuple(n for n in one.open_at_release if n in by_number and by_number[n].is_open_at(time))
        is_closing = one.has_volume and profiles[one.number].joins_at > time
        if not one.closed and (one.step_1_ends is None or is_closing or could_hold_it_down):
            closes_from = time if one.step_1_ends is None else one.step_1_ends
            unfinished[one.number] = one._replace(
                plan=one.plan if one.rates_at is not None else plan_from(one.plan, time),
                anchor=anchor_if_open(one.anchor, closes_from),
                open_at_release=could_hold_it_down,
            )
    for one in list(unfinished.values()):
        if one.anchor is not None:
            unfinished.setdefault(one.anchor, by_number[one.anchor]._replace(anchor=None))

    kept: list[BidOfferAcceptance] = []
    previous = None  # the last that is kept and has volume
    for one in chain.acceptances:
        if one.number in unfinished:
            kept.append(unfinished[one.number])
            previous = kept[-1] if one.has_volume else previous
        elif one.has_volume:
            joins = _first_unfinished(profiles[one.number].joins, unfinished)
            # A closed acceptance has volume only against a profile before it that differs.
            if (not previous.closed or previous.joins != joins) if previous else joins is not None:
                previous = _closed(one, joins)
                kept.append(previous)
    return chain._replace(acceptances=tuple(kept), anchor=anchor_if_open(chain.anchor, time))


def _first_unfinished(profile: InstructionProfile | None, unfinished: Mapping[int, BidOfferAcceptance]) -> int | None:
    while profile and profile.acceptance.number not in unfinished:
        profile = profile.joins
    return profile.acceptance.number if profile else None


def _closed(one: BidOfferAcceptance, joins: int | None) -> BidOfferAcceptance:
    """All that is needed of an acceptance which has joined another profile for good."""
    return BidOfferAcceptance(
        number=one.number,
        code=one.code,
        combination=one.combination,
        time=one.time,
        start=one.start,
        rule=one.rule,
        plan=tuple(Move(move.start, move.goal) for move in one.plan[-1:]),
        step_1_ends=one.step_1_ends,
        closed=True,
        joins=joins,
    )
