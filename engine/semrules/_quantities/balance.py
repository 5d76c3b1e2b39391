"""Name the likely cause where the baseline plus the accepted volumes is not the Dispatch Quantity."""

from collections.abc import Sequence

from semrules._curves import DUST, Curve, clip, uncrossed
from semrules._profiles.drawing import Drawn
from semrules._profiles.uninstructed import Stretch, stages_over
from semrules._rules.ruleset import Facts, Row
from semrules._timeline.plant import Plant

TOLERANCE_MWH = 5e-6
NO_CAUSE = "No row of the balance table names a cause. Some move may have no acceptance, or none that lasts."


def _dips_below(curve: Curve, other: Curve) -> bool:
    return any(a[2] + a[3] < b[2] + b[3] - DUST for a, b in uncrossed(curve, other))


def likely_cause(
    plant: Plant,
    baseline: Curve,
    spans: Sequence[Stretch],
    chain: Sequence[Drawn],
    period: tuple[float, float],
    difference_mwh: float,
    quantity_replaced: bool,
) -> Row | None:
    start, end = period
    here = clip(baseline, start, end)
    inside = [(max(a, start), min(b, end), standing) for a, b, standing in spans if a < end and b > start]
    stages = list(stages_over(inside))
    limits = ([(a, b, level, level, None)] for a, b, stage in stages for level in stage.limits)
    facts = Facts(
        unit=plant.view(start).facts,
        difference_mwh=difference_mwh,
        active={code for d in chain if d.link.start < end and d.joins_at > start for code in d.link.codes},
        open_at_once=max(len(stage.opens) for _, _, stage in stages),
        limit_above_fpn=any(_dips_below(here, limit) for limit in limits),
        availability_below_fpn=_dips_below(clip(plant.curve("availability"), start, end), here),
        quantity_replaced=quantity_replaced,
    )
    return plant.book.table("balance").first(facts)
