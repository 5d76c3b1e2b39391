"""Printing. Results go to standard output and all else to standard error, and the user's text stays text."""

import json
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

from attrs import define

from semrules._run.output.cells import printable

if TYPE_CHECKING:
    from rich.console import Console


@define
class Reporting:
    """The form that the user asked for, which a report of faults follows too."""

    as_json: bool = False


def tell(*lines: str) -> None:
    """Write warnings, faults or progress."""
    sys.stderr.write("".join(f"{printable(line)}\n" for line in lines))
    sys.stderr.flush()


def print_json(document: object) -> None:
    sys.stdout.write(json.dumps(document, indent=2, allow_nan=False) + "\n")


def console(*, stderr: bool = False) -> "Console":
    """A console that reads no markup. Pass the user's text through `printable` first."""
    from rich.console import Console

    class PlainConsole(Console):
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError

    return PlainConsole(stderr=stderr, markup=False, emoji=False, highlight=False)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(items: Iterable[str], most: int = 5) -> str:
    """The first few distinct items, and how many others there are."""
    distinct = list(dict.fromkeys(items))
    others = f" and {counted(len(distinct) - most, 'other')}" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + others
