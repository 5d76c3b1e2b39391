"""SEMO's reports about units: the register, and technical offer data."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import cache
from typing import Final, NamedTuple

from attrs import evolve, frozen

from semrules._input.columns import UNITS, Column, by_key, keys, squash
from semrules._input.header import Layout, is_semos, is_well_known, repeated_columns
from semrules._input.sheet import Sheet
from semrules._records import RESOURCE_TYPE, Unit
from semrules._technical import FLAGS, NUMBERS

_START: Final = "start_time"
_OTHER_COLUMNS: Final = {
    "resourcetype": Column(RESOURCE_TYPE, "code"),
    "starttime": Column(_START, "time"),
    "fueltype": Column("fuel_type", "code"),
}
_TECHNICAL: Final = frozenset((*NUMBERS, *FLAGS))
REGISTERED: Final = frozenset((RESOURCE_TYPE, "registered_capacity"))  # all that the register puts in `technical`
_SHORT_FORMS: Final = {"min": "minimum", "max": "maximum", "gen": "generation", "maximization": "maximisation"}
_FILLERS: Final = frozenset(("of", "mw"))
# Any other report may give a unit's types beside what it is about, which a word such as these then shows.
_A_SUBJECT: Final = re.compile("forecast|quantit|price|cost|availab|mwh?$")
_DESCRIPTIONS: Final = frozenset(("participantfullname", "resourcefullname", "unitname"))


@frozen
class ReportedUnit:
    """A row of the register or of technical offer data. Its unit has no `unit_type`."""

    unit: Unit
    is_offer: bool


class UnitReport(NamedTuple):
    """How to read one of these reports."""

    layout: Layout
    is_offer: bool
    not_understood: frozenset[str]

    @property
    def gives_types(self) -> bool:
        return any(column.name == RESOURCE_TYPE for column in self.layout.columns.values())


def unit_report(sheet: Sheet) -> UnitReport | None:
    """For a SEMO report that holds no other table."""
    if not is_semos(sheet.header):
        return None
    columns = {index: column for index, heading in enumerate(sheet.header) if (column := _column(heading))}
    names = {column.name for column in columns.values()}
    spare = [heading.strip() for index, heading in enumerate(sheet.header) if index not in columns and heading]
    spare = [name for name in spare if not is_well_known(name, sheet.header) and squash(name) not in _DESCRIPTIONS]
    is_offer = bool(names & _TECHNICAL - REGISTERED)
    if is_offer and "forecast" in squash("".join(spare)):
        return None
    if not is_offer and not _is_register(names, spare):
        return None
    layout = Layout(UNITS, columns, tuple(repeated_columns(sheet, columns)), ())
    return UnitReport(layout, is_offer, frozenset(spare if is_offer else ()))


def _is_register(names: set[str], spare: list[str]) -> bool:
    if "registered_capacity" in names:
        return True
    is_about_types = RESOURCE_TYPE in names and ("fuel_type" in names or _START not in names)
    return is_about_types and not any(_A_SUBJECT.search(squash(heading)) for heading in spare)


def _column(heading: str) -> Column | None:
    whole, bare = keys(heading)
    known = _OTHER_COLUMNS.get(bare) or by_key(UNITS).get(whole) or by_key(UNITS).get(bare)
    return known or _by_words().get(_words(bare))


@cache
def _by_words() -> Mapping[tuple[str, ...], Column]:
    return {_words(key): column for key, column in by_key(UNITS).items() if column.name in _TECHNICAL and _words(key)}


@cache
def _word_pattern() -> re.Pattern[str]:
    words = {word for name in _TECHNICAL for word in name.split("_") if not word.isdigit()} | {*_SHORT_FORMS, *_FILLERS}
    return re.compile("|".join([*sorted(words, key=lambda word: (-len(word), word)), r"\d+"]))


def _words(key: str) -> tuple[str, ...]:
    """A squashed heading's words in alphabetical order, or none if any is not a word of the technical data."""
    words = _word_pattern().findall(key)
    if "".join(words) != key:
        return ()
    return tuple(sorted(_SHORT_FORMS.get(word, word) for word in words if word not in _FILLERS))


def reported_units(rows: Sequence[Unit], report: UnitReport, sheet: Sheet) -> Iterator[ReportedUnit]:
    """Each with its Trading Day, if the row or the report shows it."""
    for row in rows:
        technical = dict(row.technical)
        start = technical.pop(_START, None)
        day = row.trading_day or _day_starting(start) or _date_of(sheet)
        yield ReportedUnit(evolve(row, technical=technical, trading_day=day), report.is_offer)


def _day_starting(start: object) -> date | None:
    # A Trading Day starts near the midnight that gives it its date.
    return (start + timedelta(hours=12)).date() if isinstance(start, datetime) and start.year < date.max.year else None


def _date_of(sheet: Sheet) -> date | None:
    try:
        return date.fromisoformat((sheet.report_date or "")[:10])
    except ValueError:
        return None
