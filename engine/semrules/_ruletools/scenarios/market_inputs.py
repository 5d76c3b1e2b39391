"""The tables of a schedule scenario. Only such a scenario imports this, and so the market schedule."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from semrules._records import Source
from semrules._rules.yaml_text import LinedDict
from semrules._ruletools.scenarios import inputs
from semrules._ruletools.scenarios.notation import NotationReader
from semrules._ruletools.scenarios.steps import held
from semrules._ruletools.scenarios.units import unit_rows
from semrules._schedule.reading import Demand, ScheduleData, UnitPeriod
from semrules._time import moment

_Span = tuple[float, float]


def market_data(
    reader: NotationReader,
    scenario: LinedDict,
    named: Mapping[str, LinedDict],
    columns: Collection[str],
    span: _Span,
    period: int,
    energy_scale: float,
) -> ScheduleData:
    """`span` holds every run's horizon."""
    tables: dict[str, list[Any]] = defaultdict(list)
    for unit_id, own in scenario["units"].items():
        tables["units"] += unit_rows(reader, own, named, columns, unit_id)
        tables["instructions"] += inputs.instructions(reader, own, unit_id)
        for name, rows in inputs.other_tables(reader, own, unit_id, span, period, energy_scale).items():
            tables[name] += rows
        tables["unit_periods"] += (UnitPeriod(unit_id, **row) for row in _rows(reader, own.get("periods"), span))
    tables["demand"] += (Demand(**row) for row in _rows(reader, scenario.get("demand"), span))
    return ScheduleData(**tables)  # type: ignore[arg-type]


def _rows(reader: NotationReader, columns: LinedDict | None, span: _Span) -> Iterator[dict[str, Any]]:
    """A row for each value of each column, which holds until the next."""
    for column, given in (columns or {}).items():
        assert columns
        for step, start, end in held(reader, given, columns.lines[column], span):
            source = Source(reader.file, step.line)
            yield {"period_start": moment(start), "end_time": moment(end), column: step.value, "source": source}
