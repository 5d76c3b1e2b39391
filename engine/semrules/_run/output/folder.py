"""Files that replace their namesakes in a folder all together, or not at all."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from secrets import token_hex
from typing import TextIO

from semrules._errors import Fault, InputError
from semrules._run.output.lock import locked
from semrules._run.output.ownership import WORK_PREFIX, IsOurs, named_by_user, refuse_foreign

_LOCK_PREFIX = ".semrules-lock-"
_KEPT_PREFIX = ".semrules-unfinished-"
STOP_SIGNALS = tuple(getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name))


@contextmanager
def replacing(folder: Path, names: Sequence[str], is_ours: IsOurs = named_by_user) -> Iterator[Mapping[str, TextIO]]:
    """Open files that take their places in `folder` only if the block finishes."""
    with staging(folder, names, is_ours) as new, ExitStack() as opened:
        yield {name: opened.enter_context((new / name).open("w", encoding="utf-8", newline="")) for name in names}


@contextmanager
def staging(folder: Path, names: Sequence[str], is_ours: IsOurs, *, key: str | None = None) -> Iterator[Path]:
    """A folder whose files replace all those of these names only if the block finishes. Nothing else is touched.

    It is refused if a file of one of these names is there and is not ours.
    The last name is the first to leave and the last to arrive, so while it is there the set is whole.
    It also names the lock, so runs that write other sets into the folder go on side by side.
    With a `key`, work that is cut short is kept, and given to the next block with that key.
    """
    set_id = sha256(os.fsencode(names[-1].casefold())).hexdigest()[:16]
    try:
        refuse_foreign(folder, names, is_ours)
        with ExitStack() as stack:
            with _uninterrupted():
                stack.enter_context(_made(folder))
                stack.enter_context(locked(folder / f"{_LOCK_PREFIX}{set_id}"))
                # Inside the folder, because a rename cannot cross file systems. Not by mkdtemp, whose folders are
                # private: on Windows a file keeps the permissions of the folder in which it was made.
                work = folder / f"{WORK_PREFIX}{set_id}-{token_hex(4)}"
                work.mkdir()
                stack.callback(_discard, work)
                own = stack.enter_context(_kept(folder / f"{_KEPT_PREFIX}{key}")) if key else work
            (own / "new").mkdir(exist_ok=True)
            yield own / "new"
            for path in (own / "new").iterdir():
                with path.open("ab") as file:
                    os.fsync(file.fileno())
            with _uninterrupted():
                refuse_foreign(folder, names, is_ours)  # one may have been put there during the run
                if key:
                    os.rename(own / "new", work / "new")
                _swap(folder, work, names)
                # Only now, since what a killed run left may have been the proof that the files here were ours.
                _sweep(folder, f"{WORK_PREFIX}{set_id}-")
                if key:
                    _sweep(folder, _KEPT_PREFIX)
    except BrokenPipeError:
        raise
    except OSError as error:
        hint = "Check that it is a folder you may write to, that the disk has room, and that no result is open."
        message = f"cannot write the results: {error.strerror or error}"
        raise InputError([Fault(file=str(folder), message=message, hint=hint)]) from error


def _swap(folder: Path, work: Path, names: Sequence[str]) -> None:
    # All the old files leave before a new one arrives, so that not even a power cut mixes two runs.
    (work / "old").mkdir()
    moves = [(folder / name, work / "old" / name) for name in reversed(names) if os.path.lexists(folder / name)]
    moves += [(work / "new" / name, folder / name) for name in names if (work / "new" / name).exists()]
    for name in names:
        with suppress(OSError):  # results that their owner made private stay so
            shutil.copymode(folder / name, work / "new" / name)
    with ExitStack() as undo:
        for source, target in moves:
            os.replace(source, target)
            undo.callback(os.replace, target, source)
        undo.pop_all()
    shutil.rmtree(work / "old", ignore_errors=True)


def _discard(work: Path) -> None:
    """Remove a work folder, unless a swap that was cut short left the only copy of earlier results in it."""
    with _uninterrupted():
        if not any(work.glob("old/*")):
            shutil.rmtree(work, ignore_errors=True)


def _sweep(folder: Path, prefix: str) -> None:
    """Clear away what killed runs left."""
    for work in folder.glob(f"{prefix}*"):
        _discard(work)


@contextmanager
def _kept(work: Path) -> Iterator[Path]:
    """It outlasts an interruption, if anything was put beside its files to say how far they got."""
    work.mkdir(exist_ok=True)
    try:
        yield work
    except BaseException as error:
        if isinstance(error, InputError) or not any(path.is_file() for path in work.iterdir()):
            _discard(work)
        raise
    _discard(work)


@contextmanager
def _made(folder: Path) -> Iterator[None]:
    """Make the folder, and take it away again if nothing comes of the run."""
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except BaseException:
        for path in missing:
            with suppress(OSError):
                path.rmdir()
        raise


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and its like back until the block ends."""
    if threading.current_thread() is not threading.main_thread():  # only the main thread is ever interrupted
        yield
        return
    held: list[int] = []
    handlers = {number: signal.signal(number, lambda got, _: held.append(got)) for number in STOP_SIGNALS}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
