"""The piece of work: one unit, over one day or part of one."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from attrs import frozen

from semrules._curves import FOREVER, Curve, areas
from semrules._errors import Fault
from semrules._profiling.balance import TOLERANCE_MWH, Balance
from semrules._profiling.chain import Chain
from semrules._profiling.courses import note_drawn
from semrules._profiling.directives import Fate
from semrules._profiling.drawing import Drafter, Drawn
from semrules._profiling.periods import Frequencies, Period, settle
from semrules._profiling.plant import GeneratorUnit
from semrules._profiling.pseudo import Weaver
from semrules._profiling.standing import Standing, begin
from semrules._profiling.uninstructed import missing_inputs, profile_over, steps_over, stretches
from semrules._profiling.volumes import Measurer, Volumes, Window
from semrules._profiling.walk import Walk
from semrules._results import Acceptance, Decision, DispatchQuantity, Imbalance, ProfilePoint
from semrules._rounding import rounded
from semrules._rules.ruleset import Row
from semrules._run import rows
from semrules._run.decisions import in_order, pseudo_decision, real_decision
from semrules._run.detail import Detail, detail_of
from semrules._time import HOUR, cut_back, day_of, moment, start_of


@frozen
class Part:
    """The rows of one unit and day."""

    dispatch_quantities: tuple[DispatchQuantity, ...] = ()
    profiles: tuple[ProfilePoint, ...] = ()
    acceptances: tuple[Acceptance, ...] = ()
    decisions: tuple[Decision, ...] = ()
    imbalances: tuple[Imbalance, ...] = ()
    detail: Detail | None = None  # only if the run was asked for it, and the unit was profiled


class Checkpoint(NamedTuple):
    """Where the next day starts from. It replays the instructions from `time`, which may yet be undone."""

    time: float
    origin: float  # when the first run started: earlier instructions are history
    model: str
    standing: Standing
    chain: Chain | None = None


class Notice(NamedTuple):
    """A warning about one unit."""

    text: str
    unit_id: str
    time: float | None = None


class Outcome(NamedTuple):
    part: Part
    checkpoint: Checkpoint | None = None
    notices: Sequence[Notice] = ()
    faults: Sequence[Fault] = ()
    undone: Sequence[tuple[float, float]] = ()  # the time of each instruction undone, and of the one that undid it
    decided_from: float = FOREVER  # the part has decisions for the instructions from this time
    looked_until: float = -FOREVER  # input up to this time, even beyond the window, may have shaped the part


def _notice(row: Row, plant: GeneratorUnit, time: float | None) -> Notice:
    return Notice(f"{row.says} ({row.ref})", plant.unit_id, time)


def _unprofiled(plant: GeneratorUnit, start: float, end: float) -> list[Decision]:
    row = plant.view(end - 1).profiling
    first, last = (bisect_left(plant.instructions, time, key=itemgetter(0)) for time in (start, end))
    reason = None if row else "No row of the profiling table takes this unit."
    fates = (
        Fate(record, "not_profiled", row.ref if row else None, reason=reason)
        for _, record in plant.instructions[first:last]
    )
    return sorted((real_decision(plant.compiled, fate) for fate in fates), key=in_order)


class _Day:
    def __init__(
        self, plant: GeneratorUnit, window: Window, saved: Checkpoint | None, frequencies: Frequencies
    ) -> None:
        self.plant, self.compiled, self.window, self.frequencies = plant, plant.compiled, window, frequencies
        self.view, self.fresh = plant.view(window.start), saved is None
        period = self.compiled.clock.settlement_period
        memory = dict.fromkeys(self.compiled.text.memory)
        saved = saved or Checkpoint(-FOREVER, window.start, self.view.model, Standing(memory))
        self.saved = saved._replace(standing=saved.standing._replace(memory={**memory, **saved.standing.memory}))
        # Whole settlement periods are worked out, from the checkpoint on. Rows are made for the window alone.
        self.start, self.end = max(saved.time, saved.origin), -cut_back(-window.end, period)
        self.span = Window(cut_back(window.start, period), self.end, period)
        since = FOREVER if self.view.model == "given" else saved.time
        self.walk = Walk(plant, self.saved.standing, since, saved.origin, self.end)
        self.entries = [entry for entry in self.walk.entries if entry.time >= saved.origin]
        self.history = self.walk.entries[: len(self.walk.entries) - len(self.entries)]
        self.first = self.history[-1].after if self.history else self.saved.standing
        self.start_row = None
        if not self.first.begun:
            self.first, self.start_row = begin(plant, self.first, saved.origin)
        self.spans = list(stretches(self.first, self.entries, self.start, self.end))
        self.profile = profile_over(plant, self.view, self.spans)
        for start, end, standing in self.spans if self.compiled.probe else ():
            note_drawn(self.compiled, standing.course, start, end)
        self.notices: list[Notice] = []

    def outcome(self, detail: bool) -> Outcome:
        plant, window = self.plant, self.window
        memories = [(-FOREVER, self.saved.standing.memory), *self.walk.memories]
        periods = settle(plant, self.profile, self.spans, memories, self.span, self.frequencies)
        quantities = self._quantities(periods)
        time, standing = self.walk.checkpoint(window.end, self.span.period)
        steps = steps_over(self.spans) if self.view.model == "trajectories" else None
        points = list(rows.uninstructed_points(plant.unit_id, self.profile, window, steps))
        chain, weaver, measured, imbalances = None, None, list[Volumes](), list[Imbalance]()
        drawn: list[Drawn] = []
        baseline = plant.whole(self.view.formula("baseline"), self.view)
        if (self.saved.chain or self._has_begun(baseline)) and self.compiled.table("acceptances").rows:
            weaver = Weaver(plant, self.saved.chain, self.first, self.start)
            snapshot = weaver.run(self.entries, baseline, self.end, time)
            drafter = Drafter(plant, weaver.linker.whole_links(), baseline, self.start, self.end)
            drawn = [drafter.drawn(number) for number, link in drafter.links.items() if link.accepted]
            measurer = Measurer(plant, self.view, baseline, window)
            measured = [found for pair in pairwise([None, *drawn]) if (found := measurer.measure(*pair))]  # type: ignore[arg-type]
            for volumes in measured:
                points += rows.acceptance_points(plant.unit_id, volumes.link, volumes.departure)
            for time_of, name in weaver.linker.unaccepted:
                if window.start <= time_of < window.end:
                    text = (
                        f"No row of the acceptances table takes a {name}, so it moves the unit without an acceptance."
                    )
                    self.notices.append(Notice(text, plant.unit_id, time_of))
            balance = Balance(drafter, self.profile, self.spans, drawn)
            imbalances = list(self._imbalances(baseline, quantities, measured, balance, periods))
            chain = drafter.pruned(snapshot, time) if time > self.saved.origin else None
        part = Part(
            tuple(self._quantity_rows(quantities, periods)),
            tuple(points),
            tuple(rows.acceptance_rows(plant.unit_id, measured, window)),
            tuple(sorted(self._decisions(weaver), key=in_order)),
            tuple(imbalances),
            detail_of(Measurer(plant, self.view, baseline, window), self.profile, steps, drawn, measured)
            if detail
            else None,
        )
        self._warn(periods)
        checkpoint = Checkpoint(max(time, self.saved.time), self.saved.origin, self.view.model, standing, chain)
        decided_from = -FOREVER if self.fresh else window.start
        closings = (one.joins_at for one in drawn if one.link.course and one.link.until is not None)
        looked_until = max([self.walk.horizon, *closings])
        return Outcome(part, checkpoint, self.notices, self.walk.faults, self.walk.undone, decided_from, looked_until)

    def _has_begun(self, baseline: Curve) -> bool:
        """By the end of this day, so that a day's rows do not depend on how many later days the input holds."""
        if not baseline or baseline[0][0] < self.window.end:
            return bool(baseline)
        zone, offset = self.compiled.clock.time_zone, self.compiled.clock.day_start
        return baseline[0][0] < start_of(day_of(self.window.start, zone, offset) + timedelta(1), zone, offset)

    def _period_of(self, periods: Sequence[Period], index: int) -> Period | None:
        time = self.window.start + index * self.window.period
        return periods[int(time - self.span.start) // self.span.period] if periods else None

    def _quantities(self, periods: Sequence[Period]) -> list[float | None]:
        window = self.window
        found = [
            None if area is None else area / HOUR
            for area in areas(self.profile, window.start, window.period, window.size)
        ]
        for index in range(window.size) if periods else ():
            if (period := self._period_of(periods, index)) and period.replaced:
                whole = period.quantity_mwh
                found[index] = None if whole is None else whole * window.period / self.span.period
        return found

    def _quantity_rows(
        self, quantities: Sequence[float | None], periods: Sequence[Period]
    ) -> Iterator[DispatchQuantity]:
        (origin, _, length), unit_id = self.window, self.plant.unit_id
        note = self.first.note
        for index, mwh in enumerate(quantities):
            start = origin + index * length
            notes = [note] if note and start < self.walk.first_instruction else []
            if mwh is None:
                notes += rows.note_of(missing_inputs(self.plant, self.view, self.spans, start, start + length))
            period = self._period_of(periods, index) if periods else None
            yield rows.quantity_row(unit_id, start, length, mwh, notes, period)

    def _imbalances(
        self,
        baseline: Curve,
        quantities: Sequence[float | None],
        measured: Sequence[Volumes],
        balance: Balance,
        periods: Sequence[Period],
    ) -> Iterator[Imbalance]:
        window = self.window
        accepted, unknown = [0.0] * window.size, set[int]()
        for volumes in measured:
            unknown.update(volumes.unknown)
            for (index, _), (offered, bid) in volumes.amounts.items():
                accepted[index] += (offered + bid) / HOUR
        for index, area in enumerate(areas(baseline, window.start, window.period, window.size)):
            if area is None or (quantity := quantities[index]) is None or index in unknown:
                continue
            if abs(difference := area / HOUR + accepted[index] - quantity) > TOLERANCE_MWH:
                start, period = window.start + index * window.period, self._period_of(periods, index)
                replaced = bool(period and period.replaced)
                cause = balance.cause(start, start + window.period, quantity + difference, quantity, replaced)
                amounts = rounded(area / HOUR), rounded(accepted[index]), rounded(quantity), rounded(difference)
                yield Imbalance(self.plant.unit_id, moment(start), *amounts, *cause)

    def _decisions(self, weaver: Weaver | None) -> Iterator[Decision]:
        compiled, window = self.compiled, self.window
        start = -FOREVER if self.fresh else window.start
        if self.view.model == "given":
            yield from _unprofiled(self.plant, start, window.end)
        fates = list(self.walk.fates)
        for entry in self.history if self.fresh else ():
            if entry is self.history[-1] and self.start_row:
                trail = (*entry.verdict.trail, self.start_row.ref)
                fates.append(Fate(entry.item.record, "starts_run", trail[-1], trail, entry.verdict.target))
            else:
                reason = "It comes before the window, and is not the latest that does."
                fates.append(Fate(entry.item.record, "before_window", None, tuple(entry.verdict.trail), reason=reason))
        for entry in self.entries:
            trail = (*entry.verdict.trail, *(weaver.linker.rules.get(id(entry), ()) if weaver else ()))
            level = entry.verdict.target if entry.verdict.releases is None else None
            fates.append(Fate(entry.item.record, "profiled", entry.verdict.deciding, trail, level))
        first, last = moment(max(start, -1e8)), moment(window.end)
        made = set(map(id, self.walk.made))
        for fate in fates:
            if first <= fate.record.effective_time < last:
                yield real_decision(compiled, fate, made=id(fate.record) in made)
        for pseudo in weaver.fates if weaver else ():
            if window.start <= pseudo.pending.time < window.end:
                yield pseudo_decision(compiled, self.plant.unit_id, pseudo)

    def _warn(self, periods: Sequence[Period]) -> None:
        plant, window = self.plant, self.window
        takes_instructions = self.view.model != "given"  # or else how it starts makes no difference
        if self.fresh and takes_instructions and self.start_row and self.start_row.body.get("warn"):
            self.notices.append(_notice(self.start_row, plant, None))
        self.notices += [
            _notice(row, plant, time) for time, row in self.walk.warnings if window.start <= time < window.end
        ]
        self.notices += [_notice(row, plant, period.start) for period in periods for row in period.warnings]


def profile_day(
    plant: GeneratorUnit, window: Window, saved: Checkpoint | None, frequencies: Frequencies, detail: bool
) -> Outcome:
    if plant.view(window.start).model == "none":
        return Outcome(Part(decisions=tuple(_unprofiled(plant, window.start, window.end))), decided_from=window.start)
    return _Day(plant, window, saved, frequencies).outcome(detail)
