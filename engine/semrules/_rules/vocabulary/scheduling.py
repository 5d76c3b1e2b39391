"""Tables that turn input into the problem of a market schedule. Profiling never consults them."""

from collections.abc import Mapping

from semrules._rules.spec import (
    FLAG,
    NUMBER,
    NUMBERS,
    TEXT,
    Assignments,
    Choice,
    Expr,
    Fact,
    Kind,
    ListOf,
    Name,
    Record,
    Spec,
    Type,
)
from semrules._rules.vocabulary.facts import WARN, flag, maybe, number

PERIOD_VALUES: Mapping[str, Fact] = {
    **dict.fromkeys(
        (
            *("forecast_availability", "forecast_minimum_stable_generation", "forecast_minimum_output"),
            *("forecast_output", "nominated_quantity", "maximum_import_capacity", "maximum_export_capacity"),
            *("import_capacity_holding", "export_capacity_holding", "modified_nomination", "actual_availability"),
        ),
        maybe("From `unit_periods`."),
    ),
    **dict.fromkeys(
        ("average_availability", "average_minimum_stable_generation", "average_minimum_output"),
        maybe("From `schedule-averages`."),
    ),
    "metered_mw": maybe("The Metered Quantity, as an even level."),
}
AVERAGES = tuple(name for name in PERIOD_VALUES if name.startswith("average_"))
PENALTIES = ("under_generation", "over_generation", "energy_limit", "reservoir", "interconnector_ramp")

_RUN = {"run_type": Fact(Type("word", "run type"), "The type of run.")}
_PERIOD = {
    **_RUN,
    "elapsed": number("The minutes from the start of the Trading Day to that of the period."),
    "in_overlap": flag("The period is after the Trading Day."),
}
_RANGE = {
    "minimum_level": number("The unit's lowest level while on, in the period."),
    "maximum_level": number("Its highest."),
}
_RAMPS = {
    **_RANGE,
    "single_ramp_up": maybe("From `schedule-ramps`."),
    "single_ramp_down": maybe("From `schedule-ramps`."),
}


def _mw(says: str) -> Expr:
    return Expr(NUMBER, says)


def _or_none(says: str) -> Expr:
    return Expr(NUMBER, says, True)


def _values(says: str) -> ListOf:
    return ListOf(Choice(tuple(PERIOD_VALUES), "Names of facts."), says)


def _all_of(fields: Mapping[str, Spec], says: str = "") -> Record:
    return Record(fields, says, required=tuple(fields))


_SYSTEM_KINDS = {
    "schedule-settings": Kind(
        "What holds for the whole of a market schedule.",
        _RUN,
        groups=(),
        then=Record(
            {
                "overlap": Expr(NUMBER, "The minutes by which the horizon outlasts the Trading Day."),
                "penalties": _all_of(
                    dict.fromkeys(PENALTIES, Expr(NUMBER, "Per MWh.")), "The costs of breaking a constraint."
                ),
                "lowest_price": _or_none("An offer below this gets a warning."),
                "highest_price": _or_none("An offer above this gets a warning."),
            }
        ),
        every_match=True,
    ),
    "schedule-demand": Kind(
        "What a period's Schedule Demand is built on.",
        {
            **_PERIOD,
            "any_metered": flag("Some unit has a Metered Quantity for the period."),
            "forecast_demand": maybe("From `demand`."),
            "demand_control": maybe("From `demand`."),
        },
        groups=(),
        then=Record(
            {
                "basis": Name("basis", "A word for `schedule-contributions` to match.", defines=True),
                "demand": _mw("The MW to which the units' contributions are added."),
                "warn": WARN,
            },
            required=("basis", "demand"),
        ),
    ),
    "schedule-contributions": Kind(
        "What a unit adds to a period's Schedule Demand. With no row, nothing.",
        {
            "basis": Fact(Type("word", "basis"), "From `schedule-demand`."),
            **PERIOD_VALUES,
            "dispatch_mw": maybe("The Dispatch Quantity, as an even level. The unit is profiled if a row asks for it."),
        },
        then=Record(
            {"add": _mw("MW."), "quantity": _or_none("The scheduled MW of a unit whose role is `given`.")},
        ),
    ),
}

_UNIT_KINDS = {
    "schedule-units": Kind(
        "Values derived from a unit's data for a market schedule, after `unit-data`.",
        {},
        then=Record({"set": Assignments("unit.", "New values, which later rows see.")}, required=("set",)),
        every_match=True,
    ),
    "schedule-roles": Kind(
        "The part that a unit plays in a market schedule.",
        _RUN,
        then=Record(
            {
                "role": Choice(
                    ("committed", "continuous", "given", "none"),
                    "It is started and stopped; is always on; is not optimised; or takes no part.",
                ),
                "offers": Choice(("day", "period"), "One set of pairs for the day, or for each period. Or no costs."),
            },
            required=("role",),
        ),
    ),
    "schedule-averages": Kind(
        "The values at any moment that are averaged over each period. A period with a gap has no average.",
        {},
        groups=("unit", "outturn"),
        then=_all_of(dict.fromkeys(AVERAGES, _or_none("MW."))),
    ),
    "schedule-data": Kind(
        "Changes to a unit's values in one period.",
        {**_PERIOD, "has_periods": flag("The unit has rows in `unit_periods`."), **PERIOD_VALUES},
        then=Record(
            {
                "fill": _values("These take the value of the period before, if they have none."),
                "repeat": _values("These take the value of the period before, whatever they have."),
                "set": Assignments(tuple(PERIOD_VALUES), "New values, which later rows see."),
                "warn": WARN,
            }
        ),
        every_match=True,
    ),
    "schedule-limits": Kind(
        "The range of a unit's output in one period.",
        {**_RUN, **PERIOD_VALUES},
        then=_all_of({"minimum_level": _mw("The lowest MW while it is on."), "maximum_level": _mw("The highest.")}),
    ),
    "schedule-conflicts": Kind(
        "Changes to a range that does not hold together. A unit left with a maximum of 0 below its minimum is off.",
        _RANGE,
        then=Record({"set": Assignments(tuple(_RANGE), "New values."), "warn": WARN}, required=("set",)),
    ),
    "schedule-ramps": Kind(
        "A unit's single ramp rate in one direction. With no row, or no `ramp`, there is no limit.",
        {
            "direction": Fact(Type("word", "direction"), "Up or down."),
            "lowest_minimum": number("The least of its minimum levels over the horizon."),
            "highest_maximum": number("The greatest of its maximum levels."),
            "period_minutes": number("The length of a period."),
        },
        then=Record(
            {
                "ramp": _mw("The most MW of change from one period to the next."),
                "climb": Record(
                    {
                        "from": _mw("The bottom."),
                        "to": _mw("The top."),
                        "rates": Expr(NUMBERS, "MW a minute, from the bottom. The last one continues."),
                        "break_points": Expr(NUMBERS, "The levels at which one rate gives way to the next."),
                        "dwell_at": Expr(NUMBERS, "The trigger points. Those at either end count."),
                        "dwell_for": Expr(NUMBERS, "The minutes at each."),
                    },
                    "The range over which `ramp_time` and `dwell_time` are taken.",
                    required=("from", "to", "rates", "break_points", "dwell_at", "dwell_for"),
                ),
                "warn": WARN,
            },
            facts={"ramp_time": maybe("The minutes spent moving."), "dwell_time": maybe("The minutes spent dwelling.")},
        ),
    ),
    "schedule-commitment": Kind(
        "The costs and times of a unit whose role is `committed`. A limit that is not given does not bind.",
        {},
        then=Record(
            {
                "no_load_cost": Expr(NUMBER, "For each hour on."),
                "minimum_on": _or_none("Minutes, rounded up to whole periods."),
                "maximum_on": _or_none("Minutes, rounded down."),
                "minimum_off": _or_none("Minutes, rounded up."),
                "stop_limit": _mw("The most MW in the period before a stop, if there is a limit on ramping down."),
            },
            facts=_RAMPS,
        ),
    ),
    "schedule-starts": Kind(
        "The ways in which a unit can start, from the warmest, as far as the first with no `up_to`.",
        {},
        then=Record(
            {
                "warmth": Name("warmth", "Its name.", defines=True),
                "up_to": Expr(NUMBER, "The most minutes for which the unit may have been off."),
                "cost": Expr(NUMBER, "Of one start."),
                "limit": _mw("The most MW in the period of the start, if there is a limit on ramping up."),
            },
            required=("warmth", "cost"),
            facts=_RAMPS,
        ),
        every_match=True,
    ),
    "schedule-energy": Kind(
        "The limits on a unit's energy. With no row, there are none.",
        {**_RUN, "day_metered_mwh": maybe("The sum over the Trading Day of `metered_mw`, in MWh.")},
        then=Record(
            {
                "day": Expr(NUMBER, "MWh in the Trading Day."),
                "from": _or_none("The minutes into the day at which that limit begins. By default, 0."),
                "to": _or_none("The minutes at which it ends. By default, with the day."),
                "overlap_share": Expr(NUMBER, "The share of that limit which is allowed after the Trading Day."),
            },
            required=("day",),
        ),
    ),
    "schedule-links": Kind(
        "What a unit shares with others of the same `name`. Any of them may supply a value, and they must agree.",
        {},
        then=Record(
            {
                "name": Expr(TEXT, "Of the reservoir or interconnector."),
                "reservoir": _all_of(
                    {
                        "minimum": Expr(NUMBER, "MWh."),
                        "maximum": Expr(NUMBER, "MWh."),
                        "day_target": Expr(NUMBER, "The fewest MWh at the end of the Trading Day."),
                        "final_share": Expr(NUMBER, "The share of that which is due at the end of the horizon."),
                        "initial": _or_none("The MWh at the start, with no saved state. By default, the day's target."),
                    },
                    "It draws on a reservoir.",
                ),
                "efficiency": Expr(NUMBER, "The MWh that this unit stores for each that it draws."),
                "flow": _all_of(
                    {"ramp": _or_none("The MW a minute by which the units' total may change.")},
                    "It trades over an interconnector.",
                ),
            },
            required=("name",),
            one_of=("reservoir", "flow"),
        ),
    ),
    "schedule-initial": Kind(
        "The period before the Trading Day, for a unit with no saved state.",
        {},
        then=Record(
            {
                "running": Expr(FLAG, "It was on."),
                "level": _or_none("Its MW. With none, no ramp limit binds the first period."),
                "minutes": _or_none("How long it had been on, or off. With none, too long to matter."),
                "warn": WARN,
            },
            required=("running",),
        ),
    ),
    "tie-breaks": Kind(
        "The price of a pair that has the same price as another.",
        {"price": number("Its price."), "random": number("From 0 to 1, fixed by the seed, the day and the pair.")},
        then=_all_of({"price": Expr(NUMBER, "Its new price.")}),
    ),
}

SCHEDULING_KINDS = {**_UNIT_KINDS, **_SYSTEM_KINDS}
