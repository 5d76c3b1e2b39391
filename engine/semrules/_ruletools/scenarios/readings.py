"""A scenario's `readings`: values for the inputs that its rule sets declare."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from semrules._errors import suggest
from semrules._records import DeclaredInput, Reading, Source, Value
from semrules._rules.yaml_text import LinedDict, line_of
from semrules._ruletools.scenarios.notation import NotationError, NotationReader, read_number, read_time
from semrules._ruletools.scenarios.units import read_trading_day
from semrules._time import DAY, cut_back, moment

_MARGIN = 2  # days: a constant reaches this far beyond the window, since profiles look ahead and back

_Keys = dict[str, Any]  # a reading's, other than its unit


def readings_of(
    reader: NotationReader,
    scenario: LinedDict,
    inputs: Mapping[str, DeclaredInput],
    unit_id: str,
    span: tuple[float, float],
    period: int,
) -> Iterator[Reading]:
    """`span` holds the window."""
    start, end = cut_back(span[0], DAY) - _MARGIN * DAY, cut_back(span[1], DAY) + (1 + _MARGIN) * DAY
    for name, given in scenario.get("readings", {}).items():
        line = scenario["readings"].lines[name]
        if (declared := inputs.get(name)) is None:
            reader.refuse(line, f"no input {name!r} is declared", suggest(name, inputs))
            continue
        with reader.at(line):
            for keys, value, own_line in _keyed(declared, given, reader.day, start, end):
                if value is not None:
                    owner, source = (
                        unit_id if "unit_id" in declared.keys else None,
                        Source(reader.file, own_line or line),
                    )
                    yield Reading(name, _value(declared, value, keys, period), unit_id=owner, source=source, **keys)


def _value(declared: DeclaredInput, given: Value, keys: _Keys, period: int) -> Value:
    """An amount that adds up is written for each settlement period, and a reading may span many."""
    if declared.type != "number":
        return given
    periods = (keys["end_time"] - keys["period_start"]) / timedelta(minutes=period) if declared.adds_up else 1
    return read_number(given) * periods


def _keyed(
    declared: DeclaredInput, given: Any, day: date, start: float, end: float
) -> Iterator[tuple[_Keys, Value | None, int | None]]:
    """Each value with its keys, and its line if it has one of its own."""
    if not declared.is_timed:
        if isinstance(given, dict):
            raise NotationError(f"{declared.name} is given by unit alone", "Write one value.")
        yield {}, given, None
    elif "trading_day" in declared.keys and isinstance(given, dict):
        for key, value in given.items():
            text = str(key)
            trading_day = read_trading_day(int(text) if text.lstrip("+-").isdecimal() else text, day)
            yield {"trading_day": trading_day}, value, line_of(given, key)
    elif "trading_day" in declared.keys:
        for days in range(round((end - start) / DAY)):
            yield {"trading_day": moment(start).date() + timedelta(days)}, given, None
    elif isinstance(given, dict):
        times = [read_time(str(key), day) for key in given]
        for key, (first, last) in zip(given, pairwise([*times, max([end, *times]) + DAY]), strict=True):
            yield {"period_start": moment(first), "end_time": moment(last)}, given[key], line_of(given, key)
    else:
        yield {"period_start": moment(start), "end_time": moment(end)}, given, None
