"""Pieces of work: given to an executor, and counted as they are done."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any, Final, Generic, TypeVar
from uuid import uuid4

from semrules._errors import Fault, SemrulesError
from semrules._identity import ENGINE

_T = TypeVar("_T")
_RETRIES: Final = 2


class _OtherEngineError(SemrulesError):
    """A worker's semrules is not the caller's."""


def _attempt(engine: str, attempt_id: str, work: Callable[..., _T], *arguments: Any) -> _T:
    """What a worker runs. Dask answers a repeated call with the first one's error, so each has its own `attempt_id`."""
    if engine != ENGINE:
        message = f"a worker has another engine ({ENGINE[:12]}) than this run ({engine[:12]})"
        hint = "Install the same semrules on every worker, and restart them."
        raise _OtherEngineError([Fault(message=message, hint=hint)])
    return work(*arguments)


class Task(Generic[_T]):
    """It must change no argument, since it may be run again: a cluster can report a lost worker as any error."""

    def __init__(self, executor: Executor, work: Callable[..., _T], *arguments: Any) -> None:
        self._submit: Callable[[], Future[_T]] = lambda: executor.submit(
            _attempt, ENGINE, uuid4().hex, work, *arguments
        )
        self.future = self._submit()

    def result(self) -> _T:
        for _ in range(_RETRIES):
            try:
                return self.future.result()
            except (BrokenExecutor, _OtherEngineError):
                raise
            except Exception:
                self.future = self._submit()
        return self.future.result()


def advancing(items: Iterable[_T], advance: Callable[[], None]) -> Iterator[_T]:
    for item in items:
        yield item
        advance()
