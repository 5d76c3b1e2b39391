"""The folder that reports go into, with its record of what was fetched and so may be replaced."""

import json
import os
import re
from collections.abc import Mapping
from datetime import date, datetime
from hashlib import sha256
from pathlib import Path
from typing import Any, Final

from attrs import frozen

from semrules._errors import Fault, InputError
from semrules._fetch.reports import Report
from semrules._fetch.wanted import FetchedDay, Selection
from semrules._run.output.folder import replacing, staging
from semrules._run.output.ownership import content_of, json_object

FORMAT: Final = 1
RECORD: Final = ".semrules-fetch.json"  # hidden, so that it is never read as input
PUBLISHED: Final = "published"

_ENDING: Final = re.compile(r"(-\d+)?\.(xml|json)")


@frozen
class Entry:
    """One day of one report, as it was last fetched."""

    fetched: datetime
    selection: Selection
    files: Mapping[str, str]  # the SHA-256 of each, by the ending of its name
    rows: int
    units: frozenset[str]
    empty: bool = False  # the service had no rows
    partial: bool = False  # a part of the day failed, or another day stands in for it


class Downloads:
    """The fetched reports in a folder. Raises InputError if its record cannot be read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._entries = _read(folder / RECORD) if os.path.lexists(folder / RECORD) else {}

    def entry(self, report_id: str, day: date) -> Entry | None:
        return self._entries.get(f"{report_id}-{day}")

    def hashes(self, report: Report, day: date) -> dict[Path, str]:
        """The files that were written for a day, and what they then held."""
        entry = self.entry(report.id, day)
        return {self._path(report, day, ending): digest for ending, digest in entry.files.items()} if entry else {}

    def changed(self, report: Report, day: date) -> list[Path]:
        """The day's files that no longer hold what was written."""
        hashes = self.hashes(report, day)
        return [path for path in hashes if os.path.lexists(path) and _digest(content_of(path)) != hashes[path]]

    def save(self, report: Report, fetched: FetchedDay, now: datetime) -> None:
        """Replace a day's files, all together. Raises InputError if one that is in the way is not ours."""
        day = fetched.wanted.day
        old = self.hashes(report, day)
        new = {self._path(report, day, ending): content for ending, content in fetched.files.items()}

        def is_ours(path: Path) -> bool:
            # A run that was killed between a file and its entry left the very bytes that are to be written.
            content = content_of(path)
            return _digest(content) == old.get(path) or content == new.get(path)

        if paths := sorted({*old, *new}):
            with staging(paths[0].parent, [path.name for path in paths], is_ours) as work:
                for path, content in new.items():
                    (work / path.name).write_bytes(content)
        hashes = {ending: _digest(content) for ending, content in fetched.files.items()}
        partial = bool(fetched.failure or fetched.taken_from)
        entry = Entry(now, fetched.wanted.selection, hashes, fetched.rows, fetched.units, partial=partial)
        self.note(report, {day: entry})

    def note(self, report: Report, entries: Mapping[date, Entry]) -> None:
        self._entries |= {f"{report.id}-{day}": entry for day, entry in entries.items()}
        stored = {key: _stored(entry) for key, entry in sorted(self._entries.items())}
        with replacing(self.folder, [RECORD]) as files:
            files[RECORD].write(json.dumps({"format": FORMAT, "days": stored}) + "\n")

    def _path(self, report: Report, day: date, ending: str) -> Path:
        return (self.folder / PUBLISHED if report.published else self.folder) / f"{report.id}-{day}{ending}"


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def _stored(entry: Entry) -> dict[str, Any]:
    return {
        "fetched": entry.fetched.isoformat(),
        "only": sorted(entry.selection.only),
        "without": sorted(entry.selection.without),
        "files": entry.files,
        "rows": entry.rows,
        "units": sorted(entry.units),
        "empty": entry.empty,
        "partial": entry.partial,
    }


def _entry(stored: Mapping[str, Any]) -> Entry:
    fetched = datetime.fromisoformat(stored["fetched"])
    if fetched.tzinfo is None or not all(map(_ENDING.fullmatch, stored["files"].keys())):
        raise ValueError
    return Entry(
        fetched=fetched,
        selection=Selection(frozenset(stored["only"]), frozenset(stored["without"])),
        files=stored["files"],
        rows=int(stored["rows"]),
        units=frozenset(stored["units"]),
        empty=bool(stored["empty"]),
        partial=bool(stored["partial"]),
    )


def _read(path: Path) -> dict[str, Entry]:
    record = json_object(path)
    if isinstance(version := record.get("format"), int) and version > FORMAT:
        message = f"this record is in format {version}, and this release reads up to {FORMAT}"
        raise InputError([Fault(file=str(path), message=message, hint="Upgrade semrules.")])
    try:
        if version != FORMAT:
            raise ValueError
        return {key: _entry(stored) for key, stored in record["days"].items()}
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
        hint = "Delete it to fetch everything again, or fetch into another folder."
        raise InputError([Fault(file=str(path), message="this record of downloads is damaged", hint=hint)]) from None
