"""A rules engine for the Trading and Settlement Code of Ireland's Single Electricity Market.

The names here are the public interface. Every module whose name starts with an underscore is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from semrules import _identity  # noqa: F401 (it must read the source now, before an upgrade can change it)
from semrules._version import __version__

if TYPE_CHECKING:
    from semrules._analysis.check import CheckReport, Finding, check
    from semrules._analysis.compare.call import Comparison, compare
    from semrules._analysis.explain.call import Explanation, explain
    from semrules._analysis.reconcile.call import reconcile
    from semrules._analysis.reconcile.comparison import ReconciledFigure
    from semrules._analysis.reconcile.reconciliation import Reconciliation
    from semrules._errors import Fault, InputError, RulesError, SemrulesError
    from semrules._input import read_data
    from semrules._input.published import PublishedQuantity, PublishedVolume
    from semrules._input.schedule_tables import Demand, UnitPeriod
    from semrules._records import (
        Data,
        Fpn,
        Frequency,
        Instruction,
        InterconnectorTrade,
        Meter,
        Offer,
        Outturn,
        Reading,
        Source,
        Unit,
    )
    from semrules._results import Acceptance, Decision, DispatchQuantity, Imbalance, ProfilePoint
    from semrules._rules.loading import RuleSet, load_rules
    from semrules._ruletools.coverage.call import CoverageReport, coverage
    from semrules._ruletools.diff.call import Diff, diff
    from semrules._ruletools.lint import LintFinding, LintReport, lint
    from semrules._run.file_run import profile_files
    from semrules._run.result import Result, profile
    from semrules._run.state import State
    from semrules._schedule.library import read_schedule_data, schedule
    from semrules._schedule.reading import ScheduleData
    from semrules._schedule.results import Schedule
    from semrules._schedule.state import ScheduleState

__all__ = [
    "Acceptance",
    "CheckReport",
    "Comparison",
    "CoverageReport",
    "Data",
    "Decision",
    "Demand",
    "Diff",
    "DispatchQuantity",
    "Explanation",
    "Fault",
    "Finding",
    "Fpn",
    "Frequency",
    "Imbalance",
    "InputError",
    "Instruction",
    "InterconnectorTrade",
    "LintFinding",
    "LintReport",
    "Meter",
    "Offer",
    "Outturn",
    "ProfilePoint",
    "PublishedQuantity",
    "PublishedVolume",
    "Reading",
    "ReconciledFigure",
    "Reconciliation",
    "Result",
    "RuleSet",
    "RulesError",
    "Schedule",
    "ScheduleData",
    "ScheduleState",
    "SemrulesError",
    "Source",
    "State",
    "Unit",
    "UnitPeriod",
    "__version__",
    "check",
    "compare",
    "coverage",
    "diff",
    "explain",
    "lint",
    "load_rules",
    "profile",
    "profile_files",
    "read_data",
    "read_schedule_data",
    "reconcile",
    "schedule",
]

# Loaded on first use, so that `semrules --help` need not import the engine. The lightest come first,
# and the market schedule last, so that no name of profiling's loads it.
_HOMES = (
    "_errors",
    "_records",
    "_results",
    "_input",
    "_input.schedule_tables",
    "_input.published",
    "_rules.loading",
    "_run.state",
    "_run.result",
    "_run.file_run",
    "_analysis.check",
    "_analysis.compare.call",
    "_analysis.explain.call",
    "_analysis.reconcile.comparison",
    "_analysis.reconcile.call",
    "_ruletools.lint",
    "_ruletools.diff.call",
    "_ruletools.coverage.call",
    "_schedule.library",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for home in _HOMES if name in __all__ else ():
            if (value := getattr(import_module(f"semrules.{home}"), name, None)) is not None:
                globals()[name] = value
                return value
        raise AttributeError(f"module 'semrules' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
