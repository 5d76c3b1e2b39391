"""Find which changes could have acted through the rules that a trace names."""

from collections.abc import Iterable, Sequence

from attrs import fields_dict

from semrules._rules.ruleset import AnyRow, Clock, CompiledRules
from semrules._rules.spec import names_of
from semrules._rules.vocabulary.acceptances import ACCEPTANCE_KINDS
from semrules._rules.vocabulary.instructions import ORDER, PRECEDENCE, TIMING
from semrules._rules.vocabulary.motion import START, WARMTH
from semrules._rules.vocabulary.quantities import ACCEPTANCE_OUTPUTS, PERIODS, PRICES, SUBMITTED_ACCEPTANCES, VOLUMES
from semrules._rules.vocabulary.units import AVAILABILITY, PROFILING, UNIT_KINDS
from semrules._ruletools.diff.changes import Change

# Kinds of table whose rows act without being named in a trace, by what they can alter.
_LEVEL = names_of(*UNIT_KINDS, START, WARMTH, TIMING, ORDER, PRECEDENCE)
_ACCEPTANCE = (*_LEVEL, *names_of(*ACCEPTANCE_KINDS))
_AMOUNT = names_of(VOLUMES, PRICES, SUBMITTED_ACCEPTANCES, PERIODS, ACCEPTANCE_OUTPUTS, PROFILING, AVAILABILITY)


def _facts_set(row: AnyRow) -> set[str]:
    """The unit data and memory that a row sets, which other tables can then read."""
    return {name for name in row.assigned if "." in name}


class CandidateChanges:
    """The changes that may explain a difference: those that the named rules lead to, or else the untraced ones."""

    def __init__(self, old: CompiledRules, new: CompiledRules, changes: Sequence[Change]) -> None:
        self._versions = old, new
        self._refs = dict.fromkeys(change.ref for change in changes if change.kind != "reworded")
        self._setters = [(row.ref, _facts_set(row)) for row in self._rows(self._refs)]
        self._clock = {f"parameters/{name}" for name in fields_dict(Clock)}
        self._of_acceptances = self._of_kinds(_ACCEPTANCE) - self._of_kinds(_LEVEL)
        self._level, self._acceptance, self._amount = (
            self._reached(self._of_kinds(kinds)) for kinds in (_LEVEL, _ACCEPTANCE, _AMOUNT)
        )

    def _rows(self, refs: Iterable[str]) -> list[AnyRow]:
        return [compiled.rows[ref] for compiled in self._versions for ref in refs if ref in compiled.rows]

    def _of_kinds(self, kinds: Sequence[str]) -> set[str]:
        tables = (table for compiled in self._versions for table in compiled.tables.values() if table.kind in kinds)
        return {row.ref for table in tables for row in table.rows}

    def _reached(self, refs: set[str]) -> tuple[str, ...]:
        """The changes among those rows, the parameters that they name, and the rows that set a fact that they name."""
        names = {name for row in self._rows(refs) for name in row.names}
        named = {f"parameters/{name}" for name in names} | {ref for ref, facts in self._setters if facts & names}
        return self._changed(refs | named)

    def _changed(self, refs: set[str]) -> tuple[str, ...]:
        return tuple(ref for ref in self._refs if ref in refs)

    def for_level(self, rules: Iterable[str | None]) -> tuple[str, ...]:
        named = self._reached({rule for rule in rules if rule} - self._of_acceptances)
        return named or (*self._changed(self._clock), *self._level)

    def for_acceptance(self, rules: Iterable[str | None]) -> tuple[str, ...]:
        return self._reached({rule for rule in rules if rule}) or (*self._changed(self._clock), *self._acceptance)

    def for_amount(self) -> tuple[str, ...]:
        return self._amount or self._changed(self._clock) or tuple(self._refs)
