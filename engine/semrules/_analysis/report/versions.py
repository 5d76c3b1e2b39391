"""Two versions of the rules on one plot, for a few units."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from attrs import frozen

from semrules._analysis.report.gathering import Units, check_size
from semrules._analysis.report.packing import Packer
from semrules._analysis.report.page import Assets, assets, page_data
from semrules._records import Data
from semrules._rules.loading import RuleSet
from semrules._run import plan


@frozen
class VersionPlots:
    units: Mapping[str, tuple[str, str]]  # each one's old and new data
    data: Mapping[str, object]
    assets: Assets


def plot_versions(
    data: Data,
    old: RuleSet,
    new: RuleSet,
    *,
    start: datetime,
    end: datetime,
    period: int,
    units: Sequence[str],
    assume: Mapping[str, str],
) -> VersionPlots:
    """Runs these units again under each version. Raises InputError if the window is too large to draw."""
    packer, sides = Packer(start), []
    for rules in (old, new):
        run = plan(data, rules, start=start, end=end, units=units, assume=assume, detail=True)
        check_size(run)
        sides.append(gathered := Units(run, packer))
        for part in run.parts():
            gathered.add(part)
    blobs = {unit_id: (sides[0].plots[unit_id].blob, sides[1].plots[unit_id].blob) for unit_id in units}
    return VersionPlots(blobs, {**page_data(packer, run), "period": period}, assets("versions.js"))
