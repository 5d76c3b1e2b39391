"""Format 1's anchor: the one profile, with no name, to which others could close. Now a row names it by a code."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import frozen

from semrules._rules.document_edits import Edit, Insert, Rename, Replace
from semrules._rules.format_1.rows import WrittenRow, items, mapping
from semrules._rules.rows import listed
from semrules._rules.text import RuleText
from semrules._rules.vocabulary.acceptances import NOTHING

_PRESENT_KEYS = {"step_1_ends", "closed_to_as", "bars_closing_to", "after_release"}


@frozen
class Anchor:
    """The code that stands for the anchor."""

    code: str
    bearers: frozenset[str]  # the names by which a row can match an instruction that has that code
    is_inherited: bool


def anchor_of(rows: Sequence[WrittenRow], base: RuleText) -> Anchor | None:
    """None if no row sets the anchor, so that nothing ever closes to it."""
    inherited = [(table.kind, row.data) for table in base.tables.values() for row in table.rows]
    actions = [data.get("then", {}) for _, data in inherited]
    named = [goal["profile_of"] for then in actions for goal in then.get("close_to", ()) if isinstance(goal, Mapping)]
    named += [then["closed_to_as"] for then in actions if then.get("closed_to_as", NOTHING) != NOTHING]
    setters = [row.data for row in rows if row.then.get("anchor") == "set"]
    declarations = [data for kind, data in (*inherited, *((row.kind, row.data) for row in rows)) if kind == "codes"]
    # Any code will do as the name, so there is one even if the rows that set the anchor match none.
    choices = [*named, *(code for data in setters for code in _codes(data))]
    choices += [data.get("code") for data in declarations] if setters else []
    if not choices:
        return None
    code = str(choices[0])
    bearers = {code}
    for data in declarations:
        if bearers & (names := {str(data[key]) for key in ("code", "combination", "like") if key in data}):
            bearers |= names
    return Anchor(code, frozenset(bearers), is_inherited=bool(named))


def row_edits(row: WrittenRow, anchor: Anchor | None) -> Iterator[Edit]:
    path = (*row.path, "then")
    yield from _goal_edits(row, anchor)
    if row.kind != "acceptances":
        return
    role = row.then.get("anchor")
    if role in ("set", "clear"):
        yield Rename((*path, "anchor"), "bars_closing_to" if anchor and role == "clear" else "closed_to_as")
        yield Replace((*path, "anchor"), anchor.code if anchor else NOTHING)
    names_a_goal = any(isinstance(goal, Mapping) for goal in items(row.then.get("close_to")))
    in_present_words = row.is_amendment or names_a_goal or not _PRESENT_KEYS.isdisjoint(row.then)
    if anchor and role != "set" and not in_present_words and _could_be_closed_to(row.data, anchor):
        yield Insert((*path, next(iter(row.then))), "closed_to_as", NOTHING)


def inherited_edits(
    document: Mapping[str, Any], rows: Sequence[WrittenRow], anchor: Anchor | None, base: RuleText
) -> Iterator[Edit]:
    """Where this rule set brings the anchor in, no inherited row sets it."""
    table = base.tables.get(str(document.get("table")))
    if not anchor or anchor.is_inherited or not table or table.kind != "acceptances" or "amend" in document:
        return
    gone = [*items(document.get("remove")), *(row.data.get("id") for row in rows if row.then)]
    kept = [row for row in table.rows if row.id not in gone and _could_be_closed_to(row.data, anchor)]
    if kept:
        yield Insert(("rows",), "amend", [{"id": row.id, "then": {"closed_to_as": NOTHING}} for row in kept])


def _goal_edits(row: WrittenRow, anchor: Anchor | None) -> Iterator[Edit]:
    path, goals = (*row.path, "then", "close_to"), items(row.then.get("close_to"))
    if not anchor and "anchor" in goals:
        yield Replace(
            path, ["open_limit" if goal == "limit" else goal for goal in goals if goal != "anchor"] or ["fpn"]
        )
        return
    for index, goal in enumerate(goals):
        if goal == "limit":
            yield Replace((*path, index), "open_limit")
        elif goal == "anchor" and anchor:
            yield Replace((*path, index), {"profile_of": anchor.code})


def _codes(data: Mapping[str, Any]) -> list[str]:
    return [str(code) for code in listed(mapping(data.get("match")).get("code", []))]


def _could_be_closed_to(data: Mapping[str, Any], anchor: Anchor) -> bool:
    then, codes = mapping(data.get("then")), _codes(data)
    return bool(then) and "split" not in then and (not codes or not anchor.bearers.isdisjoint(codes))
