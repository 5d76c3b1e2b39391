"""Step through a unit's real instructions in time order, going back when one undoes another."""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import groupby, islice
from operator import itemgetter
from typing import Any, NamedTuple

from semrules._curves import FOREVER
from semrules._errors import Fault
from semrules._profiles.courses import PLAIN, Corner, Course, Style, redirect
from semrules._profiles.limits import Stage, released, stages_from, with_hold, with_limit
from semrules._profiles.standing import Standing, begin
from semrules._profiles.validation import Verdict, validate
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import Facts, InstructionCode, Row
from semrules._time import cut_back, snap, stamp
from semrules._timeline.directives import Directive, Fate, directive, resolve
from semrules._timeline.plant import Plant

MAX_AT_ONE_TIME = 200


class Entry(NamedTuple):
    """A real instruction that stands."""

    item: Directive
    kind: InstructionCode
    time: float
    start: float  # after its lag
    arrival: float
    verdict: Verdict
    style: Style
    before: Standing
    after: Standing
    reaches: dict[str, float]  # for each row that looks back to it: until when


def pause_end(course: Course) -> float | None:
    return course[-1].owed.until if course and course[-1].owed else None


class Walk:
    """The real instructions from a checkpoint to `end`, and beyond for as long as one of them might yet be undone."""

    def __init__(self, plant: Plant, standing: Standing, since: float, origin: float, end: float) -> None:
        self.plant, self.origin, self.end = plant, origin, end
        self.first = self.standing = standing
        self._counted: list[Entry] = []  # those that stand, and ignored ones that rows can still look back to
        self.fates: list[Fate] = []
        self.faults: list[Fault] = []
        self.warnings: list[tuple[float, Row]] = []
        self.memories: list[tuple[float, Mapping[str, Any]]] = []  # each change, for the periods table
        self.undone: list[tuple[float, float]] = []  # when each undone instruction was, and when it was undone
        self.first_instruction = FOREVER  # the time of the first one after history, whatever its fate
        self._standings: list[tuple[float, Standing]] = []  # before each time at which there are instructions
        self._open: list[tuple[float, float]] = []  # from each entry's time to the last time that looks back to it
        self._looking_back = [row for row in plant.book.rows.values() if "look_back" in row.body]
        self._run(since)
        self.entries = _standing_ones(self._counted)

    def _run(self, since: float) -> None:
        plant, book = self.plant, self.plant.book
        horizon = -FOREVER
        upcoming = islice(plant.instructions, bisect_left(plant.instructions, since, key=itemgetter(0)), None)
        for given, pairs in groupby(upcoming, key=itemgetter(0)):
            time = cut_back(given, book.clock.time_resolution)
            if time >= self.end and time > horizon:
                break
            self._standings.append((time, self.standing))
            if time >= self.origin:
                self.first_instruction = min(self.first_instruction, time)
            records = [record for _, record in pairs]
            # Under a calendar of rule sets, another day's rules may know a code that these do not.
            strangers = [record for record in records if (record.combination_code or record.code) not in book.codes]
            for record in strangers:
                self._complain(plant.fault(MissingError("code", "", f"is not in {book.text.name}"), time, record), time)
            group = [directive(book, record, given) for record in records if not strangers or record not in strangers]
            known = len(self._open)
            try:
                if len(group) > MAX_AT_ONE_TIME:
                    raise MissingError("effective_time", "", f"is shared by over {MAX_AT_ONE_TIME} instructions")
                group = resolve(book, plant.view(time), group, self.fates)
            except MissingError as error:
                self._complain(plant.fault(error, time, group[0].record), time)
                continue
            for item in group:
                self._take(item, time)
            if time < self.end and len(self._open) > known:
                horizon = max(horizon, *(until for _, until in self._open[known:]))

    def begun(self, standing: Standing) -> Standing:
        return standing if standing.begun else begin(self.plant, standing, self.origin)[0]

    def _complain(self, fault: Fault, time: float) -> None:
        if time < self.end:
            self.faults.append(fault)

    def _take(self, item: Directive, time: float) -> None:
        try:
            verdict = self._judge(item, time)
            self.warnings += [(time, row) for row in verdict.warnings]
            if verdict.outcome == "profile":
                self._accept(item, verdict)
            elif verdict.outcome == "ignore":
                self._ignore(item, verdict)
            else:
                self._complain(self._rejection(item, self.plant.book.rows[verdict.deciding]), time)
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
        before, time, codes = self.standing, verdict.time, item.kind.codes
        self.standing = before._replace(memory=verdict.memory)
        if verdict.counts:
            self.standing = self.standing._replace(previous=codes, seen=before.seen | codes)
            reaches = self._reaches(item.kind, verdict, time)
            self._counted.append(
                Entry(item, item.kind, time, time, time, verdict, PLAIN, before, self.standing, reaches)
            )

    def _undo(self, index: int, rule: str) -> None:
        first = self._counted[index]
        for entry in _standing_ones(self._counted[index:]):
            self.fates.append(Fate(entry.item.record, "ignored", rule, (*entry.verdict.trail, rule)))
        self.memories = [change for change in self.memories if change[0] < first.time]
        self.standing = first.before
        del self._counted[index:]

    def _rejection(self, item: Directive, row: Row) -> Fault:
        source = item.record.source
        return Fault(
            file=source.file if source else None,
            line=source.line if source else None,
            message=f"the rule {row.ref} refuses the {item.kind.name} to {self.plant.unit_id} at {stamp(item.time)}",
            hint=f"{row.says} Correct the row, or remove it.",
            unit_id=self.plant.unit_id,
        )

    def _accept(self, item: Directive, verdict: Verdict) -> None:
        before, time = self.standing, verdict.time
        start = snap(time + verdict.lag) if before.begun else time
        style = verdict.style
        course, stages, target = before.course, before.stages, verdict.target
        if verdict.view.model != "trajectories":
            start = max(start, stages[-1].time)
            stages = (*stages_from(stages, time), self._stage(item.kind.name, verdict, start))
            target = target if verdict.replaces is None and verdict.releases is None else before.target
        elif not before.begun:
            course = () if target is None else (Corner(time, target),)
        else:
            style = style._replace(rate_up=verdict.dispatch_ramp_up_rate, rate_down=verdict.dispatch_ramp_down_rate)
            course = redirect(self.plant.book, verdict.view, course, time, start, _needed(target), style)
        codes = item.kind.codes
        seen = before.seen if codes <= before.seen else before.seen | codes
        after = Standing(verdict.memory, course, stages, codes, seen, target, *before[6:])
        arrival = course[-1].time if course else start
        reaches = self._reaches(item.kind, verdict, arrival)
        self._counted.append(Entry(item, item.kind, time, start, arrival, verdict, style, before, after, reaches))
        self.standing = after

    def _stage(self, name: str, verdict: Verdict, start: float) -> Stage:
        stage = self.standing.stages[-1]
        opens = stage.opens if verdict.releases is None else released(stage.opens, verdict.releases)
        if verdict.replaces is not None:
            opens = with_limit(opens, name, _needed(verdict.target), verdict.replaces, verdict.time)
        elif verdict.releases is None:
            opens = with_hold(verdict.view, stage, name, _needed(verdict.target), verdict.time)
        return Stage(start, opens)

    def _reaches(self, kind: InstructionCode, verdict: Verdict, arrival: float) -> dict[str, float]:
        reaches = {}
        for row in self._looking_back:
            if row.body["look_back"]["to"] in kind.codes:
                earlier = {"time": verdict.time, "target": verdict.target, "arrival": arrival}
                within = row.body["look_back"]["within"].compute(Facts(unit=verdict.unit, earlier=earlier))
                reaches[row.ref] = snap(verdict.time + within)
                self._open.append((verdict.time, reaches[row.ref]))
        return reaches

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


def _needed(target: float | None) -> float:
    if target is None:
        raise MissingError("target", "")
    return target
