"""The lock that keeps two runs from writing the same files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from semrules._errors import Fault, InputError

_PATIENCE_SECONDS = 0.25  # clearing the lock of a killed run may use up the first try


@contextmanager
def locked(lock_file: Path) -> Iterator[None]:
    """Hold the lock, or raise InputError. The lock of a run that died on this computer is taken over.

    The lock is the file's existence. `flock` will not do even where it works: on a shared drive, the other run may be
    on a computer that lacks it.
    """
    from filelock import SoftFileLock, Timeout  # slow to import, and most commands write nothing

    lock = SoftFileLock(lock_file)
    try:
        lock.acquire(timeout=_PATIENCE_SECONDS)
    except Timeout:
        hint = f"Wait for it, or write elsewhere. If it was killed on another computer, delete {lock_file}."
        raise InputError(
            [Fault(file=str(lock_file.parent), message="another run is writing here", hint=hint)]
        ) from None
    try:
        yield
    finally:
        lock.release()
