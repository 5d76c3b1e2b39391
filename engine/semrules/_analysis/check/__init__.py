"""Check the input for faults and against the data rules, without profiling it."""

from semrules._analysis.check.checking import check
from semrules._analysis.check.findings import Finding
from semrules._analysis.check.report import CheckReport

__all__ = ["CheckReport", "Finding", "check"]
