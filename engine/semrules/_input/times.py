"""Dates and times: ISO, day first or month first, and UTC unless an offset or a time zone says otherwise."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import Final
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from attrs import define

from semrules._errors import Fault, InputError, suggest
from semrules._input.sheet import CellError
from semrules._records import TimeStyle

DATE_ORDERS: Final = ("dmy", "mdy")

_MONTH_NAMES: Final = "january february march april may june july august september october november december"
_MONTHS: Final = {name[:size]: n for n, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}
_YEARS: Final = range(1900, 3000)
_HINT: Final = "Write it as 2024-01-15T10:00:00, or day first as 15/01/2024 10:00."
_ORDER_HINT: Final = "Say which with --date-order dmy or --date-order mdy."
_MONTH_FIRST_HINT: Final = f"If all the tables put the month first, give --date-order mdy. {_HINT}"

_USUAL: Final = re.compile(r"2\d{3}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?Z?", re.ASCII)
_CLOCK: Final = (
    r"(?:(?:T|,? |_)(?P<hour>\d\d?)(?:[:.]|(?<=T\d\d))(?P<minute>\d\d)"
    r"(?:[:.]?(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?(?: ?(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<utc>Z|UTC|GMT)? ?(?:(?P<sign>[+-])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?)?"
)
_WEEKDAY: Final = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_YEAR_FIRST: Final = r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)"
_COMPACT: Final = r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"
# 24-01-15 could begin with its year, so a short year is taken only after / or a dot.
_DAY_FIRST: Final = r"(?P<day>\d\d?)([-/.])(?P<month>\d\d?)\2(?P<year>\d{4}|(?<!-)\d\d)"
_MONTH_FIRST: Final = r"(?P<month>\d\d?)([-/.])(?P<day>\d\d?)\2(?P<year>\d{4}|(?<!-)\d\d)"
_DAY_NAME: Final = r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-/ ](?P<month>[a-z]+)[.,]?[-/ ](?P<year>\d{4}|\d\d)"
_NAME_DAY: Final = r"(?P<month>[a-z]+)\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})"


def time_style(timezone: str | None, date_order: str | None) -> TimeStyle:
    """The style that these options give. Raises InputError."""
    if date_order is not None and date_order not in DATE_ORDERS:
        hint = f"Give {' or '.join(DATE_ORDERS)}."
        raise InputError([Fault(column="date_order", value=str(date_order), message="No such order", hint=hint)])
    return TimeStyle(None if timezone is None else _zone_named(timezone), date_order)


def _zone_named(name: object) -> tzinfo:
    if not isinstance(name, str):
        hint = "Give the zone's name, such as Europe/Dublin."
        raise InputError([Fault(column="timezone", message=f"This is of type {type(name).__name__}", hint=hint)])
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        hint = suggest(name, available_timezones())
        hint = hint if hint.startswith("Did") else "Give a name such as Europe/Dublin."
        raise InputError([Fault(column="timezone", value=name, message="No such time zone", hint=hint)]) from None


@define
class Times:
    """Reads one file's times, and notes what they show about the order of day and month."""

    known_month_first: str | None = None  # from an earlier pass over the same file
    # The first cell of each sort, for messages.
    month_first: str | None = None
    day_first: str | None = None
    either_order: str | None = None
    no_clock: str | None = None
    year_last: bool = False  # whether any date is written as 15/01/2024 is

    def time(self, cell: str, style: TimeStyle) -> datetime:
        zone = None if style.zone is UTC else style.zone
        if _USUAL.fullmatch(cell) and (zone is None or cell[-1] == "Z"):
            try:
                return datetime.fromisoformat(cell if cell[-1] == "Z" else cell + "Z")
            except ValueError:
                pass  # 24:00, or a mistake that is explained below
        parts = self._match(cell, style.date_order)
        if parts["hour"] is None:
            self.no_clock = self.no_clock or cell
        wall = _wall_time(parts)
        if parts["sign"]:
            offset = timedelta(hours=int(parts["hours"]), minutes=int(parts["minutes"] or 0))
            return wall.replace(tzinfo=timezone(-offset if parts["sign"] == "-" else offset)).astimezone(UTC)
        return wall.replace(tzinfo=UTC) if zone is None or parts["utc"] else _from_local(wall, zone)

    def day(self, cell: str, style: TimeStyle) -> date:
        wall = _wall_time(self._match(cell, style.date_order))
        if wall.time() != datetime.min.time():
            raise CellError("This is a time, and the column takes a date", "Write the day alone, as 2024-01-15.")
        return wall.date()

    @property
    def needs_second_pass(self) -> bool:
        """Whether dates were read day first in a file that turned out to put the month first."""
        return bool(self.month_first and self.either_order)

    def doubts(self) -> list[str]:
        doubts = []
        if self.either_order and not self.day_first and not self.month_first:
            doubts.append(
                f"dates such as {self.either_order!r} were read day first, and none in the file proves it. "
                + _ORDER_HINT
            )
        if self.no_clock:
            doubts.append(f"dates with no time of day, such as {self.no_clock!r}, were read as 00:00.")
        return doubts

    def _match(self, cell: str, order: str | None) -> re.Match[str]:
        text = " ".join(cell.split())
        year_last = _MONTH_FIRST if order == "mdy" else _DAY_FIRST
        for form in (_YEAR_FIRST, year_last, _DAY_NAME, _NAME_DAY, _COMPACT):
            # Compiled on first use, and kept, by `re`: most runs never get here.
            if parts := re.fullmatch(_WEEKDAY + form + _CLOCK, text, re.ASCII | re.IGNORECASE):
                if form is year_last:
                    self._check_order(cell, int(parts["day"]), int(parts["month"]), order)
                self.year_last |= form is year_last
                return parts
        if re.fullmatch(r"\d{5}([.,]\d+)?", text):
            hint = "Format the column as yyyy-mm-dd hh:mm:ss in the spreadsheet, and save it again."
            raise CellError("This looks like a spreadsheet's serial number, not a date", hint)
        raise CellError("This is not a date and time", _HINT)

    def _check_order(self, cell: str, day: int, month: int, order: str | None) -> None:
        if order:
            if day <= 12 < month <= 31:
                hint = "Write it as 2024-01-15T10:00:00, which is read in either order, or change --date-order."
                raise CellError(f"There is no month {month}, and the order of dates is given as {order}", hint)
            return
        if day <= 12 < month <= 31:
            self.month_first = self.month_first or cell
            raise CellError("This date puts the month first, and dates are read day first", _MONTH_FIRST_HINT)
        if month <= 12 < day:
            self.day_first = self.day_first or cell
        elif day != month and month <= 12:
            self.either_order = self.either_order or cell
            if self.known_month_first:
                cause = f"{self.known_month_first!r} in the same file puts the month first"
                raise CellError(f"The order of day and month is ambiguous, because {cause}", _MONTH_FIRST_HINT)


def has_offset(cell: str) -> bool:
    """For a cell that has been read as a time."""
    return bool(re.search(r"(Z|UTC|GMT|[T _]\d\d?[:.]?\d\d[^+-]*[+-][\d:]+)$", cell.strip(), re.IGNORECASE))


def perhaps_swapped(cells: Iterable[str]) -> tuple[str, str] | None:
    """From one column, a date that a spreadsheet may have taken in the wrong order, and one that it left as text.

    Where text such as 12/03/2024 is opened in the other order, it becomes a date, and 13/03/2024 cannot.
    """
    converted = left = None
    for cell in map(str.strip, cells):
        if parts := re.match(_YEAR_FIRST, cell):
            if int(parts["month"]) != int(parts["day"]) <= 12:
                converted = converted or cell
        elif re.match(_DAY_FIRST, cell):
            left = left or cell
    return (converted, left) if converted and left else None


def _wall_time(parts: re.Match[str]) -> datetime:
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    if year not in _YEARS:
        hint = "Correct the year. If it stands for no end, leave the cell empty."
        raise CellError(f"The year is not between {_YEARS[0]} and {_YEARS[-1]}", hint)
    month = int(parts["month"]) if parts["month"].isdigit() else _MONTHS.get(parts["month"].lower(), 0)
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    microsecond = int((parts["fraction"] or "").ljust(6, "0")[:6])
    if parts["half"]:
        if not 1 <= hour <= 12:
            raise CellError("There is no such hour on a 12-hour clock", _HINT)
        hour = hour % 12 + (12 if parts["half"].lower() == "p" else 0)
    try:
        if (hour, minute, second, microsecond) == (24, 0, 0, 0):
            return datetime(year, month, int(parts["day"])) + timedelta(days=1)
        return datetime(year, month, int(parts["day"]), hour, minute, second, microsecond)
    except ValueError:
        raise CellError("There is no such date or time", _HINT) from None


def _from_local(wall: datetime, zone: tzinfo) -> datetime:
    first, second = wall.replace(tzinfo=zone), wall.replace(tzinfo=zone, fold=1)
    if first.utcoffset() == second.utcoffset():
        return first.astimezone(UTC)
    if first.astimezone(UTC) < second.astimezone(UTC):
        hint = f"Add the offset: {first.isoformat()} is the first and {second.isoformat()} the second."
        raise CellError(f"This time happens twice in {zone}, because the clocks go back", hint)
    hint = "Correct it. If the file's times are UTC, leave out --timezone."
    raise CellError(f"This time does not exist in {zone}, because the clocks go forward", hint)
