"""`semrules compare`: what moved between two runs."""

import sys
from collections.abc import Sequence

import click

from semrules._analysis.compare.call import TOP, compare
from semrules._cli import faults, options
from semrules._cli.progress import progress


@click.command("compare")
@click.argument("old")
@click.argument("new")
@click.option("--unit", "units", multiple=True, metavar="ID", help="Compare only this unit. It may be repeated.")
@click.option(
    "--top",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"List the N periods that moved most, or with 0 all. Default: {TOP}. JSON lists them all.",
)
@options.format_option
def command(old: str, new: str, units: Sequence[str], top: int | None, as_json: bool) -> None:
    """Show what moved between two runs, by unit and period, and trace it to the instruction or input that differs.

    OLD and NEW are each an output folder of `semrules profile`, or a folder that holds one for each day.
    Exits 1 if anything moved, or if only one of them has some unit or period.

    \b
    Example:
      semrules compare out/first out/second
    """
    if as_json and top is not None:
        raise click.UsageError("--top has no use with --format json, which lists every period.")
    with progress("Comparing"):
        comparison = compare(old, new, units=units or None)
    faults.warn(comparison.warnings)
    sys.stdout.write(comparison.to_json() if as_json else comparison.to_text(TOP if top is None else top))
    if not comparison.ok:
        raise click.exceptions.Exit(1)
