"""What there is to cover in a rule set."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from attrs import evolve, frozen

from semrules._formatting import shown_path
from semrules._rules.ruleset import AnyRow, CompiledRules
from semrules._rules.spelling import expression
from semrules._rules.unreachable import outcome_name, outcome_reasons, unreachable_reason
from semrules._rules.vocabulary.facts import Place
from semrules._rules.yaml_text import line_of

KINDS = ("row", "precedence", "condition")


@frozen(kw_only=True)
class CoverageItem:
    """A row, or one outcome of one of its conditions. `unreachable` is the reason, if it is marked so."""

    rule: str
    outcome: str | None = None
    kind: str
    file: str
    line: int
    lines: tuple[int, ...]  # on which the row has a key or a value
    cites: str
    says: str
    unreachable: str | None

    @property
    def id(self) -> str:
        return item_id(self.rule, self.outcome)


def item_id(rule: str, outcome: str | None) -> str:
    return f"{rule}: {outcome}" if outcome else rule


def _lines(value: Any) -> Iterator[int]:
    if not isinstance(value, Mapping | list):
        return
    for key in value if isinstance(value, Mapping) else range(len(value)):
        yield line_of(value, key) or 0
        yield from _lines(value[key])


def _of_row(row: AnyRow, kind: str, shown: Callable[[str], str]) -> Iterator[CoverageItem]:
    entry, whole = row.definition, unreachable_reason(row.definition)
    first = entry.line or 1  # what an alias brings in stands earlier, and is another row's
    item = CoverageItem(
        rule=row.ref,
        kind=kind,
        file=shown(entry.file),
        line=first,
        lines=tuple(sorted({first, *(n for n in _lines(entry.written) if n > first)})),
        cites=row.cites,
        says=row.says,
        unreachable=whole,
    )
    yield item
    if whole:  # its conditions go with it
        return
    marks, (file, line) = outcome_reasons(entry), entry.place("when")
    condition = evolve(
        item, kind="condition", file=shown(file), line=max(line or 1, first if file == entry.file else 1)
    )
    texts = [text for text in row.conditions if expression(text) not in ("true", "false")]  # these have one outcome
    # A condition goes by its text, so one that is written twice is one condition, and moving it changes no id.
    for name in dict.fromkeys(outcome_name(text, outcome) for text in texts for outcome in (True, False)):
        yield evolve(condition, outcome=name, unreachable=marks.get(name))


def items_of(compiled: CompiledRules) -> tuple[CoverageItem, ...]:
    """Table by table, in the order of their names."""
    tables = (compiled.tables[name] for name in sorted(compiled.tables))
    shown = cache(shown_path)  # it asks the file system, and many rows share a file
    return tuple(
        item
        for table in tables
        for row in table.rows
        for item in _of_row(row, "precedence" if isinstance(row.action, Place) else "row", shown)
    )
