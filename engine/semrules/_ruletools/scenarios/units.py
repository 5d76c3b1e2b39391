"""A scenario's unit: named or written out, with its changes, as a row for each Trading Day that changes it."""

from collections.abc import Collection, Mapping
from datetime import date, timedelta
from typing import Any

from semrules._errors import suggest
from semrules._records import RESOURCE_TYPE, Source, Unit
from semrules._rules.yaml_text import LinedDict, line_of
from semrules._ruletools.scenarios.notation import NotationError, NotationReader, read_day
from semrules._ruletools.scenarios.schema import REGISTRATION

_MOST_DAYS = 999


def unit_rows(
    reader: NotationReader,
    scenario: LinedDict,
    named: Mapping[str, LinedDict],
    columns: Collection[str],
    unit_id: str = "",
) -> list[Unit]:
    """`columns` are those that the scenario's rule sets know. Without a usable unit there are no rows."""
    given, line = scenario.get("unit"), scenario.lines.get("unit", scenario.line)
    if given is None or (isinstance(given, str) and given not in named):
        message = "'unit' is missing" if given is None else f"the units file has no unit {given!r}"
        reader.refuse(line, message, suggest(given or "", named))
        return []
    values: dict[str, Any] = {"unit_id": given if isinstance(given, str) else "unit"}

    def change(changes: Mapping[str, Any], *, elsewhere: bool = False) -> None:
        for name, value in changes.items():
            if name in REGISTRATION or name in columns or name == RESOURCE_TYPE:
                values[name] = value
            else:
                where = line if elsewhere else line_of(changes, name) or line
                reader.refuse(where, f"a unit has no column {name!r}", suggest(name, {*columns, *REGISTRATION}))

    change(named[given] if isinstance(given, str) else given, elsewhere=isinstance(given, str))
    change(scenario.get("with", {}))
    values["unit_id"] = unit_id or values["unit_id"]
    rows = [_row(values, None, Source(reader.file, scenario.lines.get("with", line)))]
    for later in scenario.get("later", ()):
        line = later.line
        change({name: value for name, value in later.items() if name != "trading_day"})
        with reader.at(line):
            rows.append(_row(values, read_trading_day(later["trading_day"], reader.day), Source(reader.file, line)))
            if rows[-1].unit_id != rows[0].unit_id:
                raise NotationError("a unit cannot change its unit_id", "Remove it.")
    return rows


def read_trading_day(given: str | int, day: date) -> date:
    if isinstance(given, str):
        return read_day(given)
    if abs(given) > _MOST_DAYS:
        raise NotationError(f"{given} days is too far off", "Write the date, like 2024-01-16.")
    return day + timedelta(given)


def _row(values: Mapping[str, Any], trading_day: date | None, source: Source) -> Unit:
    technical = {name: value for name, value in values.items() if name not in REGISTRATION}
    registration = {name: value for name, value in values.items() if name in REGISTRATION}
    registration["unit_type"] = registration.get("unit_type") or ""
    return Unit(technical=technical, trading_day=trading_day, source=source, **registration)
