"""One unit's tables as functions of time."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter, itemgetter
from typing import Any

from attrs import frozen

from semrules._curves import FOREVER, Curve
from semrules._records import Fpn, Instruction, InterconnectorTrade, Meter, Offer, Outturn, Unit
from semrules._rules.kinds import OUTTURN
from semrules._time import HOUR, minutes


@frozen
class UnitTables:
    """The rows of one unit, checked and free of conflicts. Each units row comes with the time it starts to apply."""

    unit_id: str
    units: Sequence[tuple[float, Unit]]
    instructions: Sequence[Instruction] = ()
    fpn: Sequence[Fpn] = ()
    outturn: Sequence[Outturn] = ()
    offers: Sequence[Offer] = ()
    meter: Sequence[Meter] = ()
    interconnector_trades: Sequence[InterconnectorTrade] = ()


def fpn_curve(rows: Iterable[Fpn]) -> Curve:
    pieces = {(minutes(r.from_time), minutes(r.to_time), float(r.from_mw), float(r.to_mw), "fpn") for r in rows}
    return sorted(piece for piece in pieces if piece[0] < piece[1])


def period_curve(levels: Iterable[tuple[float, float]], period: int, why: str) -> Curve:
    """One flat piece for each (period start, level)."""
    return [(start, start + period, level, level, why) for start, level in sorted(set(levels))]


def meter_curve(rows: Iterable[Meter], period: int) -> Curve:
    return period_curve(((minutes(r.period_start), r.metered_mwh * HOUR / period) for r in rows), period, "meter")


def outturn_order(row: Outturn) -> tuple[Any, ...]:
    """Of two rows for one time, the later issued comes later, and so prevails."""
    return row.effective_time, row.issue_time or row.effective_time


class OutturnSeries:
    """Outturn Data as stretches of time in which no value changes."""

    def __init__(self, rows: Sequence[Outturn]) -> None:
        self.stretches: list[tuple[float, float, dict[str, Any]]] = []
        self._nothing = dict.fromkeys(OUTTURN)
        values, ends = dict(self._nothing), dict[str, float]()
        names = [name for name in OUTTURN if set(map(attrgetter(name), rows)) - {None}]
        now = -FOREVER
        for row in sorted(rows, key=outturn_order):
            now = self._run_to(minutes(row.effective_time), now, values, ends)
            end = FOREVER if row.end_time is None else minutes(row.end_time)
            for name in names:
                if (value := getattr(row, name)) is not None:
                    values[name], ends[name] = value, end
        self._run_to(FOREVER, now, values, ends)
        self.status_changes = sorted({minutes(t) for row in rows if (t := row.last_status_change_time)})

    def _run_to(self, until: float, now: float, values: dict[str, Any], ends: dict[str, float]) -> float:
        while ends and now < until:
            end = min(until, *ends.values())
            if end > now:
                self.stretches.append((now, end, values.copy()))
            now = end
            for name in list(ends):
                if ends[name] <= now:
                    values[name] = None
                    del ends[name]
        return until

    def at(self, time: float) -> dict[str, Any]:
        index = bisect_right(self.stretches, time, key=itemgetter(1))
        if index < len(self.stretches) and self.stretches[index][0] <= time:
            return self.stretches[index][2]
        return self._nothing

    def last_status_change(self, time: float) -> float | None:
        index = bisect_right(self.status_changes, time)
        return self.status_changes[index - 1] if index else None


@frozen(eq=False)
class OfferSet:
    start: float
    end: float
    pairs: Sequence[Offer]


def offer_sets(rows: Iterable[Offer]) -> list[OfferSet]:
    """In order of effect. Of two sets that start together, the one that ends sooner lies on top."""
    groups: dict[tuple[float, float], list[Offer]] = {}
    for row in rows:
        end = FOREVER if row.end_time is None else minutes(row.end_time)
        groups.setdefault((minutes(row.effective_time), -end), []).append(row)
    return [OfferSet(start, -end, groups[start, end]) for start, end in sorted(groups)]


def offers_at(sets: Sequence[OfferSet], time: float) -> OfferSet | None:
    for index in reversed(range(bisect_right(sets, time, key=lambda offers: offers.start))):
        if time < sets[index].end:
            return sets[index]
    return None
