"""Scenario tests: YAML files to cases, and a case and a rule set to an outcome."""

from semrules._ruletools.scenarios.loading import load_suite
from semrules._ruletools.scenarios.records import Case, Mismatch, ScenarioOutcome, Suite
from semrules._ruletools.scenarios.running import out_of_reach, rules_for, run_case, why_skipped
from semrules._ruletools.scenarios.selection import select, untested_rule_sets

__all__ = [
    "Case",
    "Mismatch",
    "ScenarioOutcome",
    "Suite",
    "load_suite",
    "out_of_reach",
    "rules_for",
    "run_case",
    "select",
    "untested_rule_sets",
    "why_skipped",
]
