"""Which encoding a text file is in."""

import codecs
import re
from typing import Final

_UTF8_LETTER: Final = re.compile(rb"[\xc2\xc3][\xa0-\xbf]|\xe2[\x80-\x82][\x80-\xbf]")
# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS: Final = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class NotTextError(Exception):
    """Why some bytes are not text, and the line at which that shows."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(line, message)
        self.line, self.message = line, message


def likely_encodings(content: bytes) -> tuple[str, ...]:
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


def decoded(content: bytes) -> tuple[str, str]:
    """The text, and the first likely encoding that reads all of it. Raises NotTextError."""
    for encoding in likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
            continue
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise NotTextError(line, "The file holds a NUL byte, so it is not text")
        return text, encoding
    raise NotTextError(line, "The file is damaged, or is not in UTF-8, UTF-16 or Windows-1252")
