"""`semrules test`: run scenarios, and show expected beside actual."""

from pathlib import Path

import click

from semrules._cli import destinations, faults, options, terminal
from semrules._cli.loading import load_rules
from semrules._ruletools.scenarios import load_suite, outcome_formats, run_case, select, untested_rule_sets


@click.command("test")
@options.scenario_paths
@click.option(
    "--rules",
    "name",
    metavar="NAME|FOLDER",
    help="Run against this rule set the scenarios written for it, or for the nearest version that it extends.",
)
@options.written_for_option
@click.option("-k", "words", metavar="TEXT", help="Only those whose file name, title or version has all these words.")
@click.option("--junit", metavar="FILE", help="Also write JUnit XML.")
@click.option("-v", "--verbose", is_flag=True, help="List the scenarios that pass, too.")
@options.format_option
def command(
    paths: tuple[Path, ...],
    name: str | None,
    written_for: str | None,
    words: str | None,
    junit: str | None,
    verbose: bool,
    as_json: bool,
) -> None:
    """Run scenario tests.

    Each PATH is a scenario file, or a folder to search for *.scenario.yaml. Default: the shipped scenarios.
    """
    destinations.check_report_name("--junit", junit)
    rules = None if name is None else load_rules(name)
    suite = load_suite(paths)
    faults.warn(suite.warnings)
    if rules is None:
        faults.warn(tuple(untested_rule_sets(suite.cases)))
    cases = select(suite.cases, rules, written_for=written_for, words=words)
    outcomes = [run_case(case, rules or suite.rules[case.rules]) for case in cases]
    if as_json:
        terminal.print_json(outcome_formats.document(outcomes))
    else:
        terminal.print_lines(*outcome_formats.lines(outcomes, verbose=verbose))
    if junit:
        destinations.write(junit, outcome_formats.junit(outcomes).decode())
    if any(outcome.failed for outcome in outcomes):
        raise click.exceptions.Exit(1)
