"""Rows that can never apply, and why."""

from collections.abc import Sequence

from attrs import evolve

from semrules._rules.expressions import parse
from semrules._rules.layers import shipped_names
from semrules._rules.ruleset import AnyRow, CompiledRules, once_per_rule_set
from semrules._rules.vocabulary.instructions import SELECTION
from semrules._ruletools.lint.barriers import Barrier
from semrules._ruletools.lint.findings import SIMPLIFY, LintFinding, about, named
from semrules._ruletools.lint.logic import Claim
from semrules._ruletools.lint.rows import TableCheck
from semrules._ruletools.lint.selections import chosen_already_by

_IF_MEANT = "If it is meant, add `unreachable: REASON`."
_TAKEN = "its cases are taken first"


def dead_row(check: TableCheck, row: AnyRow, ahead: Sequence[AnyRow]) -> LintFinding | None:
    """The finding, if the row can never apply or that cannot be decided. The rows `ahead` may take its cases."""
    holds = check.covers[row].holds
    taken = [Barrier(check.covers[other].fails, _TAKEN, other) for other in ahead]
    reached = check.possible(holds, *(barrier.passed for barrier in taken))
    if reached is False:
        return _never_holds(check, row) or _shadowed(check, row, _rows(_fewest(check, taken, holds)))
    # A proposal whose other tables keep every case from a shipped row has only switched that row off.
    is_the_authors = row.definition.origin in _authors_rule_sets(check.compiled)
    if finding := (is_the_authors and _never_reached(check, row, taken)) or _left_no_choice(check, row):
        return finding
    if reached is None:
        return about(row, "undecided", "unreachable", f"cannot decide whether {row.ref} can ever apply", SIMPLIFY)
    return None


@once_per_rule_set
def _authors_rule_sets(compiled: CompiledRules) -> set[str]:
    """The rule set itself, and those that it extends which are not shipped."""
    return {compiled.text.name, *set(compiled.text.lineage).difference(shipped_names())}


def _never_holds(check: TableCheck, row: AnyRow) -> LintFinding | None:
    for part in row.conjuncts:
        is_a_switch = part.names and part.names <= check.compiled.text.parameters.keys()
        if is_a_switch and check.reader.test(parse(part.text)).holds is False:
            message = f"{row.ref} is switched off, since `{part.text}` is false"
            return about(row, "warning", "never-holds", message, "It applies only if the parameter is changed.")
    if check.solver.possible(check.tests[row].holds) is False:
        why = "its condition cannot hold"
        hint = "Correct it or remove the row. Comparing a fact that is not given is false."
    elif check.solver.possible(check.covers[row].holds) is False:
        why = "its range has no levels"
        hint = "Make `above` lower than `up_to`."
    elif check.possible(check.covers[row].holds) is False:
        why = "the order does not use this table in the cases that it asks for"
        hint = "Put it in another table, or change the order's row."
    else:
        return None
    return about(row, "fault", "never-holds", f"{row.ref} can never apply: {why}", hint)


def _shadowed(check: TableCheck, row: AnyRow, takers: Sequence[AnyRow]) -> LintFinding:
    takes = "comes first and takes" if len(takers) == 1 else "come first and between them take"
    message = f"{row.ref} can never apply: {named(takers)} {takes} all its cases"
    hint = f"Put it ahead with `before: {takers[0].definition.id}`, narrow what comes first, or remove it."
    return _laid_at_newest(check, row, takers, message, f"{hint} {_IF_MEANT}")


def _laid_at_newest(check: TableCheck, row: AnyRow, takers: Sequence[AnyRow], message: str, hint: str) -> LintFinding:
    """Where a newer row takes an inherited one's cases, the fault is shown at the newer."""
    finding = about(row, "fault", "unreachable", message, hint, *takers)
    newest = check.newest_first(row, *takers)[0]
    if newest is row:
        return finding
    hint = f"Narrow {newest.definition.id!r}, or drop the inherited row with `remove: [{row.definition.id}]`."
    return evolve(finding, fault=newest.definition.fault(message, hint))


def _never_reached(check: TableCheck, row: AnyRow, taken: Sequence[Barrier]) -> LintFinding | None:
    """The finding for a row that could apply, but for what the other tables say."""
    holds = check.covers[row].holds
    if check.may_arise(holds, *(barrier.passed for barrier in taken)):
        return None
    needed = _fewest(check, [*check.barriers, *taken], check.background, holds)
    if needed and all(barrier in taken for barrier in needed):
        return _shadowed(check, row, _rows(needed))
    if needed:
        why = _reasons(needed)
    elif check.solver.possible(check.background, holds) is False:
        why = "what it asks for cannot arise, going by the unit types and the tables that set its facts"
    else:
        why = "the order does not use this table for the units that it asks for"
    hint = f"Correct its condition, move it, or change what keeps its cases away. {_IF_MEANT}"
    return about(row, "fault", "never-reached", f"{row.ref} can never apply: {why}", hint, *_rows(needed))


def _left_no_choice(check: TableCheck, row: AnyRow) -> LintFinding | None:
    if check.table.kind != SELECTION.name or not (earlier := chosen_already_by(check, row)):
        return None
    message = f"{row.ref} can never apply: nothing is left to choose between after {named(earlier)}"
    hint = f"Amend {earlier[-1].ref} instead, or put this row ahead of it."
    return _laid_at_newest(check, row, earlier, message, hint)


def _fewest(check: TableCheck, barriers: Sequence[Barrier], *asked: Claim) -> list[Barrier]:
    """Barriers that are enough to leave nothing of what is asked, with none to spare."""
    if check.possible(*asked) is False:
        return []
    for barrier in barriers:
        if check.possible(*asked, barrier.passed) is False:
            return [barrier]
    needed = list(barriers)
    for barrier in reversed(barriers):
        if check.possible(*asked, *(other.passed for other in needed if other is not barrier)) is False:
            needed.remove(barrier)
    return needed


def _rows(barriers: Sequence[Barrier]) -> list[AnyRow]:
    return [barrier.row for barrier in barriers if barrier.row]


def _reasons(barriers: Sequence[Barrier]) -> str:
    """Each reason once, with the rows behind it."""
    sentences = []
    for reason in dict.fromkeys(barrier.reason for barrier in barriers):
        rows = _rows([barrier for barrier in barriers if barrier.reason == reason])
        sentences.append(f"{reason}, by {named(rows)}" if rows else reason)
    return "; and ".join(sentences)
