"""`semrules diff`: what changed between two rule sets."""

import click


@click.command("diff", short_help="Show what changed between two rule sets, and what it does.")
@click.argument("old")
@click.argument("new")
def command(old: str, new: str) -> None:
    """List the differences between the rule sets OLD and NEW."""
    from semrules import load_rules
    from semrules._diff.changes import compare

    changes = compare(load_rules(old), load_rules(new))
    for change in changes:
        click.echo(f"{change.kind} {change.ref}")
    raise click.exceptions.Exit(1 if changes else 0)
