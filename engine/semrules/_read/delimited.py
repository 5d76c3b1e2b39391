"""CSV files as sheets: the encoding, the delimiter, the header's line and the quoting."""

import codecs
import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import Final

from semrules._errors import Fault, InputError
from semrules._read.columns import count_known
from semrules._read.sheet import Batch, Sheet

_DELIMITERS: Final = ",;\t|"
_HEADER_WITHIN: Final = 50  # lines
_BATCH_SIZE: Final = 500
_SAVE_AGAIN: Final = "Export the table again as CSV in UTF-8."
_UTF8_LETTER: Final = re.compile(rb"[\xc2\xc3][\xa0-\xbf]|\xe2[\x80-\x82][\x80-\xbf]")
# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS: Final = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def csv_sheets(file: str, content: bytes) -> list[Sheet]:
    """The one sheet of a CSV file. Raises InputError if the file is not text."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError([Fault(file=file, message="This is a workbook or an archive, not text", hint=_SAVE_AGAIN)])
    encoding = _encoding(file, content)
    skip, delimiter = _find_header(list(islice(_lines(content, encoding), _HEADER_WITHIN)))
    reader = csv.reader(islice(_lines(content, encoding), skip, None), delimiter=delimiter, skipinitialspace=True)
    try:
        header = next(reader)
    except csv.Error:
        raise InputError([_unsplit(file, skip + 1, next(islice(_lines(content, encoding), skip, None)))]) from None
    if reader.line_num > 1:
        taken = list(islice(_lines(content, encoding), skip, skip + reader.line_num))
        if not _well_quoted(taken, delimiter):
            raise InputError([_unsplit(file, skip + 1, taken[0])])
    guessed = (f"{file} is not UTF-8, so it was read as Windows-1252.",) if encoding == "cp1252" else ()
    batches = partial(_batches, file, content, encoding, delimiter, skip + reader.line_num)
    return [Sheet(file=file, header=tuple(header), header_line=skip + 1, batches=batches, warnings=guessed)]


def _lines(content: bytes, encoding: str) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(content), encoding=encoding, newline="")


def _candidates(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    # With no mark, UTF-16 shows as a zero in every other byte.
    even, odd = content[0:200:2], content[1:200:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return (encoding,)
    # Some letters in UTF-8 mean that a byte which is not UTF-8 is damage, and no sign of another encoding.
    return ("utf-8",) if content.isascii() or _UTF8_LETTER.search(content) else ("utf-8", "cp1252")


def _encoding(file: str, content: bytes) -> str:
    """The first likely encoding that reads the whole file."""
    for encoding in _candidates(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
            message = "The file is damaged, or is not in UTF-8, UTF-16 or Windows-1252"
            continue
        if "\0" in text:
            line, message = text.count("\n", 0, text.index("\0")) + 1, "The file holds a NUL byte, so it is not text"
            break
        if not text or text.isspace():
            hint = "Give it a header row, or take it out of the folder."
            raise InputError([Fault(file=file, line=1, message="The file is empty", hint=hint)])
        return encoding
    raise InputError([Fault(file=file, line=line, message=message, hint=_SAVE_AGAIN)])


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


def _batches(file: str, content: bytes, encoding: str, delimiter: str, done: int) -> Iterator[Batch]:
    stream = islice(_lines(content, encoding), done, None)
    while lines := list(islice(stream, _BATCH_SIZE)):
        try:
            # The added line is a row of its own only if the last quote was closed.
            rows = list(csv.reader(chain(lines, "\n"), delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            rows = []
        if len(rows) == len(lines) + 1:
            yield Batch(range(done + 1, done + len(rows)), rows[:-1])
            done += len(lines)
        else:
            batch, done = _row_by_row(file, deque(lines), stream, delimiter, done)
            yield batch


def _row_by_row(file: str, pending: deque[str], stream: Iterator[str], delimiter: str, done: int) -> tuple[Batch, int]:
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
    return Batch(lines, rows, tuple(faults)), done


def _well_quoted(lines: list[str], delimiter: str) -> bool:
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _unsplit(file: str, line: int, text: str) -> Fault:
    if len(text) > csv.field_size_limit():
        message, hint = f"A cell is longer than {csv.field_size_limit():,} characters", _SAVE_AGAIN
    else:
        message, hint = "A quote is opened and not closed", 'Close it or remove it. Inside quotes, write " as "".'
    return Fault(file=file, line=line, value=text.strip()[:100], message=message, hint=hint)
