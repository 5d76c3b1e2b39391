"""The values that options take: dates, times, time zones and NAME=VALUE pairs."""

from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime
from math import isfinite
from typing import TypeVar
from zoneinfo import ZoneInfo, available_timezones

import click

from semrules._errors import suggest

_T = TypeVar("_T")

# Each of these parsers raises ValueError, which click reports under the option's name.


def day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a date. Write it as 2024-01-15.") from None


def day_or_time(text: str) -> date | datetime:
    for parse in (date.fromisoformat, datetime.fromisoformat):
        try:
            return parse(text)
        except ValueError:
            continue
    raise ValueError(f"{text!r} is not a date or a time. Write it as 2024-01-15 or 2024-01-15T10:00.")


def time(text: str) -> datetime:
    value = day_or_time(text)
    if not isinstance(value, datetime):
        raise ValueError(f"{text!r} has no time of day. Write it as {value}T10:00.")
    return value


def zone(text: str) -> ZoneInfo:
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        nearest = suggest(text, available_timezones())
        hint = nearest if nearest.endswith("?") else "Use a name such as Europe/Dublin."
        raise ValueError(f"{text!r} is not a time zone. {hint}") from None


def names_among(known: Sequence[str]) -> Callable[[str], tuple[str, ...]]:
    def names(text: str) -> tuple[str, ...]:
        given = tuple(name.strip().lower().removesuffix(".csv") for name in text.split(","))
        for name in given:
            if name not in known:
                raise ValueError(f"there is no {name!r}. {suggest(name, known)}")
        return given

    return names


def assumption(text: str) -> tuple[str, str]:
    code, combination = _pair(text, "CODE=COMBINATION")
    return code.upper(), combination.upper()


def parameter(text: str) -> tuple[str, float]:
    name, value = _pair(text, "PARAMETER=VALUE")
    try:
        if isfinite(number := float(value)):
            return name, number
    except ValueError:
        pass
    raise ValueError(f"{value!r} is not a number.")


def _pair(text: str, form: str) -> tuple[str, str]:
    name, _, value = map(str.strip, text.partition("="))
    if not name or not value:
        raise ValueError(f"{text!r} is not of the form {form}.")
    return name, value


def as_mapping(_context: click.Context, _option: click.Parameter, pairs: Iterable[tuple[str, _T]]) -> dict[str, _T]:
    """The callback of a repeated NAME=VALUE option. The order in which they are given makes no difference."""
    mapping: dict[str, _T] = {}
    for name, value in pairs:
        if mapping.setdefault(name, value) != value:
            raise click.BadParameter(f"{name} is given twice, as {mapping[name]} and as {value}.")
    return dict(sorted(mapping.items()))


def in_utc(value: datetime, timezone: ZoneInfo | None, option: str) -> datetime:
    """A time as typed, in UTC. With no offset it is in `timezone`, where it must happen exactly once."""
    if value.tzinfo is None:
        first, second = (value.replace(tzinfo=timezone or UTC, fold=fold) for fold in (0, 1))
        if first.utcoffset() != second.utcoffset():
            what = "happens twice" if first.timestamp() < second.timestamp() else "does not happen"
            advice = f"Give its offset: {first.isoformat()} or {second.isoformat()}."
            raise click.BadParameter(f"{value.isoformat()} {what} in {timezone}. {advice}", param_hint=option)
        value = first
    try:
        return value.astimezone(UTC)
    except OverflowError:
        raise click.BadParameter(f"{value.isoformat()} is out of range.", param_hint=option) from None
