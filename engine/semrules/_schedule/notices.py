"""Warnings about a finished run."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from semrules._formatting import time_text
from semrules._schedule.derived import Derived
from semrules._schedule.problem import Dispatch, Relaxation, Slack
from semrules._schedule.results import RunningCost

_CENT = 0.01
_BROKEN = {
    "under_generation": "output falls short of Schedule Demand",
    "over_generation": "output exceeds Schedule Demand",
    "energy_limit": "{} exceeds its Energy Limit",
    "reservoir": "the reservoir {} misses a limit or target",
    "interconnector_ramp": "the interconnector {} exceeds its ramp limit",
}


def of_dispatch(derived: Derived, dispatch: Dispatch) -> Iterator[str]:
    if dispatch.status != "optimal":
        yield f"The time limit was reached at a gap of {dispatch.gap:.2%}. More time may give other prices."
    broken: dict[tuple[str, str | None], list[Slack]] = defaultdict(list)
    for slack in dispatch.slack:
        broken[slack.kind, slack.name].append(slack)
    for (kind, name), uses in broken.items():
        total, when = sum(use.mwh for use in uses), _when(derived, [use.period for use in uses])
        yield f"Slack was used: {_BROKEN[kind].format(name)} by {total:,.3f} MWh {when}."
    relaxed: dict[tuple[str, str], list[Relaxation]] = defaultdict(list)
    for relaxation in dispatch.relaxations:
        relaxed[relaxation.unit_id, relaxation.limit].append(relaxation)
    for (unit_id, limit), cases in relaxed.items():
        most = f"{max(case.amount for case in cases):,g} {'periods' if limit == 'minimum_on' else 'MW'}"
        when = _when(derived, [case.period for case in cases])
        yield f"The limits of {unit_id} conflict, so its {limit} gave way by up to {most} {when} (N.41)."


def _when(derived: Derived, periods: Sequence[int]) -> str:
    distinct = sorted(set(periods))
    first = time_text(derived.period_starts[min(distinct[0], len(derived.period_starts) - 1)])
    late = sum(period >= derived.problem.day_periods for period in distinct)
    if len(distinct) == 1:
        return f"at {first}" + (", in the overlap" if late else "")
    return f"in {len(distinct)} periods from {first}" + (f", {late} of them in the overlap" if late else "")


def of_costs(derived: Derived, costs: Sequence[RunningCost], brought_forward: Mapping[str, float]) -> Iterator[str]:
    for cost in costs:
        if (short := cost.cost_of_running - cost.revenue) >= _CENT:
            why = "the price is capped" if cost.energy_mwh else "it has no output"
            since = time_text(cost.from_time)
            yield f"{cost.unit_id} does not recover {short:,.2f} of its Cost of Running from {since}, since {why}."
    running = {cost.unit_id for cost in costs if cost.from_time == derived.period_starts[0]}
    for unit_id, amount in sorted(brought_forward.items()):
        if unit_id not in running:
            yield f"{unit_id} does not run on into this day, so the {amount:,.2f} carried forward is not recovered."
