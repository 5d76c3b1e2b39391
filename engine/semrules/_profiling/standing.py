"""All that validating a unit's next instruction depends on, and how a run with no saved state comes by it."""

from collections.abc import Mapping
from typing import NamedTuple

from semrules._curves import FOREVER, level_at
from semrules._profiling.courses import Corner, Course, corner_at
from semrules._profiling.limits import Stage, Stages, stage_curve, stages_from
from semrules._profiling.plant import GeneratorUnit, TechnicalData
from semrules._records import Value
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Codes, Facts, Row


class Sequel(NamedTuple):
    """An instruction that a row has arranged to follow another."""

    time: float
    name: str
    target: float | None
    rule: str
    unless: tuple[str, ...] | None  # the codes that call it off; None is all of them


class Standing(NamedTuple):
    """It never changes, so undoing an instruction is only going back to the standing before it."""

    memory: Mapping[str, Value | None]
    course: Course = ()  # for a unit that ramps
    stages: Stages = (Stage(-FOREVER, ()),)  # for one that steps
    previous: Codes = frozenset()
    seen: Codes = frozenset()
    target: float | None = None  # of the latest instruction that is not a limit or release
    sequels: tuple[Sequel, ...] = ()  # in time order
    begun: bool = False  # false while instructions are only history
    starting_level: float | None = None
    note: str | None = None  # for the periods up to the first instruction


def level_of(plant: GeneratorUnit, view: TechnicalData, standing: Standing, time: float) -> float | None:
    if view.model == "trajectories":
        return corner_at(standing.course, time).level if standing.course else None
    stage = stages_from(standing.stages, time)[0]
    return level_at(stage_curve(plant, view, stage, time, time + 1), time)


def begin(plant: GeneratorUnit, history: Standing, origin: float) -> tuple[Standing, Row | None]:
    """Turn what history has left into the standing at the start of a run."""
    view = plant.view(origin)
    last = history.course[-1] if history.course else None
    facts = Facts(
        unit=view.facts,
        instructed=bool(history.seen),
        last_target=last.level if last else None,
        last_time=last.time if last else None,
        fpn_level=level_at(plant.whole(view.formula("baseline"), view), origin),
        last_status_change_time=plant.outturn.last_status_change(origin),
    )
    row = plant.compiled.table("start").first(facts)
    body = row.body if row else {}
    standing = history._replace(begun=True, previous=frozenset(), note=body.get("note"))  # history was not validated
    if view.model != "trajectories":
        return standing, row
    if "level" not in body:
        raise MissingError("a starting level", "", "is given by no row of the start table")
    level = body["level"].compute(facts)
    at_zero_since = body["at_zero_since"].compute(facts) if "at_zero_since" in body else None
    corner = Corner(origin, level, origin if level else at_zero_since, rule=row.ref if row else None)
    return standing._replace(course=(corner,), target=level, starting_level=level), row
