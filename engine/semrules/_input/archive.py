"""A zip archive as a folder. Members are read into memory, so no name in it ever becomes a path."""

import os
import re
import zlib
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import IO, Final, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from semrules._input import limits
from semrules._input.files import OFTEN_PROSE, READ, suffix_of
from semrules._input.listing import Contents, Folder, InputFile, holds_results, visible, within

_ENCRYPTED: Final = 0x1  # among a member's flags
_DAMAGE: Final = (BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OSError)
_AGAIN: Final = "Download or pack it again."
_UNPACK: Final = "Unpack the archive, and give the folder."


class _Member(NamedTuple):
    """A file in an archive, and the folders that lead to it from the one being listed."""

    folders: Sequence[str]
    name: str
    info: ZipInfo


def archive_contents(name: str, file: IO[bytes]) -> Contents:
    """What an archive holds. Raises InputError, before anything is unpacked, if it is beyond the limits."""
    size = file.seek(0, os.SEEK_END)
    limits.check_size(name, size)
    try:
        archive = ZipFile(file)
    except _DAMAGE:
        raise limits.refusal(name, None, "The archive is damaged, or is not a zip archive", _AGAIN) from None
    members = [member for info in archive.infolist() if (member := _member(info))]
    limits.check_members(name, len(members), max((len(member.folders) for member in members), default=0))
    unpacked = sum(member.info.file_size for member in members if suffix_of(member.name) in READ)
    limits.check_archive(name, size, unpacked)
    return _opened_out(_contents(archive, name, members))


def _member(info: ZipInfo) -> _Member | None:
    """None for a folder's own entry."""
    parts = [part for part in re.split(r"[/\\]", info.filename) if part not in ("", ".", "..")]
    return _Member(parts[:-1], parts[-1], info) if parts and not info.filename.endswith(("/", "\\")) else None


def _contents(archive: ZipFile, folder: str, members: Sequence[_Member]) -> Contents:
    here, below = defaultdict[str, list[ZipInfo]](list), defaultdict[str, list[_Member]](list)
    for member in members:
        if member.folders:
            below[member.folders[0]].append(member._replace(folders=member.folders[1:]))
        else:
            here[member.name].append(member.info)
    files = [_file(archive, within(folder, name), here[name]) for name in visible(here)]
    names = {within(folder, name): below[name] for name in visible(below)}
    return Contents(files, [Folder(name, partial(_contents, archive, name, own)) for name, own in names.items()])


def _opened_out(top: Contents) -> Contents:
    """Folders that only wrap others are seen through, since zipping a folder adds one."""
    found = Contents(list(top.files), [])
    if any(_may_be_table(file.name) for file in top.files):
        return top
    for folder in top.subfolders:
        inner = folder.contents()
        if holds_results(folder, inner):
            found.subfolders.append(folder)
        else:
            inner = _opened_out(inner)
            found.files.extend(inner.files)
            found.subfolders.extend(inner.subfolders)
    return found


def _may_be_table(name: str) -> bool:
    return suffix_of(name) in READ - {OFTEN_PROSE}


def _file(archive: ZipFile, name: str, copies: Sequence[ZipInfo]) -> InputFile:
    return InputFile(name, copies[0].file_size, partial(_unpacked, archive, name, copies))


def _unpacked(archive: ZipFile, name: str, copies: Sequence[ZipInfo]) -> bytes:
    info = copies[0]
    if len({(copy.CRC, copy.file_size) for copy in copies}) > 1:
        raise limits.refusal(name, None, "The archive has different members of this name", _AGAIN)
    if info.flag_bits & _ENCRYPTED:
        raise limits.refusal(name, None, "The member is encrypted", _UNPACK)
    # Only with these does ZipFile stop unpacking at the size that is asked for.
    if info.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise limits.refusal(name, None, "The member is packed by a method that is not read", _UNPACK)
    limits.check_size(name, info.file_size)
    try:
        with archive.open(info) as member:
            return member.read(info.file_size + 1)
    except _DAMAGE:
        raise limits.refusal(name, None, "The member is damaged", _AGAIN) from None
