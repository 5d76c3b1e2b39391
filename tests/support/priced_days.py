"""Small ex-ante markets whose prices can be worked out from Appendix N."""

from datetime import date, datetime, timedelta

import semrules
from semrules import Demand, Offer, ScheduleData, Unit, UnitPeriod

DAY = date(2008, 1, 15)
PARAMETERS = {
    "price_cap": 1000,
    "price_floor": -100,
    "uplift_alpha": 0,
    "uplift_beta": 1,
    "uplift_delta": 5,
    "under_generation_penalty": 10_000,
    "over_generation_penalty": 10_000,
}
_EARLY, _LATE = datetime(2008, 1, 1), datetime(2008, 4, 2)


def at(period):
    """The start of a period of DAY, counted from 1."""
    return datetime(2008, 1, 15, 6) + timedelta(minutes=30 * (period - 1))


def _stretches(levels):
    """A flat level, or a mapping from the period at which each level begins."""
    levels = levels if isinstance(levels, dict) else {1: levels}
    edges = [_EARLY, *map(at, list(levels)[1:]), _LATE]
    return zip(edges, edges[1:], levels.values(), strict=False)


def unit(name="GU_1", *, pairs=((200, 50),), availability=200, **technical):
    defaults = {"minimum_stable_generation": 10, "no_load_cost": 480, "start_cost": 6000, "initial_level": 100}
    defaults |= {"ramp_up_rate_1": 100, "ramp_down_rate_1": 100}  # too fast to bind
    return (
        Unit(name, "generator", {**defaults, **technical}),
        [Offer(name, _EARLY, "inc", quantity, price) for quantity, price in pairs],
        [UnitPeriod(name, start, end, forecast_availability=mw) for start, end, mw in _stretches(availability)],
    )


def run(*units, demand=100, day=DAY, state=None, rules="appendix-p-2007", **parameters):
    data = ScheduleData(
        units=[record for record, _, _ in units],
        offers=[row for _, rows, _ in units for row in rows],
        unit_periods=[row for _, _, rows in units for row in rows],
        demand=[Demand(start, end, forecast_demand=mw) for start, end, mw in _stretches(demand)],
    )
    loaded = semrules.load_rules(rules, parameters={**PARAMETERS, **parameters})
    return semrules.schedule(data, loaded, day=day, run_type="ex-ante", state=state, gap=0)
