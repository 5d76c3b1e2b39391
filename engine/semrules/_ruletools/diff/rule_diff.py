"""All that a diff found, ready for any format."""

import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from attrs import frozen

from semrules._rules.loading import RuleSet
from semrules._rules.text import TableText
from semrules._ruletools.diff.activity import Activity
from semrules._ruletools.diff.changes import GROUP_TITLES, Change, form_of, reordered_actions
from semrules._ruletools.diff.impact import Impact


@frozen
class WitnessSearch:
    """The search for a scenario that shows one change. With no `scenario`, none was found."""

    tried: int
    scenario: tuple[str, ...] | None = None
    differences: tuple[tuple[str, float | None, float | None], ...] = ()
    saved: str | None = None
    never_given: tuple[str, ...] = ()  # if none was found: what the change reads, and no scenario had


@frozen
class Line:
    """One key of a row, such as `then.hold`, in each version."""

    key: str
    old: str | None
    new: str | None


@frozen
class RowPosition:
    position: int  # from 1
    after: str | None

    def __str__(self) -> str:
        return f"row {self.position}" + (f", after {self.after}" if self.after else "")


@frozen
class ChangeDetail:
    """A change, with the row's content and position in each version, its witness, and what it did on any data."""

    change: Change
    cites: str
    old: Mapping[str, Any]
    new: Mapping[str, Any]
    old_place: RowPosition | None
    new_place: RowPosition | None
    action_order: Line | None  # if the same actions now take effect in another order
    search: WitnessSearch | None = None
    activity: Activity | None = None

    @property
    def kind(self) -> str:
        return self.change.kind

    @property
    def table(self) -> str:
        return self.change.table

    @property
    def id(self) -> str:
        return self.change.id

    @property
    def decided(self) -> int | None:
        """How often it decided something. None without data."""
        return self.activity.decided if self.activity else None

    @property
    def lines(self) -> list[Line]:
        """Every key. A move shows only what the row says, since any edit to it is an item of its own."""
        old, new = dict(_flat(self.old)), dict(_flat(self.new))
        was, now = (str(place) if place else None for place in (self.old_place, self.new_place))
        if self.change.kind == "moved":
            return [Line("says", new["says"], new["says"]), Line("place", was, now)]
        groups = list(dict.fromkeys(key.partition(".")[0] for key in {**new, **old}))
        keys = sorted({**new, **old}, key=lambda key: groups.index(key.partition(".")[0]))
        lines = [Line(key, old.get(key), new.get(key)) for key in keys]
        lines += [self.action_order] if self.action_order else []
        return lines if bool(was) == bool(now) else [*lines, Line("place", was, now)]


@frozen
class Section:
    table: str
    title: str
    cites: str
    items: tuple[ChangeDetail, ...]


@frozen
class RuleDiff:
    """The changes between two rule sets, table by table, and their impact on any data."""

    old: RuleSet
    new: RuleSet
    items: tuple[ChangeDetail, ...]
    impact: Impact | None = None
    seed: int | None = None  # of the search for witnesses, if there was one

    @property
    def sections(self) -> list[Section]:
        tables, sections = {**self.old._compiled.text.tables, **self.new._compiled.text.tables}, []
        for name, items in groupby(self.items, lambda item: item.table):
            title, cites = (tables[name].title, tables[name].cites) if name in tables else (GROUP_TITLES[name], "")
            sections.append(Section(name, title, cites, tuple(items)))
        return sections


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_shown(item)}" for key, item in value.items()) + "}"
    return value if isinstance(value, str) else json.dumps(value)


def _flat(form: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in form.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, _shown(value)


def _place(table: TableText | None, id: str) -> RowPosition | None:
    ids = [row.id for row in table.rows] if table else []
    if id not in ids:
        return None
    index = ids.index(id)
    return RowPosition(index + 1, ids[index - 1] if index else None)


def _detail(change: Change, old: RuleSet, new: RuleSet) -> ChangeDetail:
    was, now = (rules._compiled.text.tables.get(change.table) for rules in (old, new))
    a, b, table = form_of(change.old, was), form_of(change.new, now), now or was
    cites = (b or a).get("cites", table.cites if table else "")
    orders = reordered_actions(change.old, change.new, now) if change.old and change.new else None
    action_order = Line("order of actions", ", ".join(orders[0]), ", ".join(orders[1])) if orders else None
    return ChangeDetail(change, cites, a, b, _place(was, change.id), _place(now, change.id), action_order)


def details_of(old: RuleSet, new: RuleSet, changes: Sequence[Change]) -> tuple[ChangeDetail, ...]:
    return tuple(_detail(change, old, new) for change in changes)
