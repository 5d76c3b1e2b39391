"""Work that goes wrong on purpose, in a module that a worker process can import."""

import os


def _count_attempt(log):
    with log.open("a") as file:
        file.write("x")
    return log.stat().st_size


def flaky(log, failures):
    if (attempts := _count_attempt(log)) <= failures:
        raise OSError("not this time")
    return attempts


class UnreadableIn:
    """A value that one process cannot unpickle, as if it lacked a module."""

    def __init__(self, process_id):
        if process_id == os.getpid():
            raise ImportError("not in this process")
        self.process_id = process_id

    def __reduce__(self):
        return UnreadableIn, (self.process_id,)


def unreadable_at_first(log, caller):
    return UnreadableIn(caller) if _count_attempt(log) == 1 else "readable"
