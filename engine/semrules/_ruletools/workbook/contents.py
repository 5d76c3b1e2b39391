"""The text of every sheet that a rule set is exported to, in the workbook's order."""

from collections.abc import Sequence

from attrs import frozen

from semrules._formatting import printable
from semrules._rules.compiler import words_of
from semrules._rules.text import RuleText
from semrules._ruletools.authoring.lookup import in_code_order
from semrules._ruletools.diff.changes import GROUP_TITLES
from semrules._ruletools.workbook import guide, sheets
from semrules._ruletools.workbook.forms import one_line
from semrules._ruletools.workbook.origin import Origin, guide_fingerprint, lineage_of
from semrules._ruletools.workbook.sheets import ABOUT, GLOSSARY, ORIGIN, EntrySheet


@frozen
class SheetText:
    """A sheet's rows, with the headings first, and the options that each column offers."""

    title: str
    rows: Sequence[Sequence[str]]
    options: Sequence[Sequence[str]] = ()


def contents_of(text: RuleText) -> list[SheetText]:
    words, tables = words_of(text), in_code_order(text)
    titles = sheets.table_titles(table.name for table in tables)
    parameters, *declarations = (sheets.group_sheet(text, group) for group in GROUP_TITLES)
    rules = [sheets.table_sheet(titles[table.name], table, words) for table in tables]
    editable = [_entries(sheet) for sheet in (sheets.tables_sheet(tables), parameters, *rules, *declarations)]
    about, glossary = _plain(ABOUT, guide.about_rows(text)), _plain(GLOSSARY, guide.glossary_rows(text, words))
    origin = Origin(
        rule_sets=list(lineage_of(text)),
        table_titles=titles,
        headings={sheet.title: sheet.rows[0] for sheet in editable},
        guides={sheet.title: guide_fingerprint(sheet.rows) for sheet in (about, glossary)},
    )
    return [about, *editable, glossary, _plain(ORIGIN, origin.rows())]


def _entries(sheet: EntrySheet) -> SheetText:
    shown = sheet.shown_columns()
    rows = [[name, *(column.text_in(data) for column in shown)] for name, data in sheet.entries.items()]
    columns = [sheet.key, *shown]
    return SheetText(sheet.title, [[column.heading for column in columns], *rows], [c.options for c in columns])


def _plain(title: str, rows: Sequence[Sequence[str]]) -> SheetText:
    return SheetText(title, [[printable(one_line(cell)) for cell in row] for row in rows])
