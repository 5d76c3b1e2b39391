"""What the optimiser is given and what it gives back. Every rule has been applied, so no kind of unit appears here.

Levels are average MW over a period, times are counts of periods, and a series has a value for each period of the
horizon. None is no limit.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from attrs import frozen

Series = Sequence[float]


class Step(NamedTuple):
    """A price for each MWh, from the step before, or the lowest level, up to this level."""

    up_to: float
    price: float


@frozen
class StartOption:
    """A start at one warmth. It applies once the unit has been off for `off_for` periods, until the next does."""

    warmth: str
    off_for: int
    cost: float
    limit: Series | None  # on the level in the period of the start


@frozen
class EnergyLimit:
    """The most MWh that a unit may produce over some periods."""

    periods: range
    mwh: float


@frozen
class Initial:
    """A unit's condition in the period before the horizon."""

    on: bool
    periods: int | None  # for which it has been on, or off. None is unknown: no minimum time binds, and it is cold
    level: float | None  # None puts no ramp limit on the first period
    at_least: int = 0  # if `periods` is unknown, how many of them earlier runs have covered

    @property
    def known_periods(self) -> int:
        """The periods that count towards a maximum time."""
        return self.at_least if self.periods is None else self.periods


@frozen(kw_only=True)
class Resource:
    """A price maker. One that is not `committed` is always on, and has no starts or on and off times."""

    unit_id: str
    committed: bool
    minimum: Series  # while on. It is negative for one that can pump or export
    maximum: Series
    # For each period, rising in level and price, and covering min(minimum, 0) to maximum. Level 0 costs nothing.
    steps: Sequence[Sequence[Step]]
    no_load_cost: float = 0.0  # for each hour on
    starts: Sequence[StartOption] = ()  # in order of `off_for`, of which the first is 0
    stop_limit: Series | None = None  # on the level in the last period before a stop
    ramp_up: float | None = None  # between two periods on. With a reservoir, on the level above 0 alone
    ramp_down: float | None = None
    minimum_on: int = 0
    maximum_on: int | None = None
    minimum_off: int = 0
    energy_limits: Sequence[EnergyLimit] = ()
    reservoir: str | None = None
    efficiency: float = 1.0  # MWh into the reservoir for each MWh drawn
    interconnector: str | None = None
    initial: Initial = Initial(True, None, None)


@frozen(kw_only=True)
class Reservoir:
    """A store of energy, with its levels in MWh at the end of each period. Its units all pump or all generate."""

    name: str
    minimum: float
    maximum: float
    initial: float
    targets: Mapping[int, float]  # period: the least level then


@frozen(kw_only=True)
class Interconnector:
    """A limit on how fast its units' total may change."""

    name: str
    ramp: float | None
    initial: float | None


@frozen(kw_only=True)
class Penalties:
    """The cost of each MWh by which a constraint is broken."""

    under_generation: float
    over_generation: float
    energy_limit: float
    reservoir: float
    interconnector_ramp: float


@frozen(kw_only=True)
class Problem:
    """All that the solver is given for one run."""

    period_hours: float
    day_periods: int  # how many of the horizon's periods are in the Trading Day
    demand: Series
    resources: Sequence[Resource]
    reservoirs: Sequence[Reservoir] = ()
    interconnectors: Sequence[Interconnector] = ()
    penalties: Penalties


@frozen
class Slack:
    """A constraint that was broken. `kind` is a field of Penalties."""

    kind: str
    name: str | None  # of the unit, reservoir or interconnector
    period: int
    mwh: float


@frozen
class Relaxation:
    """A unit's own limit that gave way to its others (N.41). `limit` is a field of Resource.

    `amount` is in MW, or in periods for `minimum_on`. `period` is the one that the ramp leads into, or the first one
    off for `stop_limit` and `minimum_on`.
    """

    unit_id: str
    limit: str  # ramp_up, ramp_down, stop_limit, minimum_on, minimum or maximum
    period: int
    amount: float


@frozen(kw_only=True)
class Dispatch:
    """The solver's result. `status`, `gap` and `bound` are the commitment's. `marginal_costs` have no cap or floor."""

    status: str  # "optimal" within the gap asked for, or "time_limit"
    gap: float
    bound: float
    cost: float  # energy, no-load, starts and penalties, over the horizon
    on: Mapping[str, Sequence[bool]]
    levels: Mapping[str, Series]
    pumping: Mapping[str, Sequence[bool]]  # by reservoir
    reservoir_levels: Mapping[str, Series]
    marginal_costs: Series  # for each MWh of demand
    slack: Sequence[Slack]
    relaxations: Sequence[Relaxation] = ()
