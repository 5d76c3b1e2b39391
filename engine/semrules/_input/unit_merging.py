"""The units table from its three sources: the user's own rows, over technical offer data, over the register."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any, Final

from attrs import Factory, define, evolve, fields

from semrules._errors import Fault, FaultyRow
from semrules._formatting import some
from semrules._input import build
from semrules._input.unit_reports import ReportedUnit
from semrules._records import RESOURCE_TYPE, Unit

_NOT_VALUES: Final = ("unit_id", "technical", "trading_day", "source")
_FIELDS: Final = tuple(field.name for field in fields(Unit) if field.name not in _NOT_VALUES)
_TYPES: Final = (RESOURCE_TYPE, "fuel_type")
_UNDATED: Final = date.min
_ByDay = Mapping[date, Unit]


@define
class MergedUnits:
    """The units table, and what came of making it."""

    rows: list[Unit] = Factory(list)
    offer_days: dict[str, frozenset[date]] = Factory(dict)  # the Trading Days that each unit has offer data for
    faults: list[Fault] = Factory(list)
    warnings: list[str] = Factory(list)


def merged_units(own: Sequence[Unit], reported: Sequence[ReportedUnit], headers: Sequence[Fault]) -> MergedUnits:
    """`headers` are the faults of the user's tables that have no unit_type column, which only a register excuses."""
    merged, differing = MergedUnits(), list[str]()
    own_by_id, reported_by_id = defaultdict[str, list[Unit]](list), defaultdict[str, list[ReportedUnit]](list)
    for row in own:
        own_by_id[row.unit_id].append(row)
    for one in reported:
        reported_by_id[one.unit.unit_id.casefold()].append(one)
    owned = {unit_id.casefold() for unit_id in own_by_id}
    others = [rows[0].unit.unit_id for key, rows in reported_by_id.items() if key not in owned]
    for unit_id in (*own_by_id, *others):
        theirs = reported_by_id.get(unit_id.casefold(), [])
        register = _by_day([one.unit for one in theirs if not one.is_offer], differing)
        offers = _by_day([one.unit for one in theirs if one.is_offer], differing)
        rows = _rows_of(unit_id, own_by_id.get(unit_id, []), register, offers) if theirs else own_by_id[unit_id]
        merged.rows += filter(_has_type, rows)
        if unit_id in own_by_id:
            merged.faults += (_no_type(row) for row in rows if not _has_type(row))
        if days := frozenset(offers) - {_UNDATED}:
            merged.offer_days[unit_id] = days
    if not any(_has_type(one.unit) for one in reported):
        files = {fault.file for fault in headers}
        merged.faults = [*headers, *(fault for fault in merged.faults if fault.file not in files)]
    if differing:
        merged.warnings.append(f"SEMO's reports give two values for one day, and the last is used: {some(differing)}.")
    return merged


def _has_type(row: Unit) -> bool:
    return bool(row.unit_type) or RESOURCE_TYPE in row.technical


def _no_type(row: Unit) -> Fault:
    file, line = (row.source.file, row.source.line) if row.source else (None, None)
    hint = "Fill in unit_type, add SEMO's register of units, or remove the row."
    return Fault(
        file=file,
        line=line,
        column="unit_type",
        value="",
        message="No value is given",
        hint=hint,
        unit_id=row.unit_id,
        row=FaultyRow("units", {}, frozenset({"unit_type"})),
    )


def _values(row: Unit) -> dict[str, Any]:
    """Those that it gives."""
    registration = {name: getattr(row, name) for name in _FIELDS}
    return {**{name: value for name, value in registration.items() if value not in (None, "")}, **row.technical}


def _unit(like: Unit, values: Mapping[str, Any]) -> Unit:
    assert like.source
    return build.unit(like.source, {**values, "unit_id": like.unit_id})


def _by_day(rows: Iterable[Unit], differing: list[str]) -> _ByDay:
    """One row for each Trading Day. Each value that a later row contradicts is added to `differing`."""
    days: dict[date, Unit] = {}
    for row in rows:
        day = row.trading_day or _UNDATED
        if (earlier := days.setdefault(day, row)) != row:
            before, now = _values(earlier), _values(row)
            differing += (f"{name} of {row.unit_id}" for name in now if before.get(name, now[name]) != now[name])
            days[day] = _unit(row, before | now)
    return days


def _day_in_force(days: Iterable[date], day: date) -> date:
    """The latest up to this day. The first also serves for the time before it."""
    return max((one for one in days if one <= day), default=min(days))


def _rows_of(unit_id: str, own: Sequence[Unit], register: _ByDay, offers: _ByDay) -> list[Unit]:
    """A row for each Trading Day on which anything changes."""
    own_days = {row.trading_day or _UNDATED for row in own}
    days = sorted({_UNDATED, *own_days, *register, *offers})
    if own and not offers:  # the register alone does not describe the unit before the user's rows do
        days = [day for day in days if day >= min(own_days)]
    # Each of the register's values holds until it is given anew, since several reports make it up.
    registered: dict[str, Any] = {}
    for day in sorted(register, reverse=True):
        registered |= _values(register[day])
    rows: list[Unit] = []
    for day in days:
        registered |= _values(register[day]) if day in register else {}
        offer = offers[_day_in_force(offers, day)] if offers else None
        types = {name: registered[name] for name in _TYPES if name in registered}
        values = registered | (_values(offer) if offer else {}) | types
        since = max((one for one in own_days if one <= day), default=None)
        # Two of the user's rows for one day are both kept, for the checks to find.
        in_force = [row for row in own if (row.trading_day or _UNDATED) == since]
        reported = offer or register[_day_in_force(register, day)]
        for row in [_unit(one, values | _values(one)) for one in in_force] or [_unit(reported, values)]:
            if not rows or _values(rows[-1]) != _values(row) or len(in_force) > 1:
                rows.append(evolve(row, unit_id=unit_id, trading_day=None if day == _UNDATED else day))
    return rows
