"""Figures, times and names, as a sentence gives them."""

from collections.abc import Iterable
from datetime import datetime

from semrules._formatting import number_text, time_text
from semrules._rules.vocabulary.details import INSTRUCTION, KNOWN_END, OFFERS_THEN

_INPUTS = {"fpn": "FPN", "meter": "meter reading", "metered_mwh": "meter reading"}
WHY_UNKNOWN = {  # by the word of the note
    f"no_{INSTRUCTION}": "a row asks about an acceptance's instruction, which neither the run nor its state has",
    f"no_{KNOWN_END}": "a row counts how long something lasts, and the input does not show when it ends",
    f"no_{OFFERS_THEN}": "the run has no offers for the time at which a row reads them",
}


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
