"""Edit a workbook of rules without making the file, which takes most of the time."""

from functools import cache
from pathlib import Path

import yaml

from semrules import load_rules
from semrules._ruletools.workbook.contents import contents_of
from semrules._ruletools.workbook.forms import tidied
from semrules._ruletools.workbook.importing import proposal_from
from semrules._ruletools.workbook.reading import Cell, SheetCells, address


def _contents(rules):
    return contents_of(load_rules(rules)._compiled.text)


_shipped_contents = cache(_contents)


class Book:
    """Each sheet as a list of rows of text, with the headings first."""

    def __init__(self, rules="npdr-draft"):
        contents = _shipped_contents(rules) if isinstance(rules, str) else _contents(rules)
        self.sheets = {sheet.title: [list(row) for row in sheet.rows] for sheet in contents}

    def row(self, sheet, name):
        return next(row for row in self.sheets[sheet] if row[0] == name)

    def put(self, sheet, name, heading, text):
        """Returns the cell's address. An unknown heading starts a column."""
        rows = self.sheets[sheet]
        if heading not in rows[0]:
            for row in rows:
                row.append(heading if row is rows[0] else "")
        row, column = self.row(sheet, name), rows[0].index(heading)
        row[column] = text
        return address(rows.index(row) + 1, column + 1)

    def add(self, sheet, name, cells, before=None):
        rows = self.sheets[sheet]
        index = rows.index(self.row(sheet, before)) if before else len(rows)
        rows.insert(index, [name, *[""] * (len(rows[0]) - 1)])
        for heading, text in cells.items():
            self.put(sheet, name, heading, text)

    def proposal(self, extends="npdr-draft", **options):
        cells = {title: _cells(title, rows) for title, rows in self.sheets.items()}
        return proposal_from("book.xlsx", cells, Path("proposal"), extends, **options)


def _cells(title, rows):
    filled = ({n: Cell(tidied(text)) for n, text in enumerate(row, 1) if tidied(text)} for row in rows)
    return SheetCells(f"book.xlsx[{title}]", {n: row for n, row in enumerate(filled, 1) if row}, (), ())


def documents(proposal):
    """Each file of a proposal, by its table. Its ruleset.yaml is under None, less the keys that every one has."""
    found = {document.pop("table", None): document for document in map(yaml.safe_load, proposal.files.values())}
    found[None] = {key: value for key, value in found[None].items() if key not in ("format", "name", "extends")}
    return {table: document for table, document in found.items() if document}
