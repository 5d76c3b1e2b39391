"""Dispatch Quantities, and what else the periods table works out for each period (paragraphs 39 and 40; F.9.2)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from semrules._curves import clip, covers, energies
from semrules._profiling.day import SystemFrequency, UnitDay
from semrules._profiling.uninstructed import UninstructedProfile, missing_inputs
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Row
from semrules._rules.vocabulary.quantities import PERIOD_RESULTS, PERIODS, PeriodFacts, PeriodValues

PeriodRow = Row[PeriodFacts, PeriodValues]
_QUANTITY = "quantity_mwh"


class SettlementPeriod(NamedTuple):
    """What the periods table worked out for one Imbalance Settlement Period."""

    facts: PeriodFacts  # with the `results` that rows set
    rows: Sequence[PeriodRow]  # those that applied
    mode: str | None
    maximisation_flag: bool | None
    notes: Sequence[str]

    @property
    def replaced_by(self) -> PeriodRow | None:
        """The row that put something else in place of the area under the profile."""
        return next((row for row in reversed(self.rows) if _QUANTITY in row.action.set), None)


class PeriodQuantity(NamedTuple):
    """The Dispatch Quantity of one period of the window, which may be shorter than a settlement period."""

    start: float
    mwh: float | None
    notes: Sequence[str] = ()
    settlement_period: SettlementPeriod | None = None  # which contains it, if any row applied to that


DispatchQuantities = Sequence[PeriodQuantity]


def dispatch_quantities(day: UnitDay, profile: UninstructedProfile) -> DispatchQuantities:
    window, whole = day.window, day.settlement_periods
    settlement_periods = _settlement_periods(day, profile)
    start_note = profile.stretches[0].state.note
    quantities = []
    for index, mwh in enumerate(energies(profile.curve, window.start, window.period, window.size)):
        start = window.start_of(index)
        notes = [start_note] if start_note and start < profile.first_instruction else []
        settled = settlement_periods.get((start - whole.start) // whole.period) if settlement_periods else None
        if settled and settled.replaced_by:
            replacement = settled.facts.results[_QUANTITY]
            mwh = None if replacement is None else replacement * window.period / whole.period
        if mwh is None:
            notes += [f"no_{name}" for name in missing_inputs(day, profile, start, start + window.period)]
        if settled:
            notes += settled.notes
        quantities.append(PeriodQuantity(start, mwh, notes, settled))
    return quantities


def _settlement_periods(day: UnitDay, profile: UninstructedProfile) -> Mapping[float, SettlementPeriod]:
    """By their index, the settlement periods to which some row applies."""
    whole, rows = day.settlement_periods, _rows_that_may_apply(day, profile)
    if not rows:
        return {}
    periods: dict[float, SettlementPeriod] = {}
    for index, mwh in enumerate(energies(profile.curve, whole.start, whole.period, whole.size)):
        results = dict.fromkeys(PERIOD_RESULTS) | {_QUANTITY: mwh}
        start = whole.start_of(index)
        if settled := _apply(rows, _facts(day, profile, start, start + whole.period, results), results):
            periods[index] = settled
    return periods


def _facts(
    day: UnitDay, profile: UninstructedProfile, start: float, end: float, results: Mapping[str, float | None]
) -> PeriodFacts:
    frequency = day.frequencies.get(start) or SystemFrequency()
    return PeriodFacts(
        inputs=day.unit,
        profile=profile,
        baseline=day.baseline,
        start=start,
        end=end,
        unit=day.unit.data_at(start).facts,
        nominal_frequency=frequency.nominal,
        average_frequency=frequency.average,
        results=results,
    )


def _apply(rows: Sequence[PeriodRow], facts: PeriodFacts, results: dict[str, float | None]) -> SettlementPeriod | None:
    """Each row sees the `results` that those before it have set."""
    applied, notes, mode, maximisation_flag = [], [], None, None
    for row in rows:
        if row.test and not row.test(facts):
            continue
        applied.append(row)
        for name, formula in row.action.set.items():
            try:
                results[name] = formula.compute(facts)
            except MissingError as error:
                results[name] = None
                if error.name != _QUANTITY:  # that has its own note
                    notes.append(f"no_{error.name.removeprefix('unit.')}".replace(" ", "_"))
        mode = row.action.mode or mode
        if row.action.maximisation_flag:
            maximisation_flag = bool(row.action.maximisation_flag.compute(facts))
        if row.action.note:
            notes.append(row.action.note)
    return SettlementPeriod(facts, applied, mode, maximisation_flag, notes) if applied else None


def _rows_that_may_apply(day: UnitDay, profile: UninstructedProfile) -> list[PeriodRow]:
    """The rows that are not ruled out by a fact that stays the same all day. For most units there are none."""
    whole = day.settlement_periods
    all_day = _facts(day, profile, whole.start, whole.end, dict.fromkeys(PERIOD_RESULTS))
    steady = set(PERIOD_RESULTS) - {_QUANTITY}  # which are empty, until a row may set them
    if not any(whole.start_of(index) in day.frequencies for index in range(whole.size)):
        steady |= {"nominal_frequency", "average_frequency"}
    if not clip(day.unit.curve("fpn"), whole.start, whole.end):
        steady.add("fpn_mwh")
    if len(all_day.drawn_from) == 1 and covers(day.baseline, whole.start, whole.end):
        steady.add("drawn_from")
    late_data = day.unit.data_at(whole.end - whole.period).facts
    cases = [all_day] if late_data is all_day.unit else [all_day, all_day._replace(unit=late_data)]
    rows = []
    for row in day.rules.table(PERIODS).rows:
        if not all(_is_ruled_out(row, facts, steady) for facts in cases):
            rows.append(row)
            steady -= row.action.set.keys()
    return rows


def _is_ruled_out(row: PeriodRow, all_day: PeriodFacts, steady: set[str]) -> bool:
    for part in row.conjuncts:
        if not all(name.startswith("unit.") or name in steady for name in part.names):
            return False  # a later part may count on this one having held
        if not part.compute(all_day):
            return True
    return False
