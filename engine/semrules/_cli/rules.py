"""`semrules rules`: read and write rule sets."""

from pathlib import Path
from typing import Any

import click

from semrules._cli import destinations, options, rules_workbook, terminal
from semrules._cli.faults import warn
from semrules._cli.inputs import load_rules
from semrules._cli.rules_print import print_grids
from semrules._formatting import counted, picked
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet, default_name
from semrules._rules.schemas import FORMAT
from semrules._rules.text import Definition, TableText
from semrules._ruletools.authoring import layout, lookup
from semrules._ruletools.authoring.export import exported_files
from semrules._ruletools.authoring.folder import write_rule_set
from semrules._ruletools.authoring.layout import versions_grid
from semrules._ruletools.authoring.starter import starter_files
from semrules._ruletools.authoring.upgrade import upgrade
from semrules._ruletools.lint import lint
from semrules._ruletools.scenarios import load_suite, select
from semrules._ruletools.traceability import page
from semrules._ruletools.traceability.trace import trace

FORMAT_VERSION = 1
CHECK_FAILED = 1


@click.group("rules")
def command() -> None:
    """Read and write rule sets. RULES is a shipped version's name, or a folder."""


@command.command("list", short_help="List the shipped versions.")
@options.format_option
def list_command(as_json: bool) -> None:
    """List the versions of the Code that come with semrules."""
    versions = sorted(map(load_rules, shipped_names()), key=lambda rules: rules._compiled.text.lineage[::-1])
    if as_json:
        _print(rule_sets=[{**_identity(rules), "default": rules.name == default_name()} for rules in versions])
    else:
        print_grids([versions_grid([rules._compiled.text for rules in versions], default_name())])


@command.command("show", short_help="Print a table, or list the tables and parameters.")
@options.format_option
@click.argument("name", metavar="RULES")
@click.argument("words", metavar="[TABLE]", nargs=-1)
def show_command(name: str, words: tuple[str, ...], as_json: bool) -> None:
    """Print a table of RULES, with the version that each row came from. With no TABLE, list them all.

    TABLE is a table's name, its file's name, the Code's name for it, or `parameters`.

    \b
    Examples:
      semrules rules show npdr-draft sequence
      semrules rules show npdr-draft Table 5
      semrules rules show npdr-draft paragraph 19
    """
    rules, wanted = load_rules(name), " ".join(words)
    text = rules._compiled.text
    if not wanted:
        tables, grids = lookup.in_code_order(text), [layout.contents_grid(text), layout.parameter_grid(text)]
        grids += [layout.totals_grid(text)] if text.totals else []
    elif wanted.lower() == lookup.PARAMETERS and wanted not in text.tables:
        tables, grids = [], [layout.parameter_grid(text)]
    else:
        tables = lookup.find_tables(text, wanted)
        grids = [layout.table_grid(table) for table in tables]
    if as_json:
        parameters = [_definition(entry) for entry in text.parameters.values()]
        totals = {"totals": [_definition(entry) for entry in text.totals.values()]} if text.totals else {}
        _print(**_identity(rules), parameters=parameters, **totals, tables=[_table(table) for table in tables])
    else:
        print_grids(grids)


@command.command("new", short_help="Start a rule set of your own.")
@options.format_option
@click.argument("out", metavar="DIR")
@click.option("--extends", metavar="RULES", help="The rule set to start from. Default: npdr-draft.")
def new_command(out: str, extends: str | None, as_json: bool) -> None:
    """Start a rule set in DIR, a new or empty folder. It changes nothing until you edit it."""
    extends = default_name() if extends is None else extends
    folder, base = destinations.named_folder(out, "DIR"), load_rules(extends)
    files = starter_files(folder, extends, base._compiled)
    _write(
        folder, files, base, as_json, f"Started {out}, which extends {base.name}. Edit {folder / 'ruleset.yaml'} next."
    )


@command.command("export", short_help="Write a rule set out whole, as YAML or as a workbook.")
@options.format_option
@click.argument("name", metavar="RULES")
@click.argument("out", metavar="DIR|FILE.xlsx")
@click.option("--overwrite", is_flag=True, help="Replace FILE.xlsx if it is there, with any edits in it.")
def export_command(name: str, out: str, overwrite: bool, as_json: bool) -> None:
    """Write RULES to DIR, a new or empty folder, as YAML that extends nothing and has the same hash.

    Or write it to FILE.xlsx, with a sheet for each table, to edit and then `import`.
    """
    if rules_workbook.is_workbook(out):
        rules_workbook.export_workbook(name, out, overwrite=overwrite, as_json=as_json)
        return
    if overwrite:
        raise click.BadParameter("it is only for a workbook. A folder is never replaced.", param_hint="--overwrite")
    folder, rules = destinations.named_folder(out, "DIR"), load_rules(name)
    files = exported_files(rules._compiled.text)
    _write(folder, files, rules, as_json, f"Exported {rules.name} to {out}: {counted(len(files), 'file')}.")


command.add_command(rules_workbook.import_command)


@command.command("upgrade", short_help="Rewrite a rule set in the present format.")
@options.format_option
@click.argument("name", metavar="DIR")
def upgrade_command(name: str, as_json: bool) -> None:
    """Rewrite the rule set in DIR in the present words. Its meaning, comments and layout stay as they are."""
    folder = destinations.named_folder(name, "DIR")
    load_rules(folder)
    files = [path.name for path in upgrade(folder)]
    if as_json:
        _print(folder=str(folder), hash=load_rules(folder).hash, files=files)
    elif files:
        terminal.print_lines(f"Upgraded {name} to format {FORMAT}. Changed: {', '.join(files)}.")
    else:
        terminal.print_lines(f"{name} is already in format {FORMAT}.")


@command.command("lint", short_help="Find mistakes in a rule set.")
@options.format_option
@click.argument("name", metavar="RULES")
@click.option("--all", "everything", is_flag=True, help="Also list settled overlaps, and notes on inherited rows.")
@options.strict_option("Exit 1 on a warning too.")
def lint_command(name: str, everything: bool, strict: bool, as_json: bool) -> None:
    """Find rows of RULES that can never apply, rows that overlap and disagree, and codes that no row handles.

    The exit status is 1 if there is a fault, and 2 if RULES does not load.
    """
    report = lint(name, strict=strict)
    click.echo(report.to_json() if as_json else report.to_text(everything=everything), nl=False)
    if not report.ok:
        raise click.exceptions.Exit(CHECK_FAILED)


@command.command("trace", short_help="Trace Appendix O to rules and scenarios.")
@options.format_option
@click.argument("name", metavar="RULES")
@options.scenario_paths
@click.option("--written-for", metavar="VERSION", help="Only the scenarios for this version, whatever RULES extends.")
def trace_command(name: str, paths: tuple[Path, ...], written_for: str | None, as_json: bool) -> None:
    """Print, in Markdown, each paragraph and table row of Appendix O with its rules and the scenarios that test them.

    Each PATH is a scenario file, or a folder to search for *.scenario.yaml. Default: the shipped scenarios.
    """
    rules, suite = load_rules(name), load_suite(paths)
    found = trace(rules, select(suite.cases, rules, written_for=written_for))
    warn(
        [
            *suite.warnings,
            *(f"{r.definition.file}:{r.definition.line}: Appendix O has no {cited}." for r, cited in found.unknown),
            *(f"no rule cites {place.id}." for place in found.gaps),
            *(f"{case.id} fails, and is left out." for case in found.failing),
        ]
    )
    if as_json:
        terminal.print_json(page.document(found))
    else:
        click.echo(page.markdown(found), nl=False)


def _write(folder: Path, files: dict[str, str], rules: RuleSet, as_json: bool, done: str) -> None:
    write_rule_set(folder, files, rules.hash)
    if as_json:
        _print(folder=str(folder), hash=rules.hash, files=sorted(files))
    else:
        terminal.print_lines(done)


def _print(**document: object) -> None:
    terminal.print_json({"format_version": FORMAT_VERSION, **document})


def _identity(rules: RuleSet) -> dict[str, Any]:
    text = rules._compiled.text
    extends = next(iter(text.lineage[1:]), None)
    return {"name": text.name, "title": text.title, "says": text.says, "extends": extends, "hash": rules.hash}


def _definition(entry: Definition) -> dict[str, Any]:
    return {"id": entry.id, **entry.data, "origin": entry.origin, "file": entry.file, "line": entry.line}


def _table(table: TableText) -> dict[str, Any]:
    heading = picked(table, ("name", "kind", "title", "cites", "every_match", "file_name"))
    return {**heading, "rows": [_definition(row) for row in table.rows]}
