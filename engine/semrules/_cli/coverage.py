"""`semrules coverage`: which rules the scenarios, or some market data, never reach."""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import click
from attrs import asdict

from semrules._analysis.check import check
from semrules._cli import destinations, faults, options, terminal
from semrules._cli.loading import load_rules
from semrules._cli.mutate import mutation_options, run_mutation
from semrules._cli.progress import progress
from semrules._input import read_tables
from semrules._input.finding import Location
from semrules._rules.loading import RuleSet
from semrules._ruletools.coverage.by_line import cobertura, lcov
from semrules._ruletools.coverage.changed import changed_only, changed_refs
from semrules._ruletools.coverage.coverage_formats import CoverageReport, json_text, markdown, text
from semrules._ruletools.coverage.measure import Coverage, by_version, of_data, of_scenarios
from semrules._ruletools.coverage.recorder import Recorder
from semrules._ruletools.mutation.records import MutationOptions
from semrules._ruletools.scenarios import Case, load_suite, select
from semrules._ruletools.scenarios.outcome_formats import junit as junit_xml
from semrules._run import plan
from semrules._run.tasks import advancing

_Measured = tuple[RuleSet, Sequence[Case], Coverage]
_FORMS = {".md": "markdown", ".json": "json", ".xml": "cobertura", ".info": "lcov", ".lcov": "lcov"}


@click.command("coverage")
@options.scenario_paths
@click.option(
    "--rules",
    "name",
    metavar="NAME|FOLDER",
    help="Measure this rule set. Default: each that the scenarios are written for, or with --data the default one.",
)
@options.written_for_option
@click.option("--changed-since", metavar="NAME|FOLDER", help="Count only the rows that differ from this rule set.")
@click.option("--fail-under", type=float, metavar="PERCENT", help="Exit 1 if any rule set's figure is below this.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "markdown", "cobertura", "lcov"]),
    help="Default: by the ending of --out, or else text.",
)
@click.option("--out", metavar="FILE", help="Write the report here, and print it as text.")
@click.option("--junit", metavar="FILE", help="Also write the scenarios' results as JUnit XML.")
@options.data_option("Run these tables, not scenarios.")
@mutation_options
@options.optional_data_options
def command(
    paths: tuple[Path, ...],
    name: str | None,
    written_for: str | None,
    changed_since: str | None,
    fail_under: float | None,
    form: str | None,
    out: str | None,
    junit: str | None,
    data: options.DataOptions | None,
    mutation: MutationOptions | None,
    window: options.WindowOptions,
) -> None:
    """List each row, precedence entry and outcome of a condition that decides nothing in any passing scenario.

    Each PATH is a scenario file, or a folder to search for *.scenario.yaml. Default: the shipped scenarios.
    Exits 1 if a scenario fails, if something marked unreachable fires, or if a figure is below --fail-under.

    \b
    Examples:
      semrules coverage --fail-under 100
      semrules coverage my-scenarios --rules my-proposal --changed-since npdr-draft
      semrules coverage --data fixtures/market-day --day 2024-01-15
    """
    form = form or _FORMS.get(Path(out or "").suffix.lower(), "text")
    terminal.use_format(form)
    _check_usage(data.location if data else None, mutation is not None, form, fail_under, out, junit)
    rules, base = (None if one is None else load_rules(one) for one in (name, changed_since))
    if data:
        measured = [_of_data(rules or load_rules(), data, window)]
    else:
        measured = list(_of_scenarios(paths, rules, written_for))
    versions = [changed_only(found, base, own) if base else found for own, _, found in measured]
    mutations = [
        run_mutation(own, cases, paths, mutation, only=changed_refs(base, own) if base else None)
        for own, cases, _ in measured
        if mutation
    ]
    report = CoverageReport(versions, fail_under, mutations)
    if junit:
        destinations.write(junit, junit_xml(report.outcomes).decode())
    _emit(report, form, out)
    raise click.exceptions.Exit(1 if report.failures() else 0)


def _check_usage(
    data: Location | None, mutate: bool, form: str, fail_under: float | None, out: str | None, junit: str | None
) -> None:
    if data:
        options.refuse(("paths", "written_for", "junit", "mutate"), "is for scenarios, and has no use with --data.")
    if mutate and form in ("cobertura", "lcov") and not out:
        raise click.UsageError(f"{form} has no place for mutants. Add --out FILE, and they will be printed.")
    if fail_under is not None and not 0 <= fail_under <= 100:
        raise click.BadParameter("it must be a percentage from 0 to 100.", param_hint="--fail-under")
    for option, file in (("--out", out), ("--junit", junit)):
        destinations.check_report_name(option, file, data)
    if out and junit and Path(out).resolve() == Path(junit).resolve():
        raise click.UsageError("--out and --junit name the same file.")


def _of_scenarios(paths: Sequence[Path], rules: RuleSet | None, written_for: str | None) -> Iterator[_Measured]:
    suite = load_suite(paths)
    faults.warn(suite.warnings)
    cases = select(suite.cases, rules, written_for=written_for)
    with progress("Running scenarios", len(cases)) as advance:
        for own, its_cases in [(rules, cases)] if rules else by_version(suite, cases):
            yield own, its_cases, of_scenarios(own, advancing(its_cases, advance))


def _of_data(rules: RuleSet, data: options.DataOptions, window: options.WindowOptions) -> _Measured:
    recorder = Recorder(rules)
    with progress("Reading"):
        tables, unreadable = read_tables(data.location, timezone=data.zone_name, date_order=data.date_order)
        units = data.units or None
        run = plan(tables, recorder.rules, **asdict(window), units=units, assume=data.assume, faults=unreadable)
    checking = partial(check, tables, recorder.rules, units=units, assume=data.assume)
    with progress("Profiling", run.size) as advance:
        coverage = of_data(recorder, checking, run.parts(advance))
    faults.warn(run.warnings)
    return rules, (), coverage


def _emit(report: CoverageReport, form: str, out: str | None) -> None:
    render = {"text": text, "json": json_text, "markdown": markdown, "cobertura": cobertura, "lcov": lcov}[form]
    if out:
        destinations.write(out, render(report))
    if out or form == "text":
        sys.stdout.write(text(report))
    else:
        terminal.print_utf8(render(report))
        terminal.tell(*(f"FAILED {failure}" for failure in report.failures()))
