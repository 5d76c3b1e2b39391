"""`semrules diff --data`: run both versions, and draw the units that differ most."""

from collections.abc import Mapping, Sequence

from attrs import astuple

from semrules._analysis.report.versions import VersionPlots, plot_versions
from semrules._cli import faults, options
from semrules._cli.progress import progress
from semrules._errors import InputError
from semrules._rules.loading import RuleSet
from semrules._ruletools.diff.changes import Change
from semrules._ruletools.diff.impact import Impact, measure, plan_both
from semrules._run.intake import Terms
from semrules._run.outline import calendar_of
from semrules._run.replay.stock import Stock, stocked
from semrules._run.replay.workers import pool_of

_PLOTTED = 5


def impact_of(
    versions: tuple[RuleSet, RuleSet],
    changes: Sequence[Change],
    data: options.DataOptions,
    window: options.WindowOptions,
    *,
    top: int | None,
    jobs: int,
    drawn: bool,
) -> tuple[Impact, VersionPlots | None]:
    terms = [Terms.of(calendar_of(rules), data.units or None, data.assume, None) for rules in versions]
    with pool_of(jobs) as executor, stocked(data.path, data.zone_name, executor, progress) as stock:
        runs = plan_both(stock, terms, astuple(window), executor)
        impact = measure(stock, runs, changes, top, executor, progress)
        faults.warn(impact.warnings)
        return impact, _plots(versions, impact, stock, data.assume) if drawn else None


def _plots(
    versions: tuple[RuleSet, RuleSet], impact: Impact, stock: Stock, assume: Mapping[str, str]
) -> VersionPlots | None:
    """Measuring the impact keeps no curves, so the units that differ most are run again."""
    units = [unit_id for unit_id, totals in impact.units.items() if totals.differing][:_PLOTTED]
    if not units:
        return None
    try:
        with progress("Drawing"):
            data, start, end = stock.data(units), impact.start, impact.end
            return plot_versions(
                data, *versions, start=start, end=end, period=impact.period, units=units, assume=assume
            )
    except InputError as error:  # the redline and its figures stand without them
        faults.warn([f"The plots are left out: {error.faults[0].message}."])
        return None
