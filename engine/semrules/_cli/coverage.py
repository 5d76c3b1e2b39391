"""`semrules coverage`: which rules the scenarios reach."""

from pathlib import Path

import click


@click.command("coverage")
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--rules", "name", metavar="NAME|FOLDER", help="Measure this rule set.")
def command(paths: tuple[Path, ...], name: str | None) -> None:
    """Show which rules the scenarios never reach."""
    from semrules._coverage.measure import of_scenarios
    from semrules._rules.loading import load_rules
    from semrules._scenarios import load_suite, report, select

    rules = None if name is None else load_rules(name)
    suite = load_suite(paths)
    cases = select(suite.cases, rules)
    groups = [(r, [case for case in cases if case.rules == key]) for key, r in suite.rules.items()]
    found = [of_scenarios(*group) for group in ([(rules, cases)] if rules else groups)]
    for one in found:
        click.echo("\n".join(report.lines(one.outcomes)))
        for item in one.missed:
            click.echo(f"  {item.file}:{item.line}: {item.id} ({item.cites})")
        for item, place in one.fired.items():
            click.echo(f"FIRED, though marked unreachable: {item.id}, in {place}")
        click.echo(f"{one.name}: {one.percent:g}% ({' of '.join(map(str, one.figure()))})\n")
    if any(one.fired or not all(outcome.passed for outcome in one.outcomes) for one in found):
        raise click.exceptions.Exit(1)
