"""What the periods table works out for each settlement period."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

from semrules._curves import Curve, areas, clip, covers
from semrules._profiling.courses import between
from semrules._profiling.plant import GeneratorUnit, TechnicalData
from semrules._profiling.uninstructed import Stretch
from semrules._profiling.volumes import Window
from semrules._rules.functions import MissingError
from semrules._rules.kinds import PERIOD_RESULTS
from semrules._rules.ruleset import Facts, Row
from semrules._time import HOUR

Frequencies = Mapping[float, tuple[float, float]]  # period start: nominal and average
Memories = Sequence[tuple[float, Mapping[str, Any]]]

_NEED_FREQUENCY = ("nominal_frequency", "average_frequency")


class Period(Facts):
    """One settlement period's facts, each worked out only if a row asks, and the results that rows have set."""

    def __init__(
        self,
        plant: GeneratorUnit,
        profile: Curve,
        spans: Sequence[Stretch],
        memories: Memories,
        start: float,
        end: float,
    ) -> None:
        self.plant, self.profile, self.spans, self.memories = plant, profile, spans, memories
        self.start, self.end = start, end
        self.unit, self.period_hours = plant.view(start).facts, (end - start) / HOUR
        self.quantity_mwh: float | None = None
        self.engineering_limit_mw: float | None = None
        self.tolerance_over_mw: float | None = None
        self.tolerance_under_mw: float | None = None
        self.mode: str | None = None
        self.maximisation_flag: bool | None = None
        self.replaced = False
        self.notes: list[str] = []
        self.warnings: list[Row] = []

    @cached_property
    def _levels(self) -> list[float]:
        if not covers(self.profile, self.start, self.end):
            return []
        return [level for piece in clip(self.profile, self.start, self.end) for level in piece[2:4]]

    @property
    def lowest_level(self) -> float | None:
        return min(self._levels, default=None)

    @property
    def highest_level(self) -> float | None:
        return max(self._levels, default=None)

    def _mwh(self, curve: str) -> float | None:
        area = areas(self.plant.curve(curve), self.start, self.end - self.start, 1)[0]
        return None if area is None else area / HOUR

    @property
    def metered_mwh(self) -> float | None:
        return self._mwh("meter")

    @property
    def fpn_mwh(self) -> float | None:
        return self._mwh("fpn")

    @property
    def availability_mwh(self) -> float | None:
        return self._mwh("availability")

    @property
    def drawn_from(self) -> set[str | None]:
        view = self.plant.view(self.start)
        curve = self.plant.whole(view.formula("baseline"), view) or self.profile
        return {why for *_, why in clip(curve, self.start, self.end)}

    @property
    def time_on(self) -> float | None:
        longest = None
        for start, end, standing in self.spans:
            start, end = max(start, self.start), min(end, self.end)
            course = between(standing.course, start, end) if start < end and standing.course else ()
            for before, corner in pairwise(course):
                running = corner if corner.level > 0 else before
                if running.level > 0 and running.since is not None and corner.time > start:
                    longest = max(longest or 0.0, corner.time - running.since)
        return longest

    @cached_property
    def memory(self) -> dict[str, Any]:
        values = dict([memory for time, memory in self.memories if time <= self.start][-1])
        for time, memory in self.memories:
            if self.start < time < self.end:
                values = {name: True if values[name] is True else value for name, value in memory.items()}
        return values


def _may_apply(row: Row, view: TechnicalData, absent: Mapping[str, None]) -> bool:
    """False if the unit's own data, or the lack of some input, already rules a row out for the whole day."""
    facts = Facts(unit=view.facts, **absent)
    for part in row.conjuncts:
        if not all(name.startswith("unit.") or name in absent for name in part.names):
            return True  # a later part may count on this one having held
        if not part.compute(facts):
            return False
    return True


def rows_that_may_apply(plant: GeneratorUnit, views: Sequence[TechnicalData], has_frequency: bool) -> list[Row]:
    absent = dict.fromkeys([*PERIOD_RESULTS[1:], *(() if has_frequency else _NEED_FREQUENCY)])
    rows = []
    for row in plant.compiled.table("periods").rows:
        if plant.compiled.probe or any(_may_apply(row, view, absent) for view in views):
            rows.append(row)
            absent = {name: None for name in absent if name not in row.body.get("set", ())}
    return rows


def _apply(row: Row, period: Period) -> None:
    for name, formula in row.body.get("set", {}).items():
        try:
            value = formula.compute(period)
        except MissingError as error:
            value = None
            if error.name != "quantity_mwh":  # that has its own note
                period.notes.append(f"no_{error.name.removeprefix('unit.')}".replace(" ", "_"))
        setattr(period, name, value)
        period.replaced |= name == "quantity_mwh"
    period.mode = row.body.get("mode", period.mode)
    if "maximisation_flag" in row.body:
        period.maximisation_flag = bool(row.body["maximisation_flag"].compute(period))
    if "note" in row.body:
        period.notes.append(row.body["note"])
    if row.body.get("warn"):
        period.warnings.append(row)


def settle(
    plant: GeneratorUnit,
    profile: Curve,
    spans: Sequence[Stretch],
    memories: Memories,
    span: Window,
    frequencies: Frequencies,
) -> list[Period]:
    """Each settlement period of the span, or nothing if no row could apply to this unit."""
    starts = [span.start + n * span.period for n in range(span.size)]
    views = list(dict.fromkeys([plant.view(starts[0]), plant.view(starts[-1])]))
    rows = rows_that_may_apply(plant, views, bool(frequencies) and any(start in frequencies for start in starts))
    periods = []
    for start, area in zip(starts, areas(profile, span.start, span.period, span.size) if rows else (), strict=False):
        period = Period(plant, profile, spans, memories, start, start + span.period)
        period.quantity_mwh = None if area is None else area / HOUR
        period.nominal_frequency, period.average_frequency = frequencies.get(start, (None, None))
        for row in rows:
            if row.test is None or row.test(period):
                plant.compiled.decided(row.ref)
                _apply(row, period)
        periods.append(period)
    return periods
