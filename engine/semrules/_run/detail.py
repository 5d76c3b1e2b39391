"""The exact curves behind one unit's day, for those who draw or explain it. Made only when asked for."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from attrs import frozen

from semrules._curves import DUST, Curve, Piece, clip, uncrossed
from semrules._profiling.chain import Link
from semrules._profiling.drawing import Drawn, same_from
from semrules._profiling.plant import TechnicalData
from semrules._profiling.volumes import BID, OFFER, Measurer, Volumes, Window, _side_rows
from semrules._rules.ruleset import CompiledRules

# Matching pieces of the curve measured from and the curve measured to. They do not cross.
Strips = Sequence[tuple[Piece, Piece]]


@frozen
class AcceptanceDetail:
    """`before` and `own` span the time in which they may differ.

    `offered` and `bid` are the areas that were measured. They lie between those curves, unless a row of the volumes
    table measures between others. A period's volume is still left out if it is unknown or too small: see `volumes`.
    """

    volumes: Volumes  # its bands, and its amounts by period and band
    before: Curve
    own: Curve
    offered: Strips
    bid: Strips
    offer_rule: str | None
    bid_rule: str | None

    @property
    def link(self) -> Link:
        return self.volumes.link


@frozen
class Detail:
    """Every curve is clipped to `window`. A piece's cause is a rule's ref, an input's name or None."""

    unit_id: str
    window: Window
    compiled: CompiledRules
    view: TechnicalData
    profile: Curve
    steps: Mapping[float, str | None] | None  # the cause of each step in `profile`, for a unit that ramps
    baseline: Curve  # the FPN, or the default for it
    availability: Curve
    meter: Curve
    acceptances: tuple[AcceptanceDetail, ...]  # in the order of the chain


def _acceptance(measurer: Measurer, previous: Drawn | None, drawn: Drawn, volumes: Volumes) -> AcceptanceDetail:
    baseline, window = measurer.baseline, measurer.window
    start, end = max(drawn.link.start, window.start), min(same_from(previous, drawn), window.end)
    before = previous.curve(baseline, start, end) if previous else clip(baseline, start, end)
    own = drawn.curve(baseline, start, end)
    pairs = [(a, b) for a, b in uncrossed(before, own) if abs(b[2] + b[3] - a[2] - a[3]) > DUST]
    rows = _side_rows(measurer.plant, measurer.view, drawn.link)

    def strips(side: int) -> Strips:
        row, sign = rows[side], -1 if side == BID else 1
        found = measurer._reshaped(volumes._replace(unknown={}), row, before, own, pairs) if row else ()
        return [(a, b) for a, b in found if sign * (b[2] + b[3] - a[2] - a[3]) > DUST]

    offer_rule, bid_rule = (row.ref if row else None for row in rows)
    return AcceptanceDetail(volumes, before, own, strips(OFFER), strips(BID), offer_rule, bid_rule)


def _acceptances(measurer: Measurer, drawn: Sequence[Drawn], measured: Sequence[Volumes]) -> Iterator[AcceptanceDetail]:
    by_number = {volumes.link.number: volumes for volumes in measured}
    for previous, one in pairwise([None, *drawn]):
        if one and (volumes := by_number.get(one.link.number)):
            yield _acceptance(measurer, previous, one, volumes)


def detail_of(
    measurer: Measurer,
    profile: Curve,
    steps: Mapping[float, str | None] | None,
    drawn: Sequence[Drawn],
    measured: Sequence[Volumes],
) -> Detail:
    plant, window = measurer.plant, measurer.window
    curves = profile, measurer.baseline, plant.curve("availability"), plant.curve("meter")
    profile, baseline, availability, meter = (clip(curve, window.start, window.end) for curve in curves)
    acceptances = tuple(_acceptances(measurer, drawn, measured))
    return Detail(
        plant.unit_id, window, plant.compiled, measurer.view, profile, steps, baseline, availability, meter, acceptances
    )
