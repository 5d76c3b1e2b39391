"""What an explanation holds. The fields are the keys of its JSON, and rules are named `table/row`."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from attrs import frozen

from semrules._results import Acceptance, Decision, DispatchQuantity


@frozen
class Rule:
    says: str
    cites: str


@frozen
class ExplainedSegment:
    """A straight piece of a profile, and the area under it. A step lasts no time, and a gap has no levels."""

    start: datetime
    end: datetime
    minutes: float
    from_mw: float | None
    to_mw: float | None
    mwh: float | None
    cause: str
    rule: str | None = None


@frozen
class Strip:
    """A trapezoid between two profiles, within one band. The levels are at its start and its end."""

    side: str  # "offer" or "bid"
    band: int
    start: datetime
    end: datetime
    minutes: float
    before_mw: tuple[float, float]
    own_mw: tuple[float, float]
    mwh: float


@frozen
class BandEdges:
    """The outermost bands have no outer edge."""

    band: int
    from_mw: float | None
    to_mw: float | None


@frozen
class WorkedOutput:
    """An output, for the whole settlement period. One that shows an input, or lacks one, may have no formula."""

    name: str
    title: str
    value: float | bool | str | None
    unit: str
    band: int | None  # of an acceptance's output
    rule: str | None
    formula: str | None
    given: Mapping[str, float | bool | str | None]  # what the names in the formula stood for


@frozen
class TotalMember:
    """What one unit puts into a total. If that is unknown, `note` says why."""

    unit_id: str
    value: float | None
    note: str | None


@frozen
class ExplainedTotal:
    """A total across the units of this unit's `group`, with the keys that declare it."""

    name: str
    of: str
    by: str | None
    group: str | None
    over: str
    take: str
    unit: str
    value: float | None
    note: str | None
    members: tuple[TotalMember, ...]


@frozen
class Accepted:
    """One acceptance in the period. Its strips add up to its rows."""

    code: str
    combination_code: str | None
    effective_time: datetime
    rules: tuple[str, ...]  # those that open, measure and price it
    profile: tuple[ExplainedSegment, ...]  # where it differs from the one before
    bands: tuple[BandEdges, ...]
    strips: tuple[Strip, ...]
    rows: tuple[Acceptance, ...]
    notes: tuple[str, ...]
    outputs: tuple[WorkedOutput, ...] = ()


@frozen
class ExplainedQuantity:
    """The segments add up to `area_mwh`, which is the Dispatch Quantity unless a rule has replaced it."""

    segments: tuple[ExplainedSegment, ...]
    area_mwh: float | None
    replaced_by: str | None
    rules: tuple[str, ...]  # the rows of the periods table that applied
    row: DispatchQuantity
    notes: tuple[str, ...]
    outputs: tuple[WorkedOutput, ...] = ()


@frozen
class Balance:
    """The FPN plus the accepted volumes, against the Dispatch Quantity."""

    segments: tuple[ExplainedSegment, ...]
    fpn_mwh: float | None
    accepted_mwh: float | None
    difference_mwh: float | None
    cause: str | None  # of an imbalance
    rule: str | None


@frozen
class ExplainedPeriod:
    """A unit that is not profiled has no `quantity`, and one that can have no acceptances has no `balance`."""

    unit_id: str
    unit_type: str
    period_start: datetime
    period_end: datetime
    profiling_rule: str | None
    earlier_instructions: tuple[Decision, ...]
    instructions: tuple[Decision, ...]
    quantity: ExplainedQuantity | None
    acceptances: tuple[Accepted, ...]
    balance: Balance | None
    notes: tuple[str, ...]
    cited: Mapping[str, Rule]
    totals: tuple[ExplainedTotal, ...] = ()
    unit_data_rules: tuple[str, ...] = ()


def total(amounts: Iterable[float | None]) -> float | None:
    """Unknown if any of them is."""
    found = list(amounts)
    return None if None in found else sum(amount for amount in found if amount is not None)
