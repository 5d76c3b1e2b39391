"""The chain of acceptances, as plans that can be saved and drawn once the FPN is known."""

from bisect import bisect_right
from operator import itemgetter
from typing import NamedTuple

from semrules._profiling.courses import Course
from semrules._rules.ruleset import Codes, CompiledRules


class Link(NamedTuple):
    """One acceptance. It follows `course` or `levels` until `until`, and then closes."""

    number: int  # counts up along the chain, and is how links name each other
    code: str
    combination: str | None
    time: float
    start: float  # when it can first leave the profile before it
    rule: str
    until: float | None = None  # None while it waits for the entry or release that ends it
    close_to: tuple[str, ...] = ()
    course: Course = ()  # for a unit that ramps
    anchor: int | None = None
    levels: tuple[tuple[float, float], ...] = ()  # for a unit that steps: each time and target
    limit: str | None = None  # if it is a limit, the code that last set it
    held_by: int | None = None  # as states of the first release have it: see `held_down_by`
    held_down_by: tuple[tuple[int, float], ...] = ()  # once released: each link that holds it down, and from when
    open_at_release: tuple[int, ...] = ()  # links that do not hold it down, but will if they are raised
    accepted: bool = True  # false for a hold from before the run, which has no place in the chain
    closed: bool = False  # it has joined `joins`, or else the baseline, and needs no more drawing
    joins: int | None = None


def set_by(link: Link, time: float) -> tuple[float, float]:
    """When a limit or hold was last set, up to a time, and to what target."""
    return link.levels[max(bisect_right(link.levels, time, key=itemgetter(0)) - 1, 0)]


def codes_of(compiled: CompiledRules, link: Link) -> Codes:
    """A link from saved state may have a code that these rules lack."""
    kind = compiled.codes.get(link.combination or link.code)
    return kind.codes if kind else frozenset({link.code, link.combination or link.code})


class Pending(NamedTuple):
    """A pseudo instruction that is due."""

    time: float
    name: str
    rule: str
    level: float
    close_to: tuple[str, ...]
    parent_arrival: float
    until: float | None = None  # if it holds for a set time, and not until the next entry
    cancelled_by: str | None = None


class Chain(NamedTuple):
    links: tuple[Link, ...] = ()
    pending: tuple[Pending, ...] = ()
    previous: Codes = frozenset()  # the latest entry on the timeline, real or pseudo
    anchor: int | None = None
    last_number: int = 0
    held: float | None = None  # the level of a pseudo instruction, if it is the latest entry that has a target
