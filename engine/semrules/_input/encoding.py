"""Open a table's file as text."""

import io
from typing import Final

from semrules._encoding import NotTextError, decoded
from semrules._errors import Fault, InputError

SAVE_AGAIN: Final = "Export the table again, in UTF-8."


def as_text(content: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(content), encoding=encoding, newline="")


def encoding_of(file: str, content: bytes) -> str:
    """The first likely encoding that reads the whole file. Raises InputError if the file is not text."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        hint = "If it is a workbook, end its name with .xlsx. If it is an archive, unpack it."
        raise InputError([Fault(file=file, message="This is a workbook or an archive, not text", hint=hint)])
    try:
        text, encoding = decoded(content)
    except NotTextError as error:
        raise InputError([Fault(file=file, line=error.line, message=error.message, hint=SAVE_AGAIN)]) from None
    if not text or text.isspace():
        hint = "Export it again, or take it out of the folder."
        raise InputError([Fault(file=file, line=1, message="The file is empty", hint=hint)])
    return encoding


def guesses(file: str, encoding: str) -> tuple[str, ...]:
    return (f"{file} is not UTF-8, so it was read as Windows-1252.",) if encoding == "cp1252" else ()
