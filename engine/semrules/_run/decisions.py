"""Rows of decisions.csv."""

from typing import Any

from semrules._profiling.directives import Fate
from semrules._profiling.pseudo import PseudoFate
from semrules._results import Decision
from semrules._rounding import maybe_rounded, rounded
from semrules._rules.ruleset import CompiledRules
from semrules._time import moment


def real_decision(compiled: CompiledRules, fate: Fate, *, made: bool = False) -> Decision:
    """One that a rule `made` is not in the input, and so is listed as a pseudo instruction."""
    record, row = fate.record, compiled.rows.get(fate.rule) if fate.rule else None
    return Decision(
        record.unit_id,
        record.effective_time,
        record.issue_time,
        record.code,
        record.combination_code,
        maybe_rounded(record.target_level),
        made,
        record.source.file if record.source else None,
        record.source.line if record.source else None,
        fate.outcome,
        fate.rule,
        row.cites if row else None,
        fate.reason or (row.says if row else ""),
        maybe_rounded(fate.level),
        fate.trail,
    )


def pseudo_decision(compiled: CompiledRules, unit_id: str, fate: PseudoFate) -> Decision:
    item, row = fate.pending, compiled.rows.get(fate.rule)  # a rule named in saved state may since have gone
    kind, time, level = compiled.codes[item.name], moment(item.time), rounded(item.level)
    return Decision(
        unit_id,
        time,
        time,
        kind.code,
        kind.combination,
        level,
        True,
        None,
        None,
        fate.outcome,
        fate.rule,
        row.cites if row else None,
        row.says if row else "",
        level if fate.outcome == "profiled" else None,
        (item.rule,) if fate.rule == item.rule else (item.rule, fate.rule),
    )


def in_order(decision: Decision) -> tuple[Any, ...]:
    """By content, so that the order of the input's rows shows only in the file and line columns."""
    return (
        decision.effective_time,
        decision.pseudo,
        decision.issue_time or decision.effective_time,
        decision.target_level is not None,
        decision.target_level or 0,
        decision.code,
        decision.combination_code or "",
        decision.outcome,
        decision.rules_applied,
        decision.issue_time is None,
    )
