"""Which files the paths that the user gave stand for, and which subfolders are left unread."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Final, Self

from attrs import Factory, define, frozen

from semrules._errors import Fault, InputError
from semrules._input.columns import ALL_TABLES
from semrules._input.disk import contents_of
from semrules._input.files import ARCHIVE, NOT_READ, READ, WORKBOOKS, last_part, not_read, suffix_of
from semrules._input.limits import refusal
from semrules._input.listing import OUR_OWN, Contents, Folder, InputFile, holds_results, is_published
from semrules._input.parsed import Parsed, joined, skipped
from semrules._records import TimeStyle
from semrules._warnings import Incomplete

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

# How much of an unread subfolder is looked at to see whether it holds input.
_SAMPLE_FOLDERS: Final = 200
_SAMPLE_FILES: Final = 10
_SAMPLE_BYTES: Final = 1_000_000
_ADD_RECURSIVE: Final = "it seems to hold input. Add --recursive to read subfolders, and the archives in a folder."
_AMONG_RESULTS: Final = "it is in a folder of results. Move it, or name it as input."


@frozen
class Location:
    """Where the input is: folders, files and zip archives."""

    paths: tuple[Path, ...]
    recursive: bool = False

    @classmethod
    def of(cls, paths: Paths, recursive: bool = False) -> Self:
        given = list(paths) if isinstance(paths, Iterable) and not isinstance(paths, str | os.PathLike) else [paths]
        if wrong := [one for one in given if not isinstance(one, str | os.PathLike)]:
            hint = "Pass a path, or a list of paths. For data in memory, use profile, and then Result.write."
            raise InputError([Fault(message=f"the input is of type {type(wrong[0]).__name__}", hint=hint)])
        return cls(tuple(map(Path, given)), recursive)

    @property
    def name(self) -> str:
        return ", ".join(map(str, self.paths))

    def includes(self, folder: Path) -> bool:
        """Whether this is one of the folders that were given."""
        return os.path.isdir(folder) and any(os.path.isdir(path) and folder.samefile(path) for path in self.paths)


@define
class Found:
    """The files to read, and what there is to say of the search for them."""

    files: list[InputFile] = Factory(list)
    faults: list[Fault] = Factory(list)
    unread: list[str] = Factory(list)  # the subfolders that hold input
    among_results: list[str] = Factory(list)  # the input files in folders of results

    def report(self) -> Parsed:
        """As if the search were a file, so that it can be joined to the others."""
        passed = [
            *(skipped(name, name, _ADD_RECURSIVE, Incomplete) for name in self.unread),
            *(skipped(name, name, _AMONG_RESULTS, Incomplete) for name in self.among_results),
        ]
        return joined("", [Parsed(name="", faults=tuple(self.faults)), *passed])


@contextmanager
def found_at(location: Location) -> Iterator[Found]:
    """The files, which can be loaded until the block ends. Raises InputError if a path cannot be used."""
    if faults := list(_path_faults(location.paths)):
        raise InputError(faults)
    with ExitStack() as open_archives:
        given = contents_of(_named(location.paths), open_archives)
        search = _Search(location.recursive)
        search.take(given.files)
        # All that were given come first, so that one within another is not said to be unread.
        subfolders = [inner for folder in given.subfolders for inner in search.read(folder)]
        search.look_into(subfolders)
        yield search.found


def published_files(location: Location, open_archives: ExitStack, *, are_results: bool) -> list[InputFile]:
    """The table files in each folder called `published` within these paths. Raises InputError.

    If the paths `are_results`, one that has no such folder gives its own files.
    """
    if faults := list(_path_faults(location.paths)):
        raise InputError(faults)
    given = contents_of(_named(location.paths), open_archives)
    files = list(given.files) if are_results else []
    for folder in given.subfolders:
        contents = folder.contents()
        within = list(_published_below(contents, location.recursive, {folder.place}))
        files += within or (contents.files if are_results else [])
    return list(_table_files(files))


def _published_below(contents: Contents, recursive: bool, met: set[str | None]) -> Iterator[InputFile]:
    for folder in contents.subfolders:
        if folder.place and folder.place in met:
            continue
        met.add(folder.place)
        if is_published(folder):
            yield from folder.contents().files
        elif recursive:
            yield from _published_below(folder.contents(), recursive, met)


def _path_faults(paths: Sequence[Path]) -> Iterator[Fault]:
    if not paths:
        yield Fault(message="No input was given", hint="Name a folder, a file or a zip archive.")
    for path in paths:
        suffix = suffix_of(path.name)
        if not os.path.exists(path):
            what = "workbook" if suffix in WORKBOOKS else "file" if suffix in {*READ, ARCHIVE} else "folder"
            yield from refusal(str(path), None, f"There is no such {what}", "Check the path.").faults
        elif not path.is_dir() and suffix not in {*READ, ARCHIVE}:
            yield from not_read(str(path)).faults


def _named(paths: Sequence[Path]) -> dict[str, Path]:
    """Each by as little of its path as tells it from the rest. A folder that is alone needs no name."""
    if len(paths) == 1 and paths[0].is_dir():
        return {"": paths[0]}
    by_name = {Path(os.path.abspath(path)).name: path for path in paths}
    return by_name if len(by_name) == len(paths) else {path.as_posix(): path for path in paths}


class _Search:
    """One search for files. Each is taken once, however many paths or links lead to it."""

    def __init__(self, recursive: bool) -> None:
        self.recursive, self.found = recursive, Found()
        self._met: set[str] = set()

    def _is_new(self, place: str | None) -> bool:
        is_new = place not in self._met
        self._met.update(filter(None, [place]))
        return is_new

    def take(self, files: Iterable[InputFile]) -> None:
        self.found.files += [file for file in _table_files(files) if self._is_new(file.place)]

    def read(self, folder: Folder) -> list[Folder]:
        """Take the files of a folder that was given, and return its subfolders. Raises InputError."""
        if not self._is_new(folder.place):
            return []
        contents = folder.contents()
        self.take(contents.files)
        return contents.subfolders

    def look_into(self, subfolders: Iterable[Folder]) -> None:
        waiting = deque(subfolders)
        while waiting:
            folder = waiting.popleft()
            if not self._is_new(folder.place):
                continue
            try:
                contents = folder.contents()
            except InputError as error:
                if self.recursive:
                    self.found.faults += error.faults
                else:
                    self.found.unread.append(folder.name)
                continue
            if holds_results(folder, contents):
                sample = islice(self._not_taken(contents.files), _SAMPLE_FILES)
                self.found.among_results += [file.name for file in sample if _is_surely_input(file)]
            elif self.recursive:
                self.take(contents.files)
                waiting += contents.subfolders
            elif self._may_hold_input(contents):
                self.found.unread.append(folder.name)

    def _not_taken(self, files: Iterable[InputFile]) -> Iterator[InputFile]:
        return (file for file in _table_files(files) if file.place not in self._met)

    def _may_hold_input(self, contents: Contents) -> bool:
        """With too many files to look at, it is taken to."""
        sample = list(islice(self._not_taken(self._files_below(contents)), _SAMPLE_FILES + 1))
        return len(sample) > _SAMPLE_FILES or any(map(_may_be_input, sample))

    def _files_below(self, contents: Contents) -> Iterator[InputFile]:
        yield from contents.files
        waiting = deque(contents.subfolders)
        for _ in range(_SAMPLE_FOLDERS):
            if not waiting:
                return
            folder = waiting.popleft()
            with suppress(InputError):
                if folder.place not in self._met and not holds_results(folder, inner := folder.contents()):
                    yield from inner.files
                    waiting += inner.subfolders


def _table_files(files: Iterable[InputFile]) -> Iterator[InputFile]:
    for file in files:
        suffix = suffix_of(file.name)
        if (suffix in READ or suffix in NOT_READ) and last_part(file.name).lower() not in OUR_OWN:
            yield file


def _may_be_input(file: InputFile) -> bool:
    if file.size > _SAMPLE_BYTES or suffix_of(file.name) in NOT_READ:
        return True
    parsed = file.parsed(TimeStyle(), ALL_TABLES)
    return bool(parsed.tables or parsed.reported or parsed.further or parsed.faults)


def _is_surely_input(file: InputFile) -> bool:
    return file.size <= _SAMPLE_BYTES and any(file.parsed(TimeStyle()).tables.values())
