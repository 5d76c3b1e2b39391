"""Rows of one table from several files as one: copies count once, and D+4 prevails over D+1.

`combine` weighs only rows of one unit and one time against each other, and takes all else from the catalogue. So it
gives the same answer on a whole table as on its (unit, UTC day) groups one by one.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import cache
from itertools import combinations
from operator import attrgetter
from typing import Any, Final, NamedTuple

from attrs import Factory, define, evolve, fields

from semrules._input.origins import TIME_OF, Catalogue, Origin
from semrules._records import Instruction, Meter

_FILE: Final = attrgetter("source.file")
_VALUES: Final = tuple(field.name for field in fields(Instruction) if field.eq)
_IDENTITY: Final = ("code", "combination_code", "issue_time")  # with the unit and the effective time


class Clash(NamedTuple):
    """Two files' versions of one row. `line` is in the second file."""

    line: int
    other_line: int
    column: str
    value: str
    other_value: str


@define
class OverlapTally:
    """What `combine` did. Tallies of separate groups add up, in any order, to that of the whole."""

    # By (what happened, table, a file, another file).
    counts: Counter[tuple[str, str, str, str]] = Factory(Counter)
    # The first for each (table, a file, another file, unit).
    clashes: dict[tuple[str, str, str, str], Clash] = Factory(dict)

    def add(self, other: "OverlapTally") -> None:
        self.counts.update(other.counts)
        for key, clash in other.clashes.items():
            self.note(key, clash)

    def note(self, key: tuple[str, str, str, str], clash: Clash) -> None:
        self.clashes[key] = min(clash, self.clashes.get(key, clash))


def combine(rows: Sequence[Any], catalogue: Catalogue) -> tuple[Sequence[Any], OverlapTally]:
    """The rows that count, in their order. Unit ids must already be spelt as in the units table."""
    if not catalogue.contested:
        return rows, OverlapTally()
    time_of = attrgetter(TIME_OF[catalogue.table])
    groups: dict[tuple[str, datetime], list[Any]] = {}
    for row in rows:
        if row.source.file in catalogue.contested:
            groups.setdefault((getattr(row, "unit_id", ""), time_of(row)), []).append(row)
    judge = _OverlapResolver(catalogue)
    for (unit, time), group in groups.items():
        judge.settle(unit, time, group)
    changes = judge.changes
    return [kept for row in rows if (kept := changes.get(id(row), row)) is not None] if changes else rows, judge.tally


@define
class _Kept:
    """A row that counts, what it has become, and the files that hold it."""

    read: Any
    row: Any
    files: list[str]


class _OverlapResolver:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue, self.tally = catalogue, OverlapTally()
        self.changes: dict[int, Any] = {}  # by a row's id: what replaces it, or None
        self._near = cache(self._contested_near)

    def _contested_near(self, unit: str, day: date) -> list[Origin]:
        return [origin for origin in self.catalogue.near(unit, day) if origin.file in self.catalogue.contested]

    def _count(self, what: str, file: str, other: str) -> None:
        self.tally.counts[what, self.catalogue.table, file, other] += 1

    def settle(self, unit: str, time: datetime, group: list[Any]) -> None:
        by_file: dict[str, list[Any]] = {}
        for row in sorted(group, key=attrgetter("source.file", "source.line")):
            by_file.setdefault(_FILE(row), []).append(row)
        covering = [origin for origin in self._near(unit, time.date()) if origin.first <= time <= origin.last]
        # A report that was cut short cannot show that a row was withdrawn.
        finals = [o for o in covering if o.report == "D+4" and (not o.cut_short or o.file in by_file)]
        kept: list[_Kept] = []
        replaced: dict[str, Origin] = {}
        for origin in sorted(map(self.catalogue.by_file.__getitem__, by_file), key=_precedence):
            if origin.is_hourly:
                kept += self._only_hourly(kept, by_file[origin.file], is_covered=bool(finals))
            elif origin.report == "D+1" and (final := self.catalogue.twin(origin) or next(iter(finals), None)):
                replaced[origin.file] = final
            else:
                kept += [_Kept(row, row, [origin.file]) for row in self._absorb(kept, by_file[origin.file], _VALUES)]
        for file, final in replaced.items():
            for row in self._absorb(kept, by_file[file], ("combination_code",)):
                self.changes[id(row)] = None
                self._count("replaced", file, final.file)
        for entry in kept:
            self._compare(entry, time, covering)
        if len(by_file) > 1:
            self._find_clashes(unit, kept)

    def _only_hourly(self, kept: list[_Kept], rows: list[Any], *, is_covered: bool) -> list[_Kept]:
        """The rows of an hourly report that no daily one gives or revises. `is_covered` is by a D+4 report."""
        file, names = _FILE(rows[0]), [field.name for field in fields(type(rows[0])) if field.eq]
        daily = [entry for entry in kept if not self.catalogue.by_file[entry.files[0]].is_hourly]
        new = []
        for row in self._absorb(kept, rows, names):
            versions = [entry for entry in daily if _is_version(entry.row, row)]
            if copied := next((entry for entry in versions if not _differing(entry.row, row, names)), None):
                self._join(copied, row, names)
            elif versions or is_covered:
                self.changes[id(row)] = None
                self._count("revised hourly", "", "")
            else:
                new.append(_Kept(row, row, [file]))
        return new

    def _absorb(self, kept: list[_Kept], rows: list[Any], lent: Sequence[str]) -> list[Any]:
        """Pair one file's rows with the rows that they copy, which take the `lent` values that they lack."""
        if not kept:
            return rows
        file = _FILE(rows[0])
        for exact in (True, False):
            free: dict[Any, list[_Kept]] = {}
            for entry in kept:
                if file not in entry.files:
                    free.setdefault(entry.row if exact else None, []).append(entry)
            unpaired = []
            for row in rows:
                options = free.get(row if exact else None, [])
                if (at := next((n for n, e in enumerate(options) if exact or _same(e.row, row)), None)) is None:
                    unpaired.append(row)
                else:
                    self._join(options.pop(at), row, () if exact else lent)
            if not (rows := unpaired) or not isinstance(rows[0], Instruction):
                break
        return rows

    def _join(self, entry: _Kept, copy: Any, lent: Sequence[str]) -> None:
        self.changes[id(copy)] = None
        self._count("copy", *sorted((entry.files[0], _FILE(copy))))
        entry.files.append(_FILE(copy))
        if gained := {
            n: value for n in lent if getattr(entry.row, n) is None and (value := getattr(copy, n)) is not None
        }:
            entry.row = self.changes[id(entry.read)] = evolve(entry.row, **gained)

    def _compare(self, entry: _Kept, time: datetime, covering: list[Origin]) -> None:
        """Count a row that other files might have held, and do not."""
        origin = self.catalogue.by_file[entry.files[0]]
        lacking = [other for other in covering if other.file not in entry.files]
        if origin.report == "D+4":
            early = self.catalogue.twin(origin) or next((o for o in lacking if o.report == "D+1"), None)
            if early and early.file not in entry.files:
                self._count("added", early.file, origin.file)
        elif origin.report == "D+1":
            final = next((o for o in self.catalogue.by_day[time.date()] if o.report == "D+4"), None)
            if final:
                self._count("uncovered", origin.file, final.file)
        if isinstance(entry.row, Instruction):
            for other in lacking:
                # An hourly report holds what was issued in its hour, whenever that takes effect.
                is_whole = not (origin.is_hourly or other.is_hourly)
                if is_whole and not _ranked(origin, other) and other.first < time < other.last:
                    self._count("lone", *sorted((origin.file, other.file)))

    def _find_clashes(self, unit: str, kept: list[_Kept]) -> None:
        # Rows of the other tables may stand side by side, or are checked against each other later.
        if not isinstance(kept[0].row if kept else None, Instruction | Meter):
            return
        if isinstance(kept[0].row, Meter) and self._last_reading_won(kept):
            return
        for one, other in combinations(kept, 2):
            if not set(one.files).isdisjoint(other.files):
                continue
            first, second = sorted((one.row, other.row), key=_FILE)
            differing = _differing(first, second, (field.name for field in fields(type(first)) if field.eq))
            if differing and set(differing).isdisjoint(_IDENTITY):
                values = (str(getattr(row, differing[0])) for row in (second, first))
                clash = Clash(second.source.line, first.source.line, differing[0], *values)
                self.tally.note((self.catalogue.table, _FILE(first), _FILE(second), unit), clash)
                if isinstance(second, Meter):  # or the later checks would report it again
                    self.changes[id(second)] = None

    def _last_reading_won(self, kept: list[_Kept]) -> bool:
        """Among SEMO's own reports, the last prevails, as it does within one."""
        files = [(self.catalogue.by_file[file].sequence, entry) for entry in kept for file in entry.files]
        sequences = [sequence for sequence, _ in files if sequence]
        if len(set(sequences)) < len(files):
            return False
        last = next(entry for sequence, entry in files if sequence == max(sequences))
        for entry in kept:
            if entry is not last:
                self.changes[id(entry.read)] = None
                self._count("repeated", "", "")
        return True


def _precedence(origin: Origin) -> tuple[bool, bool, str]:
    return origin.is_hourly, origin.report != "D+4", origin.file


def _is_version(one: Any, other: Any) -> bool:
    """Whether two rows of one unit and time are the same instruction or declaration, whatever their values."""
    if isinstance(one, Instruction):
        return not _differing(one, other, _IDENTITY)
    return getattr(one, "issue_time", None) == getattr(other, "issue_time", None)


def _ranked(one: Origin, other: Origin) -> bool:
    return {one.report, other.report} == {"D+1", "D+4"}


def _differing(one: Any, other: Any, names: Iterable[str]) -> list[str]:
    pairs = ((name, getattr(one, name), getattr(other, name)) for name in names)
    return [name for name, mine, theirs in pairs if mine is not None and theirs is not None and mine != theirs]


def _same(one: Instruction, other: Instruction) -> bool:
    """Whether two files give one instruction, though either may leave something out."""
    return not _differing(one, other, _VALUES)
