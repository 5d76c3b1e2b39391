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
from semrules._run.intake import Terms, inputs_of
from semrules._run.planning import calendar_of
from semrules._run.spool import InputSpool, spooled
from semrules._run.tasks import pool_of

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
    inputs = inputs_of(*(one.calendar for one in terms))
    with (
        pool_of(jobs) as executor,
        spooled(data.location, data.zone_name, inputs, executor, progress, date_order=data.date_order) as spool,
    ):
        runs = plan_both(spool, terms, astuple(window), executor)
        impact = measure(runs, changes, top, executor, progress)
        faults.warn(impact.warnings)
        return impact, _plots(versions, impact, spool, data.assume) if drawn else None


def _plots(
    versions: tuple[RuleSet, RuleSet], impact: Impact, spool: InputSpool, assume: Mapping[str, str]
) -> VersionPlots | None:
    """Measuring the impact keeps no curves, so the units that differ most are run again."""
    units = [unit_id for unit_id, totals in impact.units.items() if totals.differing][:_PLOTTED]
    if not units:
        return None
    try:
        with progress("Drawing"):
            data, start, end = spool.data(units), impact.start, impact.end
            return plot_versions(
                data, *versions, start=start, end=end, period=impact.period, units=units, assume=assume
            )
    except InputError as error:  # the redline and its figures stand without them
        faults.warn([f"The plots are left out: {error.faults[0].message}."])
        return None
