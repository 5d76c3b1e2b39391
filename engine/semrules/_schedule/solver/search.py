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

# These shape the searches near the relaxation. They change how soon the gap is met, and never whether it is.
_SHIFT = 2  # periods by which a start or stop may move
_PEAKS = 4  # dearest periods, around which a quick unit may run
_QUICK = 2  # the longest minimum on time of a quick unit
_NODES = 100
_LEAST_GAP = 0.001


class Found(NamedTuple):
    """The best commitment found, as the value of each column, with a bound on the least cost."""

    values: list[float]
    bound: float
    status: str


def search(model: Model, gap: float, time_limit: float | None) -> Found:
    deadline = monotonic() + (inf if time_limit is None else time_limit)

    def loaded(program: Program, **options: float) -> highspy.Highs:
        return load(program, time_limit=max(deadline - monotonic(), 0.0), **options)

    relaxed = loaded(evolve(model.program, integers=[]))
    run(relaxed)
    if not _finished(relaxed):
        raise _out_of_time(time_limit)
    bound = relaxed.getObjectiveValue()
    best: list[highspy.Highs] = []

    def improve(program: Program, **options: float) -> highspy.Highs:
        highs = loaded(program, **options)
        if best:
            highs.setSolution(best[0].getSolution())
        run(highs)
        if _cost(highs) < min(map(_cost, best), default=inf):
            best[:] = [highs]
        return highs

    def found(bound: float, status: str) -> Found:
        if not best:
            raise _out_of_time(time_limit)
        return Found(list(best[0].getSolution().col_value), bound, status)

    for program in _neighbourhoods(model, relaxed.getSolution()):
        target = bound + gap * abs(bound)
        improve(program, mip_rel_gap=max(gap / 4, _LEAST_GAP), mip_max_nodes=_NODES, objective_target=target)
        if best and _cost(best[0]) - bound <= max(gap * abs(_cost(best[0])), TOLERANCE):
            return found(bound, "optimal")
    whole = improve(model.program, mip_rel_gap=float(gap))
    return found(max(bound, whole.getInfo().mip_dual_bound), "optimal" if _finished(whole) else "time_limit")


def _neighbourhoods(model: Model, relaxed: highspy.HighsSolution) -> list[Program]:
    """The program with units held on or off as in the relaxation: wherever it is whole, then where it leaves no doubt.

    The first is solved almost at once, so that even a short time limit leaves a fair schedule.
    """
    values, duals = list(relaxed.col_value), list(relaxed.row_dual)
    peaks = sorted(range(len(model.balances)), key=lambda t: -duals[model.balances[t]])[:_PEAKS]
    whole: list[int] = []
    settled: list[int] = []
    for each in model.units:
        on = [round(values[column]) for column in each.on]
        decided = [column for column, state in zip(each.on, on, strict=True) if abs(values[column] - state) < TOLERANCE]
        whole += decided
        for t, column in enumerate(each.on):
            switches = len(set(on[max(t - _SHIFT, 0) : t + _SHIFT + 1])) > 1
            peaking = each.unit.minimum_on <= _QUICK and any(abs(t - peak) <= 1 for peak in peaks)
            if len(decided) == len(on) and not (switches or peaking):
                settled.append(column)
    return [model.program.fixing(held, values) for held in (whole, settled)]


def _finished(highs: highspy.Highs) -> bool:
    status = highs.getModelStatus()
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise failure(highs, "unit commitment")
    return status == highspy.HighsModelStatus.kOptimal


def _cost(highs: highspy.Highs) -> float:
    found = highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return highs.getObjectiveValue() if found else inf


def _out_of_time(seconds: float | None) -> SemrulesError:
    message = f"No schedule was found within the time limit of {seconds:g} s"
    return SemrulesError([Fault(message=message, hint="Allow more time.")])
