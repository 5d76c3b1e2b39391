"""Printing. Results go to standard output and all else to standard error, and the user's text stays text."""

import json
import sys
from typing import TYPE_CHECKING

from attrs import define

from semrules._formatting import printable_lines

if TYPE_CHECKING:
    from rich.console import Console


@define
class Reporting:
    """The form that the user asked for, which a report of faults follows too."""

    as_json: bool = False


def tell(*lines: str) -> None:
    """Write warnings, faults or progress."""
    sys.stderr.write(printable_lines(lines))
    sys.stderr.flush()


def print_lines(*lines: str) -> None:
    sys.stdout.write(printable_lines(lines))


def print_json(document: object) -> None:
    sys.stdout.write(json.dumps(document, indent=2, allow_nan=False) + "\n")


def console(*, stderr: bool = False) -> "Console":
    """A console that reads no markup. Pass the user's text through `printable` first."""
    from rich.console import Console

    class PlainConsole(Console):
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError

    return PlainConsole(stderr=stderr, markup=False, emoji=False, highlight=False)
