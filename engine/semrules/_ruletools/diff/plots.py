"""What the redline needs to draw the units that differ most. Measuring keeps no curves, so they are run again."""

from collections.abc import Mapping

from attrs import evolve, frozen

from semrules._analysis.report.gathering import Units, check_size
from semrules._analysis.report.packing import Packer
from semrules._analysis.report.page import Assets, assets, page_data
from semrules._errors import InputError
from semrules._records import Data
from semrules._ruletools.diff.impact import Impact, Runs
from semrules._run.day import Wanted
from semrules._run.intake import Terms, inputs_of
from semrules._run.planning import WindowOptions, plan_run
from semrules._run.run import Run
from semrules._run.sources import InputInMemory
from semrules._run.spool import InputSpool
from semrules._run.totals import RunTotals

_PLOTTED = 5


@frozen
class VersionPlots:
    """Two versions of the rules on one plot, for a few units."""

    units: Mapping[str, tuple[str, str]]  # each one's old and new data
    data: Mapping[str, object]
    assets: Assets


@frozen
class PlotInput:
    """A few units' rows, kept so that they are drawn only if HTML is asked for."""

    data: Data
    terms: tuple[Terms, ...]  # of each version
    window: WindowOptions
    period: int
    totals: tuple[RunTotals | None, ...]  # as they were added up from all the units

    def drawn(self) -> VersionPlots:
        source = InputInMemory(self.data, inputs_of(*(terms.calendar for terms in self.terms)))
        old, new = (plan_run(source, terms, self.window, wanted=Wanted(keep_stages=True)) for terms in self.terms)
        old.totals, new.totals = self.totals
        packer, sides = Packer(new.start), []
        for run in (old, new):
            sides.append(gathered := Units(run, packer))
            for part in run.parts():
                gathered.add(part)
        units = new.terms.units or new.unit_ids
        blobs = {unit_id: (sides[0].plots[unit_id].blob, sides[1].plots[unit_id].blob) for unit_id in units}
        return VersionPlots(blobs, {**page_data(packer, new), "period": self.period}, assets("versions.js"))


def plot_input(runs: Runs, impact: Impact, data: Data | InputSpool) -> tuple[PlotInput | None, str | None]:
    """It, or else why there are no plots although results differ."""
    in_both = (unit_id for unit_id in impact.units if unit_id not in impact.units_set_aside)
    units = [unit_id for unit_id in in_both if impact.units[unit_id].differing][:_PLOTTED]
    if not units:
        return None, None
    terms = tuple(evolve(run.terms, units=units) for run in (runs.old, runs.new))
    try:
        for run, own in zip((runs.old, runs.new), terms, strict=True):
            check_size(Run(run.source, own, run.days, None, None, run.wanted))
    except InputError as error:  # the redline and its figures stand without them
        return None, f"The plots are left out: {error.faults[0].message}."
    rows = data.data(units) if isinstance(data, InputSpool) else data
    totals = runs.old.totals, runs.new.totals
    return PlotInput(rows, terms, (None, impact.start, impact.end), impact.period, totals), None
