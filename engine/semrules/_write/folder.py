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
_KEPT_PREFIX = ".semrules-unfinished-"
STOP_SIGNALS = tuple(getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name))


@contextmanager
def replacing(folder: Path, names: Sequence[str]) -> Iterator[Mapping[str, TextIO]]:
    """Open files that take their places in `folder` only if the block finishes."""
    with staging(folder, names) as new, ExitStack() as opened:
        yield {name: opened.enter_context((new / name).open("w", encoding="utf-8", newline="")) for name in names}


@contextmanager
def staging(folder: Path, names: Sequence[str], *, key: str | None = None) -> Iterator[Path]:
    """A folder whose files replace all those of these names only if the block finishes. Nothing else is touched.

    The last name is the first to leave and the last to arrive, so while it is there the set is whole.
    With a `key`, work that is cut short is kept, and given to the next block with that key.
    """
    try:
        with ExitStack() as stack:
            with _uninterrupted():
                stack.enter_context(_made(folder))
                if locked := stack.enter_context(_locked(folder)):
                    _sweep(folder, _WORK_PREFIX)
                _refuse_folders(folder, names)
                # Inside the folder, because a rename cannot cross file systems.
                work = Path(tempfile.mkdtemp(prefix=_WORK_PREFIX, dir=folder))
                stack.callback(_discard, work)
                own = stack.enter_context(_kept(folder / f"{_KEPT_PREFIX}{key}")) if key else work
            (own / "new").mkdir(exist_ok=True)
            yield own / "new"
            for path in (own / "new").iterdir():
                with path.open("ab") as file:
                    os.fsync(file.fileno())
            with _uninterrupted():
                _refuse_folders(folder, names)
                if key:
                    os.rename(own / "new", work / "new")
                _swap(folder, work, names)
                if key and locked:
                    _sweep(folder, _KEPT_PREFIX)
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
    work.mkdir(mode=0o700, exist_ok=True)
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
