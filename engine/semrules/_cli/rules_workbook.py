"""`semrules rules import`, and `rules export` to a workbook."""

from pathlib import Path

import click

from semrules._cli import destinations, options, terminal
from semrules._cli.faults import warn
from semrules._errors import Fault, InputError
from semrules._formatting import counted
from semrules._rules.loading import load_rules
from semrules._ruletools.authoring.folder import write_rule_set
from semrules._ruletools.diff.changes import Change
from semrules._run.output.folder import staging

FORMAT_VERSION = 1
_OTHER_SPREADSHEETS = (".xls", ".xlsm", ".xlsb", ".ods", ".csv")


def is_workbook(out: str) -> bool:
    suffix = Path(out).suffix.lower()
    if suffix in _OTHER_SPREADSHEETS:
        raise click.BadParameter(
            f"{out} is named like a spreadsheet. Only .xlsx can be written.", param_hint="FILE.xlsx"
        )
    return suffix == ".xlsx"


def export_workbook(name: str, out: str, *, overwrite: bool, as_json: bool) -> None:
    from semrules._ruletools.workbook.writing import workbook_of  # openpyxl is slow to import

    path, rules = Path(out), load_rules(name)
    if path.is_dir():
        raise click.BadParameter(f"{out} is a folder. Give the workbook another name.", param_hint="FILE.xlsx")
    if path.exists() and not overwrite:
        hint = "Give another name, or add --overwrite."
        raise InputError([Fault(file=out, message="the file is there already, and may hold edits", hint=hint)])
    content = workbook_of(rules._compiled.text)
    with staging(path.parent, [path.name], lambda _: overwrite) as folder:
        (folder / path.name).write_bytes(content)
    if as_json:
        terminal.print_json({"format_version": FORMAT_VERSION, "file": out, "hash": rules.hash})
    else:
        terminal.print_lines(f"Exported {rules.name} to {out}.")


@click.command("import", short_help="Turn an edited workbook into a proposal.")
@options.format_option
@click.argument("file", metavar="FILE.xlsx")
@click.argument("out", metavar="DIR")
@click.option("--extends", metavar="RULES", help="The rule set to start from. Default: the one that was exported.")
@click.option("--other-base", is_flag=True, help="Go on though RULES is not what was exported, and undo what differs.")
def import_command(file: str, out: str, extends: str | None, other_base: bool, as_json: bool) -> None:
    """Write to DIR, a new or empty folder, the smallest proposal that gives the tables of FILE.xlsx.

    The workbook is one that `rules export` wrote. If it has faults, each is named by sheet and cell, and nothing is
    written.
    """
    from semrules._ruletools.workbook.importing import proposal_from  # openpyxl is slow to import
    from semrules._ruletools.workbook.reading import read_sheets

    folder = destinations.named_folder(out, "DIR")
    proposal = proposal_from(file, read_sheets(Path(file)), folder, extends, other_base=other_base)
    write_rule_set(folder, proposal.files, proposal.hash)
    warn(proposal.warnings)
    changes = proposal.changes
    if as_json:
        listed = [{"kind": one.kind, "table": one.table, "id": one.id, "fields": one.fields} for one in changes]
        written = {"folder": str(folder), "hash": proposal.hash, "files": sorted(proposal.files)}
        report = {"extends": proposal.base.name, "changes": listed, "warnings": proposal.warnings}
        terminal.print_json({"format_version": FORMAT_VERSION, **written, **report})
    else:
        total = counted(len(changes), "change") if changes else "no changes"
        terminal.print_lines(f"Wrote {out}, which makes {total} to {proposal.base.name}.", *map(_line, changes))


def _line(change: Change) -> str:
    return f"  {change.kind} {change.ref}" + (f": {', '.join(change.fields)}" if change.fields else "")
