"""Folders and files as the reader sees them, whether they are on disk or in an archive."""

from collections.abc import Callable, Iterable
from typing import Final, NamedTuple

from attrs import frozen

from semrules._errors import InputError
from semrules._input.columns import TABLES, InputTable
from semrules._input.files import ARCHIVE, NOT_READ, last_part, parse_file, suffix_of
from semrules._input.parsed import Parsed, skipped
from semrules._records import TimeStyle

_PUBLISHED: Final = "published"
_RECORD: Final = "run.json"
_STATES: Final = frozenset(("state.json", "schedule-state.json"))
OUR_OWN: Final = _STATES | {_RECORD}


@frozen
class InputFile:
    """A file that may hold tables. `name` is what faults call it, and `load` raises InputError."""

    name: str
    size: int
    load: Callable[[], bytes]
    place: str | None = None  # on disk, which shows when two paths lead to it

    def opened(self) -> bytes | Parsed:
        """Its bytes, or else all that there is to say of it."""
        if (suffix := suffix_of(self.name)) in NOT_READ:
            kind = "archives within archives" if suffix == ARCHIVE else f"{suffix} files"
            return skipped(self.name, self.name, f"{kind} are not. {NOT_READ[suffix]}")
        try:
            return self.load()
        except InputError as error:
            return Parsed(name=self.name, faults=error.faults)

    def parsed(self, style: TimeStyle, tables: tuple[InputTable, ...] = TABLES) -> Parsed:
        content = self.opened()
        return content if isinstance(content, Parsed) else parse_file(self.name, content, style, tables)


class Contents(NamedTuple):
    """What one folder holds."""

    files: list[InputFile]
    subfolders: list["Folder"]


@frozen
class Folder:
    """A folder or an archive. `name` starts its files' names, if it is not empty, and `contents` raises InputError."""

    name: str
    contents: Callable[[], Contents]
    place: str | None = None


def within(folder: str, name: str) -> str:
    return f"{folder}/{name}" if folder else name


def visible(names: Iterable[str]) -> list[str]:
    """In order, without hidden files, Excel's locks, or what macOS adds to an archive."""
    return sorted(name for name in names if not name.startswith((".", "~$", "__MACOSX")))


def is_published(folder: Folder) -> bool:
    return last_part(folder.name).lower() == _PUBLISHED


def holds_results(folder: Folder, contents: Contents) -> bool:
    """Whether it is a folder of published results, or one that a run wrote."""
    names = {last_part(file.name) for file in contents.files}
    return is_published(folder) or (_RECORD in names and not _STATES.isdisjoint(names))
