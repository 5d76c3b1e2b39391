"""Check the input for faults and against the data rules, without profiling it."""

from semrules._analysis.check.checking import check
from semrules._analysis.check.report import CheckReport, Finding

__all__ = ["CheckReport", "Finding", "check"]
