"""Listing and opening files."""

from pathlib import Path
from typing import Final

from semrules._errors import InputError
from semrules._input import limits
from semrules._input.columns import TABLES, InputTable
from semrules._input.files import DELIMITED, NOT_READ, READ, WORKBOOKS, Parsed, not_read, parse_file, skipped, suffix_of
from semrules._records import TimeStyle

_OUR_OWN: Final = frozenset(("run.json", "state.json", "schedule-state.json"))


def list_files(data: Path) -> list[Path]:
    """A folder's files that may hold tables, in order of name, or a workbook itself. Raises InputError."""
    try:
        return sorted(filter(_may_hold_tables, data.iterdir()), key=lambda file: file.name)
    except (FileNotFoundError, ValueError):
        what = "workbook" if suffix_of(data.name) in WORKBOOKS else "folder"
        raise limits.refusal(str(data), None, f"There is no such {what}", "Check the path.") from None
    except NotADirectoryError:
        if suffix_of(data.name) in WORKBOOKS:
            return [data]
        if suffix_of(data.name) in NOT_READ:
            raise not_read(str(data)) from None
        hint = "Give the folder that holds the tables, or an Excel workbook."
        raise limits.refusal(str(data), None, "This is not a folder", hint) from None
    except OSError as error:
        raise _unreadable(str(data), error) from None


def _may_hold_tables(path: Path) -> bool:
    if path.name.startswith((".", "~$")) or path.name.lower() in _OUR_OWN:  # hidden files, and Excel's locks
        return False
    return (suffix_of(path.name) in READ or suffix_of(path.name) in NOT_READ) and not path.is_dir()


def load(path: Path) -> bytes:
    """A file's bytes. Raises InputError, before reading much, if the file is beyond the limits."""
    try:
        if not path.is_file():
            raise OSError(0, "it is not an ordinary file" if path.exists() else "there is no such file")
        if suffix_of(path.name) not in READ:
            raise not_read(path.name)
        limits.check_size(path.name, path.stat().st_size)
        with path.open("rb", buffering=0) as file:
            if suffix_of(path.name) in DELIMITED:
                limits.check_lines(path.name, file.read(4 * limits.LINE_BYTES))
                file.seek(0)
            return file.readall()
    except OSError as error:
        raise _unreadable(path.name, error) from None


def opened(path: Path) -> bytes | Parsed:
    """A file's bytes, or else all that there is to say of it."""
    if (suffix := suffix_of(path.name)) in NOT_READ:
        return skipped(path.name, path.name, f"{suffix} files are not. {NOT_READ[suffix]}")
    try:
        return load(path)
    except InputError as error:
        return Parsed(name=path.name, faults=error.faults)


def read_file(path: Path, style: TimeStyle, tables: tuple[InputTable, ...] = TABLES) -> Parsed:
    content = opened(path)
    return content if isinstance(content, Parsed) else parse_file(path.name, content, style, tables)


def _unreadable(name: str, error: OSError) -> InputError:
    hint = "Check the path and its permissions, and close any program that has it open."
    return limits.refusal(name, None, f"It cannot be read: {error.strerror or error}", hint)
