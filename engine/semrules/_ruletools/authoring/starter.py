"""The files with which a proposal starts. Until they are edited, they change nothing."""

import json
import os
from pathlib import Path

from semrules._formatting import printable
from semrules._rules.files import HEAD
from semrules._rules.layers import shipped_names
from semrules._rules.ruleset import CompiledRules
from semrules._rules.schemas import FORMAT, schema_files
from semrules._rules.text import Definition, TableText
from semrules._rules.vocabulary.instructions import VALIDATION
from semrules._ruletools.authoring.yaml_out import to_yaml

# A copy travels with the folder, so completion works on any machine that it is checked out on.
SCHEMAS = ".schemas"

_HEAD = """\
# yaml-language-server: $schema={schemas}/ruleset.json
# All that this folder does not change is inherited. From here:
#   semrules rules show .     the tables and parameters, and where each comes from
#   semrules rules lint .     mistakes, and rows that clash or can never apply
{identity}# title: What the proposal does, in a line

# To change a parameter, remove the "# " before `parameters:` and before its line, and edit the value.
# parameters:
{parameters}
#   my_threshold: {{value: 5, unit: MW, says: A new parameter is declared like this.}}
"""
_TABLE = """\
# yaml-language-server: $schema={schemas}/{kind}.json
# One file for each table that you change. This one is an example: edit it, or delete it.
# For another table, copy it, name that table below, and put the table's kind in the first line.
{identity}
# To add a row, give it a new id. To replace one, use its id. `before: ID` or `after: ID` places it.
# rows:
#   - id: my-row
#     says: Warn of a very high target.
#     cites: My proposal, section 1
#     match: {{code: {code}}}
#     when: target > 1000
#     then: {{warn: true}}

# To change only some keys of an inherited row, give its id and those keys.
# amend:
#   - {{id: {last_row}, says: New wording.}}

# To drop inherited rows, list their ids. `semrules rules show . {name}` prints them.
# remove: [{row}]
"""


def starter_files(folder: Path, extends: str, compiled: CompiledRules) -> dict[str, str]:
    identity = {"format": FORMAT, "name": folder.resolve().name, "extends": reference_to(extends, folder, compiled)}
    parameters = "\n".join(map(_parameter, compiled.text.parameters.values()))
    files = {HEAD: _HEAD.format(schemas=SCHEMAS, identity=to_yaml(identity), parameters=parameters)}
    tables = [table for table in compiled.text.tables.values() if table.kind == VALIDATION.name and table.rows]
    if tables and compiled.codes:
        # Where every match applies, the example cannot clash with an inherited row.
        table = max(tables, key=lambda table: (table.every_match, table.file_name))
        files[table.file_name] = _example(table, next(iter(compiled.codes)))
    return files | {f"{SCHEMAS}/{name}": schema for name, schema in schema_files().items()}


def reference_to(extends: str, folder: Path, compiled: CompiledRules) -> str:
    """What a rule set in `folder` writes after `extends:`."""
    if extends in shipped_names():
        return extends
    base = Path(compiled.text.file).parent.resolve()
    try:
        return Path(os.path.relpath(base, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return base.as_posix()


def _parameter(entry: Definition) -> str:
    unit = f"  # {printable(entry.data['unit'])}" if "unit" in entry.data else ""
    return f"#   {entry.id}: {json.dumps(entry.data['value'])}{unit}"


def _example(table: TableText, code: str) -> str:
    identity, row = to_yaml({"table": table.name}), table.rows[0].id
    code = code if code.isalpha() else json.dumps(code)
    return _TABLE.format(
        schemas=SCHEMAS,
        kind=table.kind,
        identity=identity,
        code=code,
        name=table.name,
        row=row,
        last_row=table.rows[-1].id,
    )
