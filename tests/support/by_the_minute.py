"""Paragraph 37(e) and Tables 2 and 3 of `npdr-draft` for one wind unit, worked out a minute at a time.

It shares nothing with the engine. Times are minutes from the start of the run, and everything moves in steps on
whole minutes, so adding up the minutes is exact. No two instructions share a minute, and no MWOF is to 0 MW.
"""

from collections import Counter
from dataclasses import dataclass, field

PERIOD = 30
LIMITS = ("CURL", "LOCL")
RELEASES = {"CRLO": "CURL", "LCLO": "LOCL"}


@dataclass(frozen=True)
class Case:
    priority_dispatch: bool
    instructions: dict  # minute: (code, target). A negative minute is before the run.
    fpn: dict  # minute: MW from then on
    availability: dict


def in_force(steps, minute):
    return steps[max(start for start in steps if start <= minute)]


@dataclass(eq=False)
class Entry:
    """A limit, a hold or a MWOF on the timeline."""

    code: str
    effective: int
    target: float
    last_set: int
    is_open: bool = True
    closes_to: "Entry | None" = None  # For a hold or MWOF that has ended: a limit, or None for the FPN.
    open_at_release: list = field(default_factory=list)
    held_down_by: set = field(default_factory=set)


def latest(entries):
    return max(entries, key=lambda entry: entry.last_set, default=None)


class Timeline:
    def __init__(self, case):
        self.case = case
        self.limits = {}  # The open ones, by code.
        self.holds = []  # The open ones.
        self.chain = []  # The acceptances, in order (reading 21).

    def instruct(self, minute, code, target):
        """Apply one real instruction."""
        if code in self.limits:
            self.limits[code].target, self.limits[code].last_set = target, minute
        elif code in LIMITS:
            self.limits[code] = Entry(code, minute, target, minute)
            self.chain.append(self.limits[code])
        elif RELEASES.get(code) in self.limits:
            released = self.limits.pop(RELEASES[code])
            released.is_open = False
            released.open_at_release = [*self.limits.values(), *self.holds]
        elif code == "MWOF" and not self.case.priority_dispatch:  # Reading 20.
            # It arrives at once, so its own profile closes at once (Table 2), and its PMWO holds the level.
            self.chain.append(Entry(code, minute, target, minute, False, latest(self.limits.values())))
            self.hold(minute, "PMWO", target)

    def hold(self, minute, code, target):
        """Open a hold, and end those that are adjacent to it (Table 3, reading 33)."""
        for other in self.holds:
            low, high = sorted([other.target, target])
            if not any(low < limit.target < high for limit in self.limits.values()):
                other.is_open, other.closes_to = False, latest(self.limits.values())
        new = Entry(code, minute, target, minute)
        self.holds = [*(other for other in self.holds if other.is_open), new]
        self.chain.append(new)

    def renew_hold(self, minute):
        """A PISP renews the lowest hold (reading 58), unless the latest hold is above a limit (Table 3)."""
        if self.holds and not any(latest(self.holds).target > limit.target for limit in self.limits.values()):
            self.hold(minute, "PISP", min(hold.target for hold in self.holds))

    def bars_pisp(self, minute):
        """Whether a real instruction takes effect at this very minute (reading 26)."""
        if minute not in self.case.instructions:
            return False
        code, _ = self.case.instructions[minute]
        if minute > 0 or code == "MWOF" or not self.holds:
            return True
        # A hold from before the run has no acceptance yet. Its volume needs a PISP, unless a released limit takes it.
        released = self.limits.get(RELEASES.get(code))
        return released is not None and released.target < min(hold.target for hold in self.holds)

    def start_run(self):
        """Open limits and holds carry into a run (readings 3 and 28), but only the limits as acceptances."""
        for minute in sorted(self.case.instructions):
            if minute < 0:
                self.instruct(minute, *self.case.instructions[minute])
        self.chain = [entry for entry in self.chain if entry in self.limits.values()]

    def advance(self, minute):
        renews = minute % PERIOD == 0 and not self.bars_pisp(minute)
        if minute in self.case.instructions:
            self.instruct(minute, *self.case.instructions[minute])
        if renews:
            self.renew_hold(minute)
        # Once another has had the higher target, it holds a released limit down until it ends, however it is revised.
        for entry in self.chain:
            entry.held_down_by |= {other for other in entry.open_at_release if other.target > entry.target}

    def default(self, minute):
        """The FPN that counts (reading 20)."""
        return in_force(self.case.availability if self.case.priority_dispatch else self.case.fpn, minute)

    def level(self, entry, minute):
        """The level of one acceptance's profile."""
        if entry.code in LIMITS and entry.is_open:
            return min(entry.target, in_force(self.case.availability, minute))
        if entry.code in LIMITS:  # Reading 28.
            above = latest(other for other in entry.held_down_by if other.is_open)
            return min(self.default(minute), self.level(above, minute)) if above else self.default(minute)
        if entry.is_open:
            return entry.target
        return self.level(entry.closes_to, minute) if entry.closes_to else self.default(minute)

    def instructed_quantity(self, minute):
        """The lowest open target, which availability caps only if it is a limit's (reading 33)."""
        limits = [limit.target for limit in self.limits.values()]
        lowest = min(limits + [hold.target for hold in self.holds], default=None)
        if lowest is None:
            return self.default(minute)
        return min(lowest, in_force(self.case.availability, minute)) if lowest in limits else lowest


def calculate(case, minutes):
    """MW-minutes: Dispatch Quantities by period, and volumes by period, code, effective time and side."""
    quantities, volumes = Counter(), Counter()
    timeline = Timeline(case)
    timeline.start_run()
    for minute in range(minutes):
        timeline.advance(minute)
        period = minute - minute % PERIOD
        quantities[period] += timeline.instructed_quantity(minute)
        before = timeline.default(minute)
        for entry in timeline.chain:
            level = timeline.level(entry, minute)
            if level != before:
                volumes[period, entry.code, entry.effective, "offer" if level > before else "bid"] += level - before
            before = level
    return dict(quantities), dict(volumes)
