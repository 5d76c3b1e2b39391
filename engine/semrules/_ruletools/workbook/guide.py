"""The two sheets that are only to be read: how to use the workbook, and what its facts and actions mean."""

from collections.abc import Iterator

from attrs import evolve

from semrules._formatting import some
from semrules._rules.compiler import fact_families
from semrules._rules.expressions import FUNCTIONS
from semrules._rules.kinds import KINDS, row_order_of_kind
from semrules._rules.spec import AnyKind, Fact, further_facts
from semrules._rules.text import RuleText
from semrules._ruletools.authoring.lookup import in_code_order
from semrules._ruletools.workbook import columns, forms
from semrules._ruletools.workbook.columns import Column, Words
from semrules._ruletools.workbook.sheets import GLOSSARY, TABLES

_FAMILIES = ("unit", "outturn", "memory", "remembered", "period")  # the facts that are written with a prefix
_HOW_TO = {
    "Find a table": f"The sheet {TABLES} lists them in the Code's order, and each name there is a link.",
    "Read a row": "A row applies if each of its match cells holds, and its when cell too. An empty cell asks nothing. "
    "The then columns are what it does. Rows are tried from the top, and in most tables the first match decides. "
    f"The sheet {GLOSSARY} says which rows apply in each kind of table.",
    "Change a row": "Edit its cells. To take a key out, empty its cell. Keep says and cites true.",
    "Add a row": "Insert it where it belongs, or copy a like one. Give it a new id, and fill in says and cites.",
    "Move or remove a row": "Cut it and insert it elsewhere, or delete it. Hiding a row does not remove it.",
    "Match on another fact": f"Add a column headed match.NAME, for a fact that the sheet {GLOSSARY} lists.",
    "Change a parameter": "Edit its value on the sheet Parameters. A new row there declares a new one.",
    "Add a table": f"Give it a row on the sheet {TABLES}, and a sheet of the same name with the headings of its kind.",
    "Lists": "Put commas between the items, as in SYNC, DESY. A drop-down list offers one at a time.",
    "Expressions": "Type them as text, with no = in front, as in target > unit.maximum_generation and code == 'MWOF'. "
    f"If one starts with a quote, type a space first. The functions are {', '.join(FUNCTIONS)}.",
    "Setting values": "Write NAME = EXPRESSION. For a further value, start a new line in the cell with Alt+Enter.",
    "When you have finished": "Save it as .xlsx. Then run: semrules rules import FILE.xlsx DIR --extends RULES",
}


def about_rows(text: RuleText) -> list[list[str]]:
    identity = {"Rule set": text.name, "Title": text.title, "Description": text.says}
    return [[label, words] for label, words in (identity | _HOW_TO).items() if words]


def glossary_rows(text: RuleText, words: Words) -> list[list[str]]:
    rows = [["Tables", "What", "Name", "Takes", "Meaning"]]
    common = (columns.ID, columns.SAYS, columns.WHEN, columns.ACTION_ORDER, *columns.NOTES)
    rows += [["any", "column", *_column_cells(column)] for column in common]
    tables = in_code_order(text)
    for kind in dict.fromkeys(table.kind for table in tables):
        names = ", ".join(table.name for table in tables if table.kind == kind)
        rows += [[names, *cells] for cells in _kind_rows(KINDS[kind], words)]
    families = fact_families(text)
    for family in _FAMILIES:
        facts = families[family].items()
        rows += [[f"any that sees {family}.NAME", *_fact_cells(f"{family}.{name}", f, words)] for name, f in facts]
    return rows


def _kind_rows(kind: AnyKind, words: Words) -> Iterator[list[str]]:
    seen = [f"{family}.NAME" for family in kind.families if family in _FAMILIES]
    sentences = [
        kind.says,
        row_order_of_kind(kind),
        f"It also sees {', '.join(seen)}, which are listed at the end." if seen else "",
    ]
    yield ["kind", kind.name, "", " ".join(filter(None, sentences))]
    yield from (["action", *_column_cells(column)] for column in columns.action_columns(kind, words))
    yield from (_fact_cells(name, fact, words) for name, fact in (kind.facts or {}).items())
    further = list(further_facts(kind))
    for name, fact in {name: fact for _, name, fact in further}.items():
        keys = ", ".join(key for key, other, _ in further if other == name)
        yield _fact_cells(name, evolve(fact, says=f"{fact.says} Only in {keys}."), words)


def _column_cells(column: Column) -> list[str]:
    has_options = column.options and column.form is not forms.SWITCH
    return [column.heading, column.form.says + (f": {some(column.options)}" if has_options else ""), column.says]


def _fact_cells(name: str, fact: Fact, words: Words) -> list[str]:
    options = tuple(dict.fromkeys(words.get(fact.type.namespace, ())))
    takes = f"{fact.type} ({fact.unit})" if fact.unit else str(fact.type)
    return ["fact", name, takes + (f": {some(options)}" if options else ""), fact.says]
