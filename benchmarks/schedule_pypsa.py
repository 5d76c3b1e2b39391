"""A plain fleet in PyPSA's own unit commitment, with the solver and options that semrules uses."""

import logging
import warnings

import pandas as pd
import pypsa

from semrules._schedule.solver.program import OPTIONS


def solve_with_pypsa(problem, gap, time_limit):
    """The cost, the bound on it, and the seconds spent inside HiGHS."""
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    network = pypsa.Network()
    network.set_snapshots(range(len(problem.demand)))
    network.snapshot_weightings = pd.Series(problem.period_hours, network.snapshots)
    network.add("Bus", "market")
    network.add("Load", "demand", bus="market", p_set=pd.Series(problem.demand, network.snapshots))
    peak, penalties = max(problem.demand), problem.penalties
    network.add("Generator", "under", bus="market", p_nom=peak, marginal_cost=penalties.under_generation)
    network.add("Generator", "over", bus="market", p_nom=peak, sign=-1, marginal_cost=penalties.over_generation)
    for unit in problem.resources:
        size = max(unit.maximum)
        if unit.committed:
            details = _commitment(unit, size)
        else:
            details = {
                "p_min_pu": pd.Series(unit.minimum, network.snapshots) / size,
                "p_max_pu": pd.Series(unit.maximum, network.snapshots) / size,
            }
        network.add(
            "Generator", unit.unit_id, bus="market", p_nom=size, marginal_cost=unit.steps[0][0].price, **details
        )
    network.optimize(
        solver_name="highs",
        solver_options=OPTIONS | {"mip_rel_gap": gap, "time_limit": time_limit},
        io_api="direct",
        include_objective_constant=False,
    )
    highs = network.model.solver_model
    return highs.getObjectiveValue(), highs.getInfo().mip_dual_bound, highs.getRunTime()


def _commitment(unit, size):
    initial = unit.initial
    return {
        "committable": True,
        "p_min_pu": unit.minimum[0] / size,
        "stand_by_cost": unit.no_load_cost,
        "start_up_cost": unit.starts[0].cost,
        "min_up_time": unit.minimum_on,
        "min_down_time": unit.minimum_off,
        "up_time_before": initial.periods if initial.on else 0,
        "down_time_before": 0 if initial.on else initial.periods,
        "p_init": initial.level,
        "ramp_limit_up": min(unit.ramp_up / size, 1),
        "ramp_limit_down": min(unit.ramp_down / size, 1),
        "ramp_limit_start_up": unit.starts[0].limit[0] / size,
        "ramp_limit_shut_down": unit.stop_limit[0] / size,
    }
