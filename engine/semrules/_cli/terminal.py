"""Printing. Results go to standard output and all else to standard error, and the user's text stays text."""

import sys

import click
from attrs import define, field
from rich.console import Console

from semrules._formatting import json_text, printable_lines


@define
class Reporting:
    """The form that the user asked for, which a report of faults follows too."""

    as_json: bool = False
    warned: set[str] = field(factory=set)  # given early, and not to be given again
    repeated: tuple[str, ...] = ()  # options that take one value, and were given more


def reporting() -> Reporting:
    context = click.get_current_context(silent=True)
    return context.ensure_object(Reporting) if context else Reporting()


def use_format(form: str) -> None:
    reporting().as_json = form == "json"


def tell(*lines: str) -> None:
    """Write warnings, faults or progress."""
    sys.stderr.write(printable_lines(lines))
    sys.stderr.flush()


def print_lines(*lines: str) -> None:
    sys.stdout.write(printable_lines(lines))


def print_utf8(text: str) -> None:
    """Write a document that is UTF-8 whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())


def print_json(document: object) -> None:
    sys.stdout.write(json_text(document))


class _PlainConsole(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def console(*, stderr: bool = False) -> Console:
    """A console that reads no markup. Pass the user's text through `printable` first."""
    return _PlainConsole(stderr=stderr, markup=False, emoji=False, highlight=False)
