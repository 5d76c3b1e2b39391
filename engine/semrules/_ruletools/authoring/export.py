"""A rule set as files that extend nothing."""

from itertools import count
from pathlib import PurePath
from typing import Any

from semrules._rules.compiler import words_of
from semrules._rules.files import HEAD
from semrules._rules.schemas import FORMAT
from semrules._rules.text import RuleText, TableText
from semrules._rules.vocabulary.instructions import VALIDATION
from semrules._ruletools.authoring.yaml_out import to_yaml


def exported_files(text: RuleText) -> dict[str, str]:
    # A code is always in quotes, since it may be renamed to NO, ON or 10, which YAML does not read as text.
    codes = frozenset(words_of(text)["code"])
    files = {HEAD: to_yaml(_head(text), codes)}
    for table in text.tables.values():
        files[free_name(table, files)] = to_yaml(_table(table), codes).replace("\n  - id: ", "\n\n  - id: ")
    return {name: content.replace("\nrows:\n\n", "\nrows:\n") for name, content in files.items()}


def free_name(table: TableText, files: dict[str, str]) -> str:
    """Tables from different folders may have had one file name, and some disks ignore case."""
    taken, stem = {name.lower() for name in files}, PurePath(table.file_name).stem
    names = (f"{stem}.yaml" if number == 1 else f"{stem}-{number}.yaml" for number in count(1))
    return next(name for name in names if name.lower() not in taken)


def _head(text: RuleText) -> dict[str, Any]:
    groups = {
        "parameters": text.parameters,
        "unit_data": text.unit_data,
        "inputs": text.inputs,
        "memory": text.memory,
        "outputs": text.outputs,
        "totals": text.totals,
    }
    head = {"format": FORMAT, "name": text.name, "title": text.title, "says": text.says}
    head |= {key: {name: entry.data for name, entry in group.items()} for key, group in groups.items()}
    return {key: value for key, value in head.items() if value}


def _table(table: TableText) -> dict[str, Any]:
    head = {"table": table.name, "kind": table.kind, "title": table.title, "cites": table.cites}
    every_match = {"every_match": table.every_match and table.kind == VALIDATION.name}
    rows = [{"id": row.id, **row.data} for row in table.rows]
    return {**{key: value for key, value in (head | every_match).items() if value}, "rows": rows}
