"""The search of one table, row by row."""

from collections.abc import Iterator

from semrules._rules.ruleset import AnyRow, AnyTable, CompiledRules
from semrules._rules.unreachable import unreachable_reason
from semrules._rules.vocabulary.acceptances import PSEUDO
from semrules._ruletools.lint.dead_rows import dead_row
from semrules._ruletools.lint.findings import SIMPLIFY, LintFinding, about
from semrules._ruletools.lint.logic import Solver
from semrules._ruletools.lint.overlaps import IsSettled, created_twice, overlap
from semrules._ruletools.lint.rows import TableCheck


def table_findings(
    compiled: CompiledRules, table: AnyTable, solver: Solver, is_settled: IsSettled
) -> Iterator[LintFinding]:
    """The rows that can never apply, and the overlaps among the others."""
    check = TableCheck(compiled, table, solver)
    ahead_of: dict[AnyRow, list[AnyRow]] = {}  # for each row that may apply
    for index, row in enumerate(table.rows):
        if unreachable_reason(row.definition):
            continue
        if solver.left_in_all <= 0:
            message = f"cannot decide about {row.ref} or the rows after it: there is too much to work through"
            yield about(row, "undecided", "unreachable", message, SIMPLIFY, *table.rows[index + 1 :])
            return
        rivals = check.rivals(index)
        ahead = list(filter(check.takes_its_cases, rivals))
        if finding := dead_row(check, row, ahead):
            yield finding
            if finding.severity != "undecided":
                continue
        if table.kind == PSEUDO.name:
            yield from created_twice(check, row, list(ahead_of))
        for other in rivals:
            if other in ahead_of and (finding := overlap(check, other, row, ahead_of[other], is_settled)):
                yield finding
        ahead_of[row] = ahead
