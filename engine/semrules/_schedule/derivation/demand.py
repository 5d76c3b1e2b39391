"""Schedule Demand, and the quantities of the units that are not optimised."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial

from attrs import evolve

from semrules._errors import InputError
from semrules._input.schedule_tables import DEMAND_VALUES
from semrules._rules.vocabulary.scheduling import (
    SCHEDULE_CONTRIBUTIONS,
    SCHEDULE_DEMAND,
    ContributionFacts,
    DemandFacts,
)
from semrules._run.incomplete import INCOMPLETE
from semrules._run.planning import plan
from semrules._schedule.derivation.evaluator import Evaluator, Findings
from semrules._schedule.derivation.period_rows import by_period
from semrules._schedule.derivation.units import ScheduledUnit
from semrules._time import minutes, moment
from semrules._warnings import Incomplete


def schedule_demand(
    findings: Findings, units: Sequence[ScheduledUnit], assume: Mapping[str, str]
) -> tuple[list[float], dict[str, list[float | None]]]:
    demand, bases = _starting_points(findings, units)
    quantities: dict[str, list[float | None]] = {}
    for unit in units:
        evaluator, dispatched = unit.evaluator, _DispatchQuantities(findings, unit, assume)
        for period, basis in bases.items():
            facts = ContributionFacts(unit.data.facts, basis, unit.values[period], partial(dispatched.at, period))
            if row := evaluator.row(SCHEDULE_CONTRIBUTIONS, facts, period):
                demand[period] += evaluator.number(row, row.action.add, facts, None, period)
                if row.action.quantity and not unit.optimised:
                    own = quantities.setdefault(unit.unit_id, [None] * len(demand))
                    own[period] = evaluator.optional(row, row.action.quantity, facts, None, period)
        dispatched.report_gaps()
    return demand, quantities


def _starting_points(findings: Findings, units: Sequence[ScheduledUnit]) -> tuple[list[float], dict[int, str]]:
    evaluator, demand, bases = Evaluator(findings), [0.0] * findings.horizon.count, {}
    for period, own in enumerate(
        by_period(findings.data.demand, list(DEMAND_VALUES), findings.horizon, findings.faults)
    ):
        any_metered = any(unit.values[period]["metered_mw"] is not None for unit in units)
        facts = DemandFacts(findings.horizon.facts(period), any_metered, own)
        if row := evaluator.row(SCHEDULE_DEMAND, facts, period, needed=True):
            demand[period] = evaluator.number(row, row.action.demand, facts, None, period)
            bases[period] = row.action.basis
    return demand, bases


class _DispatchQuantities:
    """A unit's Dispatch Quantities. It is profiled when the first is asked for."""

    def __init__(self, findings: Findings, unit: ScheduledUnit, assume: Mapping[str, str]) -> None:
        self.findings, self.unit, self.assume = findings, unit, assume
        self.gaps: dict[int | None, str | None] = {}

    def at(self, period: int) -> float:
        if self._profiled is None:
            return 0.0  # a stand-in: the fault has been noted
        level, note = self._profiled.get(self.findings.horizon.time(period), (None, "the unit is not profiled"))
        if level is None:
            self.gaps[period] = note
        return level or 0.0

    def report_gaps(self) -> None:
        if self.gaps:
            causes = ", ".join(dict.fromkeys(filter(None, self.gaps.values())))
            message = (
                f"Schedule Demand needs a Dispatch Quantity{self.findings.when(set(self.gaps))}, but there is none"
            )
            self.unit.evaluator.refuse(self.unit.fault(None, f"{message} ({causes})", "Supply what is missing."))

    @cached_property
    def _profiled(self) -> dict[float, tuple[float | None, str | None]] | None:
        findings, unit = self.findings, self.unit
        instructed = unit.data.profiling.takes_instructions
        if instructed and findings.data._lacks_instructions:
            message = "Schedule Demand needs a Dispatch Quantity, but there is no instructions table"
            unit.evaluator.refuse(
                unit.fault(None, message, "Add one. If nobody was instructed, a header alone will do.")
            )
            return None
        start, end = (moment(findings.horizon.time(period)) for period in (0, findings.horizon.count))
        data = evolve(findings.data, warnings=())
        try:
            run = plan(data, findings.rules, start=start, end=end, units=[unit.unit_id], assume=self.assume)
            rows = [row for part in run.parts() for row in part.dispatch_quantities]
        except InputError as error:
            findings.faults += error.faults
            return None
        if instructed:  # the warnings are about instructions, on which no other unit depends
            # The schedule says for itself which input is missing or is never read.
            own = (one for one in run.log.sentences() if one.startswith(INCOMPLETE) or not isinstance(one, Incomplete))
            findings.warnings += own
        return {minutes(row.period_start): (row.average_mw, row.note) for row in rows}
