"""Step 1: each entry on the timeline opens a Bid Offer Acceptance, and may end earlier ones (Tables 2 and 3; 37(e))."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from attrs import frozen

from semrules._profiling.active import ActiveInstruction, ActiveInstructions, ends_hold, limits_in
from semrules._profiling.chain import BidOfferAcceptance, Chain, HeldDown
from semrules._profiling.day import UnitDay
from semrules._profiling.parts import InstructionPart
from semrules._profiling.plans import Goal, Move, PlannedProfile, move_at
from semrules._profiling.pseudo import PseudoEntry, Timeline
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import InstructionCode
from semrules._rules.vocabulary.acceptances import ACCEPTANCES, AcceptanceFacts, ReleaseFacts
from semrules._rules.vocabulary.facts import ANY, InstructionFacts
from semrules._time import snap


@frozen(eq=False)
class OpenedAcceptances:
    """A day's acceptances, each with the end of its Step 1 if that is known by the end of the day."""

    by_number: Mapping[int, BidOfferAcceptance]  # in the order of the chain
    unaccepted: Sequence[InstructionPart]  # instructions to which no row gives an acceptance
    at_next_checkpoint: Chain


def open_acceptances(day: UnitDay, timeline: Timeline) -> OpenedAcceptances:
    progress = _Progress(day, day.checkpoint.chain or Chain())
    if day.checkpoint.chain is None:
        for active in timeline.active_at_start:
            progress.take_from_history(active, timeline.active_at_start)
    before = [entry for entry in timeline.entries if entry.time < timeline.next_checkpoint]
    progress.take(before)
    chain = Chain(timeline.next_state, tuple(progress.by_number.values()), progress.anchor, progress.last_number)
    progress.take(timeline.entries[len(before) :])
    return OpenedAcceptances(progress.by_number, progress.unaccepted, chain)


class _Progress:
    """The working of `open_acceptances`: the chain so far."""

    def __init__(self, day: UnitDay, chain: Chain) -> None:
        self.day, self.rules = day, day.rules
        self.by_number = {acceptance.number: acceptance for acceptance in chain.acceptances}
        self.anchor, self.last_number = chain.anchor, chain.last_number
        self.unaccepted: list[InstructionPart] = []
        self._waiting = [one.number for one in chain.acceptances if one.step_1_ends is None and not one.closed]
        self._released_beside: dict[int, list[int]] = defaultdict(list)  # the inverse of `open_at_release`
        for released in chain.acceptances:
            for number in released.open_at_release:
                self._released_beside[number].append(released.number)

    def take(self, entries: Sequence[InstructionPart | PseudoEntry]) -> None:
        for entry in entries:
            if isinstance(entry, PseudoEntry):
                self._take_pseudo(entry)
            elif entry.instruction.validation.is_limit_or_release:
                self._take_limit_or_release(entry)
            else:
                self._take_target(entry)

    def take_from_history(self, one: ActiveInstruction, active: ActiveInstructions) -> None:
        """A limit from before the run is an acceptance already. A hold is not, but it can hold a limit down."""
        day, kind = self.day, self.rules.codes[one.opened_by]
        plan = (Move(one.set_at, Goal(one.target, one.is_limit)),)
        if not one.is_limit:
            self._add(self._new(kind, one.opened_at, day.start, kind.rule, plan)._replace(has_volume=False))
            return
        time = one.opened_at
        instruction = InstructionFacts(day.unit, day.data.facts, kind.codes, time, issue_time=time, target=one.target)
        row = self.rules.table(ACCEPTANCES).first_match(AcceptanceFacts(instruction, arrival=time), kind.codes)
        if row and not self._shared():
            if row.action.shared:
                plan = (Move(one.set_at, Goal(min(limits_in(active)), is_limit=True)),)
            self._add(self._new(kind, time, day.start, row.ref, plan, limit=ANY if row.action.shared else one.name))

    def _take_target(self, part: InstructionPart) -> None:
        start = max(part.time, part.plan[0].start)
        self._end_holds(start, part.facts.instruction.target, move_at(part.instruction.after.plan, start).active)
        if part.row is None:
            self.unaccepted.append(part)
            return
        steps = part.row.action
        if steps.anchor:
            self.anchor = None
        ends = max(snap(steps.until.compute(part.facts)), start) if steps.until else None
        self._add(self._new(part.kind, part.time, start, part.row.ref, part.plan, ends, steps.close_to))
        if steps.anchor == "set":
            self.anchor = self.last_number

    def _take_pseudo(self, entry: PseudoEntry) -> None:
        pseudo, time = entry.pseudo, entry.time
        self._end_holds(time, pseudo.level, entry.active)
        ends = None if pseudo.until is None else max(pseudo.until, time)
        self._add(self._new(self.rules.codes[pseudo.name], time, time, pseudo.rule, entry.plan, ends, pseudo.close_to))

    def _take_limit_or_release(self, part: InstructionPart) -> None:
        validation, start = part.instruction.validation, part.instruction.start
        if shared := self._shared():
            if limits := limits_in(part.instruction.after.plan[-1].active):
                self._revise(shared, Move(start, Goal(min(limits), is_limit=True)), ANY)
            else:
                self._end(shared, start)
            return
        if validation.releases:
            self._release(self._limits(validation.releases), part)
        if validation.replaces is None:
            return
        if replaced := self._limits(validation.replaces):
            first, *others = replaced
            self._release(others, part)
            self._revise(first, Move(start, part.plan[-1].goal), part.kind.name)
            for number in self._released_beside.pop(first.number, ()):
                self._hold_down(self.by_number[number], self.by_number[first.number], part)
        elif part.row is None:
            self.unaccepted.append(part)
        elif not part.row.action.until_released:
            problem = "is not set. To end a limit at a time, use `follow_with`"
            raise MissingError("until_released", part.row.ref, problem)
        else:
            limit = ANY if part.row.action.shared else part.kind.name
            self._add(self._new(part.kind, part.time, start, part.row.ref, part.plan, limit=limit))

    def _new(
        self,
        kind: InstructionCode,
        time: float,
        start: float,
        rule: str,
        plan: PlannedProfile,
        step_1_ends: float | None = None,
        close_to: tuple[str, ...] = (),
        limit: str | None = None,
    ) -> BidOfferAcceptance:
        return BidOfferAcceptance(
            number=self.last_number + 1,
            code=kind.code,
            combination=kind.combination,
            time=time,
            start=start,
            rule=rule,
            plan=plan,
            step_1_ends=step_1_ends,
            close_to=close_to,
            rates_at=time if plan[-1].approach else None,
            anchor=self.anchor if "anchor" in close_to else None,
            limit=limit,
        )

    def _add(self, acceptance: BidOfferAcceptance) -> None:
        self.by_number[acceptance.number], self.last_number = acceptance, acceptance.number
        if acceptance.step_1_ends is None:
            self._waiting.append(acceptance.number)

    def _waiting_acceptances(self) -> list[BidOfferAcceptance]:
        return [self.by_number[number] for number in self._waiting]

    def _limits(self, names: Collection[str]) -> list[BidOfferAcceptance]:
        return [acceptance for acceptance in self._waiting_acceptances() if acceptance.limit in names]

    def _shared(self) -> BidOfferAcceptance | None:
        """The one acceptance that stands for all limits, under rules that have such a thing."""
        return next((one for one in self._waiting_acceptances() if one.limit == ANY), None)

    def _revise(self, limit: BidOfferAcceptance, move: Move, name: str) -> None:
        self.by_number[limit.number] = limit._replace(plan=(*limit.plan, move), limit=name)

    def _end(self, acceptance: BidOfferAcceptance, time: float) -> None:
        self.by_number[acceptance.number] = acceptance._replace(step_1_ends=max(time, acceptance.start))
        self._waiting.remove(acceptance.number)
        self._released_beside.pop(acceptance.number, None)

    def _end_holds(self, time: float, target: float | None, active: ActiveInstructions) -> None:
        profiling, limits = self.day.unit.data_at(time).profiling, limits_in(active) if active else ()
        for acceptance in self._waiting_acceptances():
            held = acceptance.plan[-1].goal.target
            if acceptance.limit is None and (
                held is None or target is None or ends_hold(profiling, held, target, limits)
            ):
                self._end(acceptance, time)

    def _release(self, limits: Sequence[BidOfferAcceptance], release: InstructionPart) -> None:
        for limit in limits:
            self._end(limit, release.instruction.start)
        for limit in limits:
            for other in self._waiting_acceptances():
                self._hold_down(self.by_number[limit.number], other, release)

    def _hold_down(self, released: BidOfferAcceptance, other: BidOfferAcceptance, now: InstructionPart) -> None:
        """Ask a released limit's row whether another acceptance, open at the release, holds it down from now on."""
        row = self.rules.table(ACCEPTANCES).by_ref.get(released.rule)
        if row is None or row.action.held_down_if is None:
            return
        instruction = now.facts.instruction._replace(target=released.plan[-1].goal.target)
        facts = ReleaseFacts(now.facts._replace(instruction=instruction), other.plan[-1].goal.target)
        rest = tuple(number for number in released.open_at_release if number != other.number)
        if row.action.held_down_if.compute(facts):
            held_down = (*released.held_down, HeldDown(other.number, now.instruction.start))
            self.by_number[released.number] = released._replace(held_down=held_down, open_at_release=rest)
        elif other.limit:
            self.by_number[released.number] = released._replace(open_at_release=(*rest, other.number))
            self._released_beside[other.number].append(released.number)
