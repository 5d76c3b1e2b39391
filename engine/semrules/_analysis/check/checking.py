"""Gather the faults that would stop a run, and then try the data rules on whatever is sound enough."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from attrs import evolve

from semrules._analysis.check.applying import findings_of
from semrules._analysis.check.report import CheckReport, Finding
from semrules._analysis.check.subjects import Span
from semrules._errors import InputError
from semrules._formatting import some
from semrules._input.declared import with_readings
from semrules._input.records import normalised
from semrules._profiling.series import UnitTables
from semrules._profiling.unit import GeneratorUnit
from semrules._records import Data, Reading, Unit
from semrules._rules.functions import MissingError
from semrules._rules.loading import RuleSet, warnings_of
from semrules._run.checks import fault_in, value_faults
from semrules._run.extent import extent_in
from semrules._run.gaps import absent_units, far_instructions, missing_days
from semrules._run.intake import UNIT_TABLES, Terms, dated, inputs_of, take_in, times_in_force
from semrules._run.notices import ColumnRemarks
from semrules._run.planning import calendar_of, check_types
from semrules._run.strays import spells_of
from semrules._run.unread import data_remarks
from semrules._run.window import YEARS, Calendar, day_start
from semrules._time import minutes
from semrules._warnings import ranked

# The tables that data rules see besides the units, each with the time that places a row.
_TIMED = {"instructions": "effective_time", "fpn": "from_time", "outturn": "effective_time", "offers": "effective_time"}
_Cell = tuple[str | None, int | None, str | None]  # file, line and column


def check(
    data: Data,
    rules: RuleSet | Mapping[date, RuleSet],
    *,
    units: Iterable[str] | None = None,
    assume: Mapping[str, str] | None = None,
) -> CheckReport:
    """Find all that is wrong with the input, and try the rule set's data rules on it, without profiling it.

    The arguments are those of `profile`. Faults in the rows are in the report, and are not raised.
    """
    check_types(data=data, assume=assume)
    terms = Terms.of(calendar_of(rules), units, assume, None)
    calendar = terms.calendar
    data, in_readings = with_readings(normalised(data), inputs_of(calendar))
    intake = take_in(data, calendar, terms.units, terms.assume, [*data._faults, *in_readings])
    found = list(intake.faults)
    faulty = {(fault.file, fault.line, fault.column) for fault in found}
    by_unit, spans = _by_unit(data, terms.units), list(times_in_force(calendar))
    findings: list[Finding] = []
    remarks = ColumnRemarks()
    for unit_id, rows in by_unit.items():
        usable = [kept for row in rows["units"] if (kept := _usable(row, faulty))]
        readings: Sequence[Reading] = ()
        if sound := intake.tables.get(unit_id):  # readings that have faults cannot be laid out in time
            usable, readings = [row.record for row in sound.units], sound.readings
        for compiled, span in spans:
            if known := [unit for unit in usable if unit.unit_type in compiled.unit_types]:
                timed = {name: rows[name] for name in _TIMED}
                tables = UnitTables(unit_id, dated(known, calendar), **timed, readings=readings)
                try:
                    unit = GeneratorUnit(compiled, tables)
                    findings += findings_of(unit, span)
                    _note_columns(remarks, unit, span)
                except MissingError as error:  # in working out the unit's derived values, as a run would have to
                    message = f"this {error.problem}, but the rule {error.rule} needs it"
                    found.append(fault_in(known[0], error.name.removeprefix("unit."), message, "Fill it in."))
    # A cell that has a fault has been reported already. Under a calendar, each rule set may find the same thing.
    fresh = dict.fromkeys(one for one in findings if (one.file, one.line, one.column) not in faulty)
    warnings = [*warnings_of(one for _, one in calendar), *data.warnings, *intake.unused.warnings]
    warnings += [*_gaps(data, calendar, intake.tables), *remarks.sentences()]
    if data.units and (skipped := intake.skipped_units):
        warnings.append(f"The units table does not list {len(skipped)} units, which are not checked: {some(skipped)}.")
    return CheckReport(
        rules=tuple(one.name for one in dict.fromkeys(one for _, one in calendar)),
        faults=InputError(found).faults,
        findings=tuple(sorted(fresh, key=lambda one: (one.file or "", one.line or 0))),
        warnings=ranked(warnings),
        units=len(by_unit.keys() - intake.unused.unit_ids),
        rows=sum(len(getattr(data, name)) for name in (*UNIT_TABLES, "frequency")),
    )


def _note_columns(remarks: ColumnRemarks, unit: GeneratorUnit, span: Span) -> None:
    starts = [row.start for row in unit.tables.units if span[0] < row.start < span[1]]
    for start in (span[0], *starts):
        for kind, unit_id, says in data_remarks(unit.rules, unit.data_at(start)):
            remarks.add(kind, unit_id, [says])


def _gaps(data: Data, calendar: Calendar, sound: Mapping[str, UnitTables]) -> Iterator[str]:
    """With no window, the days that count are those of the longest spell of instructions."""
    extent, spells = extent_in(data), spells_of(row for tables in sound.values() for row in tables.instructions)
    if spells:
        main = max(spells, key=lambda spell: spell.rows)
        start = max(minutes(main.first.effective_time), day_start(calendar, max(calendar[0][0], date(YEARS[0], 1, 1))))
        end = max(start, minutes(main.end)) + 1
        yield from missing_days(extent, calendar, start, end, ["instructions"])
        yield from far_instructions(spells, start, end)
    yield from absent_units(extent, calendar[-1][1]._compiled, sound)


def _by_unit(data: Data, wanted: Sequence[str] | None) -> dict[str, dict[str, list[Any]]]:
    """Unlike a run, this keeps the units that have faults, so that one report has everything."""
    units: dict[str, dict[str, list[Any]]] = {}
    for unit in data.units:
        if wanted is None or unit.unit_id in wanted:
            units.setdefault(unit.unit_id, defaultdict(list))["units"].append(unit)
    for name, time in _TIMED.items():
        rows = getattr(data, name)
        if any(value_faults(rows)):  # data rules cannot be tried on such a row
            rows = [row for row in rows if not any(value_faults([row]))]
        for row in rows:
            if row.unit_id in units and getattr(row, time).year in YEARS:
                units[row.unit_id][name].append(row)
    return units


def _usable(unit: Unit, faulty: Collection[_Cell]) -> Unit | None:
    """The row without its faulty cells, if it can be dated."""
    if unit.trading_day and not (type(unit.trading_day) is date and unit.trading_day.year in YEARS):
        return None
    place = (unit.source.file, unit.source.line) if unit.source else (None, None)
    return evolve(unit, technical={k: value for k, value in unit.technical.items() if (*place, k) not in faulty})
