"""A unit's state between instructions, and how a run with no saved state comes by one (paragraph 32(a) and (b))."""

from collections.abc import Mapping
from typing import NamedTuple

from semrules._curves import FOREVER, level_at
from semrules._profiling.active import holds_in, limits_in, with_hold
from semrules._profiling.motion import Coordinate
from semrules._profiling.plans import Goal, Move, PlannedProfile, coordinate_on, goal_under, move_at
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
    previous_time: float | None = None
    seen: Codes = frozenset()  # of all that count
    target: float | None = None  # of the latest instruction that is not a limit or release
    follow_ups: tuple[FollowUpInstruction, ...] = ()  # in order of time
    begun: bool = False  # false while instructions are only history
    starting_level: float | None = None
    note: str | None = None  # for the periods up to the first instruction


class UnitInState:
    """A unit in one state, as rows ask about it. They often ask about one time again and again."""

    def __init__(self, unit: GeneratorUnit, state: OperatingState) -> None:
        self._unit, self._plan, self.memory = unit, state.plan, state.memory
        self._coordinates: dict[float, Coordinate | None] = {}

    def _at(self, time: float) -> Coordinate | None:
        if time not in self._coordinates:
            self._coordinates[time] = coordinate_on(self._unit, self._unit.data_at(time), self._plan, snap(time))
        return self._coordinates[time]

    def level_at(self, time: float) -> float | None:
        here = self._at(time)
        return here.level if here else None

    def lowest_limit_at(self, time: float) -> float | None:
        return min(limits_in(move_at(self._plan, time).active), default=None)

    def highest_hold_at(self, time: float) -> float | None:
        return max(holds_in(move_at(self._plan, time).active), default=None)

    def pause_end_at(self, time: float) -> float | None:
        here = self._at(time)
        return here.owed.until if here and here.owed and here.owed.until > time else None

    def time_on_at(self, time: float) -> float | None:
        here = self._at(time)
        return snap(time - here.since) if here and here.level != 0 and here.since is not None else None

    def time_off_at(self, time: float) -> float | None:
        here = self._at(time)
        return snap(time - here.since) if here and here.level == 0 and here.since is not None else None


def previous_arrival(unit: GeneratorUnit, state: OperatingState) -> float | None:
    """When the latest instruction reaches its target. One from history is taken to have done so at once."""
    move = state.plan[-1]
    is_starting_level = bool(move.approach) and move.approach[-1].cause in unit.rules.table(START).by_ref
    return state.previous_time if is_starting_level or state.previous_time is None else move.arrival


def start_of_run(
    unit: GeneratorUnit, history: OperatingState, origin: float
) -> tuple[OperatingState, Row[StartFacts, Start] | None]:
    """The state at the start of a run, from what history has left, and the row of the start table that gave it."""
    data, last_move = unit.data_at(origin), history.plan[-1]
    holds = [one for one in last_move.active if not one.is_limit]
    fpn_level = level_at(baseline_of(unit, data), origin)
    last_target = fpn_level if last_move.goal.is_baseline else history.target
    facts = StartFacts(
        unit=data.facts,
        instructed=bool(history.seen),
        last_target=last_target,
        last_time=None if last_target is None else holds[-1].set_at if holds else last_move.start,
        fpn_level=fpn_level,
        last_status_change_time=unit.outturn.last_status_change(origin),
    )
    row = unit.rules.table(START).first_match(facts)
    start = row.action if row else Start()
    active = last_move.active if data.profiling.under_limits else ()
    if data.profiling.default_level:  # it needs no starting level, and is already on its goal
        plan = (Move(last_move.start, goal_under(active), active=active),)
        return history._replace(begun=True, note=start.note, plan=plan), row
    if row is None or start.level is None:
        raise MissingError("a starting level", "", "is given by no row of the start table")
    target = level = start.level.compute(facts)
    goal = last_move.goal if last_move.goal.is_baseline else Goal(target)
    if data.profiling.under_limits:
        active = with_hold(active, data.profiling, holds[-1].name if holds else "", target, origin)
        goal, level = goal_under(active), min([target, *limits_in(active)])
    at_zero_since = start.at_zero_since.compute(facts) if start.at_zero_since else None
    left = last_move.approach[-1] if last_move.approach else None  # where history has left the unit
    running_since = left.since if left and left.level * level > 0 else origin
    here = Coordinate(origin, level, running_since if level else at_zero_since, cause=row.ref)
    plan = (Move(origin, goal, (here,) if data.profiling.ramps else (), active),)
    held = None if goal.is_baseline else target
    return history._replace(begun=True, note=start.note, plan=plan, target=held, starting_level=target), row
