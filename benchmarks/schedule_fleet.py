"""A pglib-uc instance as 30 hours of half-hour periods.

pglib-uc is the IEEE PES Power Grid Library for unit commitment (github.com/power-grid-lib/pglib-uc, CC BY 4.0). Its
rts_gmlc instances come from the RTS-GMLC system of Barrows and others (2019).
"""

from itertools import pairwise

from semrules._schedule.problem import Initial, Penalties, Problem, Resource, StartOption, Step

HOURS, PER_HOUR = 30, 2
PERIODS = HOURS * PER_HOUR
PENALTY = 10_000.0


def problem_of(instance, first_hour, *, plain):
    """A `plain` fleet has one price and one start cost for each unit, which PyPSA can express. Reserve is left out."""

    def halved(hourly):
        hours = [*hourly, hourly[-1]][first_hour : first_hour + HOURS + 1]
        return [level for now, then in pairwise(hours) for level in (now, (now + then) / 2)]

    def renewable(key):
        each = [unit[key] for unit in instance["renewable_generators"].values()]
        return halved([sum(levels) for levels in zip(*each, strict=True)])

    most = renewable("power_output_maximum")
    renewables = Resource(
        unit_id="renewables",
        committed=False,
        minimum=renewable("power_output_minimum"),
        maximum=most,
        steps=[[Step(level, 0.0)] for level in most],
    )
    return Problem(
        period_hours=1 / PER_HOUR,
        day_periods=24 * PER_HOUR,
        demand=halved(instance["demand"]),
        resources=[*(_thermal(unit, plain) for unit in instance["thermal_generators"].values()), renewables],
        penalties=Penalties(
            under_generation=PENALTY,
            over_generation=PENALTY,
            energy_limit=PENALTY,
            reservoir=PENALTY,
            interconnector_ramp=PENALTY,
        ),
    )


def _thermal(unit, plain):
    curve, starts = unit["piecewise_production"], unit["startup"]
    if plain:
        curve, starts = [curve[0], curve[-1]], starts[:1]
    steps = [Step(b["mw"], (b["cost"] - a["cost"]) / (b["mw"] - a["mw"])) for a, b in pairwise(curve)]
    on = bool(unit["unit_on_t0"])
    been = PER_HOUR * unit["time_up_t0" if on else "time_down_t0"]
    return Resource(
        unit_id=unit["name"],
        committed=True,
        minimum=[unit["power_output_minimum"]] * PERIODS,
        maximum=[unit["power_output_maximum"]] * PERIODS,
        steps=[steps] * PERIODS,
        no_load_cost=curve[0]["cost"] - steps[0].price * curve[0]["mw"],
        starts=[
            StartOption(
                str(index), index and PER_HOUR * start["lag"], start["cost"], [unit["ramp_startup_limit"]] * PERIODS
            )
            for index, start in enumerate(starts)
        ],
        stop_limit=[unit["ramp_shutdown_limit"]] * PERIODS,
        ramp_up=unit["ramp_up_limit"] / PER_HOUR,
        ramp_down=unit["ramp_down_limit"] / PER_HOUR,
        minimum_on=PER_HOUR * unit["time_up_minimum"],
        minimum_off=PER_HOUR * unit["time_down_minimum"],
        initial=Initial(on, been, unit["power_output_t0"]),
    )
