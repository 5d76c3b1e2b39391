"""Executors: none, a pool of our own, or the caller's."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

from semrules._errors import Fault, SemrulesError
from semrules._run.output.folder import STOP_SIGNALS

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Inline(Executor):
    """Does each job at once, in this process."""

    def submit(self, fn: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> Future[_T]:
        future = Future[_T]()
        future.set_result(fn(*args, **kwargs))
        return future


def _serve_the_parent() -> None:
    """The parent decides what a signal means, and a worker does not outlive it, however it was killed."""
    from multiprocessing import parent_process

    def follow() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def pool_of(jobs: int) -> Iterator[Executor]:
    if jobs == 1:
        yield Inline()
        return
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(jobs, initializer=_serve_the_parent)
    try:
        pool.submit(int).result()  # workers start now, so that they inherit no lock, thread or open result
        yield pool
    except BrokenExecutor:
        hint = "It may have run out of memory. Run the command again, perhaps with fewer --jobs."
        raise SemrulesError([Fault(message="a worker process died", hint=hint)]) from None
    finally:
        pool.shutdown(cancel_futures=True)
