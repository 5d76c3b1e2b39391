"""Add an acceptance to the chain for each entry on the timeline, and end the holds that it ends."""

from collections.abc import Sequence
from operator import attrgetter

from semrules._profiling.chain import Chain, Link, Pending
from semrules._profiling.courses import Course, Style, between, redirect
from semrules._profiling.entries import Entry, pause_end
from semrules._profiling.limits import Stage, ends_hold, stages_from
from semrules._profiling.plant import GeneratorUnit, TechnicalData
from semrules._profiling.situation import Situation
from semrules._profiling.standing import Standing
from semrules._rules.functions import MissingError
from semrules._rules.kinds import ANY
from semrules._rules.ruleset import Facts, InstructionCode, Row
from semrules._time import snap

_PASSED_ON = (
    *("plant", "unit", "merged_with", "marks", "time", "issue_time", "effective_until"),
    *("dispatch_ramp_up_rate", "dispatch_ramp_down_rate"),
)
_passed_on = attrgetter(*_PASSED_ON)


def part_facts(entry: Entry, kind: InstructionCode, target: float | None, course: Course) -> Facts:
    """What rows may ask about an instruction, or about one part of an instruction that is split."""
    facts = Situation(code=kind.codes, target=target, is_part=False)
    vars(facts).update(zip(_PASSED_ON, _passed_on(entry.verdict), strict=True))
    facts.arrival = course[-1].time if course else entry.start
    facts.pause_end, facts.other_target = pause_end(course), None
    return facts


class Linker:
    """Builds the chain for one unit. Links are replaced and never changed, so a snapshot is cheap."""

    def __init__(self, plant: GeneratorUnit, chain: Chain) -> None:
        self.plant, self.compiled = plant, plant.compiled
        self.links = {link.number: link for link in chain.links}
        self.waiting = [link.number for link in chain.links if link.until is None and not link.closed]
        self._later_levels: dict[int, list[tuple[float, float]]] = {}  # see `whole_links`
        self._released_beside: dict[int, list[int]] = {}  # for an open link, those that have it in `open_at_release`
        for link in chain.links:
            for other in link.open_at_release:
                self._released_beside.setdefault(other, []).append(link.number)
        self.anchor, self.count = chain.anchor, chain.last_number
        self.unaccepted: list[tuple[float, str]] = []  # instructions that no row gives an acceptance
        self.rules: dict[int, list[str]] = {}  # for each entry, by id(), the rows that opened its acceptances

    def whole_links(self) -> dict[int, Link]:
        """A limit may be revised all day, so its new levels are kept in a list until the links are asked for."""
        for number, levels in self._later_levels.items():
            self.links[number] = self.links[number]._replace(levels=(*self.links[number].levels, *levels))
        self._later_levels.clear()
        return self.links

    def _revise(self, link: Link, time: float, level: float) -> None:
        self._later_levels.setdefault(link.number, []).append((time, level))

    def _latest(self, link: Link) -> tuple[float, float]:
        """When it was last set, and to what level."""
        return self._later_levels.get(link.number, link.levels)[-1]

    def _add(self, kind: InstructionCode, time: float, start: float, rule: str, **plan: object) -> None:
        self.count += 1
        link = Link(self.count, kind.code, kind.combination, time, start, rule, **plan)  # type: ignore[arg-type]
        self.links[link.number] = link
        if link.until is None:
            self.waiting.append(link.number)

    def _end(self, link: Link, time: float) -> None:
        self.links[link.number] = link._replace(until=max(time, link.start))
        self.waiting.remove(link.number)
        self._released_beside.pop(link.number, None)

    def _end_holds(self, view: TechnicalData, standing: Standing, time: float, target: float | None) -> None:
        limits = stages_from(standing.stages, time)[0].limits if view.model != "trajectories" else ()
        for link in [self.links[number] for number in self.waiting]:
            if link.course or (
                link.limit is None and target is not None and ends_hold(view, link.levels[-1][1], target, limits)
            ):
                self._end(link, time)

    def open_limits(self, stage: Stage, view: TechnicalData, origin: float) -> None:
        """Limits from before the run are acceptances already. Holds are not, but they can hold a limit down."""
        for item in stage.opens:
            kind = self.compiled.codes[item.opened_by]
            if not item.is_limit:
                self._add(kind, item.opened_at, origin, kind.rule, levels=((item.set_at, item.level),), accepted=False)
                continue
            facts = Situation(**dict.fromkeys((*_PASSED_ON, "pause_end", "is_part")))
            vars(facts).update(
                plant=self.plant, unit=view.facts, code=kind.codes, merged_with=(), marks=(), target=item.level
            )
            facts.time = facts.issue_time = facts.arrival = item.opened_at
            if not self._shared() and (row := self.compiled.table("acceptances").first(facts, kind.codes)):
                level, name = (min(stage.limits), ANY) if row.body.get("shared") else (item.level, item.name)
                self._add(kind, item.opened_at, origin, row.ref, levels=((item.set_at, level),), limit=name)

    def _shared(self) -> Link | None:
        return next((self.links[number] for number in self.waiting if self.links[number].limit == ANY), None)

    def parts(self, entry: Entry) -> list[tuple[InstructionCode, Facts, Course, Row | None]]:
        """The acceptances that an instruction opens: itself, or the parts into which a row splits it."""
        table, course = self.compiled.table("acceptances"), entry.after.course
        facts = part_facts(entry, entry.kind, entry.verdict.target, course)
        row = table.first(facts, entry.kind.codes)
        self.rules[id(entry)] = rules = [row.ref] if row else []
        if row is None or "split" not in row.body:
            return [(entry.kind, facts, course, row)]
        parts = []
        for part in row.body["split"]:
            kind, target = self.compiled.codes[part["as"]], part["target"].compute(facts)
            self.compiled.decided(kind.rule)
            view, before = entry.verdict.view, entry.before.course
            own = redirect(self.compiled, view, before, entry.time, entry.start, target, entry.style) if course else ()
            own_facts = part_facts(entry, kind, target, own)
            own_facts.is_part = True
            own_row = next((r for r in table.matching(own_facts, kind.codes) if "split" not in r.body), None)
            if own_row:
                self.compiled.decided(own_row.ref)
                rules.append(own_row.ref)
            parts.append((kind, own_facts, own, own_row))
        return parts

    def real(self, entry: Entry, kind: InstructionCode, facts: Facts, course: Course, row: Row | None) -> None:
        verdict = entry.verdict
        if verdict.view.model != "trajectories" and (verdict.replaces is not None or verdict.releases is not None):
            if shared := self._shared():
                self._share(shared, entry.after.stages[-1])
                return
            if verdict.releases:
                self._release(verdict.releases, entry.start, facts)
            if verdict.replaces is not None:
                self._limit(entry, facts, row)
            return
        start = entry.time if course else entry.start
        self._end_holds(verdict.view, entry.after, start, facts.target)
        if row is None:
            self.unaccepted.append((entry.time, kind.name))
            return
        body = row.body
        if body.get("anchor"):
            self.anchor = None
        until = max(snap(body["until"].compute(facts)), start) if "until" in body else None
        levels = () if course else ((start, facts.target),)
        close_to = body.get("close_to", ())
        anchor = self.anchor if "anchor" in close_to else None
        plan = {"until": until, "close_to": close_to, "course": course, "levels": levels, "anchor": anchor}
        self._add(kind, entry.time, start, row.ref, **plan)
        if body.get("anchor") == "set":
            self.anchor = self.count

    def _limit(self, entry: Entry, facts: Facts, row: Row | None) -> None:
        replaces, level = entry.verdict.replaces or (), (entry.start, facts.target)
        link = next((self.links[n] for n in self.waiting if self.links[n].limit in replaces), None)
        if link is not None:
            self._release(replaces, entry.start, facts, but=link)
            self._revise(link, *level)
            for released in self._released_beside.pop(link.number, ()):
                self._hold_down(self.links[released], link, entry.start, facts)
            if link.limit != entry.kind.name:
                self.links[link.number] = link._replace(limit=entry.kind.name)
        elif row is None:
            self.unaccepted.append((entry.time, entry.kind.name))
        elif not row.body.get("until_released"):
            raise MissingError("until_released", row.ref, "is not set. To end a limit at a time, use `follow_with`")
        else:
            name = ANY if row.body.get("shared") else entry.kind.name
            self._add(entry.kind, entry.time, entry.start, row.ref, levels=(level,), limit=name)

    def _share(self, link: Link, stage: Stage) -> None:
        if stage.limits:
            self._revise(link, stage.time, min(stage.limits))
        else:
            self._end(link, stage.time)

    def _release(self, names: Sequence[str], time: float, facts: Facts, but: Link | None = None) -> None:
        waiting = [self.links[number] for number in self.waiting]
        released = [link for link in waiting if link.limit in names and link is not but]
        for link in released:
            self._end(link, time)
            for other in waiting:
                if other not in released:
                    self._hold_down(self.links[link.number], other, time, facts)

    def _hold_down(self, released: Link, other: Link, time: float, facts: Facts) -> None:
        """Ask the released limit's row whether another link, open at the release, holds it down from now on."""
        row = self.compiled.rows.get(released.rule)
        if row is None or "held_down_if" not in row.body:
            return
        levels = {"target": self._latest(released)[1], "other_target": self._latest(other)[1]}
        rest = tuple(number for number in released.open_at_release if number != other.number)
        if row.body["held_down_if"].compute(Situation(**{**vars(facts), **levels})):
            released = released._replace(
                held_down_by=(*released.held_down_by, (other.number, time)), open_at_release=rest
            )
        elif other.limit:
            released = released._replace(open_at_release=(*rest, other.number))
            self._released_beside.setdefault(other.number, []).append(released.number)
        self.links[released.number] = released

    def pseudo(self, item: Pending, time: float, standing: Standing) -> Course:
        view, kind, level = self.plant.view(time), self.compiled.codes[item.name], item.level
        self._end_holds(view, standing, time, level)
        plan = {"close_to": item.close_to, "until": None if item.until is None else max(item.until, time)}
        if view.model != "trajectories":
            self._add(kind, time, time, item.rule, levels=((time, level),), **plan)
            return ()
        # Holding the instructed target is following the instructed course, at whatever rate that was given.
        course = between(standing.course, time)
        if level != standing.target:
            course = redirect(self.compiled, view, course, time, time, level, Style(code=kind.codes))
        anchor = self.anchor if "anchor" in item.close_to else None
        self._add(kind, time, time, item.rule, course=course, anchor=anchor, **plan)
        return course
