"""The options that commands share. Each group is one decorator, and one record of what it was given."""

from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime
from functools import wraps
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import click
from attrs import evolve, frozen

from semrules._cli import terminal, values
from semrules._input.finding import Location
from semrules._input.times import DATE_ORDERS

_Command = Callable[..., None]


@frozen
class DataOptions:
    location: Location
    timezone: ZoneInfo | None
    units: tuple[str, ...]
    assume: Mapping[str, str]
    date_order: str | None = None
    keep_going: bool = False

    @property
    def zone_name(self) -> str | None:
        return self.timezone.key if self.timezone else None

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments of a public call over many units."""
        return {"units": self.units or None, "assume": self.assume, "keep_going": self.keep_going}


@frozen
class WindowOptions:
    """The day, or the start and end, that the user asked for. Times are in UTC."""

    day: date | None = None
    start: date | datetime | None = None
    end: date | datetime | None = None


@frozen
class RulesOptions:
    name_or_folder: str | None
    parameters: Mapping[str, float]
    calendar: Path | None = None


existing_path = click.Path(exists=True, path_type=Path)
scenario_paths = click.argument("paths", metavar="[PATH]...", nargs=-1, type=existing_path)
data_argument = click.argument("data_paths", metavar="DATA...", nargs=-1, required=True, type=existing_path)
recursive_option = click.option(
    "--recursive", is_flag=True, help="Read subfolders too, and the archives in a folder, but no folder of results."
)
written_for_option = click.option(
    "--written-for", metavar="VERSION", help="Only the scenarios for this version, whatever --rules extends."
)
unit_option = click.option("--unit", "units", metavar="UNIT", multiple=True, help="Only this unit. May be repeated.")
timezone_option = click.option(
    "--timezone",
    type=values.zone,
    metavar="ZONE",
    help="The zone of times that have no offset, in the tables and in options, such as Europe/Dublin. Default: UTC.",
)
date_order_option = click.option(
    "--date-order",
    type=click.Choice(DATE_ORDERS, case_sensitive=False),
    help="Whether a date such as 03/04/2024 in the tables puts the day or the month first. Default: dmy.",
)
assume_option = click.option(
    "--assume",
    type=values.assumption,
    metavar="CODE=COMBINATION",
    multiple=True,
    callback=values.as_mapping,
    help="Fill in a combination code that the input lacks, as in WIND=CURL. May be repeated.",
)
keep_going_option = click.option(
    "--keep-going", is_flag=True, help="Leave out each unit that has a fault, and go on. Exits 1 if any is left out."
)
set_option = click.option(
    "--set",
    "parameters",
    type=values.parameter,
    metavar="PARAMETER=VALUE",
    multiple=True,
    callback=values.as_mapping,
    help="Give a parameter of the rule set another value. May be repeated.",
)
timetable_option = click.option(
    "--timetable",
    "timetable_file",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="A timetable of your own, in place of the shipped one.",
)


def data_option(says: str) -> Callable[[_Command], _Command]:
    """A command's own --data, which goes with `optional_data_options`."""
    text = f"{says} May be repeated."
    return click.option("--data", "data_paths", type=existing_path, multiple=True, metavar="DATA", help=text)


def strict_option(says: str) -> Callable[[_Command], _Command]:
    """--strict, which lets no warning pass, and so refuses an option that is repeated to no effect."""

    def refuse_repeats(_context: click.Context, _option: click.Parameter, strict: bool) -> bool:
        if strict and (repeated := terminal.reporting().repeated):
            raise click.UsageError(f"With --strict, give {repeated[0]} only once.")
        return strict

    return click.option("--strict", is_flag=True, callback=refuse_repeats, help=says)


def state_option(says: str) -> Callable[[_Command], _Command]:
    unchecked = click.Path(path_type=Path, readable=False)
    return click.option("--state", "state_file", type=unchecked, metavar="FILE", help=says)


def data_options(command: _Command) -> _Command:
    """DATA, --recursive, --unit, --timezone, --date-order and --assume, passed on as `data`."""
    return data_argument(_data_options(command))


def _data_options(command: _Command) -> _Command:
    """Those that go with `data_paths`, whether an argument or an option gives it."""

    @recursive_option
    @unit_option
    @timezone_option
    @date_order_option
    @assume_option
    @wraps(command)
    def gather(
        data_paths: tuple[Path, ...],
        recursive: bool,
        units: tuple[str, ...],
        timezone: ZoneInfo | None,
        date_order: str | None,
        assume: dict[str, str],
        **others: Any,
    ) -> None:
        location = Location(data_paths, recursive)
        command(data=DataOptions(location, timezone, tuple(sorted(set(units))), assume, date_order), **others)

    return gather


def window_options(command: _Command) -> _Command:
    """--day, --from and --to, which `window_of` turns into a window."""
    day = click.option(
        "--day", type=values.day, metavar="DATE", help="One day. Default: the days that the instructions cover."
    )
    start = click.option(
        "--from", "start", type=values.day_or_time, metavar="DATE|TIME", help="The first day, or the start."
    )
    end = click.option("--to", "end", type=values.day_or_time, metavar="DATE|TIME", help="The last day, or the end.")
    return day(start(end(command)))


def optional_data_options(command: _Command) -> _Command:
    """The options that go with a command's own --data, passed on as `window` and as `data`, which may be None."""

    @_data_options
    @keep_going_option
    @window_options
    @wraps(command)
    def gather(
        data: DataOptions, keep_going: bool, day: date | None, start: date | None, end: date | None, **others: Any
    ) -> None:
        if not data.location.paths:
            names = ("day", "start", "end", "recursive", "units", "timezone", "date_order", "assume", "keep_going")
            refuse(names, "has no use without --data.")
        given = evolve(data, keep_going=keep_going) if data.location.paths else None
        command(data=given, window=window_of(day, start, end, data.timezone), **others)

    return gather


def refuse(names: Collection[str], reason: str) -> None:
    """Raise UsageError if the command line gives any of the options that have these parameter names."""
    context = click.get_current_context()
    for option in context.command.params:
        is_given = context.get_parameter_source(option.name or "") is click.core.ParameterSource.COMMANDLINE
        if option.name in names and is_given and context.params[option.name] != ():
            raise click.UsageError(f"{'PATH' if isinstance(option, click.Argument) else option.opts[0]} {reason}")


def window_of(day: date | None, start: date | None, end: date | None, timezone: ZoneInfo | None) -> WindowOptions:
    if start is None and end is None:
        return WindowOptions(day)
    if day is not None:
        raise click.UsageError("Give --day, or --from and --to, but not both.")
    if start is None or end is None:
        raise click.UsageError("Give both --from and --to.")
    if isinstance(start, datetime) and isinstance(end, datetime):
        start, end = values.in_utc(start, timezone, "--from"), values.in_utc(end, timezone, "--to")
    elif isinstance(start, datetime) or isinstance(end, datetime):
        raise click.UsageError("Give --from and --to as two dates or as two times, not one of each.")
    return WindowOptions(None, start, end)


def rules_options(command: _Command) -> _Command:
    """--rules, --calendar and --set, passed on as `rules`."""

    @click.option(
        "--rules", metavar="NAME|FOLDER", help="A shipped rule set, or a folder of your own. Default: npdr-draft."
    )
    @click.option(
        "--calendar",
        type=click.Path(path_type=Path, readable=False),
        metavar="FILE",
        help="In place of --rules: a YAML list of rule sets, each with the day on which it takes effect.",
    )
    @set_option
    @wraps(command)
    def gather(rules: str | None, calendar: Path | None, parameters: dict[str, float], **others: Any) -> None:
        if rules is not None and calendar is not None:
            raise click.UsageError("Give --rules or --calendar, but not both.")
        command(rules=RulesOptions(rules, parameters, calendar), **others)

    return gather


jobs_option = click.option(
    "--jobs",
    type=click.IntRange(1, 61),  # the most that a pool can have on Windows
    default=1,
    metavar="N",
    help="Work in N processes. The results are the same. Default: 1.",
)


def format_option(command: _Command) -> _Command:
    """--format, passed on as `as_json`."""

    @click.option(
        "--format",
        "form",
        type=click.Choice(["text", "json"]),
        default="text",
        help="How to print the result, or the faults. Default: text.",
    )
    @wraps(command)
    def gather(form: str, **others: Any) -> None:
        terminal.use_format(form)
        command(as_json=form == "json", **others)

    return gather
