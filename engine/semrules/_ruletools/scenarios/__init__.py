"""Scenario tests: YAML files to cases, and a case and a rule set to an outcome."""

from semrules._ruletools.scenarios.loading import load_suite
from semrules._ruletools.scenarios.oversights import strict_failures, suite_warnings
from semrules._ruletools.scenarios.records import Case, Mismatch, NotRun, ScenarioOutcome, Suite
from semrules._ruletools.scenarios.running import out_of_reach, rules_for, run_case, why_skipped
from semrules._ruletools.scenarios.selection import not_run, select

__all__ = [
    "Case",
    "Mismatch",
    "NotRun",
    "ScenarioOutcome",
    "Suite",
    "load_suite",
    "not_run",
    "out_of_reach",
    "rules_for",
    "run_case",
    "select",
    "strict_failures",
    "suite_warnings",
    "why_skipped",
]
