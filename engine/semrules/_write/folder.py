"""Files that replace their namesakes in a folder all together, or not at all."""

import os
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TextIO

from semrules._errors import Fault, InputError

_WORK_PREFIX = ".semrules-writing-"
STOP_SIGNALS = tuple(getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name))


@contextmanager
def replacing(folder: Path, names: Sequence[str]) -> Iterator[Mapping[str, TextIO]]:
    """Open files that take their places in `folder` only if the block finishes. Nothing else there is touched.

    The last name is the first to leave and the last to arrive, so while it is there the set is whole.
    """
    try:
        with ExitStack() as stack:
            with _uninterrupted():
                stack.enter_context(_made(folder))
                if stack.enter_context(_locked(folder)):
                    _sweep(folder)
                _refuse_folders(folder, names)
                # Inside the folder, because a rename cannot cross file systems.
                work = Path(tempfile.mkdtemp(prefix=_WORK_PREFIX, dir=folder))
                stack.callback(_discard, work)
            (work / "new").mkdir()
            with ExitStack() as opened:
                files = {
                    name: opened.enter_context((work / "new" / name).open("w", encoding="utf-8", newline=""))
                    for name in names
                }
                yield files
                for file in files.values():
                    file.flush()
                    os.fsync(file.fileno())
            with _uninterrupted():
                _refuse_folders(folder, names)
                _swap(folder, work, names)
    except BrokenPipeError:
        raise
    except OSError as error:
        hint = "Check that it is a folder you may write to, that the disk has room, and that no result is open."
        raise _refusal(folder, f"cannot write the results: {error.strerror or error}", hint) from error


def _refusal(path: Path, message: str, hint: str) -> InputError:
    return InputError([Fault(file=str(path), message=message, hint=hint)])


def _refuse_folders(folder: Path, names: Sequence[str]) -> None:
    for name in names:
        if (folder / name).is_dir():
            raise _refusal(folder / name, "this is a folder, where a result must go", "Move it, or write elsewhere.")


def _swap(folder: Path, work: Path, names: Sequence[str]) -> None:
    # All the old files leave before a new one arrives, so that not even a power cut mixes two runs.
    (work / "old").mkdir()
    moves = [(folder / name, work / "old" / name) for name in reversed(names) if os.path.lexists(folder / name)]
    moves += [(work / "new" / name, folder / name) for name in names]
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


def _sweep(folder: Path) -> None:
    """Clear away what killed runs left."""
    for work in folder.glob(f"{_WORK_PREFIX}*"):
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
def _locked(folder: Path) -> Iterator[bool]:
    """Keep other runs out of the folder. Gives False where the system has no such lock."""
    if sys.platform == "win32":
        yield False
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            locked = True
        except BlockingIOError:
            raise _refusal(folder, "another run is writing here", "Wait for it, or write elsewhere.") from None
        except OSError:
            locked = False
        yield locked
    finally:
        os.close(descriptor)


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
