"""Replies kept on disk until their report is written, so that a run that is cut short need not ask for them again."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from time import time
from typing import Final, TypeVar

from attrs import frozen

from semrules._fetch.client import Client, Damaged

FOLDER: Final = ".semrules-fetch-replies"
KEPT_SECONDS: Final = 60 * 60  # older ones may be out of date

_T = TypeVar("_T")


@frozen
class Replies:
    """The replies for one report. `tell` is given lines of progress, and `warn` warnings."""

    client: Client
    folder: Path
    report_id: str
    tell: Callable[[str], None]
    warn: Callable[[str], None]

    def get(self, path: str, query: Mapping[str, str], parse: Callable[[bytes], _T]) -> _T:
        """As `Client.get`, but a reply that is still kept is not asked for."""
        file = self._file(path, query)
        # A reply that was only half written does not parse, and so is asked for again.
        with suppress(FileNotFoundError, Damaged):
            if time() - file.stat().st_mtime < KEPT_SECONDS:
                return parse(file.read_bytes())
        content, parsed = self.client.get(path, query, lambda content: (content, parse(content)))
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(content)
        return parsed

    def forget(self, path: str, query: Mapping[str, str]) -> None:
        self._file(path, query).unlink(missing_ok=True)

    def forget_all(self) -> None:
        for file in (self.folder / FOLDER).glob(f"{self.report_id}.*.reply"):
            file.unlink()
        with suppress(OSError):  # it may hold the replies of another report
            (self.folder / FOLDER).rmdir()

    def _file(self, path: str, query: Mapping[str, str]) -> Path:
        key = sha256(repr((self.client.address, path, sorted(query.items()))).encode()).hexdigest()[:32]
        return self.folder / FOLDER / f"{self.report_id}.{key}.reply"
