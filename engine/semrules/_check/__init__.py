"""All that can be said to be wrong with the input without profiling it."""

from semrules._check.checking import check
from semrules._check.findings import Finding, Report

__all__ = ["Finding", "Report", "check"]
