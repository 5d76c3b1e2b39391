"""A profile over one period as trapezoids, each with what shaped it."""

from collections.abc import Container, Iterable, Iterator
from operator import attrgetter

from attrs import evolve

from semrules._analysis.explain.records import ExplainedSegment
from semrules._analysis.explain.words import clock, figure, input_name, lacking, mw
from semrules._curves import DUST, Piece, clip, covers, gaps, joined
from semrules._profiling.active import ActiveInstruction, ActiveInstructions, lowest
from semrules._profiling.day import UnitDay
from semrules._profiling.motion import PAUSE
from semrules._profiling.operating_state import OperatingState
from semrules._profiling.plans import move_at
from semrules._profiling.uninstructed import UninstructedProfile, missing_inputs
from semrules._rules.vocabulary.facts import INPUT_CURVES
from semrules._rules.vocabulary.motion import START
from semrules._time import HOUR, moment


def _levels(piece: Piece) -> str:
    return mw(piece.start_level, piece.end_level)


def _is_moving(piece: Piece) -> bool:
    return abs(piece.end_level - piece.start_level) > DUST


def _is_pause(piece: Piece) -> bool:
    return piece.cause is not None and piece.cause.endswith(PAUSE)


def _motion(piece: Piece) -> str:
    if piece.cause and piece.cause in INPUT_CURVES:
        return f"Follows the {input_name(piece.cause)} at {_levels(piece)}"
    if _is_moving(piece):
        rate = (piece.end_level - piece.start_level) / (piece.end - piece.start)
        return f"{'Rises' if rate > 0 else 'Falls'} from {_levels(piece)} at {figure(abs(rate))} MW a minute"
    return f"{'Pauses' if _is_pause(piece) else 'Stays'} at {mw(piece.start_level)}"


def segment(day: UnitDay, piece: Piece, words: str | None = None) -> ExplainedSegment:
    rule, length = piece.cause and piece.cause.removesuffix(PAUSE), piece.end - piece.start
    # A level that is only held can bear the name of the move that went before it.
    idle = day.data.profiling.ramps and length > 0 and not _is_moving(piece) and not _is_pause(piece)
    return ExplainedSegment(
        start=moment(piece.start),
        end=moment(piece.end),
        minutes=length,
        from_mw=piece.start_level,
        to_mw=piece.end_level,
        mwh=piece.mean * length / HOUR,
        cause=f"{words or _motion(piece)}.",
        rule=rule if rule in day.rules.rows and not idle else None,
    )


def _gap(start: float, end: float, names: Iterable[str]) -> ExplainedSegment:
    return ExplainedSegment(
        moment(start), moment(end), end - start, None, None, None, f"Unknown, because {lacking(names)}."
    )


def _in_order(segments: Iterable[ExplainedSegment]) -> tuple[ExplainedSegment, ...]:
    return tuple(sorted(segments, key=attrgetter("start", "end")))


def baseline_segments(day: UnitDay, start: float, end: float) -> tuple[ExplainedSegment, ...]:
    names = sorted(day.data.profiling.baseline.curves) if day.data.profiling.baseline else []
    segments = []
    for piece in joined(clip(day.baseline, start, end)):
        words = None
        if piece.cause and piece.cause in INPUT_CURVES:
            counts = "" if piece.cause == "fpn" else ", and counts as the FPN"
            words = f"The {input_name(piece.cause)} is {_levels(piece)}{counts}"
        segments.append(segment(day, piece, words))
    for first, last in gaps(day.baseline, start, end):
        segments.append(_gap(first, last, (name for name in names if not covers(day.unit.curve(name), first, last))))
    return _in_order(segments)


def _aim(piece: Piece, state: OperatingState, starts: Container[str | None]) -> str:
    """Where a unit that ramps is going, as the latest instruction left it."""
    latest = state.plan[-1]
    if piece.cause in INPUT_CURVES or not latest.approach:
        return ""
    target = mw(latest.approach[-1].level)
    if piece.start >= latest.arrival and (_is_pause(piece) or _is_moving(piece)):
        return ", since the level under its target has changed"
    if _is_pause(piece):
        path = move_at(state.plan, piece.start).approach
        until = next((point.time for point in path if point.time >= piece.end), piece.end)
        beyond = f" until {clock(moment(until), moment(piece.start))}" if until > piece.end else ""
        return f"{beyond}, on the way to {target}"
    if _is_moving(piece):
        return ", which brings it to its target" if latest.arrival <= piece.end else f", on the way to {target}"
    if abs(latest.approach[-1].level - piece.end_level) > DUST:
        return f", since the move to {target} has yet to begin" if piece.start < latest.arrival else ""
    return ", the level at which the run started it" if latest.approach[-1].cause in starts else ", its latest target"


def _active_name(one: ActiveInstruction, now: float) -> str:
    kind = "limit" if one.is_limit else "target"
    return f"the {one.name} {kind} of {mw(one.target)} (from {clock(moment(one.set_at), moment(now))})"


def _held(day: UnitDay, piece: Piece, active: ActiveInstructions) -> str:
    """What sets the level of a unit under limits."""
    if (setting := lowest(active)) is None:
        return f"{_motion(piece)}{', with no limit or target open' if day.data.profiling.under_limits else ''}"
    name = _active_name(setting, piece.start)
    if _is_moving(piece) or abs(piece.start_level - setting.target) > DUST:
        sentences = [f"{_motion(piece)}, {'below' if piece.mean < setting.target else 'above'} {name}"]
    else:
        sentences = [f"Held at {name}"]
    if others := [_active_name(other, piece.start) for other in active if other is not setting]:
        sentences.append(f"Also open, but no lower: {' and '.join(others)}")
    available = [part.mean for part in clip(day.unit.curve("availability"), piece.start, piece.end)]
    if available and piece.cause != "availability":
        sentences.append(f"Availability is {mw(min(available), max(available))}")
    return ". ".join(sentences)


def _known_segments(day: UnitDay, profile: UninstructedProfile, start: float, end: float) -> Iterator[ExplainedSegment]:
    for behind, ahead in profile.steps():
        if start <= ahead.time < end:
            step = Piece(ahead.time, ahead.time, behind.level, ahead.level, ahead.cause)
            yield segment(day, step, f"Steps from {_levels(step)}")
    for first, last, move in profile.moves_over(start, end):
        for piece in clip(profile.curve, first, last):
            if day.data.profiling.ramps and not any(one.is_limit for one in move.active):
                yield segment(
                    day, piece, _motion(piece) + _aim(piece, profile.state_at(first), day.rules.table(START).by_ref)
                )
            else:
                found = segment(day, piece, _held(day, piece, move.active))
                yield evolve(found, rule=found.rule or day.data.profiling_rule)


def profile_segments(
    day: UnitDay, profile: UninstructedProfile, start: float, end: float
) -> tuple[ExplainedSegment, ...]:
    unknown = gaps(profile.curve, start, end)
    missing = (_gap(first, last, missing_inputs(day, profile, first, last)) for first, last in unknown)
    return _in_order([*_known_segments(day, profile, start, end), *missing])
