"""Which encoding a text file is in."""

import codecs
import io
import re
from typing import Final

from semrules._errors import Fault, InputError

SAVE_AGAIN: Final = "Export the table again, in UTF-8."
_UTF8_LETTER: Final = re.compile(rb"[\xc2\xc3][\xa0-\xbf]|\xe2[\x80-\x82][\x80-\xbf]")
# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS: Final = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_text(content: bytes, encoding: str) -> io.TextIOWrapper:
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


def encoding_of(file: str, content: bytes) -> str:
    """The first likely encoding that reads the whole file. Raises InputError if the file is not text."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        hint = "If it is a workbook, end its name with .xlsx. If it is an archive, unpack it."
        raise InputError([Fault(file=file, message="This is a workbook or an archive, not text", hint=hint)])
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
            hint = "Export it again, or take it out of the folder."
            raise InputError([Fault(file=file, line=1, message="The file is empty", hint=hint)])
        return encoding
    raise InputError([Fault(file=file, line=line, message=message, hint=SAVE_AGAIN)])


def guesses(file: str, encoding: str) -> tuple[str, ...]:
    return (f"{file} is not UTF-8, so it was read as Windows-1252.",) if encoding == "cp1252" else ()
