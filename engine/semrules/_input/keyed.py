"""Rows that name their own values, as XML's and JSON's do, gathered into a sheet."""

from collections.abc import Iterable, Iterator

from attrs import evolve

from semrules._input.columns import INSTRUCTIONS, squash
from semrules._input.header import is_semos
from semrules._input.limits import check_columns
from semrules._input.sheet import BATCH_SIZE, Refused, RowBatch, Sheet


class KeyedRows:
    """Rows gathered from name and value pairs. The header is every name that any row uses."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.lines: list[int] = []
        self._rows: list[list[str]] = []
        self._header: list[str] = []
        self._places: dict[str, int] = {}
        self._by_spelling: dict[str, int] = {}
        self._texts: dict[str, str] = {}  # one copy of each, since columns repeat themselves

    def add(self, line: int, pairs: Iterable[tuple[str, str]]) -> None:
        row = [""] * len(self._header)
        for name, cell in pairs:
            if (place := self._by_spelling.get(name)) is None:
                place = self._place(name, line)
                row += [""] * (len(self._header) - len(row))
            if row[place] and row[place] != cell:
                cell = Refused(f"{row[place]}, {cell}", "The row gives this twice", "Keep one.")
            row[place] = self._texts.setdefault(cell, cell) if type(cell) is str else cell
        self.lines.append(line)
        self._rows.append(row)

    def _place(self, name: str, line: int) -> int:
        place = self._by_spelling[name] = self._places.setdefault(squash(name), len(self._header))
        if place == len(self._header):
            self._header.append(name)
            check_columns(self.file, line, len(self._header))
        return place

    def sheet(self, warnings: tuple[str, ...], title: str = "") -> Sheet:
        sheet = Sheet(
            file=self.file,
            header=tuple(self._header),
            header_line=self.lines[0] if self.lines else 1,
            batches=self._batches,
            warnings=warnings,
            title=title,
            in_utc=is_semos(self._header),
        )
        # A day may have no instructions, and then only its name shows what the report is.
        if not self._rows and "instr" in (title or self.file.rpartition("/")[2]).lower():
            return evolve(sheet, header=INSTRUCTIONS.required)
        return sheet

    def _batches(self) -> Iterator[RowBatch]:
        for start in range(0, len(self._rows), BATCH_SIZE):
            rows = [row + [""] * (len(self._header) - len(row)) for row in self._rows[start : start + BATCH_SIZE]]
            yield RowBatch(self.lines[start : start + BATCH_SIZE], rows)
