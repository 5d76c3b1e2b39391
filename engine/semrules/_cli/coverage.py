"""`semrules coverage`: which rules the scenarios, or some market data, never reach."""

import sys
from pathlib import Path

import click
from attrs import asdict

from semrules._cli import destinations, faults, options, terminal
from semrules._cli.inputs import read_records
from semrules._input.finding import Location
from semrules._ruletools.coverage.call import CoverageReport, coverage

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
@click.option("--junit", metavar="FILE", help="Also write the scenarios' results and each failure as JUnit XML.")
@options.strict_option("Exit 1 on a warning, a skipped scenario, or a check that has nothing to check.")
@options.data_option("Run these tables, not scenarios.")
@click.option("--mutate", is_flag=True, help="Change the rules in small ways, and list what no scenario notices.")
@click.option("--table", "tables", metavar="NAME", multiple=True, help="Mutate only this table, or `parameters`.")
@click.option("--kill-at-least", metavar="PERCENT", type=float, help="Fail if fewer of the mutants are killed.")
@click.option(
    "--require-explanations", is_flag=True, help="Fail unless survivors.yaml explains just the mutants that survive."
)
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
    strict: bool,
    data: options.DataOptions | None,
    mutate: bool,
    tables: tuple[str, ...],
    kill_at_least: float | None,
    require_explanations: bool,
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
    if not mutate and (tables or kill_at_least is not None or require_explanations):
        raise click.UsageError("--table, --kill-at-least and --require-explanations need --mutate.")
    if kill_at_least is not None and not 0 <= kill_at_least <= 100:
        raise click.BadParameter("it must be from 0 to 100.", param_hint="--kill-at-least")
    _check_usage(data.location if data else None, mutate, form, fail_under, out, junit)
    of_data = {"data": read_records(data), **asdict(window), **data.arguments()} if data else {}
    report = coverage(
        name,
        scenarios=paths,
        written_for=written_for,
        **of_data,
        changed_since=changed_since,
        fail_under=fail_under,
        mutate=mutate,
        mutate_tables=tables,
        kill_at_least=kill_at_least,
        require_explanations=require_explanations,
        strict=strict,
    )
    faults.warn(report.warnings)
    if junit:
        destinations.write(junit, report.to_junit())
    _emit(report, form, out)
    raise click.exceptions.Exit(0 if report.ok else 1)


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


def _emit(report: CoverageReport, form: str, out: str | None) -> None:
    render = {
        "text": report.to_text,
        "json": report.to_json,
        "markdown": report.to_markdown,
        "cobertura": report.to_cobertura,
        "lcov": report.to_lcov,
    }[form]
    if out:
        destinations.write(out, render())
    if out or form == "text":
        sys.stdout.write(report.to_text())
    else:
        terminal.print_utf8(render())
        terminal.tell(*(f"FAILED {failure}" for failure in report.failures))
