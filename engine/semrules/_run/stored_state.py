"""The stored form of a profiling state, and the migration from each earlier format.

The keys here are the file format. Renaming a field in the engine changes the left-hand side, and no file.
"""

from collections.abc import Mapping
from typing import Any, Final

from semrules._curves import FOREVER
from semrules._profiling.active import ActiveInstruction
from semrules._profiling.chain import (
    BidOfferAcceptance,
    CarriedChain,
    ClosableAcceptance,
    ClosingGoal,
    Holder,
    PseudoInstruction,
    TimelineState,
)
from semrules._profiling.day import Checkpoint, CountedEnd, Undoing
from semrules._profiling.delivered import EnergySoFar, FollowUpInstruction, Watch
from semrules._profiling.history import DrawnHistory
from semrules._profiling.instructions import Deferral
from semrules._profiling.motion import Coordinate, MoveStyle, SoakOrDwell, Warmth
from semrules._profiling.operating_state import OperatingState
from semrules._profiling.plans import Goal, Move
from semrules._profiling.previous import PreviousPeriod
from semrules._profiling.timing import Postponement
from semrules._profiling.trajectories import MoveTerms
from semrules._rules.spec import Chosen
from semrules._rules.vocabulary.details import SourceInstruction

FORMAT: Final = 3  # which only adds keys to format 2. A release that would pass over them must refuse it

Json = dict[str, Any]


def _keys(unchanged: str, **renamed: str) -> Mapping[str, str]:
    return {**{name: name for name in unchanged.split()}, **renamed}


# For each of the engine's records, the key under which each field is stored. Input rows are stored by column name.
STORED_KEYS: Final[Mapping[type, Mapping[str, str]]] = {
    Checkpoint: _keys(
        "time origin model state chain chain_was_broken previous_period undoings postponed offers_known_from "
        "counted_ends opening_sources"
    ),
    CountedEnd: _keys("number by_next_instruction counted_until end relied_on_from"),
    Undoing: _keys("undone undone_at"),
    Postponement: _keys("given_time time"),
    PreviousPeriod: _keys("end outputs"),
    OperatingState: _keys(
        "memory plan previous previous_time seen target follow_ups begun starting_level note energy drawn"
    ),
    DrawnHistory: _keys("plan guessed_until"),
    EnergySoFar: _keys("time mwh"),
    FollowUpInstruction: _keys(
        "time name target rule unless after_energy effective_until dispatch_ramp_up_rate dispatch_ramp_down_rate "
        "deferral watch"
    ),
    Watch: _keys("target"),
    Deferral: _keys("given_time issue_time merged_with rules was_arranged called_off_at notice"),
    Move: _keys("start goal approach active style followed_to"),
    MoveStyle: _keys("terms by rate rule warmth rates_at"),
    MoveTerms: _keys("code dispatch_ramp_up_rate dispatch_ramp_down_rate closing", labels="marks"),
    Goal: _keys("target is_limit is_baseline name"),
    Coordinate: _keys("time level since warmth owed cancelled_pause", cause="rule"),
    Warmth: _keys("name rule"),
    SoakOrDwell: _keys("direction until rule"),
    ActiveInstruction: _keys("name is_limit opened_by opened_at set_at", target="level"),
    CarriedChain: _keys("timeline acceptances closable last_number sources"),
    SourceInstruction: _keys(
        "first_number is_limit instruction_code instruction_time issue_time target effective_until labels remembered",
        known_notice="notice",
    ),
    TimelineState: _keys("pending previous pseudo_target"),
    PseudoInstruction: _keys("time name rule level close_to parent_arrival until cancelled_by closing_label"),
    BidOfferAcceptance: _keys(
        "number code combination time start rule plan close_to rates_at limit held_down open_at_release "
        "has_volume closed joins closing_terms",
        step_1_ends="until",
    ),
    ClosingGoal: _keys("option number"),
    ClosableAcceptance: _keys("code number"),
    Chosen: _keys("option name"),
    Holder: _keys("by since"),
}


def migrated(state: Json) -> Json:
    """A state of any format, in the present one."""
    units = {
        unit_id: {**unit, "checkpoint": _checkpoint_from_1(unit["checkpoint"])}
        if "standing" in unit["checkpoint"]
        else unit
        for unit_id, unit in state["units"].items()
    }
    return {**state, "units": units}


def _checkpoint_from_1(old: Json) -> Json:
    """Format 1 kept a course of corners for a unit that ramps, and stages of open limits for one that steps."""
    checkpoint = dict(old)
    state = checkpoint["state"] = dict(checkpoint.pop("standing"))
    course, stages = state.pop("course", ()), state.pop("stages", [{"time": -FOREVER, "opens": []}])
    ramps = course and old["model"] == "trajectories"
    state["plan"] = [_move_along(course)] if ramps else [_move_under(stage) for stage in stages]
    state["follow_ups"] = state.pop("sequels", [])
    if (chain := old.get("chain")) is not None:
        checkpoint["chain"] = {
            "timeline": {
                "pending": [_pseudo_from_1(pseudo) for pseudo in chain.get("pending", ())],
                "previous": chain.get("previous", []),
                "pseudo_target": chain.get("held"),
            },
            "acceptances": [_acceptance_from_1(link) for link in chain.get("links", ())],
            "closable": [{"code": None, "number": chain["anchor"]}] if "anchor" in chain else [],
            "last_number": chain.get("last_number", 0),
        }
    return checkpoint


def _pseudo_from_1(pseudo: Json) -> Json:
    """Format 1 had one `anchor` that could be closed to, which `profile_of` finds when it names no code."""
    options = {"anchor": "profile_of", "limit": "open_limit"}
    return {**pseudo, "close_to": [{"option": options.get(word, word)} for word in pseudo["close_to"]]}


def _move_along(course: list[Json]) -> Json:
    path = [{**corner, "warmth": {"name": corner["warmth"]}} if corner.get("warmth") else corner for corner in course]
    return {"start": course[0]["time"], "goal": {"target": course[-1]["level"]}, "approach": path}


def _move_under(stage: Json) -> Json:
    opens = stage["opens"]
    setting = min(opens, key=lambda one: (one["level"], not one["is_limit"]), default=None)
    goal = {"target": setting["level"], "is_limit": setting["is_limit"]} if setting else {}
    return {"start": stage["time"], "goal": goal, "active": opens}


def _acceptance_from_1(link: Json) -> Json:
    """Keys that the present format lacks are passed over when it is read."""
    goals = [{"option": "profile_of", "number": link["anchor"]}] if "anchor" in link else []
    if "limit" in link.get("close_to", ()) and "course" not in link:
        goals.append({"option": "open_limit"})
    link = {**link, "close_to": goals}
    if course := link.get("course"):
        return {**link, "plan": [_move_along(course)], "rates_at": link["time"]}
    is_limit = "limit" in link
    plan = [{"start": time, "goal": {"target": level, "is_limit": is_limit}} for time, level in link.get("levels", ())]
    holders = [(link["held_by"], link["until"])] if "held_by" in link else link.get("held_down_by", ())
    held_down = [{"by": number, "since": since} for number, since in holders]
    return {**link, "plan": plan, "held_down": held_down, "has_volume": link.get("accepted", True)}
