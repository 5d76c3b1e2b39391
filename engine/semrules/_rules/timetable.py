"""The timetable: when each item of data for a Trading Day is due. It stands apart from the rule sets."""

from collections.abc import Container, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from attrs import frozen

from semrules._errors import Fault, RulesError
from semrules._rules.schema_faults import read_checked
from semrules._rules.schemas import TIMETABLE_FORMAT, WEEKDAYS, timetable_schema
from semrules._rules.yaml_text import line_of
from semrules._shipped import rules_folder


@frozen
class TradingDay:
    """A Trading Day, and the times at which it starts and ends, in UTC."""

    day: date
    start: datetime
    end: datetime


@frozen
class WorkingDays:
    """The days of the week that count, from Monday as 0, and the dates that do not."""

    weekdays: frozenset[int]
    closed: Sequence[Container[date]]

    def after(self, day: date, count: int) -> date:
        while count:
            day += timedelta(1)
            if day.weekday() in self.weekdays and not any(day in dates for dates in self.closed):
                count -= 1
        return day


@frozen
class Deadline:
    """A time of day, some days or Working Days after the Trading Day."""

    at: time
    days: int
    working: bool


@frozen
class TimetableRow:
    """One item. It has a deadline, or comes after each period of some minutes, or else has no fixed time."""

    id: str
    item: str
    says: str
    cites: str
    deadline: Deadline | None
    after_each: int | None


@frozen
class Timetable:
    """The rows by their ids, and what their times are counted in."""

    zone: ZoneInfo
    working_days: WorkingDays
    rows: Mapping[str, TimetableRow]

    def due(self, row: TimetableRow, day: TradingDay) -> datetime | None:
        """When the whole of a day's item is due, in UTC."""
        if (deadline := row.deadline) is None:
            return day.end if row.after_each else None
        if deadline.working:
            last = self.working_days.after(day.day, deadline.days)
        else:
            last = day.day + timedelta(deadline.days)
        return datetime.combine(last, deadline.at, self.zone).astimezone(UTC)

    def local(self, when: datetime) -> str:
        return f"{when.astimezone(self.zone):%a %Y-%m-%d %H:%M %Z}"


def load_timetable(path: Path | None = None) -> Timetable:
    """The shipped timetable, or the one in a file. Raises RulesError."""
    path = path or rules_folder() / "timetable.yaml"
    faults: list[Fault] = []
    document = read_checked(path, timetable_schema(), TIMETABLE_FORMAT, faults)
    if document is None:
        raise RulesError(faults)
    reader = _Reader(str(path), faults)
    zone, working_days = reader.zone(document), reader.working_days(document["working_days"])
    rows = reader.rows(document["rows"])
    if faults:
        raise RulesError(faults)
    return Timetable(zone, working_days, rows)


@frozen
class _Reader:
    """Builds the parts of a timetable, and gathers the mistakes that its schema cannot see."""

    file: str
    faults: list[Fault]

    def _fault(self, line: int | None, message: str, hint: str) -> None:
        self.faults.append(Fault(file=self.file, line=line, message=message, hint=hint))

    def zone(self, document: Any) -> ZoneInfo:
        try:
            return ZoneInfo(document["time_zone"])
        except (KeyError, ValueError, OSError):
            message = f"{document['time_zone']!r} is not a time zone"
            self._fault(line_of(document, "time_zone"), message, "Use a name such as Europe/Dublin.")
            return ZoneInfo("UTC")

    def working_days(self, written: Any) -> WorkingDays:
        from holidays import country_holidays  # slow to import

        listed: set[date] = set()
        closed: list[Container[date]] = [listed]
        for place in written["holidays"]:
            try:
                closed.append(country_holidays(place["country"], subdiv=place.get("subdivision")))
            except (NotImplementedError, TypeError):
                message = f"no holidays are known for {'-'.join(place.values())}"
                self._fault(place.line, message, "Use ISO 3166 codes, as in {country: GB, subdivision: NIR}.")
        for index, text in enumerate(written.get("closed", ())):
            try:
                listed.add(date.fromisoformat(text))
            except ValueError:
                self._fault(line_of(written, "closed", index), f"{text!r} is not a date", "Write it as 2024-01-15.")
        return WorkingDays(frozenset(map(WEEKDAYS.index, written["weekdays"])), closed)

    def rows(self, written: Any) -> dict[str, TimetableRow]:
        rows: dict[str, TimetableRow] = {}
        for row in written:
            if row["id"] in rows:
                self._fault(row.line, f"the id {row['id']!r} is used twice", "Give each row its own.")
            deadline = self._deadline(row["due"]) if "due" in row else None
            after_each = row.get("due", {}).get("after_each")
            rows[row["id"]] = TimetableRow(row["id"], row["item"], row["says"], row["cites"], deadline, after_each)
        return rows

    def _deadline(self, due: Any) -> Deadline | None:
        if set(due) == {"after_each"}:
            return None
        if set(due) not in ({"days", "at"}, {"working_days", "at"}):
            hint = "Give `at` with one of `days` and `working_days`, or give `after_each` alone."
            self._fault(due.line, "`due` does not give one time", hint)
            return None
        try:
            at = datetime.strptime(due["at"], "%H:%M").time()
        except ValueError:
            self._fault(line_of(due, "at"), f"{due['at']!r} is not a time of day", 'Write it as "16:00".')
            return None
        return Deadline(at, due.get("working_days", due.get("days")), "working_days" in due)
