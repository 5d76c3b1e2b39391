"""The search for a commitment: first near the linear relaxation, and then, if that is not close enough, everywhere.

The relaxation's bound is usually within a percent, so the work lies in finding a good schedule. HiGHS alone spends
most of its time on cuts before it looks for one.
"""

from math import inf
from time import monotonic
from typing import NamedTuple

import highspy
from attrs import evolve

from semrules._errors import Fault, SemrulesError
from semrules._schedule.solver.program import TOLERANCE, Program, failure, load, run
from semrules._schedule.solver.system import Model

# These shape the first search. They change how soon the gap is met, and never whether it is.
_SHIFT = 2  # periods by which a start or stop may move
_PEAKS = 4  # dearest periods, around which a quick unit may run
_QUICK = 2  # the longest minimum on time of a quick unit
_NODES = 100
_LEAST_GAP = 0.001


class Found(NamedTuple):
    values: list[float]
    bound: float
    status: str


def search(model: Model, gap: float, time_limit: float | None) -> Found:
    deadline = monotonic() + (inf if time_limit is None else time_limit)

    def loaded(program: Program, **options: float) -> highspy.Highs:
        return load(program, time_limit=max(deadline - monotonic(), 0.0), **options)

    relaxed = loaded(evolve(model.program, integers=[]))
    if not _finishes(relaxed):
        raise _out_of_time(time_limit)
    bound = relaxed.getObjectiveValue()
    near = loaded(
        _neighbourhood(model, relaxed.getSolution()),
        mip_rel_gap=max(gap / 4, _LEAST_GAP),
        mip_max_nodes=_NODES,
        objective_target=bound + gap * abs(bound),
    )
    run(near)
    if _cost(near) < inf and _cost(near) - bound <= max(gap * abs(_cost(near)), TOLERANCE):
        return Found(list(near.getSolution().col_value), bound, "optimal")
    whole = loaded(model.program, mip_rel_gap=float(gap))
    if _cost(near) < inf:
        whole.setSolution(near.getSolution())
    status = "optimal" if _finishes(whole) else "time_limit"
    best = min(whole, near, key=_cost)
    if _cost(best) == inf:
        raise _out_of_time(time_limit)
    return Found(list(best.getSolution().col_value), max(bound, whole.getInfo().mip_dual_bound), status)


def _neighbourhood(model: Model, relaxed: highspy.HighsSolution) -> Program:
    """The program with each unit held on or off wherever the relaxation leaves little doubt."""
    values, duals = list(relaxed.col_value), list(relaxed.row_dual)
    peaks = sorted(range(len(model.balances)), key=lambda t: -duals[model.balances[t]])[:_PEAKS]
    lower, upper = list(model.program.lower), list(model.program.upper)
    for each in model.units:
        if any(TOLERANCE < values[column] < 1 - TOLERANCE for column in each.on):
            continue
        on = [round(values[column]) for column in each.on]
        for t, column in enumerate(each.on):
            switches = len(set(on[max(t - _SHIFT, 0) : t + _SHIFT + 1])) > 1
            peaking = each.unit.minimum_on <= _QUICK and any(abs(t - peak) <= 1 for peak in peaks)
            if not (switches or peaking):
                lower[column] = upper[column] = on[t]
    return evolve(model.program, lower=lower, upper=upper)


def _finishes(highs: highspy.Highs) -> bool:
    status = run(highs)
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise failure(highs, "unit commitment")
    return status == highspy.HighsModelStatus.kOptimal


def _cost(highs: highspy.Highs) -> float:
    found = highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return highs.getObjectiveValue() if found else inf


def _out_of_time(seconds: float | None) -> SemrulesError:
    message = f"No schedule was found within the time limit of {seconds:g} s"
    return SemrulesError([Fault(message=message, hint="Allow more time.")])
