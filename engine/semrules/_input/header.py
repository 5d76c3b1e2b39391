"""Which table a header belongs to, and where its columns are."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import lru_cache
from typing import Final

from attrs import frozen

from semrules._errors import Fault
from semrules._formatting import some
from semrules._input.columns import (
    ALL_TABLES,
    COMMON,
    PERIOD_TABLES,
    RESULT_MARKS,
    TABLES,
    UNITS,
    Column,
    InputTable,
    by_key,
    keys,
    squash,
    unbracketed,
)
from semrules._input.sheet import Sheet
from semrules._input.words import snake_case
from semrules._warnings import Incomplete, Minor

_SEMOS_KEYS: Final = frozenset(("resourcename", "tradedate", "deliverydate"))
# What SEMO's reports give beside the columns that are read. Nobody means these as input.
_SEMOS_SPARE: Final = frozenset(
    map(
        squash,
        (
            *("ROW", "TradeDate", "DeliveryDate", "StartTime", "EndTime", "PublishTime", "DatasetName"),
            *("ParticipantName", "ResourceType", "Jurisdiction", "FuelType", "UnderTestFlag"),
        ),
    )
)


@frozen
class Layout:
    """A table's columns by their position in the row. With any fault, the rows cannot be read."""

    table: InputTable
    columns: dict[int, Column]
    faults: tuple[Fault, ...]
    warnings: tuple[str, ...]


@frozen
class _Fit:
    table: InputTable
    columns: dict[int, Column]
    misspelt: dict[int, Column]

    @property
    def missing(self) -> list[str]:
        found = {column.name for column in self.columns.values()}
        return [name for name in self.table.required if name not in found]

    @property
    def rank(self) -> tuple[int, bool]:
        """The required columns that are there, even if misspelt; then whether they all are."""
        seen = {column.name for column in (*self.columns.values(), *self.misspelt.values())}
        return len(seen.intersection(self.table.required)), not self.missing

    @property
    def plausible(self) -> bool:
        telling = {column.name for column in (*self.columns.values(), *self.misspelt.values())} - COMMON
        absent = len(self.table.required) - self.rank[0]
        return bool(self.columns) and len(telling) >= max(1, absent)


def is_results(sheet: Sheet) -> bool:
    found = {key for heading in sheet.header for key in keys(heading)}
    return any(mark <= found for mark in RESULT_MARKS)


def is_semos(header: Iterable[str]) -> bool:
    return any(squash(heading) == "resourcename" for heading in header)


def has_semos_keys(header: Iterable[str]) -> bool:
    """As `is_semos`, but true too of the reports that are about no unit."""
    return not _SEMOS_KEYS.isdisjoint(map(squash, header))


def is_well_known(heading: str, header: Iterable[str]) -> bool:
    """Whether a column is one of the spare ones of a SEMO report."""
    return squash(heading) in _SEMOS_SPARE and has_semos_keys(header)


def is_of_another(sheet: Sheet, tables: tuple[InputTable, ...]) -> bool:
    """Whether it is better taken for a table that is not among these."""
    fits = [fit for table in ALL_TABLES if (fit := _fit(table, sheet.header)).plausible]
    return bool(fits) and _best(fits).table not in tables


def _best(fits: list[_Fit]) -> _Fit:
    return max(fits, key=lambda fit: (fit.rank, len(fit.columns)))


def recognise(sheet: Sheet, *, tables: tuple[InputTable, ...] = TABLES) -> Layout | None:
    """The table that the sheet holds or nearly holds, if any."""
    fits = [fit for table in tables if (fit := _fit(table, sheet.header)).plausible]
    if not fits:
        return None
    best = _best(fits)
    columns = dict(best.columns)
    if best.table is UNITS:  # a rule set may declare columns of its own
        names = {index: snake_case(unbracketed(heading)) for index, heading in enumerate(sheet.header)}
        columns |= {index: Column(name, "any") for index, name in names.items() if name and index not in columns}
    faults = (*_missing(sheet, best), *repeated_columns(sheet, columns), *_rivals(sheet, best, fits))
    return Layout(best.table, columns, faults, () if faults else tuple(_not_read(sheet, best)))


@lru_cache(maxsize=256)  # daily files repeat one header
def _fit(table: InputTable, header: tuple[str, ...]) -> _Fit:
    known = by_key(table)
    columns = {}
    for index, heading in enumerate(header):
        whole, bare = keys(heading)
        if column := known.get(whole) or known.get(bare):
            columns[index] = column
    found = set(columns.values())
    absent = {key: column for key, column in known.items() if column not in found}
    misspelt = {}
    for index, heading in enumerate(header):
        key = squash(unbracketed(heading))
        if key and index not in columns and not _is_foreign(key) and (near := _nearest(key, list(absent))):
            misspelt[index] = absent[near]
    return _Fit(table, columns, misspelt)


def _is_foreign(key: str) -> bool:
    # Another table's column is no slip of the pen, however alike the names are.
    return any(key in by_key(table) for table in ALL_TABLES)


def _nearest(key: str, known: list[str]) -> str | None:
    # Swapped letters score badly in a short name, so they are looked for separately.
    close = get_close_matches(key[:100], known, n=1, cutoff=0.8)
    return next(iter(close or [name for name in known if len(name) == len(key) and sorted(name) == sorted(key)]), None)


def _fault(sheet: Sheet, column: str | None, value: str | None, message: str, hint: str) -> Fault:
    return Fault(file=sheet.file, line=sheet.header_line, column=column, value=value, message=message, hint=hint)


def _missing(sheet: Sheet, fit: _Fit) -> Iterator[Fault]:
    written = {column.name: sheet.header[index].strip() for index, column in fit.misspelt.items()}
    for name in fit.missing:
        hint = f"Add it. The table needs {', '.join(fit.table.required)}."
        if name in written:
            hint = f"If {written[name]!r} is that column, rename it {name!r}."
        message = f"This looks like the {fit.table.name} table, but it has no {name} column"
        yield _fault(sheet, name, written.get(name), message, hint)


def repeated_columns(sheet: Sheet, columns: dict[int, Column]) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for index, column in sorted(columns.items()):
        if (earlier := first.setdefault(column.name, index)) != index:
            message = f"Columns {earlier + 1} and {index + 1} are both {column.name}"
            yield _fault(sheet, column.name, sheet.header[index].strip(), message, "Remove or rename one of them.")


def _rivals(sheet: Sheet, best: _Fit, fits: list[_Fit]) -> Iterator[Fault]:
    # Any report may carry a unit's type, so that alone is not a second table.
    for fit in fits:
        if fit is not best and fit.table is not UNITS and not fit.missing and not best.missing:
            message = f"The header fits both the {best.table.name} table and the {fit.table.name} table"
            yield _fault(sheet, None, None, message, "Put each table in a file or sheet of its own.")


def _not_read(sheet: Sheet, fit: _Fit) -> Iterator[str]:
    """The further columns of the units table, and of tables by period, are for the rule set to judge."""
    if fit.table is UNITS:
        return
    place = f"{sheet.file}:{sheet.header_line}"
    for index, column in fit.misspelt.items():
        yield Incomplete(f"{place}: {sheet.header[index].strip()!r} was not read. Did you mean {column.name!r}?")
    taken = fit.columns.keys() | fit.misspelt.keys()
    spare = (heading.strip() for index, heading in enumerate(sheet.header) if index not in taken)
    names = [repr(heading) for heading in spare if heading and not is_well_known(heading, sheet.header)]
    # A parameter is a figure that its user has chosen, and a note beside it says why.
    if names and fit.table.name not in PERIOD_TABLES and (fit.table.name, names) != ("parameters", ["'note'"]):
        yield Minor(f"{place}: not used, since the {fit.table.name} table has no such column: {some(names)}.")
