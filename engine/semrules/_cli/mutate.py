"""`--mutate`, for `semrules coverage`: its options."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from semrules._ruletools.mutation.records import MutationOptions


def mutation_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds --mutate and its options. The command gets `mutation`: a MutationOptions, or None without --mutate."""

    @click.option("--mutate", is_flag=True, help="Change the rules in small ways, and list what no scenario notices.")
    @click.option("--table", "tables", metavar="NAME", multiple=True, help="Mutate only this table, or `parameters`.")
    @click.option("--kill-at-least", metavar="PERCENT", type=float, help="Fail if fewer of the mutants are killed.")
    @click.option(
        "--require-explanations",
        is_flag=True,
        help="Fail unless survivors.yaml explains just the mutants that survive.",
    )
    @wraps(command)
    def gather(
        mutate: bool, tables: tuple[str, ...], kill_at_least: float | None, require_explanations: bool, **others: Any
    ) -> None:
        options = MutationOptions(tables, kill_at_least, require_explanations)
        if not mutate and options != MutationOptions():
            raise click.UsageError("--table, --kill-at-least and --require-explanations need --mutate.")
        if kill_at_least is not None and not 0 <= kill_at_least <= 100:
            raise click.BadParameter("it must be from 0 to 100.", param_hint="--kill-at-least")
        command(mutation=options if mutate else None, **others)

    return gather
