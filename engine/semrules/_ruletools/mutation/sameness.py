"""Prove that a mutant cannot differ from the original. What cannot be proved is run and scored."""

from semrules._rules.ruleset import CompiledRules
from semrules._rules.spec import Chosen
from semrules._rules.vocabulary.instructions import MERGE
from semrules._ruletools.lint.conditions import ConditionReader
from semrules._ruletools.lint.logic import Solver
from semrules._ruletools.lint.rows import TableCheck
from semrules._ruletools.mutation.mutants import ORDERS
from semrules._ruletools.mutation.records import RESTORE, Mutant


class Prover:
    """Proves, where it can, that a mutant behaves as the original does."""

    def __init__(self, compiled: CompiledRules) -> None:
        self._compiled = compiled
        self._checks: dict[str, TableCheck] = {}

    def why_same(self, mutant: Mutant, changed: CompiledRules) -> str | None:
        table = self._compiled.tables.get(mutant.table)
        if table is None or table.kind in ORDERS or mutant.operator == RESTORE:
            return None
        # A scenario may give a parameter another value, for which the proof would not hold.
        if any(not self._compiled.text.parameters.keys().isdisjoint(self._asked(ref)) for ref in mutant.rules):
            return None
        if mutant.operator == "swap" and self._apart(mutant):
            return "No case can match both rows."
        if mutant.operator == "shift" and mutant.path == ("when",) and self._boundary_is_unmet(mutant, changed):
            return "The boundary is never met here: an earlier row takes it, or the row's other conditions exclude it."
        if mutant.operator == "drop" and mutant.path[-1] == "close_to":
            (ref,) = mutant.rules
            if self._compiled.rows[ref].action.close_to == (*changed.rows[ref].action.close_to, Chosen("fpn")):
                return "Closing falls back on the FPN whether or not it is listed last."
        return None

    def _asked(self, ref: str) -> set[str]:
        return {name for part in self._compiled.rows[ref].conjuncts for name in part.names}

    def _check(self, name: str) -> TableCheck:
        if name not in self._checks:
            self._checks[name] = TableCheck(self._compiled, self._compiled.tables[name], Solver())
        return self._checks[name]

    def _apart(self, mutant: Mutant) -> bool:
        check = self._check(mutant.table)
        claims = (check.claims[self._compiled.rows[ref]].holds for ref in mutant.rules)
        return Solver().possible(check.context, *claims) is False

    def _boundary_is_unmet(self, mutant: Mutant, changed: CompiledRules) -> bool:
        table, row = self._compiled.tables[mutant.table], self._compiled.rows[mutant.rules[0]]
        if table.kind == MERGE.name:
            return False
        check = self._check(table.name)
        old, new = check.tests[row], ConditionReader(changed, table.kind).row(changed.rows[row.ref])
        earlier = () if table.every_match else table.rows[: table.rows.index(row)]
        fixed = [other for other in earlier if self._compiled.text.parameters.keys().isdisjoint(other.names)]
        reached = [check.context, *(check.tests[other].fails for other in fixed)]
        differences = ((old.holds, new.fails), (old.fails, new.holds))
        return all(Solver().possible(*reached, *claims) is False for claims in differences)
