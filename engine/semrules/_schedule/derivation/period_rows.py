"""What is wrong with the rows of the schedule's own tables, and their values in each period."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Final

from semrules._errors import Fault
from semrules._run.checks import fault_in, place, value_faults
from semrules._schedule.derivation.horizon import Horizon
from semrules._schedule.reading import Demand, UnitPeriod
from semrules._time import minutes, stamp

Spans = Sequence[UnitPeriod] | Sequence[Demand]
PeriodValues = dict[str, float | None]

_INWARD: Final = ("forecast_minimum_output", "maximum_export_capacity", "export_capacity_holding")
_EITHER_WAY: Final = ("nominated_quantity", "modified_nomination", "forecast_output", "forecast_demand")


def span_faults(rows: Spans, columns: Iterable[str], period: int) -> Iterator[Fault]:
    if faults := list(value_faults(rows)):
        yield from faults
        return
    for row in rows:
        for column in ("period_start", "end_time"):
            if (time := getattr(row, column)) and minutes(time) % period:
                hint = f"Periods are {period} minutes long."
                yield fault_in(row, column, "this is not the start of a settlement period", hint)
        if row.end_time is not None and row.end_time <= row.period_start:
            yield fault_in(row, "end_time", "the row ends no later than it starts", "Check its two times.")
        for column in columns:
            value = getattr(row, column) or 0
            if column in _INWARD and value > 0:
                yield fault_in(row, column, "this cannot be above 0", "Give exports and pumping as negative numbers.")
            elif column not in (*_INWARD, *_EITHER_WAY) and value < 0:
                yield fault_in(row, column, "this cannot be below 0", "Give it as a positive number.")


def by_period(rows: Spans, columns: Sequence[str], horizon: Horizon, faults: list[Fault]) -> list[PeriodValues]:
    """The values of some columns in each period. Rows that overlap must agree, or a fault is added."""
    values: list[PeriodValues] = [dict.fromkeys(columns) for _ in horizon.periods]
    givers: dict[tuple[int, str], UnitPeriod | Demand] = {}
    for row in rows:
        start = minutes(row.period_start)
        periods = horizon.between(start, minutes(row.end_time) if row.end_time else start + horizon.period)
        for column in columns:
            if (value := getattr(row, column)) is None:
                continue
            others = [(period, givers.setdefault((period, column), row)) for period in periods]
            if clash := next(((period, other) for period, other in others if getattr(other, column) != value), None):
                first_period, other = clash
                theirs, time = getattr(other, column), stamp(horizon.time(first_period))
                faults.append(fault_in(row, column, f"{place(other)} gives {theirs} for {time}", "Keep one."))
            for period in periods:
                values[period][column] = float(value)
    return values
