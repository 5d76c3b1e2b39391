"""Limits on the size of the input. Each is far above what a market-year needs, and is cheap to test."""

from typing import Final

from semrules._errors import Fault, InputError

FILE_BYTES: Final = 4_000_000_000  # a workbook is measured unpacked as well
JSON_BYTES: Final = 500_000_000  # it is parsed whole, which takes several times its size in memory
LINE_BYTES: Final = 1_000_000
COLUMNS: Final = 2_000
EXPANSION: Final = 100  # real workbooks unpack to between 5 and 30 times their size
SMALL_BYTES: Final = 20_000_000  # below this, any expansion is harmless


def refusal(file: str, line: int | None, message: str, hint: str) -> InputError:
    return InputError([Fault(file=file, line=line, message=message, hint=hint)])


def check_size(file: str, size: int) -> None:
    limit = min(JSON_BYTES, FILE_BYTES) if file.lower().endswith(".json") else FILE_BYTES
    if size > limit:
        message = f"The file holds {size:,} bytes, and the limit is {limit:,}"
        raise refusal(file, None, message, "Split it by month: several files may hold one table.")


def check_unpacked(file: str, packed: int, unpacked: int) -> None:
    if unpacked > min(FILE_BYTES, max(SMALL_BYTES, EXPANSION * packed)):
        limit = f"{FILE_BYTES:,}" if unpacked > FILE_BYTES else f"{EXPANSION} times its size"
        message = f"The workbook would unpack to {unpacked:,} bytes, and the limit is {limit}"
        raise refusal(file, None, message, "If you trust it, save its sheets as CSV.")


def check_lines(file: str, content: bytes) -> None:
    """Steps from the last line end in one stretch to the last in the next, so it looks at few bytes."""
    start = 0
    while (end := start + LINE_BYTES + 1) <= len(content):
        if (last := content.rfind(b"\n", start, end)) < 0 and (last := content.rfind(b"\r", start, end)) < 0:
            raise too_long(file, max(content.count(ending, 0, start) for ending in (b"\n", b"\r")) + 1, "line")
        start = last + 1


def too_long(file: str, line: int, what: str) -> InputError:
    message = f"The {what} is longer than the limit of {LINE_BYTES:,} bytes"
    return refusal(file, line, message, "Check that the file is a table, and export it again.")


def check_columns(file: str, line: int, count: int) -> None:
    if count > COLUMNS:
        raise refusal(file, line, f"The table has more than {COLUMNS:,} columns", "Remove those that are not needed.")
