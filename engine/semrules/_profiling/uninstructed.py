"""The Uninstructed Imbalance profile: each standing's course, up to the next instruction."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from semrules._curves import FOREVER, Curve, Piece, clip, covers, joined
from semrules._profiling.courses import between, pieces_of
from semrules._profiling.entries import Entry
from semrules._profiling.limits import Stage, lowest, stage_curve, stages_from
from semrules._profiling.plant import GeneratorUnit, TechnicalData
from semrules._profiling.standing import Standing
from semrules._rules.kinds import INPUT_CURVES

Stretch = tuple[float, float, Standing]
_NEVER = Stage(FOREVER, ())


def stretches(first: Standing, entries: Sequence[Entry], start: float, end: float) -> Iterator[Stretch]:
    standing = first
    for entry in entries:
        if entry.time >= end:
            break
        if entry.time > start:
            yield start, entry.time, standing
            start = entry.time
        standing = entry.after
    yield start, end, standing


def stages_over(spans: Sequence[Stretch]) -> Iterator[tuple[float, float, Stage]]:
    for start, end, standing in spans:
        for stage, following in pairwise([*stages_from(standing.stages, start), _NEVER]):
            if (first := max(start, stage.time)) < (last := min(end, following.time)):
                yield first, last, stage


def profile_over(plant: GeneratorUnit, view: TechnicalData, spans: Sequence[Stretch]) -> Curve:
    pieces: list[Piece] = []
    if view.model == "trajectories":
        for start, end, standing in spans:
            pieces += clip(pieces_of(between(standing.course, start)), start, end)
    else:
        for start, end, stage in stages_over(spans):
            pieces += stage_curve(plant, view, stage, start, end)
    if formula := view.formula("quantity_from"):
        return joined(plant.evaluate(formula, view, spans[0][0], spans[-1][1], instructed=pieces, target=None))
    return joined(pieces)


def steps_over(spans: Sequence[Stretch]) -> dict[float, str | None]:
    """The rule behind each step of a unit that ramps. A curve has no piece for a step, so it cannot say."""
    return {
        corner.time: corner.rule
        for start, end, standing in spans
        for before, corner in pairwise(standing.course)
        if start <= before.time == corner.time < end and before.level != corner.level
    }


def missing_inputs(
    plant: GeneratorUnit, view: TechnicalData, spans: Sequence[Stretch], start: float, end: float
) -> list[str]:
    """The input curves for want of which the profile is unknown between two times."""
    shaping = view.formula("quantity_from")
    names = {
        name for name in INPUT_CURVES if shaping and name in shaping.names and not covers(plant.curve(name), start, end)
    }
    stepping = [span for span in spans if span[0] < end and span[1] > start and view.model != "trajectories"]
    for first, last, stage in stages_over(stepping):
        first, last = max(first, start), min(last, end)
        if first < last and not covers(stage_curve(plant, view, stage, first, last), first, last):
            item = lowest(stage)
            formula = view.formula("under_limit" if item.is_limit else "under_hold") if item else None
            formula = formula or view.formula("default_level")
            used = INPUT_CURVES.keys() & formula.names if formula else ()
            names.update(name for name in used if not covers(plant.curve(name), first, last))
    return sorted(names)
