"""The rule set that an edited workbook shows, laid over the one that the proposal is to extend."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve, frozen

from semrules._errors import Fault, suggest
from semrules._formatting import some
from semrules._rules.kinds import KINDS
from semrules._rules.layers import MAX_ROWS, wanted_for
from semrules._rules.schema_faults import schema_faults
from semrules._rules.schemas import ruleset_schema, table_schema
from semrules._rules.text import Definition, RuleText, TableText
from semrules._ruletools.diff.changes import GROUP_TITLES
from semrules._ruletools.workbook import sheets
from semrules._ruletools.workbook.columns import ACTION_ORDER
from semrules._ruletools.workbook.entries import Remarks, SheetRow, read_entries
from semrules._ruletools.workbook.origin import Origin, guide_fingerprint
from semrules._ruletools.workbook.reading import SheetCells
from semrules._ruletools.workbook.sheets import ORIGIN, TABLES, EntrySheet


@frozen
class EditedWorkbook:
    """A workbook and its base. Reading it adds to `remarks`, and whatever has a fault stays as the base has it."""

    file: str
    cells: Mapping[str, SheetCells]
    origin: Origin
    base: RuleText
    name: str  # of the proposal
    remarks: Remarks

    def rule_text(self) -> RuleText:
        tables = self._headed_tables()
        titles = {name: self.origin.table_titles.get(name, name) for name in tables}
        # A workbook from an earlier release has fewer sheets.
        groups = [title for title in GROUP_TITLES.values() if title in self.origin.headings or title in self.cells]
        self._check_sheets([TABLES, *groups, *titles.values()])
        return RuleText(
            name=self.name,
            title="",
            says="",
            file=self.file,
            lineage=(self.name, *self.base.lineage),
            tables={name: self._with_rows(table, titles[name]) for name, table in tables.items()},
            parameters=self._declarations("parameters"),
            unit_data=self._declarations("unit_data"),
            memory=self._declarations("memory"),
            inputs=self._declarations("inputs"),
            outputs=self._declarations("outputs"),
            totals=self._declarations("totals"),
        )

    def _entries(self, sheet: EntrySheet) -> list[SheetRow] | None:
        if sheet.title not in self.cells:
            return None
        exported = self.origin.headings.get(sheet.title, ())
        return read_entries(sheet, self.cells[sheet.title], exported, self.name, self.remarks)

    def _warn(self, title: str, message: str) -> None:
        self.remarks.warnings.append(f"{self.file}[{title}]: {message}")

    def _check_sheets(self, wanted: Sequence[str]) -> None:
        missing = [title for title in wanted if title not in self.cells]
        for title, cells in self.cells.items():
            if cells.comments:
                self._warn(title, f"notes and comments are not used: {some(cells.comments)}.")
            if title in self.origin.guides:
                if guide_fingerprint(row.values() for row in cells.texts()) != self.origin.guides[title]:
                    self._warn(title, "this sheet is only a guide, and the changes to it are not used.")
            elif title in (*wanted, ORIGIN) or not cells.rows:
                continue
            elif missing:  # so it was probably renamed, and holds edits
                hint = f"Give it its name back, or delete it. These sheets are missing: {some(missing)}."
                self.remarks.add(Fault(file=cells.label, message="unknown sheet", hint=hint))
            else:
                self._warn(title, f"this sheet is not used. A new table needs a row on the sheet {TABLES}.")
        for title in missing:
            self._warn(title, f"the sheet is missing, so what it would hold stays as in {self.base.name}.")

    def _fits(self, entry: SheetRow, document: Any, schema: Mapping[str, Any], depth: int) -> bool:
        """Whether a document fits its schema. The entry lies `depth` keys down in it."""
        found = schema_faults(document, schema, self.file)
        for path, fault in found:
            self.remarks.add(entry.fault(fault.message, fault.hint or "", *path[depth:]))
        return not found

    def _name_deleted(self, sheet: EntrySheet, entries: Sequence[SheetRow]) -> None:
        kept = {entry.id for entry in entries}
        if deleted := [name for name in sheet.entries if name not in kept]:
            self._warn(sheet.title, f"a proposal cannot remove these, so they stay: {some(deleted)}.")

    def _with_cleared_keys(self, entry: SheetRow, old: Mapping[str, Any]) -> SheetRow:
        """A proposal can change the keys of an inherited parameter or heading, but cannot take one out."""
        for key in old.keys() - entry.data.keys():
            message = f"a proposal cannot empty this cell, so it stays {old[key]!r}"
            self.remarks.warnings.append(f"{entry.fault(message, '', key)}.")
        return evolve(entry, data={**old, **entry.data})

    def _declarations(self, group: str) -> dict[str, Definition]:
        sheet, inherited = sheets.group_sheet(self.base, group), sheets.declared(self.base)[group]
        entries = self._entries(sheet)
        if entries is None:
            return dict(inherited)
        self._name_deleted(sheet, entries)
        found = dict(inherited)
        for entry in entries:
            old = sheet.entries.get(entry.id, {})
            head = {"name": self.name, group: {entry.id: entry.data}}
            if not self._fits(entry, head, ruleset_schema(), 2):
                continue
            if group != "parameters" or not old:
                found[entry.id] = entry
            elif (wanted := wanted_for(old["value"])) == wanted_for(entry.data["value"]):
                found[entry.id] = self._with_cleared_keys(entry, old)
            else:
                self.remarks.add(
                    entry.fault(f"{entry.id} is {entry.data['value']!r}", f"It must be {wanted}.", "value")
                )
        shown = [entry.id for entry in entries if entry.id in found]
        if group == "outputs" and shown != [name for name in found if name in shown]:  # the others have no order
            self._warn(sheet.title, "the order of the rows is not used: inherited outputs come first, as they were.")
        return found

    def _headed_tables(self) -> dict[str, TableText]:
        """Each table with its heading as the workbook has it, and the base's rows."""
        sheet, tables = sheets.tables_sheet(self.base.tables.values()), dict(self.base.tables)
        entries = self._entries(sheet)
        if entries is None:
            return tables
        self._name_deleted(sheet, entries)
        for entry in entries:
            if table := self._headed(self._with_cleared_keys(entry, sheet.entries.get(entry.id, {}))):
                tables[entry.id] = table
        return tables

    def _headed(self, entry: SheetRow) -> TableText | None:
        name, kind = entry.id, entry.data.get("kind", "")
        table = self.base.tables.get(name)
        if table is None and kind not in KINDS:
            self.remarks.add(entry.fault(f"unknown kind {kind!r}", suggest(kind, KINDS), "kind"))
            return None
        table = table or TableText(name, kind, name, "", KINDS[kind].every_match, f"{name}.yaml", ())
        heading = dict(entry.data)
        if heading == sheets.heading_of(table) and name in self.base.tables:
            return table
        if not self._fits(entry, {"table": name, **heading}, table_schema(table.kind), 0):
            return None
        return evolve(table, **heading)

    def _with_rows(self, table: TableText, title: str) -> TableText:
        entries = self._entries(sheets.table_sheet(title, table, {}))
        if entries is None:
            return table
        if len(entries) > MAX_ROWS:
            self.remarks.add(entries[MAX_ROWS].fault(f"the table has over {MAX_ROWS} rows", "Use fewer."))
            return table
        inherited = {row.id: row for row in table.rows}
        rows = (self._row(entry, table.kind, inherited.get(entry.id)) for entry in entries)
        return evolve(table, rows=tuple(row for row in rows if row))

    def _row(self, entry: SheetRow, kind: str, old: Definition | None) -> SheetRow | None:
        data = {"id": entry.id, **entry.data}
        order = data.pop(ACTION_ORDER.heading, [])
        if then := KINDS[kind].then:
            for name in order:
                if name not in then.fields:
                    hint = suggest(name, then.fields)
                    self.remarks.add(entry.fault(f"unknown action {name!r}", hint, ACTION_ORDER.heading))
            actions = data.get("then", {})
            data["then"] = {name: actions[name] for name in (*order, *actions) if name in actions}
        row = evolve(entry, data=data)
        if old and repr(data) == repr({"id": old.id, **old.data}):  # as text, since 0 == False
            return row
        if self._fits(row, {"rows": [data]}, table_schema(kind), 2):
            return row
        return self._stand_in(row, kind, old)

    def _stand_in(self, row: SheetRow, kind: str, old: Definition | None) -> SheetRow | None:
        """A row without its malformed keys, so that the rest of it, and the rows that rely on it, are still checked."""
        malformed = {path[2] for path, _ in schema_faults({"rows": [row.data]}, table_schema(kind), "") if path[2:]}
        kept = {key: value for key, value in row.data.items() if key not in malformed}
        filled = {"says": "Not given.", "cites": "Not given.", **({"then": {}} if KINDS[kind].then else {})}
        data = {**filled, **(old.data if old else {}), **kept}
        return None if schema_faults({"rows": [data]}, table_schema(kind), "") else evolve(row, data=data)
