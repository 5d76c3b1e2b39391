"""The options that decide a run's numbers, which every command that profiles takes alike."""

import shlex
from collections.abc import Callable
from datetime import datetime
from functools import wraps
from pathlib import Path
from typing import Any

import click
from attrs import asdict, evolve, frozen

from semrules._cli import options, values


@frozen
class Request:
    """All that decides a run's numbers."""

    data: options.DataOptions
    window: options.WindowOptions
    rules: options.RulesOptions
    state_file: Path | None
    as_of: datetime | None
    period: int | None

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments of a public call that profiles, apart from the state, which must be read."""
        return {**self.data.arguments(), **asdict(self.window), "as_of": self.as_of, "period": self.period}

    def command_line(self, name: str, window: options.WindowOptions, *first: str) -> str:
        """A command, ready to paste, that gives the same numbers."""
        data, rules = self.data, self.rules
        given: list[tuple[str, object]] = [
            ("--day", window.day),
            ("--from", window.start),
            ("--to", window.end),
            ("--rules", rules.name_or_folder),
            ("--calendar", rules.calendar),
            *(("--set", f"{key}={value!r}") for key, value in rules.parameters.items()),
            *(("--assume", f"{key}={value}") for key, value in data.assume.items()),
            ("--timezone", data.timezone),
            ("--date-order", data.date_order),
            ("--state", self.state_file),
            ("--as-of", self.as_of),
            ("--period", self.period),
        ]
        paths = [f"./{path}" if str(path).startswith("-") else str(path) for path in data.location.paths]
        recursive = ["--recursive"] if data.location.recursive else []
        words = [word for flag, value in given if value is not None for word in (flag, typed(value))]
        return shlex.join(["semrules", name, *paths, *recursive, *first, *words])


def typed(value: object) -> str:
    """A value as an option takes it. A time is marked as UTC, so that --timezone leaves it alone."""
    return value.isoformat().replace("+00:00", "Z").replace(":00Z", "Z") if isinstance(value, datetime) else str(value)


def request_options(
    window_default: str = "", *, of_one_unit: bool = False
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """The options that bear on the numbers, passed on as `request`. `window_default` goes in the help of --day."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @options.data_options
        @options.window_options
        @options.rules_options
        @options.state_option("Carry on from the state.json of the run that ended where the window starts.")
        @click.option("--as-of", type=values.time, metavar="TIME", help="Use only what had been issued by this time.")
        @click.option(
            "--period",
            type=int,
            metavar="MINUTES",
            help="The length of a period: 5 for pricing periods. Default: the rule set's settlement period.",
        )
        @wraps(command)
        def gather(data: options.DataOptions, as_of: datetime | None, **others: Any) -> None:
            window = options.window_of(others.pop("day"), others.pop("start"), others.pop("end"), data.timezone)
            as_of = as_of and values.in_utc(as_of, data.timezone, "--as-of")
            data = evolve(data, keep_going=others.pop("keep_going", False))
            rules, state, period = map(others.pop, ("rules", "state_file", "period"))
            command(request=Request(data, window, rules, state, as_of, period), **others)

        whole = gather if of_one_unit else options.keep_going_option(gather)
        return reworded("day", f"One day. Default: {window_default}.")(whole) if window_default else whole

    return decorate


def reworded(name: str, text: str) -> Callable[[Any], Any]:
    """A decorator that gives a shared option the help that fits one command."""

    def decorate(command: Any) -> Any:
        next(option for option in command.__click_params__ if option.name == name).help = text
        return command

    return decorate
