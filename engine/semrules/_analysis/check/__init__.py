"""All that can be said to be wrong with the input without profiling it."""

from semrules._analysis.check.checking import check
from semrules._analysis.check.findings import CheckReport, Finding

__all__ = ["CheckReport", "Finding", "check"]
