"""Limits on the size of the input. Each is far above what a market-year needs, and is cheap to test."""

from typing import Final

from semrules._errors import Fault, InputError

FILE_BYTES: Final = 4_000_000_000  # a workbook is measured unpacked as well
JSON_BYTES: Final = 500_000_000  # it is parsed whole, which takes several times its size in memory
PARQUET_CELLS: Final = 200_000_000
LINE_BYTES: Final = 1_000_000
COLUMNS: Final = 2_000
EXPANSION: Final = 100  # real workbooks unpack to between 5 and 30 times their size
ARCHIVE_EXPANSION: Final = 200  # SEMO's XML repeats its names in every row, so it packs far better
MEMBERS: Final = 200_000  # a year of a five-minute report is about half of this
FOLDER_DEPTH: Final = 50
SMALL_BYTES: Final = 20_000_000  # below this, any expansion is harmless
_UNPACK: Final = "If you trust it, unpack it and give the folder."


def refusal(file: str, line: int | None, message: str, hint: str) -> InputError:
    return InputError([Fault(file=file, line=line, message=message, hint=hint)])


def check_size(file: str, size: int) -> None:
    limit = min(JSON_BYTES, FILE_BYTES) if file.lower().endswith(".json") else FILE_BYTES
    if size > limit:
        message = f"The file holds {size:,} bytes, and the limit is {limit:,}"
        raise refusal(file, None, message, "Split it by month: several files may hold one table.")


def check_unpacked(file: str, packed: int, unpacked: int) -> None:
    _check_expansion(file, "workbook", packed, unpacked, EXPANSION, "If you trust it, save its sheets as CSV.")


def _check_expansion(file: str, what: str, packed: int, unpacked: int, most: int, hint: str) -> None:
    if unpacked > min(FILE_BYTES, max(SMALL_BYTES, most * packed)):
        limit = f"{FILE_BYTES:,}" if unpacked > FILE_BYTES else f"{most} times its size"
        raise refusal(file, None, f"The {what} would unpack to {unpacked:,} bytes, and the limit is {limit}", hint)


def check_parquet(file: str, cells: int, unpacked: int) -> None:
    """Parquet packs a repeated value into almost nothing, so its own size says little."""
    if cells > PARQUET_CELLS or unpacked > FILE_BYTES:
        message = f"The file unpacks to more than the limit of {PARQUET_CELLS:,} cells or {FILE_BYTES:,} bytes"
        raise refusal(file, None, message, "Split it by month: several files may hold one table.")


def check_members(file: str, count: int, depth: int) -> None:
    if count > MEMBERS:
        raise refusal(file, None, f"The archive has {count:,} members, and the limit is {MEMBERS:,}", _UNPACK)
    if depth > FOLDER_DEPTH:
        raise refusal(file, None, f"The archive's folders go {depth:,} deep, and the limit is {FOLDER_DEPTH}", _UNPACK)


def check_archive(file: str, packed: int, unpacked: int) -> None:
    _check_expansion(file, "archive", packed, unpacked, ARCHIVE_EXPANSION, _UNPACK)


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
