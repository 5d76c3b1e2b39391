"""A profile over one period as trapezoids, each with what shaped it."""

from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter

from attrs import evolve

from semrules._analysis.explain.records import Segment
from semrules._analysis.explain.scene import Scene
from semrules._analysis.explain.words import clock, figure, input_name, lacking, mw
from semrules._curves import DUST, Curve, Piece, clip, covers, gaps, joined
from semrules._profiling.courses import _PAUSE
from semrules._profiling.limits import Open, Stage, lowest
from semrules._profiling.standing import Standing
from semrules._profiling.uninstructed import missing_inputs, stages_over
from semrules._rules.kinds import INPUT_CURVES
from semrules._time import HOUR, moment


def _motion(piece: Piece) -> str:
    t0, t1, v0, v1, why = piece
    if why and why in INPUT_CURVES:
        return f"Follows the {input_name(why)} at {mw(v0, v1)}"
    if abs(v1 - v0) > DUST:
        rate = figure(abs(v1 - v0) / (t1 - t0))
        return f"{'Rises' if v1 > v0 else 'Falls'} from {mw(v0, v1)} at {rate} MW a minute"
    return f"{'Pauses' if why and why.endswith(_PAUSE) else 'Stays'} at {mw(v0)}"


def segment(scene: Scene, piece: Piece, cause: str | None = None) -> Segment:
    t0, t1, v0, v1, why = piece
    rule = why and why.removesuffix(_PAUSE)
    # A level that is only held can bear the name of the move that went before it.
    idle = scene.view.model == "trajectories" and t0 < t1 and abs(v1 - v0) <= DUST and rule == why
    known = rule if rule in scene.compiled.rows and not idle else None
    mwh = (v0 + v1) / 2 * (t1 - t0) / HOUR
    return Segment(moment(t0), moment(t1), t1 - t0, v0, v1, mwh, f"{cause or _motion(piece)}.", known)


def _gap(start: float, end: float, why: str) -> Segment:
    return Segment(moment(start), moment(end), end - start, None, None, None, f"Unknown, because {why}.")


def _in_order(segments: Iterator[Segment]) -> tuple[Segment, ...]:
    return tuple(sorted(segments, key=attrgetter("start", "end")))


def baseline_segments(scene: Scene, baseline: Curve, start: float, end: float) -> tuple[Segment, ...]:
    formula = scene.view.formula("baseline")
    names = sorted(INPUT_CURVES.keys() & formula.names) if formula else []

    def found() -> Iterator[Segment]:
        for piece in joined(clip(baseline, start, end)):
            why = piece[4] or ""
            source = f"The {input_name(why)} is {mw(*piece[2:4])}" if why in INPUT_CURVES else None
            if source and why != "fpn":
                source += ", and counts as the FPN"
            yield segment(scene, piece, source)
        for gap in gaps(baseline, start, end):
            yield _gap(*gap, lacking(name for name in names if not covers(scene.plant.curve(name), *gap)))

    return _in_order(found())


def _aim(piece: Piece, standing: Standing) -> str:
    """Where a unit that ramps is going, as the latest instruction left it."""
    t0, t1, v0, v1, why = piece
    course, last = standing.course, standing.course[-1]
    if why in INPUT_CURVES:
        return ""
    if why and why.endswith(_PAUSE):
        until = next((corner.time for corner in course if corner.time >= t1), t1)
        beyond = f" until {clock(moment(until), moment(t0))}" if until > t1 else ""
        return f"{beyond}, on the way to {mw(last.level)}"
    if abs(v1 - v0) > DUST:
        return ", which brings it to its target" if last.time <= t1 else f", on the way to {mw(last.level)}"
    if abs(last.level - v1) > DUST:
        return f", since the move to {mw(last.level)} has yet to begin"
    return ", its latest target" if standing.previous else ", the level at which the run started it"


def _ramping(scene: Scene, start: float, end: float) -> Iterator[Segment]:
    for first, last, standing in scene.spans:
        first, last = max(first, start), min(last, end)
        for one, other in pairwise(standing.course):
            if first <= one.time == other.time < last and one.level != other.level:
                step = (one.time, one.time, one.level, other.level, other.rule)
                yield segment(scene, step, f"Steps from {mw(one.level, other.level)}")
        for piece in clip(scene.profile, first, last):
            yield segment(scene, piece, _motion(piece) + _aim(piece, standing))


def _open_name(item: Open, now: float) -> str:
    kind = "limit" if item.is_limit else "target"
    return f"the {item.name} {kind} of {mw(item.level)} (from {clock(moment(item.set_at), moment(now))})"


def _held(scene: Scene, piece: Piece, stage: Stage) -> str:
    t0, t1, v0, v1, why = piece
    if (item := lowest(stage)) is None:
        return f"{_motion(piece)}{', with no limit or target open' if scene.view.model == 'limits' else ''}"
    if abs(v0 - item.level) > DUST or abs(v1 - item.level) > DUST:
        sentences = [f"{_motion(piece)}, {'below' if v0 + v1 < 2 * item.level else 'above'} {_open_name(item, t0)}"]
    else:
        sentences = [f"Held at {_open_name(item, t0)}"]
    if others := [_open_name(other, t0) for other in stage.opens if other is not item]:
        sentences.append(f"Also open, but no lower: {' and '.join(others)}")
    available = [level for part in clip(scene.plant.curve("availability"), t0, t1) for level in part[2:4]]
    if available and why != "availability":
        sentences.append(f"Availability is {mw(min(available), max(available))}")
    return ". ".join(sentences)


def _stepping(scene: Scene, start: float, end: float) -> Iterator[Segment]:
    for first, last, stage in stages_over(scene.spans):
        for piece in clip(scene.profile, max(first, start), min(last, end)):
            found = segment(scene, piece, _held(scene, piece, stage))
            yield evolve(found, rule=found.rule or (scene.view.profiling.ref if scene.view.profiling else None))


def profile_segments(scene: Scene, start: float, end: float) -> tuple[Segment, ...]:
    def found() -> Iterator[Segment]:
        yield from (_ramping if scene.view.model == "trajectories" else _stepping)(scene, start, end)
        for gap in gaps(scene.profile, start, end):
            yield _gap(*gap, lacking(missing_inputs(scene.plant, scene.view, scene.spans, *gap)))

    return _in_order(found())
