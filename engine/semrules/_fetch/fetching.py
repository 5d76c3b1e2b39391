"""One run of `fetch`: which days of each report are missing, and getting them from the first source that has them."""

import os
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import dropwhile

from attrs import Factory, define, evolve, frozen

from semrules._errors import Fault, InputError, RulesError
from semrules._fetch.client import Absent, Client, Failed
from semrules._fetch.documents import document_days
from semrules._fetch.outcomes import DayOutcome, ReportOutcome, Status, days_text
from semrules._fetch.record import Downloads, Entry
from semrules._fetch.replies import Replies
from semrules._fetch.reports import DocumentSource, Report, Service, TableSource
from semrules._fetch.tables import table_days
from semrules._fetch.wanted import FailedDay, FetchedDay, Selection, WantedDay
from semrules._formatting import some
from semrules._rules.timetable import Timetable
from semrules._run.window import Calendar, trading_day
from semrules._time import moment, start_of


@frozen
class FetchRequest:
    """The Trading Days to fetch, in order; the units, or none for all; and the earlier days of instructions."""

    days: Sequence[date]
    units: frozenset[str]
    history: int
    now: datetime


@define
class Fetch:
    """Fetches the reports into a folder. `tell` is given lines of progress."""

    request: FetchRequest
    service: Service
    timetable: Timetable
    calendar: Calendar
    client: Client
    downloads: Downloads
    tell: Callable[[str], None]
    warnings: list[str] = Factory(list)

    def report(self, report: Report) -> ReportOutcome:
        """Fetch what is missing of one report. Raises Unavailable."""
        days = self._days(report)
        known = {day: outcome for day in days if (outcome := self._without_asking(report, day))}
        # An earlier day that was empty is asked for again only along with a day of the window.
        if all(day in known for day in self.request.days):
            known |= {day: self._empty(day) for day in days if day not in known and self._was_empty(report, day)}
        if wanted := [self._wanted(report, day) for day in days if day not in known]:
            self.tell(f"{report.title}: asking for {days_text([day.day for day in wanted])}")
            known |= self._ask(report, wanted)
        if report.needed and (gaps := self._gaps_in_history(report)):
            message = f"There are no {report.title}, nor a revision of them, for {days_text(gaps)}."
            self.warnings.append(f"{message} A unit may start from an instruction that was no longer its latest.")
        return ReportOutcome(report, [known[day] for day in days])

    def lacking(self) -> Iterator[str]:
        """Why the folder still cannot be profiled for the units and days that were asked for."""
        if self.client.knows_no_path:
            yield "The service answered every request with 404 Not Found, so it may be the wrong one. Check --url."
        for report in self.service.reports:
            if report.needed and (days := [day for day in self.request.days if not self._has(report, day)]):
                yield f"There are no {report.title}, nor a revision of them, for {days_text(days)}."
        entries = (
            self.downloads.entry(report.id, day) for report in self.service.reports for day in self._days(report)
        )
        if unknown := self.request.units.difference(*(entry.units for entry in entries if entry)):
            yield f"No report has a row for {some(sorted(unknown))}. Check --unit."

    def _has(self, report: Report, day: date) -> bool:
        # Some units alone may well go a whole day with no instruction.
        days = self._days(report) if self.request.units else [day]
        entries = (self.downloads.entry(report_id, day) for report_id in (report.id, report.unless) for day in days)
        return any(entry.rows for entry in entries if entry)

    def _gaps_in_history(self, report: Report) -> list[date]:
        """The days before the window that have no rows, though a still earlier day has."""
        earlier = [day for day in self._days(report) if day < self.request.days[0]]
        from_first = dropwhile(lambda day: not self._has(report, day), earlier)
        return [day for day in from_first if not self._has(report, day)]

    def _days(self, report: Report) -> list[date]:
        before = self.request.history if report.history else report.days_before
        return [*(self.request.days[0] - timedelta(back) for back in range(before, 0, -1)), *self.request.days]

    def _due_times(self, report: Report, day: date) -> list[datetime]:
        times = []
        for row_id in report.due:
            row = self.timetable.rows.get(row_id)
            if not (row and (due := self.timetable.due(row, trading_day(self.calendar, day)))):
                hint = f"fetch needs it for {report.title}."
                raise RulesError([Fault(message=f"the timetable has no row {row_id!r} with a time", hint=hint)])
            times.append(due)
        return times

    def _selection(self, report: Report, day: date) -> Selection:
        other = self.downloads.entry(report.for_units_not_in, day)
        return Selection(self.request.units if report.by_unit else frozenset(), other.units if other else frozenset())

    def _without_asking(self, report: Report, day: date) -> DayOutcome | None:
        """What becomes of a day, if the service need not be asked for it."""
        now, due_times = self.request.now, self._due_times(report, day)
        entry, selection = self.downloads.entry(report.id, day), self._selection(report, day)
        if entry and not (entry.empty or entry.partial) and entry.selection.covers(selection):
            is_revised = any(entry.fetched < due <= now for due in due_times)
            if not is_revised and all(map(os.path.lexists, self.downloads.hashes(report, day))):
                for path in self.downloads.changed(report, day):
                    self.warnings.append(f"{path} has changed since it was fetched. Delete it to fetch it again.")
                return DayOutcome(day, Status.HELD, entry.rows)
        if (later := self.downloads.entry(report.unless, day)) and later.rows and later.selection.covers(selection):
            return DayOutcome(day, Status.NOT_NEEDED, detail="Its revision is here.")
        if now < min(due_times):
            return DayOutcome(day, Status.NOT_DUE, detail=f"It is due by {self.timetable.local(min(due_times))}.")
        return None

    def _was_empty(self, report: Report, day: date) -> bool:
        entry = self.downloads.entry(report.id, day)
        return entry is not None and entry.empty and entry.selection.covers(self._selection(report, day))

    def _empty(self, day: date) -> DayOutcome:
        kept = self.service.kept_days
        if day < self.request.now.date() - timedelta(kept):
            return DayOutcome(day, Status.EMPTY, detail=f"It may be too old: SEMO may keep only {kept} days.")
        return DayOutcome(day, Status.EMPTY, detail="It is due, but the service has no rows.")

    def _wanted(self, report: Report, day: date) -> WantedDay:
        selection = self._selection(report, day)
        # A day's files are replaced whole, so the units that they hold are fetched along with the new ones.
        if selection.only and (entry := self.downloads.entry(report.id, day)) and not entry.empty:
            held = entry.selection.only
            selection = evolve(selection, only=selection.only | held if held else frozenset())
        if report.trading_days:
            trading = trading_day(self.calendar, day)
            start, end = trading.start, trading.end
        else:
            start, end = (moment(start_of(each, self.timetable.zone, 0)) for each in (day, day + timedelta(1)))
        return WantedDay(day, start, end, selection)

    def _ask(self, report: Report, days: Sequence[WantedDay]) -> dict[date, DayOutcome]:
        replies = Replies(self.client, self.downloads.folder, report.id, self.tell, self.warnings.append)
        outcomes: dict[date, DayOutcome] = {}
        failures: dict[date, str] = {}
        # Another day's rows are taken only when no source has the day's own.
        for or_nearest in (False, True) if report.nearest_day else (False,):
            for source in report.sources:
                missing = [evolve(day, or_nearest=or_nearest) for day in days if day.day not in outcomes]
                for found in _source_days(replies, source, missing):
                    if isinstance(found, FailedDay):
                        failures.setdefault(found.wanted.day, found.failure)
                    else:
                        outcomes[found.wanted.day] = self._save(report, found)
            if failures:
                break
        for day in sorted(failures.keys() - outcomes.keys()):
            outcomes[day] = DayOutcome(day, Status.FAILED, detail=f"{failures[day]}.")
        outcomes |= self._note_empty(report, [day for day in days if day.day not in outcomes])
        if all(outcome.status is not Status.FAILED for outcome in outcomes.values()):
            replies.forget_all()
        return outcomes

    def _save(self, report: Report, fetched: FetchedDay) -> DayOutcome:
        day = fetched.wanted.day
        try:
            self.downloads.save(report, fetched, self.request.now)
        except InputError as error:
            return DayOutcome(day, Status.FAILED, detail=str(error.faults[0]))
        if fetched.failure:
            return DayOutcome(day, Status.FAILED, fetched.rows, f"{fetched.failure}.")
        if fetched.taken_from:
            self.warnings.append(f"There is no {report.title} for {day}, so that of {fetched.taken_from} was taken.")
        return DayOutcome(day, Status.FETCHED, fetched.rows)

    def _note_empty(self, report: Report, days: Sequence[WantedDay]) -> dict[date, DayOutcome]:
        """Days for which no source has rows. What an earlier run fetched for one of them stays."""
        outcomes, entries = {}, {}
        for wanted in days:
            outcomes[wanted.day] = self._empty(wanted.day)
            if (entry := self.downloads.entry(report.id, wanted.day)) and entry.files:
                outcomes[wanted.day] = evolve(outcomes[wanted.day], detail="Any files of an earlier run stay.")
            else:
                entries[wanted.day] = Entry(self.request.now, wanted.selection, {}, 0, frozenset(), empty=True)
        if entries:
            self.downloads.note(report, entries)
        return outcomes


def _source_days(
    replies: Replies, source: DocumentSource | TableSource, days: Sequence[WantedDay]
) -> Iterator[FetchedDay | FailedDay]:
    """What one source has for the days. If it fails, so does each of them that no source gives."""
    if not days:
        return
    try:
        if isinstance(source, DocumentSource):
            yield from document_days(replies, source, days)
        else:
            yield from table_days(replies, source, days)
    except Absent:
        return
    except Failed as error:
        name = f"The list of {source.documents}" if isinstance(source, DocumentSource) else source.table
        yield from (FailedDay(day, f"{name}: {error}") for day in days)
