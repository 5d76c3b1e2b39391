"""Two versions of the rules on one plot, for a few units."""

from collections.abc import Mapping

from attrs import frozen

from semrules._analysis.report.gathering import Units
from semrules._analysis.report.packing import Packer
from semrules._analysis.report.page import Assets, assets, page_data
from semrules._run import Run


@frozen
class VersionPlots:
    units: Mapping[str, tuple[str, str]]  # each one's old and new data
    data: Mapping[str, object]
    assets: Assets


def plot_versions(old: Run, new: Run, period: int) -> VersionPlots:
    """Makes both runs, which must keep their stages and be of the same units and window."""
    packer, sides = Packer(new.start), []
    for run in (old, new):
        sides.append(gathered := Units(run, packer))
        for part in run.parts():
            gathered.add(part)
    units = new.terms.units or new.unit_ids
    blobs = {unit_id: (sides[0].plots[unit_id].blob, sides[1].plots[unit_id].blob) for unit_id in units}
    return VersionPlots(blobs, {**page_data(packer, new), "period": period}, assets("versions.js"))
