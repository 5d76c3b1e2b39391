"""The terse notation: times, numbers, and lines of words with `name=value` options."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime, time
from itertools import pairwise
from math import isfinite
from typing import Any

from attrs import frozen

from semrules._errors import Fault, suggest
from semrules._run.window import YEARS, in_minutes
from semrules._time import DAY, HOUR, moment

NONE = "none"
HALF_SECOND = 0.501 / 60  # times are written to the nearest second

_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?([-+]\d{1,3})?")


class NotationError(Exception):
    """A value that cannot be read. Its arguments are the message and the hint, and the catcher knows the line."""


def midnight(day: date) -> float:
    return in_minutes(datetime.combine(day, time(), UTC))


def read_day(text: str) -> date:
    with suppress(ValueError):
        if (day := date.fromisoformat(text)).year in YEARS:
            return day
    raise NotationError(f"{text!r} is not a date from {YEARS[0]} to {YEARS[-1]}", "Write it like 2024-01-15.")


def read_time(text: str, day: date) -> float:
    if found := _CLOCK.fullmatch(text):
        clock = int(found[1]) * HOUR + int(found[2]) + float(found[3] or 0) / 60
        if clock <= DAY:
            return midnight(day) + int(found[4] or 0) * DAY + clock
    with suppress(ValueError):
        if "T" in text and (full := datetime.fromisoformat(text)).year in YEARS:
            return in_minutes(full)
    raise NotationError(f"{text!r} is not a time", "Write 10:05 or 10:05:30, or 22:00-1 for the day before.")


def time_text(at: float, day: date) -> str:
    """The inverse of `read_time`, to the second."""
    when = moment(round(at * 60) / 60)
    days = (when.date() - day).days
    return f"{when:%H:%M:%S}".removesuffix(":00") + (f"{days:+}" if days else "")


def read_number(text: str | float) -> float:
    top, slash, bottom = str(text).partition("/")
    with suppress(ValueError, ZeroDivisionError):
        if isfinite(number := float(top) / float(bottom if slash else 1)):
            return number
    raise NotationError(f"{text!r} is not a number", "Write one like 12.5 or 100/3.")


def read_code(text: str) -> tuple[str, str | None]:
    code, _, combination = text.upper().partition("/")
    return code, combination or None


@frozen
class Form:
    """A kind of line. `words` and `options` give each part's field and kind. `required` counts words."""

    usage: str
    words: tuple[tuple[str, str], ...]
    required: int
    options: Mapping[str, tuple[str, str]] = {}


@frozen
class NotationReader:
    """Reads the values of one scenario, and gathers what is wrong with them."""

    file: str
    day: date
    faults: list[Fault]

    @contextmanager
    def at(self, line: int) -> Iterator[None]:
        try:
            yield
        except NotationError as error:
            self.refuse(line, *error.args)

    def refuse(self, line: int, message: str, hint: str) -> None:
        self.faults.append(Fault(file=self.file, line=line, message=message, hint=hint))

    def fields(self, text: str, form: Form) -> dict[str, Any]:
        words = [word for word in text.split() if "=" not in word]
        if not form.required <= len(words) <= len(form.words):
            amount = "few" if len(words) < form.required else "many"
            raise NotationError(f"{text!r} has too {amount} parts", f"Write {form.usage}.")
        found = {name: self._value(word, kind) for word, (name, kind) in zip(words, form.words, strict=False)}
        options = {**{name: (name, kind) for name, kind in form.options.values()}, **form.options}
        for key, _, value in (word.partition("=") for word in text.split() if "=" in word):
            if key not in options:
                raise NotationError(f"unknown option {key!r}", suggest(key, options) if options else "Remove it.")
            name, kind = options[key]
            if name in found:
                raise NotationError(f"{key!r} is given twice", "Keep one.")
            found[name] = self._value(value, kind)
        return found

    def _value(self, word: str, kind: str) -> Any:
        match kind:
            case "minutes":
                return read_time(word, self.day)
            case "time":
                return moment(read_time(word, self.day))
            case "number":
                return read_number(word)
            case "level":
                return None if word.lower() == NONE else read_number(word)
            case "code":
                return read_code(word)
        if word.lower() not in kind.split("|"):
            raise NotationError(f"{word!r} cannot stand here", suggest(word, kind.split("|")))
        return word.lower()

    def lines(self, items: Any, form: Form) -> list[tuple[int, dict[str, Any]]]:
        found = []
        for index, text in enumerate(items or ()):
            with self.at(items.lines[index]):
                found.append((items.lines[index], self.fields(text, form)))
        return found

    def in_order(self, timed: list[tuple[int, float]]) -> None:
        for (_, before), (line, after) in pairwise(timed):
            if after < before:
                message = f"{time_text(after, self.day)} is listed after {time_text(before, self.day)}"
                self.refuse(line, message, "Put the points in order of time. Add +1 for the next day.")
