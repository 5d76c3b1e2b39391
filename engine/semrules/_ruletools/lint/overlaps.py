"""Rows that claim the same case and disagree."""

from collections.abc import Callable, Iterator, Sequence

from semrules._rules.ruleset import AnyRow
from semrules._rules.spec import names_of
from semrules._rules.text import Definition
from semrules._rules.vocabulary.motion import TRAJECTORIES
from semrules._rules.vocabulary.quantities import ACCEPTANCE_OUTPUTS, BALANCE, PERIODS, QUANTITY
from semrules._ruletools.lint import effects
from semrules._ruletools.lint.findings import SIMPLIFY, LintFinding, about, named
from semrules._ruletools.lint.rows import TableCheck

IsSettled = Callable[[AnyRow, AnyRow], bool]
# Kinds whose rows are written to overlap, each covering what the ones before have left.
_LAYERED = names_of(TRAJECTORIES, BALANCE)


def overlap(
    check: TableCheck, first: AnyRow, second: AnyRow, ahead: Sequence[AnyRow], is_settled: IsSettled
) -> LintFinding | None:
    """The finding for two rows, if only their order says which wins. The rows `ahead` may take the first's cases."""
    if check.table.kind in _LAYERED or not (disputed := _disputed(check, first, second)):
        return None
    winner, loser = (second, first) if check.every_match else (first, second)
    wins = [check.claims[winner].holds, *(check.tests[other].fails for other in ahead)]
    shared = check.possible(*wins, check.claims[loser].holds)
    if shared is False:
        return None
    partial = check.possible(*wins, check.claims[loser].fails)
    always_loses = check.possible(check.claims[loser].holds, check.claims[winner].fails) is False
    if partial is False and not always_loses:
        return None  # a special case, which beats the general one
    row, other = check.newest_first(second, first)
    # An author who placed a row where it always loses has misread the table.
    is_undone = always_loses and row is loser
    is_chosen = not is_undone and (_is_placed(check, first, second) or _is_placed(check, second, first))
    if shared is None or partial is None:
        message = f"cannot decide whether {row.ref} overlaps {named([other])}"
        return None if is_chosen else about(row, "undecided", "overlap", message, SIMPLIFY, other)
    message = f"{row.ref} overlaps {named([other])}, and they disagree on {', '.join(disputed)}"
    hint = f"Where both match, {winner.definition.id!r} wins only by its place."
    if (check.asks[first] != check.asks[second] and is_settled(first, second)) or is_chosen:
        return about(row, "settled", "overlap", message, hint, other)
    if not check.may_arise(*wins, check.claims[loser].holds):
        return None
    if is_undone:
        hint = f"Every matching row applies here, so the later one undoes it. Put it `after: {other.definition.id}`."
    elif outputs := _outputs_asked_about(check, first, second):
        message = f"cannot decide whether {row.ref} overlaps {named([other])}, since that turns on {', '.join(outputs)}"
        return about(row, "undecided", "overlap", message, f"Lint does not follow an output's formula. {hint}", other)
    else:
        hint += f" Narrow one so that they cannot both match, or {_how_to_order(row.definition, other.definition)}."
    return about(row, "fault", "overlap", message, hint, other)


def _how_to_order(row: Definition, other: Definition) -> str:
    """A row can name only one that is written before it."""
    if row.origin == other.origin and (row.file, row.line or 0) < (other.file, other.line or 0):
        row, other = other, row
    instead = " in place of what it has" if row.placement else ""
    places = f"`before: {other.id}` or `after: {other.id}`"
    return f"choose their order by naming the other row: give {row.id!r} {places}{instead}"


def created_twice(check: TableCheck, row: AnyRow, earlier: Sequence[AnyRow]) -> Iterator[LintFinding]:
    """Pseudo rows that create the same thing. Each that matches does so, so none can be an exception to another."""
    created = row.action.create
    for other in earlier:
        if other.action.create == created and check.may_arise(check.tests[row].holds, check.tests[other].holds):
            newer, older = check.newest_first(row, other)
            message = f"{newer.ref} and {named([older])} can both match, and each creates a {created}"
            hint = f"Every matching row applies here. Amend {older.definition.id!r}, or narrow its `when`."
            yield about(newer, "warning", "overlap", message, hint, older)


def _disputed(check: TableCheck, first: AnyRow, second: AnyRow) -> list[str]:
    if not check.every_match:
        one, other = effects.actions(first), effects.actions(second)
        return [key for key in {**one, **other} if one.get(key) != other.get(key)]
    one, other = (effects.assigned(row) for row in (first, second))
    # A row that reads a value before it sets it builds on the earlier row.
    keys = [key for key in one if key in other and one[key] != other[key] and key not in second.names]
    return [] if effects.stops(first) or effects.stops(second) else keys


def _outputs_asked_about(check: TableCheck, first: AnyRow, second: AnyRow) -> list[str]:
    """The solver takes each as free to be anything, though its formula ties it to other facts."""
    if check.table.kind not in names_of(PERIODS, ACCEPTANCE_OUTPUTS):
        return []
    setters: list[AnyRow] = [*check.compiled.rows_of(PERIODS), *check.compiled.rows_of(ACCEPTANCE_OUTPUTS)]
    worked_out = {QUANTITY, *(name for row in setters for name in row.assigned)}
    return sorted(worked_out & (check.asks[first] | check.asks[second]))


def _is_placed(check: TableCheck, row: AnyRow, other: AnyRow) -> bool:
    """Whether an author chose this row's place by naming the other, or among inherited rows that include it."""
    placement, original = row.definition.placement, other.definition
    if placement is None:
        return False
    while original.replaces:
        original = original.replaces
    return placement.next_to == original.id or check.age(placement.by) < check.age(original.origin)
