"""What is asked of a source, and what it gives for one day."""

from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime
from typing import Any, Final

from attrs import frozen

UNIT_FIELD: Final = "ResourceName"


@frozen
class Selection:
    """The units whose rows are kept: those in `only`, or all if it is empty, less those in `without`."""

    only: frozenset[str] = frozenset()
    without: frozenset[str] = frozenset()

    def keeps(self, row: Mapping[str, Any]) -> bool:
        unit = unit_of(row)
        return not unit or (unit not in self.without and (not self.only or unit in self.only))

    def covers(self, other: "Selection") -> bool:
        has_units = not self.only or (bool(other.only) and other.only <= self.only)
        return has_units and self.without == other.without


@frozen
class WantedDay:
    """One day of a report, from `start` up to `end`. With `or_nearest`, another day's rows will do."""

    day: date
    start: datetime
    end: datetime
    selection: Selection
    or_nearest: bool = False


@frozen
class FetchedDay:
    """A day for which a source has rows. There are no files if the selection kept none of them."""

    wanted: WantedDay
    files: Mapping[str, bytes]  # by the ending of the name, such as ".json"
    rows: int
    units: frozenset[str]
    taken_from: date | None = None  # the nearest day, if it is not the one that was wanted
    failure: str = ""  # why a part of the day is missing


@frozen
class FailedDay:
    """A day that a source lists, but did not give."""

    wanted: WantedDay
    failure: str


def unit_of(row: Mapping[str, Any]) -> str:
    """A row's unit in capitals, as SEMO writes it, or nothing if it names none."""
    return str(row.get(UNIT_FIELD) or "").strip().upper()


def units_of(rows: Iterable[Mapping[str, Any]]) -> frozenset[str]:
    return frozenset(filter(None, map(unit_of, rows)))


def time_in(value: object) -> datetime | None:
    """A field as a time, which is in UTC unless it says otherwise. A date alone is its midnight."""
    try:
        time = datetime.fromisoformat(str(value).strip())
    except ValueError:
        return None
    return time if time.tzinfo else time.replace(tzinfo=UTC)


def source_day(wanted: WantedDay, days: Iterable[date]) -> date | None:
    """Which of the days that a source has will serve. Of two as near, it is the earlier."""
    nearest = min(days, key=lambda day: (abs(day - wanted.day), day), default=None)
    return nearest if nearest == wanted.day or wanted.or_nearest else None
