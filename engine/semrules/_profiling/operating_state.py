"""A unit's state between instructions, and how a run with no saved state comes by one (paragraph 32(a) and (b))."""

from collections.abc import Mapping
from typing import NamedTuple

from semrules._curves import FOREVER, level_at
from semrules._profiling.motion import Coordinate
from semrules._profiling.plans import Goal, Move, PlannedProfile, coordinate_on, goal_under
from semrules._profiling.unit import GeneratorUnit, baseline_of
from semrules._records import Value
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Row
from semrules._rules.vocabulary.facts import Codes
from semrules._rules.vocabulary.motion import START, Start, StartFacts
from semrules._time import snap


class FollowUpInstruction(NamedTuple):
    """A real instruction that a row has arranged to issue later, such as the end of a timed limit."""

    time: float
    name: str
    target: float | None
    rule: str
    unless: tuple[str, ...] | None  # the codes that call it off; None is all of them


class OperatingState(NamedTuple):
    """All that a unit's next instruction depends on. Undoing an instruction is going back to the state before it."""

    memory: Mapping[str, Value | None]  # what rows have remembered
    plan: PlannedProfile = (Move(-FOREVER, Goal()),)  # the Uninstructed Imbalance profile, if nothing more is issued
    previous: Codes = frozenset()  # of the latest instruction that counts
    seen: Codes = frozenset()  # of all that count
    target: float | None = None  # of the latest instruction that is not a limit or release
    follow_ups: tuple[FollowUpInstruction, ...] = ()  # in order of time
    begun: bool = False  # false while instructions are only history
    starting_level: float | None = None
    note: str | None = None  # for the periods up to the first instruction


def instructed_level(unit: GeneratorUnit, state: OperatingState, time: float) -> float | None:
    """The Instructed Quantity at a time."""
    time = snap(time)
    here = coordinate_on(unit, unit.data_at(time), state.plan, time)
    return here.level if here else None


def start_of_run(
    unit: GeneratorUnit, history: OperatingState, origin: float
) -> tuple[OperatingState, Row[StartFacts, Start] | None]:
    """The state at the start of a run, from what history has left, and the row of the start table that gave it."""
    data, last_move = unit.data_at(origin), history.plan[-1]
    last = last_move.approach[-1] if last_move.approach else None
    facts = StartFacts(
        unit=data.facts,
        instructed=bool(history.seen),
        last_target=last.level if last else None,
        last_time=last.time if last else None,
        fpn_level=level_at(baseline_of(unit, data), origin),
        last_status_change_time=unit.outturn.last_status_change(origin),
    )
    row = unit.rules.table(START).first_match(facts)
    start = row.action if row else Start()
    state = history._replace(begun=True, previous=frozenset(), note=start.note)  # history was not validated
    if not data.profiling.ramps:
        return state._replace(plan=(Move(last_move.start, goal_under(last_move.active), (), last_move.active),)), row
    if row is None or start.level is None:
        raise MissingError("a starting level", "", "is given by no row of the start table")
    level = start.level.compute(facts)
    at_zero_since = start.at_zero_since.compute(facts) if start.at_zero_since else None
    here = Coordinate(origin, level, origin if level else at_zero_since, cause=row.ref)
    return state._replace(plan=(Move(origin, Goal(level), (here,)),), target=level, starting_level=level), row
