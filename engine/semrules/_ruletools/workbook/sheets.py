"""A rule set as the sheets that an analyst edits: the list of tables, the parameters, each table, and declarations."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any

from attrs import frozen

from semrules._rules.text import Definition, RuleText, TableText
from semrules._rules.vocabulary.instructions import VALIDATION
from semrules._ruletools.diff.changes import GROUP_TITLES
from semrules._ruletools.workbook import columns
from semrules._ruletools.workbook.columns import ACTION_ORDER, Column, Words

ABOUT, TABLES, GLOSSARY, ORIGIN = "About", "Tables", "Facts and actions", "Origin"

_TITLE_LENGTH = 31  # the most that Excel allows
_RESERVED = (ABOUT, TABLES, GLOSSARY, ORIGIN, *GROUP_TITLES.values(), "History")  # Excel keeps the last for itself


@frozen
class EntrySheet:
    """A sheet with a row for each entry. The `key` column names the entry, and `columns` are all that it may have."""

    title: str
    key: Column
    columns: Sequence[Column]
    entries: Mapping[str, Mapping[str, Any]]

    def shown_columns(self) -> list[Column]:
        """Those to export. A fact has one only if some row matches on it, and actions that no row takes come last."""
        used = [column for column in self.columns if any(map(column.text_in, self.entries.values()))]
        shown = [c for c in self.columns if c in used or c.path[0] != "match" or c.heading == "match.code"]
        if self.key is columns.ID:
            shown.sort(key=lambda column: column not in used and column.path[0] not in ("says", "match", "when"))
        return shown


def table_titles(names: Iterable[str]) -> dict[str, str]:
    """The title of each table's sheet. It is the table's name, unless that is too long or is taken."""
    titles: dict[str, str] = {}
    for name in names:
        taken = {title.lower() for title in (*_RESERVED, *titles.values())}
        endings = ("" if number == 1 else f" ({number})" for number in count(1))
        options = (name[: _TITLE_LENGTH - len(ending)] + ending for ending in endings)
        titles[name] = next(title for title in options if title.lower() not in taken)
    return titles


def tables_sheet(tables: Iterable[TableText]) -> EntrySheet:
    return EntrySheet(TABLES, columns.TABLE, columns.TABLE_COLUMNS, {table.name: heading_of(table) for table in tables})


def heading_of(table: TableText) -> dict[str, Any]:
    """What a table's file says of the table itself."""
    heading = {"kind": table.kind, "title": table.title} | ({"cites": table.cites} if table.cites else {})
    has_choice = table.kind == VALIDATION.name
    return heading | ({"every_match": table.every_match} if has_choice else {})


def group_sheet(text: RuleText, group: str) -> EntrySheet:
    entries = {name: entry.data for name, entry in declared(text)[group].items()}
    return EntrySheet(GROUP_TITLES[group], columns.NAME, columns.declaration_columns(group), entries)


def declared(text: RuleText) -> dict[str, Mapping[str, Definition]]:
    """Each group of ruleset.yaml."""
    return {group: getattr(text, group) for group in GROUP_TITLES}


def table_sheet(title: str, table: TableText, words: Words) -> EntrySheet:
    possible = columns.row_columns(table.kind, words)
    entries = {row.id: dict(row.data) for row in table.rows}
    for data in entries.values():
        if ACTION_ORDER in possible and len(data["then"]) > 1:
            data[ACTION_ORDER.heading] = list(data["then"])
    return EntrySheet(title, columns.ID, possible, entries)
