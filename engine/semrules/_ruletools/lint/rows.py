"""Rows that can never apply, and rows that claim the same case and disagree."""

from collections.abc import Callable, Iterator

from semrules._rules.expressions import parse
from semrules._rules.ruleset import AnyRow, AnyTable, CompiledRules
from semrules._rules.spec import names_of
from semrules._rules.unreachable import unreachable_reason
from semrules._rules.vocabulary.acceptances import PSEUDO
from semrules._rules.vocabulary.checks import CHECK_KINDS
from semrules._rules.vocabulary.instructions import MERGE, ORDER, SELECTION, VALIDATION
from semrules._rules.vocabulary.motion import TRAJECTORIES
from semrules._rules.vocabulary.scheduling import SCHEDULE_STARTS
from semrules._ruletools.lint import effects
from semrules._ruletools.lint.conditions import ALWAYS, ConditionReader
from semrules._ruletools.lint.findings import LintFinding, about, named
from semrules._ruletools.lint.logic import Claim, Solver, both, either

# Kinds in which the rows that match each add something of their own.
_INDEPENDENT = names_of(ORDER, SELECTION, TRAJECTORIES, PSEUDO, SCHEDULE_STARTS, *CHECK_KINDS)
_STEADY = ("code", "merged_with", "previous", "earlier_codes", "before_window")  # no validation row can change these
_SIMPLIFY = "Lint follows sums and comparisons, up to a limit on its work. Simplify it, or cover it with a scenario."


def _context(compiled: CompiledRules, table: AnyTable, reader: ConditionReader) -> Claim:
    """What must be so for the order to send an instruction to this table."""
    if table.kind != VALIDATION.name:
        return True
    ways = []
    for step in compiled.table(ORDER).rows:
        if step.action.apply == table.name:
            match = step.definition.data.get("match", {})
            tests = [reader.matches(name, wanted) for name, wanted in match.items() if name in _STEADY]
            for part in step.conjuncts:
                if all(name in _STEADY or name.startswith("unit.") for name in part.names):
                    tests.append(reader.test(parse(part.text)))
            ways.append(both(*tests))
    return either(*ways or [ALWAYS]).holds


class TableCheck:
    """The search of one table for rows that cannot apply or that overlap."""

    def __init__(self, compiled: CompiledRules, table: AnyTable, solver: Solver) -> None:
        self.compiled, self.table, self.solver = compiled, table, solver
        reader = ConditionReader(compiled, table.kind)
        self.context = _context(compiled, table, reader)
        if table.kind == MERGE.name:
            self.tests = {row: reader.pair(row, either_way=False) for row in table.rows}
            self.claims = {row: reader.pair(row, either_way=True) for row in table.rows}
        else:
            self.tests = self.claims = {row: reader.row(row) for row in table.rows}
        self.switched_off = {
            row: part.text
            for row in table.rows
            for part in row.conjuncts
            if part.names
            and part.names <= compiled.text.parameters.keys()
            and reader.test(parse(part.text)).holds is False
        }
        self.codes = {
            row: {name for name, code in compiled.codes.items() if code.codes.intersection(row.codes or ())}
            for row in table.rows
        }
        self.asks = {row: effects.asked_facts(row) for row in table.rows}
        self.changes = {row: effects.changed_facts(row) for row in table.rows}

    def _possible(self, *claims: Claim) -> bool | None:
        return self.solver.possible(self.context, *claims)

    def _rivals(self, index: int) -> list[AnyRow]:
        """The earlier rows that may match the same case, and that see the same facts as this one does."""
        row, rivals, changed = self.table.rows[index], [], set[str]()
        for other in reversed(self.table.rows[:index]):
            if self.codes[row] and self.codes[other] and self.codes[row].isdisjoint(self.codes[other]):
                continue
            if self.table.every_match and not effects.stops(other):
                changed |= self.changes[other]
                if changed & self.asks[row]:
                    continue
            if self.table.every_match and effects.stops(other) and changed & self.asks[other]:
                continue
            if self._possible(self.claims[row].holds, self.claims[other].holds) is not False:
                rivals.append(other)
        return rivals[::-1]

    def findings(self, is_settled: Callable[[AnyRow, AnyRow], bool]) -> Iterator[LintFinding]:
        blockers: dict[AnyRow, list[AnyRow]] = {}
        for index, row in enumerate(self.table.rows):
            if unreachable_reason(row.definition):
                continue
            if self.solver.left_in_all <= 0:
                message = f"cannot decide about {row.ref} or the rows after it: there is too much to work through"
                yield about(row, "undecided", "unreachable", message, _SIMPLIFY)
                return
            rivals = [] if self.table.kind in _INDEPENDENT else self._rivals(index)
            ahead = [other for other in rivals if not self.table.every_match or effects.stops(other)]
            if finding := self._unreachable(row, ahead):
                yield finding
                if finding.severity != "undecided":
                    continue
            blockers[row] = ahead
            for other in rivals:
                if other in blockers and (finding := self._overlap(other, row, blockers[other], is_settled)):
                    yield finding

    def _unreachable(self, row: AnyRow, ahead: list[AnyRow]) -> LintFinding | None:
        holds = self.tests[row].holds
        reached = self._possible(holds, *(self.tests[other].fails for other in ahead))
        if reached is None:
            return about(row, "undecided", "unreachable", f"cannot decide whether {row.ref} can ever apply", _SIMPLIFY)
        if reached:
            return None
        if row in self.switched_off:
            message = f"{row.ref} is switched off, since `{self.switched_off[row]}` is false"
            return about(row, "warning", "never-holds", message, "It applies only if the parameter is changed.")
        if self.solver.possible(holds) is False:
            hint = "Correct it or remove the row. Comparing a fact that is not given is false."
            return about(row, "fault", "never-holds", f"{row.ref} can never apply: its condition cannot hold", hint)
        if self._possible(holds) is False:
            message = f"{row.ref} can never apply: the order does not use this table in the cases that it asks for"
            return about(row, "fault", "never-holds", message, "Put it in another table, or change the order's row.")
        needed = self._fewest(holds, ahead)
        takes = "comes first and takes" if len(needed) == 1 else "come first and between them take"
        message = f"{row.ref} can never apply: {named(needed)} {takes} all its cases"
        hint = f"Put it ahead with `before: {needed[0].definition.id}`, narrow what comes first, or remove it."
        return about(
            row, "fault", "unreachable", message, f"{hint} If it is meant, add `unreachable: REASON`.", *needed
        )

    def _fewest(self, holds: Claim, ahead: list[AnyRow]) -> list[AnyRow]:
        """Rows that are enough to leave nothing, with none to spare."""
        for row in ahead:
            if self._possible(holds, self.tests[row].fails) is False:
                return [row]
        needed = list(ahead)
        for row in reversed(ahead):
            if self._possible(holds, *(self.tests[other].fails for other in needed if other is not row)) is False:
                needed.remove(row)
        return needed

    def _disputed(self, first: AnyRow, second: AnyRow) -> list[str]:
        if not self.table.every_match:
            one, other = effects.actions(first), effects.actions(second)
            return [key for key in {**one, **other} if one.get(key) != other.get(key)]
        one, other = (effects.assigned(row) for row in (first, second))
        # A row that reads a value before it sets it builds on the earlier row.
        keys = [key for key in one if key in other and one[key] != other[key] and key not in second.names]
        return [] if effects.stops(first) or effects.stops(second) else keys

    def _overlap(
        self, first: AnyRow, second: AnyRow, ahead: list[AnyRow], is_settled: Callable[[AnyRow, AnyRow], bool]
    ) -> LintFinding | None:
        if not (disputed := self._disputed(first, second)):
            return None
        winner, loser = (second, first) if self.table.every_match else (first, second)
        wins = [self.claims[winner].holds, *(self.tests[other].fails for other in ahead)]
        shared = self._possible(*wins, self.claims[loser].holds)
        if shared is False:
            return None
        partial = self._possible(*wins, self.claims[loser].fails)
        if partial is False and self._possible(self.claims[loser].holds, self.claims[winner].fails) is not False:
            return None  # a special case, which beats the general one
        # The newer row is the one that its author can change.
        lineage = self.compiled.text.lineage
        row, other = min((second, first), (first, second), key=lambda pair: lineage.index(pair[0].definition.origin))
        if shared is None or partial is None:
            message = f"cannot decide whether {row.ref} overlaps {named([other])}"
            return about(row, "undecided", "overlap", message, _SIMPLIFY, other)
        message = f"{row.ref} overlaps {named([other])}, and they disagree on {', '.join(disputed)}"
        hint = f"Where both match, {winner.definition.id!r} wins only by its place."
        if self.asks[first] != self.asks[second] and is_settled(first, second):
            return about(row, "settled", "overlap", message, hint, other)
        advice = (
            f"Narrow one so that they cannot both match, or make {winner.definition.id!r} a special case of the other."
        )
        return about(row, "fault", "overlap", message, f"{hint} {advice}", other)
