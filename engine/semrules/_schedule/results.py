"""What a run of the market schedule gives. Each row is for the Trading Day alone (N.22)."""

from datetime import date, datetime

from attrs import field, frozen

from semrules._rules.loading import RuleSet
from semrules._schedule.derived import TieBreak
from semrules._schedule.problem import Dispatch, Problem
from semrules._schedule.state import ScheduleState


@frozen
class Price:
    """A period's System Marginal Price, with its Shadow Price and Uplift."""

    period_start: datetime
    shadow_price: float
    uplift: float
    smp: float


@frozen
class Quantity:
    """A Market Schedule Quantity."""

    unit_id: str
    period_start: datetime
    msq_mw: float | None
    price_maker: bool
    committed: bool | None  # None for a unit that is never started or stopped
    reservoir_mwh: float | None  # at the end of the period


@frozen
class Nomination:
    """An Interconnector Unit's nomination for one period."""

    unit_id: str
    period_start: datetime
    nomination_mw: float


@frozen
class RunningCost:
    """The part of a relevant unit's Contiguous Operation Period that is in the Trading Day."""

    unit_id: str
    from_time: datetime
    to_time: datetime
    energy_mwh: float
    energy_cost: float
    no_load_cost: float
    start_cost: float
    cost_of_running: float
    carried_forward: float
    revenue: float  # at the System Marginal Price


@frozen
class SlackUsed:
    """The MWh by which a constraint was broken in one period."""

    kind: str
    name: str | None
    period_start: datetime
    mwh: float


@frozen(kw_only=True)
class Schedule:
    """A Trading Day's market schedule and prices.

    `status`, `gap` and `cost` are the solver's, and so also cover the hours that it looks ahead after the day.
    """

    day: date
    run_type: str
    seed: int
    status: str
    gap: float
    cost: float
    minimum_revenue: float
    prices: tuple[Price, ...] = field(repr=False)
    quantities: tuple[Quantity, ...] = field(repr=False)
    nominations: tuple[Nomination, ...] = field(repr=False)
    running_costs: tuple[RunningCost, ...] = field(repr=False)
    slack: tuple[SlackUsed, ...] = field(repr=False)
    tie_breaks: tuple[TieBreak, ...] = field(repr=False)
    warnings: tuple[str, ...]
    state: ScheduleState
    _rules: RuleSet = field(repr=False, eq=False)  # with the data's values for its parameters
    _problem: Problem = field(repr=False, eq=False)
    _dispatch: Dispatch = field(repr=False, eq=False)
