"""Folders and files on disk."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from semrules._errors import InputError
from semrules._input import limits
from semrules._input.archive import archive_contents
from semrules._input.files import ARCHIVE, DELIMITED, READ, not_read, suffix_of
from semrules._input.listing import Contents, Folder, InputFile, visible, within


def contents_of(paths: Mapping[str, Path], open_archives: ExitStack) -> Contents:
    """These paths, by the names to give them. An archive counts as a folder."""
    found = Contents([], [])
    for name, path in paths.items():
        if os.path.isdir(path):
            contents = partial(_of_folder, name, path, open_archives)
            found.subfolders.append(Folder(name, contents, os.path.realpath(path)))
        elif suffix_of(name) == ARCHIVE:
            contents = partial(_of_archive, name, path, open_archives)
            found.subfolders.append(Folder(name, contents, os.path.realpath(path)))
        else:
            size = path.stat().st_size if os.path.isfile(path) else 0
            place = os.path.join(os.path.realpath(path.parent), path.name)
            found.files.append(InputFile(name, size, partial(load, path, name), place))
    return found


def _of_folder(name: str, path: Path, open_archives: ExitStack) -> Contents:
    try:
        return contents_of({within(name, entry): path / entry for entry in visible(os.listdir(path))}, open_archives)
    except OSError as error:
        raise _unreadable(name or str(path), error) from None


def _of_archive(name: str, path: Path, open_archives: ExitStack) -> Contents:
    try:
        _check_ordinary(path)
        return archive_contents(name, open_archives.enter_context(path.open("rb")))
    except OSError as error:
        raise _unreadable(name, error) from None


def load(path: Path, name: str | None = None) -> bytes:
    """A file's bytes. Raises InputError, before reading much, if the file is beyond the limits."""
    name = name or path.name
    try:
        _check_ordinary(path)
        if suffix_of(name) not in READ:
            raise not_read(name)
        limits.check_size(name, path.stat().st_size)
        with path.open("rb", buffering=0) as file:
            if suffix_of(name) in DELIMITED:
                limits.check_lines(name, file.read(4 * limits.LINE_BYTES))
                file.seek(0)
            return file.readall()
    except OSError as error:
        raise _unreadable(name, error) from None


def _check_ordinary(path: Path) -> None:
    if not path.is_file():
        raise OSError(0, "it is not an ordinary file" if path.exists() else "there is no such file")


def _unreadable(name: str, error: OSError) -> InputError:
    hint = "Check the path and its permissions, and close any program that has it open."
    return limits.refusal(name, None, f"It cannot be read: {error.strerror or error}", hint)
