"""Figures, times and names, as a sentence gives them."""

from collections.abc import Iterable
from datetime import datetime

from semrules._formatting import number_text, time_text

_INPUTS = {"fpn": "FPN", "meter": "meter reading", "metered_mwh": "meter reading"}


def figure(value: float | None) -> str:
    return "unknown" if value is None else number_text(value)


def mw(first: float, last: float | None = None) -> str:
    return f"{figure(first)} MW" if last is None or figure(last) == figure(first) else f"{figure(first)} to {mw(last)}"


def clock(time: datetime, today: datetime) -> str:
    """The time of day in UTC, with its seconds if it has any, and its date if that is not `today`'s."""
    day, _, hour = time_text(time).removesuffix("Z").removesuffix(":00").partition("T")
    return hour if day == time_text(today)[: len(day)] else f"{day} {hour}"


def input_name(name: str) -> str:
    return _INPUTS.get(name, name.replace("_", " "))


def lacking(names: Iterable[str]) -> str:
    wanted = " and no ".join(map(input_name, names))
    return f"the input has no {wanted}" if wanted else "the input has a gap"
