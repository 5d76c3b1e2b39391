"""CSV files as sheets: the delimiter, the header's line and the quoting."""

import csv
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import Final

from semrules._errors import Fault, InputError
from semrules._input.columns import count_known
from semrules._input.encoding import SAVE_AGAIN, as_text, encoding_of, guesses
from semrules._input.limits import check_lines
from semrules._input.sheet import BATCH_SIZE, HEADER_WITHIN, RowBatch, Sheet
from semrules._input.transposed import transposed_header, turned

_DELIMITERS: Final = ",;\t|"


def csv_sheets(file: str, content: bytes) -> list[Sheet]:
    """The one sheet of a CSV file. Raises InputError if the file is not text."""
    encoding = encoding_of(file, content)
    check_lines(file, content)
    top = list(islice(as_text(content, encoding), HEADER_WITHIN))
    skip, delimiter = _find_header(top)
    if transposed := _find_transposed_header(top):
        skip, delimiter = transposed
    reader = csv.reader(islice(as_text(content, encoding), skip, None), delimiter=delimiter, skipinitialspace=True)
    try:
        header = next(reader)
    except csv.Error:
        raise InputError([_unsplit(file, skip + 1, next(islice(as_text(content, encoding), skip, None)))]) from None
    if reader.line_num > 1:
        taken = list(islice(as_text(content, encoding), skip, skip + reader.line_num))
        if not _well_quoted(taken, delimiter):
            raise InputError([_unsplit(file, skip + 1, taken[0])])
    guessed = guesses(file, encoding)
    batches = partial(_batches, file, content, encoding, delimiter, skip + reader.line_num)
    sheet = Sheet(
        file=file, header=tuple(header), header_line=skip + 1, batches=batches, warnings=guessed, delimiter=delimiter
    )
    return [turned(sheet) if transposed else sheet]


def _find_header(lines: list[str]) -> tuple[int, str]:
    """The number of lines above the header, and the delimiter: the pair that shows the most known columns."""
    best, found = 0, (0, _DELIMITERS[0])
    for index in range(len(lines)):
        for delimiter in _DELIMITERS:
            # Quotes are dropped for a second look, so that a header with one left open is still found.
            for source in (lines[index:], [lines[index].replace('"', "")]):
                try:
                    known = count_known(next(csv.reader(source, delimiter=delimiter, skipinitialspace=True)))
                except csv.Error:
                    continue
                if known > best:
                    best, found = known, (index, delimiter)
        if best > 2:  # more than a title would show
            break
    return found


def _find_transposed_header(lines: list[str]) -> tuple[int, str] | None:
    for delimiter in _DELIMITERS:
        if (index := transposed_header([line.replace('"', "").split(delimiter) for line in lines])) is not None:
            return index, delimiter
    return None


def _batches(file: str, content: bytes, encoding: str, delimiter: str, done: int) -> Iterator[RowBatch]:
    stream = islice(as_text(content, encoding), done, None)
    while lines := list(islice(stream, BATCH_SIZE)):
        try:
            # The added line is a row of its own only if the last quote was closed.
            rows = list(csv.reader(chain(lines, "\n"), delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            rows = []
        if len(rows) == len(lines) + 1:
            yield RowBatch(range(done + 1, done + len(rows)), rows[:-1])
            done += len(lines)
        else:
            batch, done = _row_by_row(file, deque(lines), stream, delimiter, done)
            yield batch


def _row_by_row(
    file: str, pending: deque[str], stream: Iterator[str], delimiter: str, done: int
) -> tuple[RowBatch, int]:
    """Split lines among which a quote runs over a line's end. An unclosed one costs only its own line."""

    def feed(taken: list[str]) -> Iterator[str]:
        while line := (pending.popleft() if pending else next(stream, "")):
            taken.append(line)
            yield line
        taken.append("")  # the file ended inside a quote

    lines, rows, faults = [], [], []
    while pending:
        taken: list[str] = []
        try:
            row = next(csv.reader(feed(taken), delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            row = None
        if row is not None and (len(taken) == 1 or _well_quoted(taken, delimiter)):
            lines.append(done + 1)
            rows.append(row)
            done += len(taken)
        else:
            done += 1
            faults.append(_unsplit(file, done, taken[0]))
            pending.extendleft(filter(None, reversed(taken[1:])))
    return RowBatch(lines, rows, tuple(faults)), done


def _well_quoted(lines: list[str], delimiter: str) -> bool:
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _unsplit(file: str, line: int, text: str) -> Fault:
    if len(text) > csv.field_size_limit():
        message, hint = f"A cell is longer than {csv.field_size_limit():,} characters", SAVE_AGAIN
    else:
        message, hint = "A quote is opened and not closed", 'Close it or remove it. Inside quotes, write " as "".'
    return Fault(file=file, line=line, value=text.strip()[:100], message=message, hint=hint)
