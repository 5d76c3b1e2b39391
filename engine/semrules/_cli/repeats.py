"""Options that take one value but are given more than once, of which click would keep the last in silence."""

from collections import Counter
from collections.abc import Iterator, Sequence

import click

from semrules._cli import faults, terminal


def warn_of_repeats(command: click.Command, arguments: Sequence[str]) -> None:
    repeated = tuple(_repeated(command, arguments))
    terminal.reporting().repeated = repeated
    faults.warn([f"{name} takes one value. The last is used, and any earlier one is not." for name in repeated])


def _repeated(command: click.Command, arguments: Sequence[str]) -> Iterator[str]:
    # A resilient parse raises nothing, and leaves any mistake for the real one to report.
    context = click.Context(command, resilient_parsing=True)
    _, rest, given = command.make_parser(context).parse_args(list(arguments))
    for option, count in Counter(given).items():
        if count > 1 and isinstance(option, click.Option) and not (option.multiple or option.is_flag):
            yield max(option.opts, key=len)
    if isinstance(command, click.Group) and rest and (subcommand := command.get_command(context, rest[0])):
        yield from _repeated(subcommand, rest[1:])
