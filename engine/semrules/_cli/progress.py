"""Progress on standard error: a bar on a terminal, and now and then a line in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from semrules._cli.terminal import console, tell

_SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def progress(doing: str, total: int | None = None) -> Iterator[Callable[[], None]]:
    """Gives a function to call as each of `total` pieces is done."""
    if not sys.stderr.isatty():
        yield _Log(doing, total).advance
        return
    from rich.progress import Progress  # slow to import

    with Progress(console=console(stderr=True), transient=True, refresh_per_second=4, redirect_stdout=False) as bar:
        task = bar.add_task(doing, total=total)
        yield lambda: bar.advance(task)


class _Log:
    def __init__(self, doing: str, total: int | None) -> None:
        self._doing, self._total = doing, total
        self._done = 0
        self._last = monotonic()

    def advance(self) -> None:
        self._done += 1
        if self._total and monotonic() - self._last >= _SECONDS_BETWEEN_LINES:
            self._last = monotonic()
            tell(f"{self._doing}: {self._done * 100 // self._total}% ({self._done:,} of {self._total:,})")
