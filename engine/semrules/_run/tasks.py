"""Pieces of work: given to an executor, and counted as they are done."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any, Final, Generic, TypeVar

_T = TypeVar("_T")
_RETRIES: Final = 2


class Task(Generic[_T]):
    """It must change no argument, since it may be run again: a cluster can report a lost worker as any error."""

    def __init__(self, executor: Executor, work: Callable[..., _T], *arguments: Any) -> None:
        self._submit: Callable[[], Future[_T]] = lambda: executor.submit(work, *arguments)
        self.future = self._submit()

    def result(self) -> _T:
        for _ in range(_RETRIES):
            try:
                return self.future.result()
            except BrokenExecutor:
                raise
            except Exception:
                self.future = self._submit()
        return self.future.result()


def advancing(items: Iterable[_T], advance: Callable[[], None]) -> Iterator[_T]:
    for item in items:
        yield item
        advance()
