"""The units that take part: each one's class, role and values in each period."""

from collections.abc import Sequence

from attrs import evolve, frozen

from semrules._curves import Piece, energies
from semrules._errors import Fault
from semrules._input.schedule_tables import UNIT_PERIOD_VALUES
from semrules._profiling.series import OutturnSeries, UnitTables, meter_curve
from semrules._profiling.technical_data import NOT_PROFILED, TechnicalData, gather_families, technical_data
from semrules._records import Unit
from semrules._rules.functions import MissingError
from semrules._rules.kinds import OUTTURN
from semrules._rules.ruleset import Row
from semrules._rules.vocabulary.scheduling import AVERAGES, PERIOD_VALUES
from semrules._run.checks import fault_in
from semrules._schedule.derivation.admitting import Values, by_period
from semrules._schedule.derivation.asking import Asker, Notes
from semrules._schedule.reading import UnitPeriod
from semrules._time import HOUR


@frozen(eq=False)
class Member:
    unit_id: str
    view: TechnicalData
    ask: Asker
    tables: UnitTables
    role: Row
    values: Sequence[Values]

    @property
    def optimised(self) -> bool:
        return bool(self.role.body["role"] != "given")

    def fault(self, column: str | None, message: str, hint: str) -> Fault:
        return fault_in(self.view.record, column, f"for {self.unit_id} {message}", hint)


def member_of(notes: Notes, tables: UnitTables, rows: Sequence[UnitPeriod]) -> Member | None:
    """None for a unit that takes no part, or whose first row is for a later day."""
    records = [record for since, record in tables.units if since <= notes.horizon.start]
    if not records or not (view := _classed(notes, records[-1])):
        return None
    ask = Asker(notes, view)
    role = ask.row("schedule-roles", ask.facts(), needed=True)
    if role is None or role.body["role"] == "none":
        return None
    values = by_period(rows, list(UNIT_PERIOD_VALUES), notes.horizon, notes.faults)
    _add_actuals(ask, tables, values)
    _amend(ask, values, has_periods=bool(rows))
    return Member(tables.unit_id, view, ask, tables, role, values)


def _classed(notes: Notes, record: Unit) -> TechnicalData | None:
    """With no outturn data, so that the registered values stay as they are."""
    try:
        view = technical_data(notes.compiled, record, dict.fromkeys(OUTTURN))
    except MissingError as error:
        Asker(notes, TechnicalData(record, {}, NOT_PROFILED, None, ())).lacks(error)
        return None
    facts = dict(view.facts)
    ask = Asker(notes, view := evolve(view, facts=facts))
    known = ask.facts()
    for row in ask.rows("schedule-units", known):
        facts |= {name: ask.optional(row, formula, known) for name, formula in row.body["set"].items()}
        gather_families(facts, row.body["set"])
    return view


def _add_actuals(ask: Asker, tables: UnitTables, values: Sequence[Values]) -> None:
    horizon = ask.horizon
    outturn, end = OutturnSeries(tables.outturn), horizon.time(horizon.count)
    edges = {time for stretch in outturn.stretches for time in stretch[:2] if horizon.start < time < end}
    curves: dict[str, list[Piece]] = {name: [] for name in AVERAGES}
    for start, until in zip([horizon.start, *sorted(edges)], [*sorted(edges), end], strict=True):
        facts = ask.facts(outturn=outturn.at(start))
        if row := ask.row("schedule-averages", facts):
            for name, pieces in curves.items():
                if (level := ask.optional(row, row.body[name], facts)) is not None:
                    pieces.append(Piece(start, until, level, level))
    for name, curve in {**curves, "metered_mw": meter_curve(tables.meter, horizon.period)}.items():
        for own, mwh in zip(values, energies(curve, horizon.start, horizon.period, horizon.count), strict=True):
            own[name] = None if mwh is None else mwh * HOUR / horizon.period


def _amend(ask: Asker, values: Sequence[Values], *, has_periods: bool) -> None:
    before: Values = dict.fromkeys(PERIOD_VALUES)
    for period, own in enumerate(values):
        facts = ask.facts(**own, **ask.horizon.facts(period), has_periods=has_periods)
        for row in ask.rows("schedule-data", facts, period):
            own.update({name: before[name] for name in row.body.get("fill", ()) if own[name] is None})
            own.update({name: before[name] for name in row.body.get("repeat", ())})
            vars(facts).update(own)
            own.update(
                {name: ask.optional(row, new, facts, None, period) for name, new in row.body.get("set", {}).items()}
            )
            vars(facts).update(own)
        before = own
