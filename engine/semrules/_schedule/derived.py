"""What a run starts from, and what the rules make of its input."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from attrs import field, frozen

from semrules._profiling.technical_data import TechnicalData
from semrules._rules.loading import RuleSet
from semrules._schedule.problem import Initial, Problem


@frozen
class Previous:
    """The last period of the Trading Day before, as the preceding run of the same type scheduled it."""

    units: Mapping[str, Initial] = field(factory=dict)
    reservoir_levels: Mapping[str, float] = field(factory=dict)  # MWh
    interconnector_flows: Mapping[str, float] = field(factory=dict)  # MW


@frozen
class TieBreak:
    """A pair whose price was moved. With no `period_start`, it is for the whole Trading Day."""

    unit_id: str
    period_start: datetime | None
    quantity: float
    offered_price: float
    price: float


@frozen(kw_only=True)
class Derived:
    """The problem of one run, with all else that pricing and publishing need from its input."""

    problem: Problem
    rules: RuleSet  # with the data's values for its parameters
    before: Previous  # with each unit whose initial conditions the saved state or the units table gives
    period_starts: Sequence[datetime]  # of the whole horizon, in UTC
    technical_data: Mapping[str, TechnicalData]  # of every unit that takes part, with its class among the facts
    quantities: Mapping[str, Sequence[float | None]]  # MW over the horizon, of the units that are not price makers
    interconnector_units: Sequence[str]
    tie_breaks: Sequence[TieBreak]
    warnings: Sequence[str]  # the reader's too
