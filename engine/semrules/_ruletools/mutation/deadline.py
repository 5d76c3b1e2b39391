"""Stop a run that a mutant has sent round for ever."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from time import thread_time
from typing import Any


class DeadlinePassed(BaseException):
    """A run has used up its time. It is not an Exception, so that nothing in the engine can swallow it."""


def deadline(seconds: float) -> AbstractContextManager[None]:
    """Raises Overdue in the block after so much processor time, which a busy machine does not use up."""
    has_timer = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    return _by_timer(seconds) if has_timer else _by_watching(seconds)


def _ring(*_: Any) -> None:
    raise DeadlinePassed


@contextmanager
def _by_timer(seconds: float) -> Iterator[None]:
    previous = signal.signal(signal.SIGVTALRM, _ring)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


@contextmanager
def _by_watching(seconds: float) -> Iterator[None]:
    """Slower, but it needs no signals. It looks at the clock at each call."""
    end, previous = thread_time() + seconds, sys.getprofile()
    sys.setprofile(lambda *_: _ring() if thread_time() > end else None)
    try:
        yield
    finally:
        sys.setprofile(previous)
