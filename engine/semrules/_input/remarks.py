"""What is noticed in many files, and said once for them all."""

from collections import Counter
from collections.abc import Iterable, Iterator

from attrs import Factory, frozen

from semrules._formatting import counted, some
from semrules._input.pages import Page, missing_pages
from semrules._warnings import Minor


@frozen(kw_only=True)
class Remarks:
    """Those of one sheet, or of several together."""

    pages: tuple[Page, ...] = ()
    repeated_readings: Counter[str] = Factory(Counter)  # by file
    blank_rows: Counter[str] = Factory(Counter)  # by file
    not_understood: frozenset[str] = frozenset()  # headings of the technical offer data

    def warnings(self) -> Iterator[str]:
        yield from missing_pages(self.pages)
        if repeated := +self.repeated_readings:
            count, files = counted(repeated.total(), "meter reading"), some(list(repeated), 3)
            yield f"The last reading of a repeated period is used, in place of {count} before it, in {files}."
        if blank := +self.blank_rows:
            count, files = counted(blank.total(), "row"), some(list(blank), 3)
            yield Minor(f"A row with a blank reading gives its period no value: {count} in {files}.")
        if self.not_understood:
            names = some(sorted(self.not_understood), 100)
            yield f"These columns of SEMO's technical offer data are not understood, and are not used: {names}."


def together(parts: Iterable[Remarks]) -> Remarks:
    pages, repeated, blank, headings = list[Page](), Counter[str](), Counter[str](), set[str]()
    for part in parts:
        pages += part.pages
        repeated.update(part.repeated_readings)
        blank.update(part.blank_rows)
        headings |= part.not_understood
    return Remarks(pages=tuple(pages), repeated_readings=repeated, blank_rows=blank, not_understood=frozenset(headings))
