"""How long an acceptance and its instruction last, which may turn on instructions from after the day."""

from bisect import bisect_left
from functools import partial
from operator import attrgetter

from attrs import evolve

from semrules._curves import FOREVER
from semrules._profiling.acceptances import OpenedAcceptances, open_acceptances
from semrules._profiling.chain import BidOfferAcceptance
from semrules._profiling.day import UnitDay
from semrules._profiling.merging import sort_and_merge
from semrules._profiling.pseudo import create_pseudo_instructions
from semrules._profiling.sources import source_of, successor_of
from semrules._profiling.validation import validate_instructions
from semrules._rules.functions import MissingError, UnknownError
from semrules._rules.vocabulary.details import KNOWN_END, AcceptanceDetails
from semrules._time import DAY, cut_back, snap


class Lasting:
    """The details of a day's acceptances. It goes on past the day only if a row asks, and notes how far."""

    def __init__(self, day: UnitDay, opened: OpenedAcceptances) -> None:
        self._day, self._opened = day, opened
        self._opened_until: dict[float, OpenedAcceptances | None] = {}
        self.looked_until = -FOREVER

    def details(self, acceptance: BidOfferAcceptance) -> AcceptanceDetails:
        source = source_of(self._opened.sources, acceptance.number)
        if source:  # it may have been saved under rules that remember less
            source = source._replace(remembered={**dict.fromkeys(self._day.rules.text.memory), **source.remembered})
        details = AcceptanceDetails(self._day.unit, acceptance.time, source)
        return details._replace(minutes=partial(self._minutes, acceptance.number, details))

    def _minutes(self, number: int, details: AcceptanceDetails, function: str, at_most: float) -> float:
        source = details.instruction if function == "instruction_minutes" else None
        start, day = source.instruction_time if source else details.time, self._day

        def end_in(opened: OpenedAcceptances) -> float | None:
            if source is None or source.is_limit:
                return opened.by_number[number].step_1_ends
            successor = successor_of(opened.sources, number)
            return successor.instruction_time if successor else None

        end = end_in(self._opened)
        if end is None and start + at_most > day.end:
            period = day.settlement_periods.period
            horizon = min(-cut_back(-start - at_most, period), day.end + DAY - period)
            further = self._opened_by(horizon)
            end = end_in(further) if further else None
            needed = start + at_most if end is None else min(end, start + at_most)
            if further is None or needed > horizon or not self._input_reaches(needed):
                raise UnknownError(KNOWN_END)
        return at_most if end is None else min(snap(end - start), at_most)

    def _opened_by(self, horizon: float) -> OpenedAcceptances | None:
        """The acceptances as if the day went on. None if that meets a fault, which is for its own day to report."""
        if horizon not in self._opened_until:
            longer = evolve(self._day, settlement_periods=self._day.settlement_periods._replace(end=horizon))
            self._opened_until[horizon], self.looked_until = None, max(self.looked_until, horizon)
            try:
                validated = validate_instructions(longer, sort_and_merge(longer))
                self.looked_until = max(self.looked_until, validated.undoable_until)
                opened = open_acceptances(longer, create_pseudo_instructions(longer, validated), validated.history)
            except MissingError:
                return None
            pairs = zip(self._opened.by_number.values(), opened.by_number.values(), strict=False)
            if not validated.faults and all(one.time == again.time for one, again in pairs):
                self._opened_until[horizon] = opened
        return self._opened_until[horizon]

    def _input_reaches(self, time: float) -> bool:
        """After the day, a lack of instructions may only be the end of the input, unless a later one follows."""
        if time <= self._day.end:
            return True
        instructions = self._day.unit.instructions
        index = bisect_left(instructions, time, key=attrgetter("time"))
        later = instructions[index].time if index < len(instructions) else FOREVER
        self.looked_until = max(self.looked_until, later)
        return later < FOREVER
