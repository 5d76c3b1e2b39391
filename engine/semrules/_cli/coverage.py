"""`semrules coverage`: which rules the scenarios, or some market data, never reach."""

import sys
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

import click

from semrules._cli import faults, options, profile, report_file, terminal
from semrules._cli.mutate import MutationOptions, mutation_options, run_mutation
from semrules._cli.progress import progress

if TYPE_CHECKING:
    from semrules import RuleSet
    from semrules._ruletools.coverage.coverage_formats import CoverageReport
    from semrules._ruletools.coverage.measure import Coverage
    from semrules._ruletools.scenarios import Case

_Measured = tuple["RuleSet", Sequence["Case"], "Coverage"]
_FORMS = {".md": "markdown", ".json": "json", ".xml": "cobertura", ".info": "lcov", ".lcov": "lcov"}
_SHARED = ("day", "start", "end", "units", "timezone", "assume")


@click.command("coverage", short_help="Show which rules the scenarios, or some data, never reach.")
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--rules",
    "name",
    metavar="NAME|FOLDER",
    help="Measure this rule set. Default: each that the scenarios are written for, or with --data the default one.",
)
@click.option("--written-for", metavar="VERSION", help="Only the scenarios for this version, whatever --rules extends.")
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
@click.option(
    "--data", type=click.Path(exists=True, path_type=Path), metavar="DATA", help="Run these tables, not scenarios."
)
@mutation_options
def command(
    paths: tuple[Path, ...],
    name: str | None,
    written_for: str | None,
    changed_since: str | None,
    fail_under: float | None,
    form: str | None,
    out: str | None,
    junit: str | None,
    data: Path | None,
    mutation: MutationOptions | None,
    day: date | None,
    start: date | None,
    end: date | None,
    units: tuple[str, ...],
    timezone: ZoneInfo | None,
    assume: dict[str, str],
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
    from semrules import load_rules  # the engine, which --help does without
    from semrules._ruletools.coverage.changed import changed_only, changed_refs
    from semrules._ruletools.coverage.coverage_formats import CoverageReport
    from semrules._ruletools.scenarios.outcome_formats import junit as junit_xml

    context = click.get_current_context()
    form = form or _FORMS.get(Path(out or "").suffix.lower(), "text")
    context.ensure_object(terminal.Reporting).as_json = form == "json"
    _check_usage(context, form, fail_under, out, junit)
    window = options._window(day, start, end, timezone)
    rules, base = (None if one is None else load_rules(one) for one in (name, changed_since))
    if data:
        tables = options.DataOptions(data, timezone, tuple(sorted(set(units))), assume)
        measured = [_of_data(rules or load_rules(), tables, window)]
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
        report_file.write(junit, junit_xml(report.outcomes).decode())
    _emit(report, form, out)
    raise click.exceptions.Exit(1 if report.failures() else 0)


# The very options of `profile`, so that the two cannot drift apart.
command.params += [option for option in profile.command.params if option.name in _SHARED]


def _given(context: click.Context, names: Sequence[str]) -> Iterator[str]:
    for option in context.command.params:
        if option.name in names and context.params[option.name] not in (None, (), {}, False):
            yield "PATH" if isinstance(option, click.Argument) else option.opts[0]


def _check_usage(
    context: click.Context, form: str, fail_under: float | None, out: str | None, junit: str | None
) -> None:
    if context.params["data"]:
        for option in _given(context, ("paths", "written_for", "junit", "mutate")):
            raise click.UsageError(f"{option} is for scenarios, and has no use with --data.")
    else:
        for option in _given(context, _SHARED):
            raise click.UsageError(f"{option} has no use without --data.")
    if context.params["mutate"] and form in ("cobertura", "lcov") and not out:
        raise click.UsageError(f"{form} has no place for mutants. Add --out FILE, and they will be printed.")
    if fail_under is not None and not 0 <= fail_under <= 100:
        raise click.BadParameter("it must be a percentage from 0 to 100.", param_hint="--fail-under")
    for option, file in (("--out", out), ("--junit", junit)):
        report_file.check_name(option, file, context.params["data"])
    if out and junit and Path(out).resolve() == Path(junit).resolve():
        raise click.UsageError("--out and --junit name the same file.")


def _of_scenarios(paths: Sequence[Path], rules: "RuleSet | None", written_for: str | None) -> Iterator[_Measured]:
    from semrules._ruletools.coverage.measure import by_version, of_scenarios
    from semrules._ruletools.scenarios import load_suite, select
    from semrules._run.tasks import advancing

    suite = load_suite(paths)
    faults.warn(suite.warnings)
    cases = select(suite.cases, rules, written_for=written_for)
    with progress("Running scenarios", len(cases)) as advance:
        for own, its_cases in [(rules, cases)] if rules else by_version(suite, cases):
            yield own, its_cases, of_scenarios(own, advancing(its_cases, advance))


def _of_data(rules: "RuleSet", data: options.DataOptions, window: options.WindowOptions) -> _Measured:
    from semrules._analysis.check import check
    from semrules._input import read_tables
    from semrules._ruletools.coverage.measure import of_data
    from semrules._ruletools.coverage.recorder import Recorder
    from semrules._run import plan
    from semrules._run.tasks import advancing

    recorder = Recorder(rules)
    with progress("Reading"):
        tables, unreadable = read_tables(data.path, timezone=data.zone_name)
        run = plan(
            tables,
            recorder.rules,
            day=window.day,
            start=window.start,
            end=window.end,
            units=data.units or None,
            assume=data.assume,
            faults=unreadable,
        )
    checking = partial(check, tables, recorder.rules, units=data.units or None, assume=data.assume)
    with progress("Profiling", run.size) as advance:
        coverage = of_data(recorder, checking, advancing(run.parts(), advance))
    faults.warn(run.warnings)
    return rules, (), coverage


def _emit(report: "CoverageReport", form: str, out: str | None) -> None:
    from semrules._ruletools.coverage.by_line import cobertura, lcov
    from semrules._ruletools.coverage.coverage_formats import json_text, markdown, text

    render = {"text": text, "json": json_text, "markdown": markdown, "cobertura": cobertura, "lcov": lcov}[form]
    if out:
        report_file.write(out, render(report))
    if out or form == "text":
        sys.stdout.write(text(report))
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(render(report).encode())  # UTF-8, whatever the terminal's encoding
        terminal.tell(*(f"FAILED {failure}" for failure in report.failures()))
