"""The one use of executors: a piece of work done for each of many arguments, with the results in order."""

import operator
import os
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from functools import partial
from typing import Any, Final, Generic, TypeVar
from uuid import uuid4

from attrs import field, frozen

from semrules._errors import Fault, SemrulesError
from semrules._identity import ENGINE
from semrules._run.output.folder import STOP_SIGNALS

_T = TypeVar("_T")
_A = TypeVar("_A")
_RETRIES: Final = 2
_PATIENCE_SECONDS: Final = 120.0
_BYTES_IN_FLIGHT: Final = 64_000_000

# Given what is being done and how many pieces it has, it gives a function to call after each piece.
Progress = Callable[[str, int], AbstractContextManager[Callable[[], None]]]


def no_progress(doing: str, total: int) -> AbstractContextManager[Callable[[], None]]:
    return nullcontext(lambda: None)


# How the public calls show progress. Only the command sets it, so that the library prints nothing.
shown_progress: ContextVar[Progress] = ContextVar("shown_progress", default=no_progress)


class _OtherEngineError(SemrulesError):
    """A worker's semrules is not the caller's."""


def _run_pickled(engine: str, attempt_id: str, call: bytes) -> Any:
    """What another process runs. Dask answers a repeated call with the first one's error, so each has its own id."""
    if engine != ENGINE:
        message = f"a worker has another engine ({ENGINE[:12]}) than this run ({engine[:12]})"
        hint = "Install the same semrules on every worker, and restart them."
        raise _OtherEngineError([Fault(message=message, hint=hint)])
    work, arguments = pickle.loads(call)
    return work(*arguments)


@frozen
class _RunWhenUnpickled:
    """A pickled call, which unpickles as its result."""

    attempt_id: str
    call: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_pickled, (ENGINE, self.attempt_id, self.call)


@frozen(eq=False, repr=False)
class _Attempt(Generic[_T]):
    """One try at some work, for an executor to call.

    A Dask worker that cannot unpickle a task shuts down for good, and the task waits for ever. So an attempt reaches
    another process as `pickle.loads` and some bytes, which need no semrules. If the worker's semrules is missing,
    damaged or different, the call itself then fails, and the caller is told why.
    """

    work: Callable[..., _T]
    arguments: tuple[Any, ...]
    attempt_id: str = field(factory=lambda: uuid4().hex)

    def __call__(self) -> _T:
        return self.work(*self.arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        call = _RunWhenUnpickled(self.attempt_id, pickle.dumps((self.work, self.arguments)))
        return partial, (pickle.loads, pickle.dumps(call))


class Task(Generic[_T]):
    """Work that an executor has been given. It is run again if it fails, as a lost worker can show as any error."""

    def __init__(self, executor: Executor, work: Callable[..., _T], *arguments: Any) -> None:
        self._executor = executor
        self._work = work
        self._arguments = arguments
        self._attempts: list[Future[_T]] = []
        self._submit()

    def result(self) -> _T:
        try:
            for _ in range(_RETRIES):
                try:
                    return self._first_answer()
                except (BrokenExecutor, _OtherEngineError):
                    raise
                except Exception:
                    self._submit()
            return self._first_answer()
        finally:
            self.cancel()

    def cancel(self) -> None:
        for attempt in self._attempts:
            attempt.cancel()

    def _submit(self) -> None:
        self._attempts.append(self._executor.submit(operator.call, _Attempt(self._work, self._arguments)))

    def _first_answer(self) -> _T:
        """Dask's executor never answers if it fails to fetch a result, so a long silence starts another attempt.

        The earlier ones go on, as they may only be slow.
        """
        patience = _PATIENCE_SECONDS
        while (answered := next((attempt for attempt in self._attempts if attempt.done()), None)) is None:
            if not wait(self._attempts, patience, FIRST_COMPLETED).done:
                self._submit()
                patience *= 2
        self._attempts.remove(answered)
        return answered.result()


def in_order(
    executor: Executor | None, work: Callable[[_A], _T], arguments: Iterable[_A], size: Callable[[_A], int]
) -> Iterator[_T]:
    """Like `executor.map`, but with only so many bytes of arguments in memory at once. `work` must not change them."""
    if executor is None:
        yield from map(work, arguments)
        return
    running, in_flight = deque[tuple[Task[_T], int]](), 0
    try:
        for argument in arguments:
            running.append((Task(executor, work, argument), size(argument)))
            in_flight += size(argument)
            while in_flight > _BYTES_IN_FLIGHT:
                task, freed = running.popleft()
                in_flight -= freed
                yield task.result()
        while running:
            yield running.popleft()[0].result()
    finally:
        for task, _ in running:
            task.cancel()


def advancing(items: Iterable[_T], advance: Callable[[], None]) -> Iterator[_T]:
    for item in items:
        yield item
        advance()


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
def pool_of(jobs: int) -> Iterator[Executor | None]:
    """A pool of so many worker processes. A single job needs none."""
    if jobs == 1:
        yield None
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
