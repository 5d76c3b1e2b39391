"""What there is to cover in a rule set."""

from collections.abc import Iterator

from attrs import evolve, frozen

from semrules._rules.marks import outcome_marks, outcome_name, row_mark
from semrules._rules.ruleset import Book, Row
from semrules._rules.yaml_text import line_of

KINDS = ("row", "precedence", "condition")
_ORDERS = ("precedence", "pseudo-order")  # the kinds of table whose rows are places in an order


@frozen(kw_only=True)
class Item:
    """A row, or one outcome of one of its conditions. `unreachable` is the reason, if it is marked so."""

    rule: str
    outcome: str | None = None
    kind: str
    file: str
    line: int
    cites: str
    says: str
    unreachable: str | None

    @property
    def id(self) -> str:
        return item_id(self.rule, self.outcome)


def item_id(rule: str, outcome: str | None) -> str:
    return f"{rule}: {outcome}" if outcome else rule


def _of_row(row: Row, kind: str) -> Iterator[Item]:
    entry, whole = row.entry, row_mark(row.entry)
    item = Item(
        rule=row.ref,
        kind=kind,
        file=entry.file,
        line=entry.line or 1,
        cites=row.cites,
        says=row.says,
        unreachable=whole,
    )
    yield item
    if whole:  # its conditions go with it
        return
    marks, line = outcome_marks(entry), line_of(entry.data, "when") or item.line
    # A condition goes by its text, so one that is written twice is one condition, and moving it changes no id.
    for name in dict.fromkeys(outcome_name(text, outcome) for text in row.conditions for outcome in (True, False)):
        yield evolve(item, outcome=name, kind="condition", line=line, unreachable=marks.get(name))


def items_of(book: Book) -> tuple[Item, ...]:
    """Table by table, in the order of their names."""
    tables = (book.tables[name] for name in sorted(book.tables))
    return tuple(
        item
        for table in tables
        for row in table.rows
        for item in _of_row(row, "precedence" if table.kind in _ORDERS else "row")
    )
