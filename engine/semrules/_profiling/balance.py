"""Account for a period in which the baseline plus the accepted volumes is not the Dispatch Quantity.

The difference is cut into gaps, and a cause is named only if some row of the balance table gives the size of each.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from attrs import frozen

from semrules._curves import Curve, Piece, areas, clip, level_at, uncrossed
from semrules._profiling.chain import Link, codes_of, set_by
from semrules._profiling.drawing import Drafter, Drawn
from semrules._profiling.limits import held_curve, lowest, stages_from
from semrules._profiling.uninstructed import Stretch, stages_over
from semrules._rules.ruleset import Facts, Row
from semrules._time import HOUR

TOLERANCE_MWH = 5e-6
_TOLERANCE_MW = 1e-5
_UNEXPLAINED = "Unexplained: no row of the balance table accounts for the whole of this difference."
_UNCHECKED = "The row gives no size, so this cause is not checked."


class Cause(NamedTuple):
    rule: str | None
    says: str


class _Gap(NamedTuple):
    """A part of the difference, with the facts at enough moments to tell its size."""

    mwh: float
    moments: Sequence[Facts]


@frozen
class Balance:
    """One unit's profiles, from which a difference is accounted for."""

    drafter: Drafter
    profile: Curve
    spans: Sequence[Stretch]
    chain: Sequence[Drawn]

    def cause(self, start: float, end: float, settled_mwh: float, quantity_mwh: float, replaced: bool) -> Cause:
        """`settled_mwh` is the baseline plus the accepted volumes."""
        sizes: dict[Row, float] = {}
        for gap in self._gaps(start, end, settled_mwh, quantity_mwh):
            for facts in gap.moments:
                facts.difference_mwh, facts.quantity_replaced = settled_mwh - quantity_mwh, replaced
                if (row := self._accounting_row(facts)) is None:
                    return Cause(None, _UNEXPLAINED)
                sizes[row] = sizes.get(row, 0.0) + abs(gap.mwh) / len(gap.moments)
        rows = sorted(sizes, key=lambda row: -round(sizes[row], 6))
        for row in rows:
            self.drafter.plant.compiled.decided(row.ref)
        sentences = (row.says if "accounts_for" in row.body else f"{row.says} {_UNCHECKED}" for row in rows)
        return Cause(rows[0].ref, " ".join(sentences)) if rows else Cause(None, _UNEXPLAINED)

    def _accounting_row(self, facts: Facts) -> Row | None:
        for row in self.drafter.plant.compiled.table("balance").matching(facts):
            size = row.body["accounts_for"].compute(facts) if "accounts_for" in row.body else facts.gap
            if size is not None and abs(size - facts.gap) <= _TOLERANCE_MW:
                return row
        return None

    def _gaps(self, start: float, end: float, settled_mwh: float, quantity_mwh: float) -> Iterator[_Gap]:
        between_profiles = 0.0
        for first, last, drawn in self._latest(start, end):
            baseline = self.drafter.baseline
            own = drawn.curve(baseline, first, last) if drawn else clip(baseline, first, last)
            for one, other in uncrossed(own, clip(self.profile, first, last)):
                for gap in self._between_profiles(one, other, drawn.link if drawn else None):
                    between_profiles += gap.mwh
                    yield gap
        hours = (end - start) / HOUR
        (area,) = areas(self.profile, start, end - start, 1)
        instructed_mwh = quantity_mwh if area is None else area / HOUR
        for part, mwh in (
            ("volumes", settled_mwh - between_profiles - instructed_mwh),
            ("quantity", instructed_mwh - quantity_mwh),
        ):
            if abs(mwh) > TOLERANCE_MWH:
                facts = self._facts((start + end) / 2, None)
                facts.arises_in, facts.gap, facts.instructed_level = part, mwh / hours, instructed_mwh / hours
                yield _Gap(mwh, [facts])

    def _latest(self, start: float, end: float) -> Iterator[tuple[float, float, Drawn | None]]:
        """Stretch by stretch, the latest acceptance that has begun."""
        for drawn in [*reversed(self.chain), None]:
            first = max(drawn.link.start, start) if drawn else start
            if first < end:
                yield first, end, drawn
                end = first

    def _between_profiles(self, own: Piece, instructed: Piece, link: Link | None) -> Iterator[_Gap]:
        """Cut wherever a fact changes course, so that two moments settle each straight stretch."""
        start, end, *_ = own
        plant = self.drafter.plant
        inputs = (self.drafter.baseline, plant.curve("availability"), plant.curve("meter"))
        cuts = {first for curve in inputs for first, *_ in clip(curve, start, end)}
        cuts.update(first for first, _, _ in stages_over(self.spans))
        for first, last in pairwise([start, *sorted(time for time in cuts if start < time < end), end]):
            moments = []
            for time in (first + (last - first) / 3, last - (last - first) / 3):
                facts = self._facts(time, link)
                facts.last_level, facts.instructed_level = level_at([own], time), level_at([instructed], time)
                if facts.last_level is not None and facts.instructed_level is not None:
                    facts.arises_in, facts.gap = "profiles", facts.last_level - facts.instructed_level
                    moments.append(facts)
            if any(abs(facts.gap) > _TOLERANCE_MW for facts in moments):
                yield _Gap(sum(facts.gap for facts in moments) / len(moments) * (last - first) / HOUR, moments)

    def _facts(self, time: float, link: Link | None) -> Facts:
        plant = self.drafter.plant
        standing = next(standing for _, end, standing in self.spans if time < end)
        stage = stages_from(standing.stages, time)[0]
        lowest_open = lowest(stage)
        is_open = link is not None and not link.closed and (link.until is None or time < link.until)
        followed = next(self.drafter.followed(link, time, time + 1))[2] if link and not is_open else None
        followed_target = followed_level = None
        if followed:
            followed_target = set_by(followed, time)[1]
            curve = held_curve(plant, self.drafter.view, followed_target, followed.limit is not None, time, time + 1)
            followed_level = level_at(curve, time)
        return Facts(
            unit=plant.view(time).facts,
            last=codes_of(plant.compiled, link) if link else (),
            last_is_open=is_open,
            last_level=None,
            last_target=set_by(link, time)[1] if link and link.levels else None,
            followed_target=followed_target,
            followed_level=followed_level,
            instructed_target=standing.target,
            lowest_target=lowest_open.level if lowest_open else None,
            lowest_limit=min(stage.limits, default=None),
            fpn_level=level_at(self.drafter.baseline, time),
            availability_level=level_at(plant.curve("availability"), time),
            metered_level=level_at(plant.curve("meter"), time),
        )
