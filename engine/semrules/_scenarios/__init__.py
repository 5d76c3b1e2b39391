"""Scenario tests: YAML files to cases, and a case and a rule set to an outcome."""

from semrules._scenarios.loading import load_suite
from semrules._scenarios.records import Case, Mismatch, Outcome, Suite
from semrules._scenarios.running import rules_for, run_case
from semrules._scenarios.selection import select

__all__ = ["Case", "Mismatch", "Outcome", "Suite", "load_suite", "rules_for", "run_case", "select"]
