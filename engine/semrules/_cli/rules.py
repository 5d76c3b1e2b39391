"""`semrules rules`: read and write rule sets. Each command imports the engine itself, which --help does without."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from semrules._cli import options, terminal
from semrules._cli.rules_print import print_findings, print_grids
from semrules._formatting import counted

if TYPE_CHECKING:
    from semrules._rules.loading import RuleSet
    from semrules._rules.text import Definition, TableText

FORMAT_VERSION = 1
CHECK_FAILED = 1


@click.group("rules", short_help="List, show, start, export, lint and trace rule sets.")
def command() -> None:
    """Read and write rule sets. RULES is a shipped version's name, or a folder."""


@command.command("list", short_help="List the shipped versions.")
@options.format_option
def list_command(as_json: bool) -> None:
    """List the versions of the Code that come with semrules."""
    from semrules._rules.layers import shipped_names
    from semrules._rules.loading import default_name
    from semrules._ruletools.authoring.layout import versions_grid

    versions = sorted(map(_load, shipped_names()), key=lambda rules: rules._compiled.text.lineage[::-1])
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
    from semrules._ruletools.authoring import layout, lookup

    rules, wanted = _load(name), " ".join(words)
    text = rules._compiled.text
    if not wanted:
        tables, grids = lookup.in_code_order(text), [layout.contents_grid(text), layout.parameter_grid(text)]
    elif wanted.lower() == lookup.PARAMETERS and wanted not in text.tables:
        tables, grids = [], [layout.parameter_grid(text)]
    else:
        tables = lookup.find_tables(text, wanted)
        grids = [layout.table_grid(table) for table in tables]
    if as_json:
        parameters = [_entry(entry) for entry in text.parameters.values()]
        _print(**_identity(rules), parameters=parameters, tables=[_table(table) for table in tables])
    else:
        print_grids(grids)


@command.command("new", short_help="Start a rule set of your own.")
@options.format_option
@click.argument("out", metavar="DIR")
@click.option("--extends", metavar="RULES", help="The rule set to start from. Default: npdr-draft.")
def new_command(out: str, extends: str | None, as_json: bool) -> None:
    """Start a rule set in DIR, a new or empty folder. It changes nothing until you edit it."""
    from semrules._rules.loading import default_name
    from semrules._ruletools.authoring.starter import starter_files

    extends = default_name() if extends is None else extends
    folder, base = _folder(out), _load(extends)
    files = starter_files(folder, extends, base._compiled)
    _write(
        folder, files, base, as_json, f"Started {out}, which extends {base.name}. Edit {folder / 'ruleset.yaml'} next."
    )


@command.command("export", short_help="Write a rule set out whole.")
@options.format_option
@click.argument("name", metavar="RULES")
@click.argument("out", metavar="DIR")
def export_command(name: str, out: str, as_json: bool) -> None:
    """Write RULES to DIR, a new or empty folder, as YAML that extends nothing and has the same hash."""
    from semrules._ruletools.authoring.export import exported_files

    folder, rules = _folder(out), _load(name)
    files = exported_files(rules._compiled.text)
    _write(folder, files, rules, as_json, f"Exported {rules.name} to {out}: {counted(len(files), 'file')}.")


@command.command("lint", short_help="Find mistakes in a rule set.")
@options.format_option
@click.argument("name", metavar="RULES")
@click.option("--all", "everything", is_flag=True, help="Also list the overlaps that the Code itself has.")
def lint_command(name: str, everything: bool, as_json: bool) -> None:
    """Find rows of RULES that can never apply, rows that overlap and disagree, and codes that no row handles.

    The exit status is 1 if there is a fault, and 2 if RULES does not load.
    """
    from attrs import asdict

    from semrules._ruletools.lint import lint

    rules = _load(name)
    findings = lint(rules._compiled)
    if as_json:
        lists = {"fault": "faults", "warning": "warnings", "undecided": "undecided", "marked": "marked_unreachable"}
        report = {
            key: [{"check": f.check, **asdict(f.fault), "rules": f.rules} for f in findings if f.severity == severity]
            for severity, key in {**lists, "settled": "settled_overlaps"}.items()
        }
        _print(name=rules.name, hash=rules.hash, **report)
    else:
        print_findings(rules.name, findings, everything=everything)
    if any(finding.severity == "fault" for finding in findings):
        raise click.exceptions.Exit(CHECK_FAILED)


@command.command("trace", short_help="Trace Appendix O to rules and scenarios.")
@options.format_option
@click.argument("name", metavar="RULES")
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--written-for", metavar="VERSION", help="Only the scenarios for this version, whatever RULES extends.")
def trace_command(name: str, paths: tuple[Path, ...], written_for: str | None, as_json: bool) -> None:
    """Print, in Markdown, each paragraph and table row of Appendix O with its rules and the scenarios that test them.

    Each PATH is a scenario file, or a folder to search for *.scenario.yaml. Default: the shipped scenarios.
    """
    from semrules._cli.faults import warn
    from semrules._ruletools.scenarios import load_suite, select
    from semrules._ruletools.traceability import page
    from semrules._ruletools.traceability.trace import trace

    rules, suite = _load(name), load_suite(paths)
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


def _load(name: str) -> "RuleSet":
    from semrules._rules.loading import load_rules

    return load_rules(name)


def _folder(out: str) -> Path:
    if not out:  # an unset shell variable, which Path would take for the current folder
        raise click.BadParameter("it is empty. Name a folder.", param_hint="DIR")
    return Path(out)


def _write(folder: Path, files: dict[str, str], rules: "RuleSet", as_json: bool, done: str) -> None:
    from semrules._formatting import printable
    from semrules._ruletools.authoring.folder import write_rule_set

    write_rule_set(folder, files, rules.hash)
    if as_json:
        _print(folder=str(folder), hash=rules.hash, files=sorted(files))
    else:
        print(printable(done))


def _print(**document: object) -> None:
    terminal.print_json({"format_version": FORMAT_VERSION, **document})


def _identity(rules: "RuleSet") -> dict[str, Any]:
    text = rules._compiled.text
    extends = next(iter(text.lineage[1:]), None)
    return {"name": text.name, "title": text.title, "says": text.says, "extends": extends, "hash": rules.hash}


def _entry(entry: "Definition") -> dict[str, Any]:
    return {"id": entry.id, **entry.data, "origin": entry.origin, "file": entry.file, "line": entry.line}


def _table(table: "TableText") -> dict[str, Any]:
    head = {key: getattr(table, key) for key in ("name", "kind", "title", "cites", "every_match", "file_name")}
    return {**head, "rows": [_entry(row) for row in table.rows]}
