"""Weave pseudo instructions in among the real ones, on one sorted timeline."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sortedcontainers import SortedDict

from semrules._curves import Curve
from semrules._profiling.chain import Chain, Pending
from semrules._profiling.directives import place_of
from semrules._profiling.entries import Entry, pause_end
from semrules._profiling.limits import stages_from
from semrules._profiling.linking import Linker
from semrules._profiling.plant import GeneratorUnit
from semrules._profiling.situation import Situation
from semrules._profiling.standing import Standing, level_of
from semrules._profiling.triggers import TRIGGERS
from semrules._rules.coherence import triggers_of
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import CompiledRules, Facts, Row, once_per_rule_set
from semrules._time import snap

MAX_PSEUDO = 20_000  # for one unit and day: far above any real need, and a stop for rules that breed them

_NO_INSTRUCTION = {
    **dict.fromkeys(("effective_until", "dispatch_ramp_up_rate", "dispatch_ramp_down_rate", "pause_end", "is_part")),
    **dict.fromkeys(("merged_with", "marks"), frozenset[str]()),
}


class PseudoFate(NamedTuple):
    pending: Pending
    outcome: str
    rule: str


class Moment:
    """What happens at one time."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.triggers: list[str] = []


@once_per_rule_set
def _rows_by_trigger(compiled: CompiledRules) -> Mapping[str, Sequence[Row]]:
    rows: dict[str, list[Row]] = {}
    for row in compiled.table("pseudo").rows:
        for trigger in triggers_of(row):
            rows.setdefault(trigger, []).append(row)
    return rows


@once_per_rule_set
def _places(compiled: CompiledRules) -> Mapping[str, tuple[int, Row | None]]:
    return {
        name: place_of(compiled.table("pseudo-order"), kind) for name, kind in compiled.codes.items() if kind.pseudo
    }


class Weaver:
    """Runs the timeline from `start` to `end`, and keeps the chain as it stood at `checkpoint`."""

    def __init__(self, plant: GeneratorUnit, chain: Chain | None, standing: Standing, start: float) -> None:
        self.plant, self.compiled, self.standing, self.start = plant, plant.compiled, standing, start
        self.linker = Linker(plant, chain or Chain())
        self.pending = [item for item in chain.pending if item.name in self.compiled.codes] if chain else []
        self.previous = chain.previous if chain else frozenset[str]()
        self.held = chain.held if chain else None
        self.fates: list[PseudoFate] = []
        self.now = start
        self._timeline: SortedDict[float, Moment] = SortedDict()
        self._rows, self._places = _rows_by_trigger(self.compiled), _places(self.compiled)
        self._is_first = chain is None
        if chain is None:
            self.linker.open_limits(stages_from(standing.stages, start)[0], plant.view(start), start)

    def _at(self, time: float) -> Moment:
        moment: Moment | None = self._timeline.get(time)
        if moment is None:
            moment = self._timeline[time] = Moment()
        return moment

    def run(self, entries: Sequence[Entry], baseline: Curve, end: float, checkpoint: float) -> Chain:
        for entry in entries:
            self._at(entry.time).entries.append(entry)
        # A unit that has only ever had limits has no level for a pseudo instruction to hold.
        if self.standing.target is not None or any(entry.after.target is not None for entry in entries):
            for trigger in TRIGGERS:
                for time in TRIGGERS[trigger](self.plant, baseline, self.start, end) if trigger in self._rows else ():
                    self._at(time).triggers.append(trigger)
        for item in self.pending:
            self._at(item.time)
        kept = None
        while self._timeline:
            time, moment = self._timeline.popitem(0)
            if time >= end:
                break
            self.now = time
            if kept is None and self.now >= checkpoint:
                kept = self._snapshot()
            older = len(self.pending)
            for entry in moment.entries:
                self._real(entry, older)
            if self.pending or moment.triggers:
                self._pseudo(moment)
        return self._snapshot() if kept is None else kept

    def _snapshot(self) -> Chain:
        linker = self.linker
        return Chain(
            tuple(linker.whole_links().values()),
            tuple(self.pending),
            self.previous,
            linker.anchor,
            linker.count,
            self.held,
        )

    def _real(self, entry: Entry, older: int) -> None:
        """`older` is how many of the pending pseudo instructions are from before this moment."""
        for kind, facts, course, row in self.linker.parts(entry):
            self._cancel(facts)
            if len(self.pending) > older and self.standing is not entry.after:
                self._catch_up(older)
            self.standing = entry.after
            self.linker.real(entry, kind, facts, course, row)
            self._follow("instruction", facts, True)
            self.previous = kind.codes
            if entry.verdict.releases is None and entry.verdict.replaces is None:
                self.held = None

    def _catch_up(self, older: int) -> None:
        """What an instruction created for its own moment stays ahead of a later one that is cut back to that moment."""
        if due := [item for item in self.pending[older:] if item.time <= self.now and not item.cancelled_by]:
            self.pending[older:] = [item for item in self.pending[older:] if item not in due]
            due.sort(key=lambda item: self._places[item.name][0])
            self.previous = self.compiled.codes[due[-1].name].codes
            self._profile(due, True)

    def _cancel(self, facts: Facts) -> None:
        for index, item in enumerate(self.pending):
            if item.cancelled_by is None:
                facts.pseudo = self.compiled.codes[item.name].codes
                facts.pseudo_time, facts.parent_arrival = item.time, item.parent_arrival
                row = self.compiled.table("cancellation").first(facts, facts.code)
                if row and row.body["outcome"] == "cancel":
                    self.pending[index] = item._replace(cancelled_by=row.ref)

    def _situate(self, facts: Facts, row: Row, trigger: str, with_instruction: bool) -> None:
        """Add the facts that are about the moment, not about an instruction."""
        facts.trigger, facts.previous, facts.with_instruction = trigger, self.previous, with_instruction
        facts.previous_target = self.standing.target if self.held is None else self.held
        if "level" in row.names:
            facts.level = level_of(self.plant, self.plant.view(self.now), self.standing, self.now)
        if "lowest_limit" in row.names:
            facts.lowest_limit = min(stages_from(self.standing.stages, self.now)[0].limits, default=None)

    def _create(self, row: Row, facts: Facts, trigger: str, with_instruction: bool) -> Pending | None:
        self._situate(facts, row, trigger, with_instruction)
        if (row.test and not row.test(facts)) or (level := row.body["hold"].compute(facts)) is None:
            return None
        self.compiled.decided(row.ref)
        self.compiled.decided(self.compiled.codes[row.body["create"]].rule)
        time = max(snap(row.body["at"].compute(facts)), self.now) if "at" in row.body else self.now
        until = snap(time + row.body["for"].compute(facts)) if "for" in row.body else None
        return Pending(time, row.body["create"], row.ref, level, row.body.get("close_to", ()), facts.arrival, until)

    def _follow(self, trigger: str, facts: Facts, with_instruction: bool) -> None:
        for row in self._rows.get(trigger, ()):
            if row.codes is not None and row.codes.isdisjoint(facts.code):
                continue
            if item := self._create(row, facts, trigger, with_instruction):
                self.pending.append(item)
                if item.time > self.now or trigger != "instruction":
                    self._at(item.time)

    def _facts(self, target: float | None) -> Facts:
        now, unit = self.now, self.plant.view(self.now).facts
        facts = Situation()
        vars(facts).update(_NO_INSTRUCTION)
        facts.plant, facts.unit, facts.code, facts.target = self.plant, unit, self.previous, target
        facts.time = facts.issue_time = facts.arrival = now
        return facts

    def _held_target(self) -> float | None:
        if self.standing.course:
            return self.standing.target
        return min(stages_from(self.standing.stages, self.now)[0].holds, default=None)

    def _with_instruction(self, moment: Moment) -> bool:
        """At a run's first moment, limits and releases must not leave an earlier hold with no acceptance."""
        if not (self._is_first and self.now == self.start and moment.entries):
            return bool(moment.entries)
        if any(entry.verdict.releases is None and entry.verdict.replaces is None for entry in moment.entries):
            return True
        before, after = moment.entries[0].before.stages[-1], self.standing.stages[-1]
        still_open = {item.name for item in after.opens}
        released = [item.level for item in before.opens if item.is_limit and item.name not in still_open]
        return not after.holds or any(level < min(after.holds) for level in released)  # that one has its volume

    def _pseudo(self, moment: Moment) -> None:
        due = [item for item in self.pending if item.time <= self.now]
        if due:
            self.pending = [item for item in self.pending if item.time > self.now]
            self.fates += [PseudoFate(item, "cancelled", item.cancelled_by) for item in due if item.cancelled_by]
        candidates: list[tuple[str, Any]] = [(item.name, item) for item in due if not item.cancelled_by]
        candidates += [(r.body["create"], (r, t)) for t in moment.triggers for r in self._rows.get(t, ())]
        if len(candidates) > 1:
            candidates.sort(key=lambda candidate: self._places[candidate[0]][0])
        created: list[Pending] = []
        for name, item in candidates:  # each sees the one before it as the latest entry
            if not isinstance(item, Pending):
                row, trigger = item
                if row.codes is not None and row.codes.isdisjoint(self.previous):
                    continue
                item = self._create(row, self._facts(self._held_target()), trigger, self._with_instruction(moment))
            if item is not None:
                created.append(item)
                self.previous = self.compiled.codes[name].codes
        if created:
            self._profile(created, bool(moment.entries))

    def _profile(self, created: list[Pending], with_instruction: bool) -> None:
        *superseded, item = created
        contested = superseded and any(
            self._places[other.name][0] != self._places[item.name][0] for other in superseded
        )
        for other in created if superseded else ():
            row = self._places[other.name][1]
            if row and contested:
                self.compiled.decided(row.ref)
            if other is not item:
                self.fates.append(PseudoFate(other, "superseded", row.ref if row else other.rule))
        self.fates.append(PseudoFate(item, "profiled", item.rule))
        if len(self.fates) + len(self.pending) > MAX_PSEUDO:
            raise MissingError("pseudo instructions", item.rule, f"comes to over {MAX_PSEUDO:,} in a day")
        self.held = item.level
        course = self.linker.pseudo(item, self.now, self.standing)
        if "pseudo_instruction" in self._rows:
            facts = self._facts(item.level)
            facts.arrival, facts.pause_end = max(course[-1].time, self.now) if course else self.now, pause_end(course)
            self._follow("pseudo_instruction", facts, with_instruction)
