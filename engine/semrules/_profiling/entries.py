"""What an instruction that stands does to a unit's standing."""

from typing import NamedTuple

from semrules._profiling.courses import Corner, Course, Style, redirect
from semrules._profiling.directives import Directive
from semrules._profiling.limits import Stage, released, stages_from, with_hold, with_limit
from semrules._profiling.standing import Standing
from semrules._profiling.validation import Verdict
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import InstructionCode
from semrules._time import snap


class Entry(NamedTuple):
    """A real instruction that stands."""

    item: Directive
    kind: InstructionCode
    time: float
    start: float  # after its lag
    arrival: float
    verdict: Verdict
    style: Style
    before: Standing
    after: Standing
    reaches: dict[str, float]  # for each row that looks back to it: until when


def pause_end(course: Course) -> float | None:
    return course[-1].owed.until if course and course[-1].owed else None


def _needed(target: float | None) -> float:
    if target is None:
        raise MissingError("target", "")
    return target


def _stage(stage: Stage, verdict: Verdict, start: float) -> Stage:
    if verdict.style.by == "line":
        raise MissingError("move", verdict.style.rule or "", "cannot be by a line, since the unit moves in steps")
    opens = stage.opens if verdict.releases is None else released(stage.opens, verdict.releases)
    if verdict.replaces is not None:
        opens = with_limit(opens, verdict.kind.name, _needed(verdict.target), verdict.replaces, verdict.time)
    elif verdict.releases is None:
        opens = with_hold(verdict.view, stage, verdict.kind.name, _needed(verdict.target), verdict.time)
    return Stage(start, opens)


def entry_of(item: Directive, verdict: Verdict, before: Standing) -> Entry:
    time, style, codes = verdict.time, verdict.style, verdict.code
    start = snap(time + verdict.lag) if before.begun else time
    course, stages, target = before.course, before.stages, verdict.target
    is_target = verdict.replaces is None and verdict.releases is None
    if verdict.view.model != "trajectories":
        start = max(start, stages[-1].time)
        stages = (*stages_from(stages, time), _stage(stages[-1], verdict, start))
        target = target if is_target else before.target
    elif not is_target:
        raise MissingError(
            "code", verdict.deciding, "cannot set or lift a limit, since the unit does not move in steps"
        )
    elif not before.begun:
        course = () if target is None else (Corner(time, target),)
    else:
        rates = verdict.dispatch_ramp_up_rate, verdict.dispatch_ramp_down_rate
        style = Style(*style[:4], *rates, codes, verdict.marks)
        course = redirect(verdict.plant.compiled, verdict.view, course, time, start, _needed(target), style)
    seen = before.seen if codes <= before.seen else before.seen | codes
    sequels = verdict.sequels
    if before.sequels:
        kept = (sequel for sequel in before.sequels if sequel.unless is not None and codes.isdisjoint(sequel.unless))
        sequels = tuple(sorted([*kept, *sequels], key=lambda sequel: sequel.time))
    after = Standing(verdict.memory, course, stages, codes, seen, target, sequels, *before[7:])
    return Entry(
        item, verdict.kind, time, start, course[-1].time if course else start, verdict, style, before, after, {}
    )
