"""`semrules check`: everything wrong with the input, or a units table to fill in."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import click

from semrules._analysis.check import check
from semrules._analysis.check.draft import write_draft
from semrules._analysis.check.report import FORMAT_VERSION
from semrules._cli import faults, options, terminal
from semrules._cli.inputs import chosen_rules, read_records
from semrules._cli.progress import progress
from semrules._errors import Fault, InputError, suggest
from semrules._formatting import counted, some_distinct
from semrules._input.finding import Location
from semrules._records import Data
from semrules._rules.ruleset import CompiledRules
from semrules._run.output.cells import text_cell


@click.command("check")
@options.format_option
@options.data_options
@options.rules_options
@click.option(
    "--draft-units",
    "draft",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="In place of checking, write a new CSV units table to fill in, for the units that the instructions name.",
)
def command(data: options.DataOptions, rules: options.RulesOptions, draft: Path | None, as_json: bool) -> None:
    """Check the tables in DATA, and try the rule set's data rules on them.

    The exit status is 2 if there is a fault, which would stop `semrules profile`. Otherwise it is 1 if a data rule
    finds an error, and 0 if there are only warnings or nothing.

    \b
    Examples:
      semrules check fixtures/market-day
      semrules check downloads --draft-units downloads/units.csv
    """
    if draft is not None and draft.suffix.lower() != ".csv":
        raise click.BadParameter("the draft is CSV, so give a name that ends in .csv.", param_hint="--draft-units")
    chosen = chosen_rules(rules)
    rule_sets = list(dict.fromkeys(chosen.values())) if isinstance(chosen, Mapping) else [chosen]
    tables = read_records(data)
    if draft is not None:
        _draft(draft, data, tables, [one._compiled for one in rule_sets], as_json)
        return
    with progress("Checking"):
        report = check(tables, chosen, units=data.units or None, assume=data.assume)
    faults.warn(report.warnings)
    sys.stdout.write(report.to_json() if as_json else report.to_text())
    lacks_table = any(_is_absent_table(fault, data.location) for fault in tables._faults)
    if lacks_table and tables.instructions and not as_json:
        terminal.print_lines("To start a units table, add --draft-units FILE.csv.")
    click.get_current_context().exit(2 if report.faults else 0 if report.ok else 1)


def _is_absent_table(fault: Fault, data: Location) -> bool:
    return fault.line is None and fault.file == data.name


def _draft(
    path: Path, data: options.DataOptions, tables: Data, rule_sets: Sequence[CompiledRules], as_json: bool
) -> None:
    named = {row.unit_id for row in tables.instructions}
    if not named:
        message = "there are no instructions from which to take the units"
        raise InputError([*tables._faults, Fault(file=data.location.name, message=message, hint="Add some.")])
    if unknown := [unit for unit in data.units if unit not in named]:
        raise InputError(Fault(message=f"no instruction names {unit!r}", hint=suggest(unit, named)) for unit in unknown)
    units = write_draft(path, (row for row in tables.instructions if row.unit_id in (data.units or named)), rule_sets)
    lost = [fault for fault in tables._faults if not _is_absent_table(fault, data.location)]
    warnings = [*tables.warnings, *(f"The draft takes nothing from {fault}" for fault in lost)]
    if listed := sorted({unit.unit_id for unit in tables.units}.intersection(units)):
        warnings.append(f"A units table already lists {some_distinct(listed)}. Keep only one row for each.")
    if altered := [unit for unit in units if text_cell(unit).lstrip('"').startswith("'") and unit[0] != "'"]:
        warnings.append(
            f"A spreadsheet would run {some_distinct(altered)}, so each has a ' before it. Remove that when done."
        )
    faults.warn(warnings)
    if as_json:
        terminal.print_json({"format_version": FORMAT_VERSION, "out": str(path), "units": units, "warnings": warnings})
        return
    unit_types = dict.fromkeys(name for compiled in rule_sets for name in compiled.unit_types)
    terminal.print_lines(
        f"Wrote {path}, with {counted(len(units), 'unit')}. The hint_ columns sum up each one's instructions.",
        f"Fill in unit_type: {', '.join(unit_types)}.",
        "Then put the table with the others, and `semrules check` will name the technical data that is still needed.",
    )
