"""The `semrules` command: finds the subcommand, and turns every way of stopping into a message and a status."""

import gc
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import copy_context
from importlib import import_module
from typing import NoReturn

import click

from semrules._cli import faults, progress, terminal
from semrules._cli.repeats import warn_of_repeats
from semrules._errors import SemrulesError
from semrules._run.output.folder import STOP_SIGNALS
from semrules._run.tasks import shown_progress
from semrules._version import __version__

# Each is a module here that defines `command`. Only the one that is asked for is imported.
COMMANDS = {
    "profile": "Work out Dispatch Quantities and acceptances.",
    "fetch": "Download SEMO's reports for some days.",
    "timetable": "Show when each report for a day is due.",
    "explain": "Show the instructions, rules and sums behind one period.",
    "reconcile": "Check Dispatch Quantities against published ones.",
    "compare": "Show what moved between two runs, and why.",
    "report": "Plot each unit's profile and acceptances in one HTML file.",
    "schedule": "Work out the 2007 market schedule and its prices.",
    "check": "Report what is wrong with the input, without profiling.",
    "rules": "List, show, start, export, import, lint and trace rule sets.",
    "diff": "Show what changed between two rule sets, and what it does.",
    "test": "Run scenario tests.",
    "coverage": "Show which rules the scenarios, or some data, never reach.",
}

BAD_INPUT = 2
INTERNAL_ERROR = 70
_SIGNALLED = 128  # shells report a signal as this plus its number
_BROKEN_PIPE = _SIGNALLED + 13


class _Stopped(BaseException):
    """A signal, raised so that half-written output is cleared away."""

    def __init__(self, number: int) -> None:
        self.number = number


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(COMMANDS.items())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, message="semrules %(version)s")
def _semrules() -> None:
    """Turn dispatch instructions into Dispatch Quantities and acceptances, by the SEM Trading and Settlement Code."""


def script() -> int:
    """`main`, in a process of its own. Few objects form cycles, so looking for them often, or at exit, only costs."""
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with _stoppable():
            # In a context of its own, so that later calls of the library show no progress.
            status = copy_context().run(_run, sys.argv[1:] if arguments is None else list(arguments))
            sys.stdout.flush()
            return status
    except _Stopped as stop:
        return _stop_with("Interrupted.", _SIGNALLED + stop.number)
    except BrokenPipeError:
        _discard_unwritten()
        return _BROKEN_PIPE
    except OSError as error:
        status = _stop_with(f"Error: {error}", BAD_INPUT)
        _discard_unwritten()
        return status
    except Exception as error:
        if os.environ.get("SEMRULES_TRACEBACK"):
            raise
        advice = "This is a fault in semrules. Please report it, with what SEMRULES_TRACEBACK=1 prints."
        return _stop_with(f"Internal error: {error!r}. {advice}", INTERNAL_ERROR)


def _run(arguments: list[str]) -> int:
    # Not click's own main(), which exits 1 on a broken pipe or Ctrl-C. Here 1 means that a check failed.
    reporting = terminal.Reporting()
    shown_progress.set(progress.progress)
    try:
        with _semrules.make_context("semrules", list(arguments), obj=reporting) as context:
            warn_of_repeats(_semrules, arguments)
            _semrules.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        text = io.StringIO()
        if isinstance(error, click.exceptions.NoArgsIsHelpError):
            text.write(error.format_message())
        else:
            error.show(text)
        terminal.tell(*text.getvalue().splitlines())
        return BAD_INPUT
    except SemrulesError as error:
        faults.report(error.faults, as_json=reporting.as_json)
        return BAD_INPUT
    return 0


@contextmanager
def _stoppable() -> Iterator[None]:
    def stop(number: int, _frame: object) -> NoReturn:
        raise _Stopped(number)

    # A signal that the caller ignores, as nohup does, stays ignored.
    heeded = [number for number in STOP_SIGNALS if signal.getsignal(number) is not signal.SIG_IGN]
    handlers = {number: signal.signal(number, stop) for number in heeded}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _stop_with(message: str, status: int) -> int:
    with suppress(OSError):
        terminal.tell(message)
    return status


def _discard_unwritten() -> None:
    """Drop what could not be written, or Python would try again at exit and complain."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
