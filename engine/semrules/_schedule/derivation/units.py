"""The units that take part: each one's class, role and values in each period."""

from collections.abc import Sequence
from itertools import pairwise

from attrs import evolve, frozen

from semrules._curves import Piece, energies
from semrules._errors import Fault
from semrules._input.schedule_tables import UNIT_PERIOD_VALUES
from semrules._profiling.series import OutturnSeries, UnitTables, meter_curve
from semrules._profiling.technical_data import NOT_PROFILED, DataSource, TechnicalData, set_facts, technical_data
from semrules._records import Unit
from semrules._rules.functions import MissingError
from semrules._rules.vocabulary.facts import OUTTURN
from semrules._rules.vocabulary.scheduling import (
    AVERAGES,
    PERIOD_VALUES,
    SCHEDULE_AVERAGES,
    SCHEDULE_DATA,
    SCHEDULE_ROLES,
    SCHEDULE_UNITS,
    Role,
    RoleFacts,
    UnitPeriodFacts,
)
from semrules._rules.vocabulary.units import OutturnFacts
from semrules._run.checks import fault_in
from semrules._schedule.derivation.evaluator import Evaluator, Findings
from semrules._schedule.derivation.period_rows import PeriodValues, by_period
from semrules._schedule.reading import UnitPeriod
from semrules._time import HOUR


@frozen(eq=False)
class ScheduledUnit:
    """A unit that takes part in a run, with its role and its values in each period."""

    unit_id: str
    data: TechnicalData
    evaluator: Evaluator
    tables: UnitTables
    role: Role
    values: Sequence[PeriodValues]

    @property
    def optimised(self) -> bool:
        return self.role.role != "given"

    @property
    def committed(self) -> bool:
        return self.role.role == "committed"

    def fault(self, column: str | None, message: str, hint: str) -> Fault:
        return fault_in(self.data.record, column, f"for {self.unit_id} {message}", hint)


def scheduled_unit(findings: Findings, tables: UnitTables, rows: Sequence[UnitPeriod]) -> ScheduledUnit | None:
    """A unit as this run sees it. None if it takes no part, or if its first row is for a later day."""
    records = [record for since, record in tables.units if since <= findings.horizon.start]
    if not records or not (data := _data_of(findings, records[-1])):
        return None
    evaluator = Evaluator(findings, data)
    row = evaluator.row(SCHEDULE_ROLES, RoleFacts(data.facts, findings.horizon.run_type), needed=True)
    if row is None or row.action.role == "none":
        return None
    values = by_period(rows, list(UNIT_PERIOD_VALUES), findings.horizon, findings.faults)
    _add_actuals(evaluator, tables, values)
    _amend(evaluator, values, has_periods=bool(rows))
    return ScheduledUnit(tables.unit_id, data, evaluator, tables, row.action, values)


def _data_of(findings: Findings, record: Unit) -> TechnicalData | None:
    """A unit's data for the schedule. It is derived with no outturn data, so that registered values stand."""
    try:
        data = technical_data(findings.compiled, record, DataSource(outturn=dict.fromkeys(OUTTURN)))
    except MissingError as error:
        Evaluator(findings, TechnicalData(record, {}, NOT_PROFILED, None, (), DataSource({}))).lacks(error)
        return None
    facts = dict(data.facts)
    data = evolve(data, facts=facts)
    evaluator = Evaluator(findings, data)
    known = evaluator.unit_facts
    for row in evaluator.rows(SCHEDULE_UNITS, known):
        set_facts(facts, {name: evaluator.optional(row, formula, known) for name, formula in row.action.set.items()})
    return data


def _add_actuals(evaluator: Evaluator, tables: UnitTables, values: Sequence[PeriodValues]) -> None:
    horizon = evaluator.horizon
    outturn, end = OutturnSeries(tables.outturn), horizon.time(horizon.count)
    edges = {
        time for stretch in outturn.stretches for time in (stretch.start, stretch.end) if horizon.start < time < end
    }
    curves: dict[str, list[Piece]] = {name: [] for name in AVERAGES}
    for start, until in pairwise([horizon.start, *sorted(edges), end]):
        facts = OutturnFacts(evaluator.unit_facts.unit, outturn.at(start))
        if row := evaluator.row(SCHEDULE_AVERAGES, facts):
            formulas = {
                "average_availability": row.action.average_availability,
                "average_minimum_stable_generation": row.action.average_minimum_stable_generation,
                "average_minimum_output": row.action.average_minimum_output,
            }
            for name, formula in formulas.items():
                if (level := evaluator.optional(row, formula, facts)) is not None:
                    curves[name].append(Piece(start, until, level, level))
    for name, curve in {**curves, "metered_mw": meter_curve(tables.meter, horizon.period)}.items():
        for own, mwh in zip(values, energies(curve, horizon.start, horizon.period, horizon.count), strict=True):
            own[name] = None if mwh is None else mwh * HOUR / horizon.period


def _amend(evaluator: Evaluator, values: Sequence[PeriodValues], *, has_periods: bool) -> None:
    before: PeriodValues = dict.fromkeys(PERIOD_VALUES)
    for period, own in enumerate(values):
        facts = UnitPeriodFacts(evaluator.unit_facts.unit, evaluator.horizon.facts(period), has_periods, own)
        for row in evaluator.rows(SCHEDULE_DATA, facts, period):
            own.update({name: before[name] for name in row.action.fill if own[name] is None})
            own.update({name: before[name] for name in row.action.repeat})
            own.update(
                {name: evaluator.optional(row, new, facts, None, period) for name, new in row.action.set.items()}
            )
        before = own
