"""Sort the input by unit, apply the run's options to it, and check it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from attrs import evolve, frozen

from semrules._curves import FOREVER
from semrules._errors import Fault, suggest
from semrules._quantities.periods import Frequencies
from semrules._records import Data, Instruction, Unit
from semrules._rules.ruleset import Book
from semrules._run import checks
from semrules._run.window import Calendar, trading_day_start
from semrules._time import minutes
from semrules._timeline.directives import Fate
from semrules._timeline.series import UnitTables

UNIT_TABLES = ("units", "instructions", "fpn", "outturn", "offers", "meter", "interconnector_trades")


@frozen
class Intake:
    """The units that are sound, and what became of everything else."""

    tables: Mapping[str, UnitTables]
    frequencies: Frequencies
    set_aside: Mapping[str, Sequence[Fate]]  # by unit: instructions that the run does not look at
    skipped_units: Sequence[str]
    faults: Sequence[Fault]


def _by_unit(data: Data) -> dict[Any, dict[str, list[Any]]]:
    units: dict[Any, dict[str, list[Any]]] = defaultdict(lambda: {name: [] for name in UNIT_TABLES})
    for name in UNIT_TABLES:
        for row in getattr(data, name):
            units[row.unit_id][name].append(row)
    return units


def dated(rows: Iterable[Unit], calendar: Calendar) -> list[tuple[float, Unit]]:
    starts = {trading_day_start(calendar, row.trading_day) if row.trading_day else -FOREVER: row for row in rows}
    return sorted(starts.items())


def _assumption_faults(books: Sequence[Book], assume: Mapping[str, str]) -> Iterator[Fault]:
    pairs = [
        f"{k.code}={k.combination}" for book in books for k in book.codes.values() if k.combination and not k.pseudo
    ]
    for code, combination in assume.items():
        if (pair := f"{code}={combination}") not in pairs:
            yield Fault(message=f"{pair} cannot be assumed: there is no such instruction", hint=suggest(pair, pairs))


def _assumed(row: Instruction, assume: Mapping[str, str]) -> Instruction:
    if row.combination_code is None and row.code in assume:
        return evolve(row, combination_code=assume[row.code])
    return row


def _unit_faults(books: Sequence[Book], rows: Mapping[str, list[Any]]) -> Iterator[Fault]:
    if faults := [fault for table in rows.values() for fault in checks.value_faults(table)]:
        yield from faults
        return
    yield from (fault for book in books for unit in rows["units"] for fault in checks.unit_faults(book, unit))
    for row in rows["instructions"]:
        # Under a calendar, a code need only be known to one rule set here. The day that meets it checks again.
        found = [list(checks.instruction_faults(book, row)) for book in books]
        if all(found):
            yield from found[-1]
    yield from checks.units_row_faults(rows["units"])
    yield from checks.fpn_faults(rows["fpn"])
    yield from checks.outturn_faults(rows["outturn"])
    yield from checks.offer_faults(rows["offers"])
    period = min(book.clock.settlement_period for book in books)
    yield from checks.period_faults(rows["meter"], period)
    yield from checks.period_faults(rows["interconnector_trades"], period)


def _issued_by(as_of: datetime, rows: dict[str, list[Any]]) -> list[Fate]:
    """Drop from `rows` what had not been issued yet."""
    late = [row for row in rows["instructions"] if (row.issue_time or row.effective_time) > as_of]
    rows["instructions"] = [row for row in rows["instructions"] if (row.issue_time or row.effective_time) <= as_of]
    rows["outturn"] = [row for row in rows["outturn"] if row.issue_time is None or row.issue_time <= as_of]
    return [Fate(row, "not_yet_issued", None, reason="It was issued after the as-of time.") for row in late]


def take_in(
    data: Data,
    calendar: Calendar,
    wanted: Sequence[str] | None,
    assume: Mapping[str, str],
    as_of: datetime | None,
    known: Sequence[Fault],
) -> Intake:
    """`known` are the reader's faults. A unit that has one is checked further, but not profiled."""
    unsound = {fault.unit_id for fault in known}
    by_unit, books = _by_unit(data), list(dict.fromkeys(rules._book for _, rules in calendar))
    listed = {unit.unit_id for unit in data.units}
    faults = list(_assumption_faults(books, assume))
    if faults:
        assume = {}
    for unit_id in set(wanted or ()) - listed - unsound:
        faults.append(
            Fault(message=f"the units table has no unit {unit_id!r}", hint=suggest(unit_id, map(str, listed)))
        )
    tables, set_aside, skipped = {}, {}, []
    for unit_id in sorted(by_unit if wanted is None else listed.intersection(wanted), key=str):
        rows = by_unit[unit_id]
        if unit_id not in listed:
            found = list(checks.value_faults(rows["instructions"]))
            faults += found
            if not found:
                reason = "Its unit is not in the units table."
                set_aside[unit_id] = [Fate(row, "skipped", None, reason=reason) for row in rows["instructions"]]
            skipped.append(str(unit_id))
            continue
        rows["instructions"] = [_assumed(row, assume) for row in rows["instructions"]]
        found = list(_unit_faults(books, rows))
        faults += found
        if not found and unit_id not in unsound:
            if as_of is not None:
                set_aside[unit_id] = _issued_by(as_of, rows)
            tables[unit_id] = UnitTables(unit_id, dated(rows.pop("units"), calendar), **rows)
    found = list(checks.value_faults(data.frequency))
    period = min(book.clock.settlement_period for book in books)
    faults += found or checks.period_faults(data.frequency, period)
    rows_of_frequency = () if found else data.frequency
    frequencies = {
        minutes(row.period_start): (row.nominal_frequency, row.average_frequency) for row in rows_of_frequency
    }
    return Intake(tables, frequencies, set_aside, skipped, [*known, *faults])
