"""Name the likely cause where the baseline plus the accepted volumes is not the Dispatch Quantity."""

from collections.abc import Sequence

from semrules._curves import DUST, Curve, clip, level_at, uncrossed
from semrules._profiles.chain import codes_of
from semrules._profiles.drawing import Drawn
from semrules._profiles.limits import stages_from
from semrules._profiles.uninstructed import Stretch
from semrules._rules.ruleset import Facts, Row
from semrules._timeline.plant import Plant

TOLERANCE_MWH = 5e-6
NO_CAUSE = "No row of the balance table names a cause. Some move may have no acceptance, or none that lasts."


def parting(
    baseline: Curve, profile: Curve, chain: Sequence[Drawn], start: float, end: float
) -> tuple[float, Drawn | None]:
    """A moment in the stretch where the chain's last profile strays most from the instructed one, and that profile."""
    area, moment, culprit = DUST, (start + end) / 2, None
    for drawn in [*reversed(chain), None]:
        first = max(drawn.link.start, start) if drawn else start
        if first < end:
            own = drawn.curve(baseline, first, end) if drawn else clip(baseline, first, end)
            for a, b in uncrossed(own, clip(profile, first, end)):
                if (size := abs(a[2] + a[3] - b[2] - b[3]) * (a[1] - a[0])) > area:
                    area, moment, culprit = size, (a[0] + a[1]) / 2, drawn
            end = first
    return moment, culprit


def likely_cause(
    plant: Plant,
    baseline: Curve,
    spans: Sequence[Stretch],
    parted: tuple[float, Drawn | None],
    difference_mwh: float,
    quantity_replaced: bool,
) -> Row | None:
    time, last = parted
    standing = next(standing for _, end, standing in spans if time < end)
    facts = Facts(
        unit=plant.view(time).facts,
        difference_mwh=difference_mwh,
        quantity_replaced=quantity_replaced,
        last=codes_of(plant.book, last.link) if last else (),
        last_is_open=last is not None and not last.link.closed and (last.link.until is None or time < last.link.until),
        lowest_limit=min(stages_from(standing.stages, time)[0].limits, default=None),
        fpn_level=level_at(baseline, time),
        availability_level=level_at(plant.curve("availability"), time),
    )
    return plant.book.table("balance").first(facts)
