"""`semrules test`: run scenarios, and show expected beside actual."""

from pathlib import Path

import click

from semrules._cli import destinations, faults, options, terminal
from semrules._cli.inputs import load_rules
from semrules._ruletools.scenarios import (
    load_suite,
    not_run,
    outcome_formats,
    run_case,
    select,
    strict_failures,
    suite_warnings,
)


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
@options.strict_option("Exit 1 on a warning or a skipped scenario too.")
@options.format_option
def command(
    paths: tuple[Path, ...],
    name: str | None,
    written_for: str | None,
    words: str | None,
    junit: str | None,
    verbose: bool,
    strict: bool,
    as_json: bool,
) -> None:
    """Run scenario tests.

    Each PATH is a scenario file, or a folder to search for *.scenario.yaml. Default: the shipped scenarios.
    """
    destinations.check_report_name("--junit", junit)
    rules = None if name is None else load_rules(name)
    suite = load_suite(paths)
    warnings = suite_warnings(suite, paths, rules)
    faults.warn(warnings)
    cases = select(suite.cases, rules, written_for=written_for, words=words)
    passed_over = not_run(suite.cases, cases, words)
    outcomes = [run_case(case, rules or suite.rules[case.rules]) for case in cases]
    failures = strict_failures(warnings, outcomes) if strict else []
    if as_json:
        document = outcome_formats.document(outcomes, passed_over)
        terminal.print_json({**document, "failures": failures, "warnings": warnings})
    else:
        terminal.print_lines(*outcome_formats.lines(outcomes, passed_over, verbose=verbose))
        terminal.print_lines(*(f"FAILED {failure}" for failure in failures))
    if junit:
        destinations.write(junit, outcome_formats.junit(outcomes, passed_over, failures=failures, warnings=warnings))
    if failures or any(outcome.failed for outcome in outcomes):
        raise click.exceptions.Exit(1)
