"""Step through a unit's real instructions in time order, going back when one undoes another."""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any

from semrules._curves import FOREVER
from semrules._errors import Fault
from semrules._profiling.courses import PLAIN
from semrules._profiling.directives import Directive, Fate, directive, resolve
from semrules._profiling.entries import Entry, entry_of
from semrules._profiling.plant import GeneratorUnit
from semrules._profiling.standing import Standing, begin
from semrules._profiling.validation import Verdict, validate
from semrules._records import Instruction
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import CompiledRules, Facts, Row, once_per_rule_set
from semrules._time import cut_back, moment, snap, stamp

MAX_AT_ONE_TIME = 200


@once_per_rule_set
def _rows_that_look_back(compiled: CompiledRules) -> list[Row]:
    return [row for row in compiled.rows.values() if "look_back" in row.body]


class Walk:
    """The real instructions from a checkpoint to `end`, and beyond for as long as one of them might yet be undone."""

    def __init__(self, plant: GeneratorUnit, standing: Standing, since: float, origin: float, end: float) -> None:
        self.plant, self.origin, self.end = plant, origin, end
        self.first = self.standing = standing
        self._counted: list[Entry] = []  # those that stand, and ignored ones that rows can still look back to
        self.fates: list[Fate] = []
        self.made: list[Instruction] = []  # by rows, and not in the input
        self.faults: list[Fault] = []
        self.warnings: list[tuple[float, Row]] = []
        self.memories: list[tuple[float, Mapping[str, Any]]] = []  # each change, for the periods table
        self.undone: list[tuple[float, float]] = []  # when each undone instruction was, and when it was undone
        self.first_instruction = FOREVER  # the time of the first one after history, whatever its fate
        self.horizon = -FOREVER  # the last time at which an instruction could undo one from before `end`
        self._standings: list[tuple[float, Standing]] = []  # before each time at which there are instructions
        self._open: list[tuple[float, float]] = []  # from each entry's time to the last time that looks back to it
        self._looking_back = _rows_that_look_back(plant.compiled)
        self._run(since)
        self.entries = _standing_ones(self._counted)

    def _run(self, since: float) -> None:
        plant, compiled = self.plant, self.plant.compiled
        first = bisect_left(plant.instructions, since, key=itemgetter(0))
        upcoming = map(plant.instructions.__getitem__, range(first, len(plant.instructions)))
        for given, pairs in groupby(upcoming, key=itemgetter(0)):
            time = cut_back(given, compiled.clock.time_resolution)
            if time >= self.end and time > self.horizon:
                break
            self._take_sequels(time)
            self._standings.append((time, self.standing))
            if time >= self.origin:
                self.first_instruction = min(self.first_instruction, time)
            group = []
            for _, record in pairs:
                if (record.combination_code or record.code) in compiled.codes:
                    group.append(directive(compiled, record, given))
                else:  # under a calendar of rule sets, another day's rules may know a code that these do not
                    unknown = MissingError("code", "", f"is not in {compiled.text.name}")
                    self._complain(plant.fault(unknown, time, record), time)
            known = len(self._open)
            try:
                if len(group) > MAX_AT_ONE_TIME:
                    raise MissingError("effective_time", "", f"is shared by over {MAX_AT_ONE_TIME} instructions")
                group = resolve(plant, group, self.fates)
            except MissingError as error:
                self._complain(plant.fault(error, time, group[0].record), time)
                continue
            for item in group:
                self._take(item, time)
            if time < self.end and len(self._open) > known:
                self.horizon = max(self.horizon, *(until for _, until in self._open[known:]))
        self._take_sequels(self.end)

    def begun(self, standing: Standing) -> Standing:
        return standing if standing.begun else begin(self.plant, standing, self.origin)[0]

    def _complain(self, fault: Fault, time: float) -> None:
        if time < self.end:
            self.faults.append(fault)

    def _take(self, item: Directive, time: float) -> None:
        try:
            verdict = self._judge(item, time)
            for row in verdict.warnings:
                self.warnings.append((time, row))
            if verdict.outcome == "profile":
                self._count(entry_of(item, verdict, self.standing))
            elif verdict.outcome == "ignore":
                self._ignore(item, verdict)
            else:
                self._complain(self._rejection(item, self.plant.compiled.rows[verdict.deciding]), time)
        except MissingError as error:
            self._complain(self.plant.fault(error, time, item.record), time)
        if self.standing.memory is not (self.memories[-1][1] if self.memories else self.first.memory):
            self.memories.append((time, self.standing.memory))

    def _judge(self, item: Directive, time: float) -> Verdict:
        while True:
            if time >= self.origin:
                self.standing = self.begun(self.standing)
            verdict = validate(Verdict(self.plant, self.plant.view(time), self.standing, item, time), self._counted)
            if verdict.cancels is None:
                return verdict
            self.undone.append((self._counted[verdict.cancels].time, time))
            self._undo(verdict.cancels, verdict.deciding)
            verdict.memory = self.standing.memory
            if verdict.outcome != "profile":
                return verdict
            item = item._replace(trail=(*item.trail, verdict.deciding))

    def _ignore(self, item: Directive, verdict: Verdict) -> None:
        self.fates.append(Fate(item.record, "ignored", verdict.deciding, tuple(verdict.trail)))
        before, time, codes = self.standing, verdict.time, verdict.code
        self.standing = before._replace(memory=verdict.memory)
        if verdict.counts:
            after = self.standing._replace(previous=codes, seen=before.seen | codes)
            self._count(Entry(item, verdict.kind, time, time, time, verdict, PLAIN, before, after, {}))

    def _undo(self, index: int, rule: str) -> None:
        first, *since = self._counted[index:]
        kept = _standing_ones(since) if self.plant.compiled.rows[rule].body.get("keep_between") else []
        for entry in _standing_ones([first] if kept else [first, *since]):
            self.fates.append(Fate(entry.item.record, "ignored", rule, (*entry.verdict.trail, rule)))
        self.memories = [change for change in self.memories if change[0] < first.time]
        self.standing = first.before
        del self._counted[index:]
        for entry in kept:
            self._take(entry.item, entry.time)

    def _rejection(self, item: Directive, row: Row) -> Fault:
        source = item.record.source
        return Fault(
            file=source.file if source else None,
            line=source.line if source else None,
            message=f"the rule {row.ref} refuses the {item.kind.name} to {self.plant.unit_id} at {stamp(item.time)}",
            hint=f"{row.says} Correct the row, or remove it.",
            unit_id=self.plant.unit_id,
        )

    def _count(self, entry: Entry) -> None:
        for row in self._looking_back:
            if row.body["look_back"]["to"] in entry.kind.codes:
                earlier = {"time": entry.time, "target": entry.verdict.target, "arrival": entry.arrival}
                within = row.body["look_back"]["within"].compute(Facts(unit=entry.verdict.unit, earlier=earlier))
                entry.reaches[row.ref] = snap(entry.time + within)
                self._open.append((entry.time, entry.reaches[row.ref]))
        self._counted.append(entry)
        self.standing = entry.after

    def _take_sequels(self, before: float) -> None:
        """Issue the instructions that rows have arranged to follow earlier ones."""
        compiled = self.plant.compiled
        while self.standing.sequels and (sequel := self.standing.sequels[0]).time < before:
            time = max(sequel.time, self._counted[-1].time) if self._counted else sequel.time
            self._standings.append((time, self.standing))
            self.standing = self.standing._replace(sequels=self.standing.sequels[1:])
            if kind := compiled.codes.get(sequel.name):
                record = Instruction(
                    self.plant.unit_id, moment(time), kind.code, sequel.target, combination_code=kind.combination
                )
                self.made.append(record)
                self._take(directive(compiled, record, time)._replace(trail=(sequel.rule,), is_sequel=True), time)

    def checkpoint(self, time: float, period: int) -> tuple[float, Standing]:
        """The latest period boundary up to `time` across which nothing can look back, and the standing there."""
        time = cut_back(time, period)
        for opened, until in reversed(self._open):
            if opened < time <= until:
                time = cut_back(opened, period)
        standing = next((standing for at, standing in self._standings if at >= time), self.standing)
        if time >= self.origin:
            standing = self.begun(standing)
        return time, standing._replace(note=None) if self.first_instruction < time else standing


def _standing_ones(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.verdict.outcome == "profile"]
