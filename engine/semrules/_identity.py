"""The engine's identity: a hash of its source, since the version number stays the same through many changes."""

from collections.abc import Iterator
from hashlib import sha256
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Final

from semrules._version import __version__

_NOT_SOURCE: Final = ("__pycache__", "_data")  # a wheel keeps the rules and fixtures in _data


def _sources(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for entry in folder.iterdir():
        if entry.name.startswith(".") or entry.name in _NOT_SOURCE:
            continue
        if entry.name.endswith(".py"):
            yield prefix + entry.name, entry.read_bytes()
        elif entry.is_dir():
            yield from _sources(entry, f"{prefix}{entry.name}/")


def source_hash(package: Traversable) -> str:
    """The same wherever the package is installed, and whatever its line endings."""
    whole = sha256()
    for name, content in sorted(_sources(package)):
        whole.update(name.encode() + b"\0" + sha256(content.replace(b"\r\n", b"\n")).digest())
    return whole.hexdigest()


# Taken on import: a worker that outlives an upgrade still runs the code that it started with.
ENGINE: Final = source_hash(files("semrules"))


def product_record() -> dict[str, str]:
    return {"name": "semrules", "version": __version__, "engine": ENGINE}
