"""Match each of a unit's periods that moved with the differences that were in force there."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence

from semrules._analysis.compare.differences import FPN, INSTRUCTIONS, Observation
from semrules._analysis.compare.records import RunDifference

_Differences = tuple[RunDifference, ...]
_HALF_SECOND = 1 / 120  # in minutes: a decision gives its time to the nearest second


class UnitTracer:
    """It must see every period that is compared, in order, each after the observations up to its end.

    A difference is in force until a later row of its table that both runs have alike. It stays a cause for as long as
    the periods go on moving, since a unit takes time to come back to its path.
    """

    def __init__(self) -> None:
        self._waiting: deque[Observation] = deque()
        self._in_force: dict[str, list[Observation]] = defaultdict(list)  # by table
        self._seen: dict[RunDifference, None] = {}
        self._causes: dict[RunDifference, None] = {}  # of the period before, if that moved
        self._fpn_difference: RunDifference | None = None  # that of the latest FPN rows observed

    def observe(self, observations: Iterable[Observation]) -> None:
        # Of those at one time, the differences come last, so that what is alike does not end them.
        for one in sorted(observations, key=lambda one: (one.first, one.difference is not None)):
            self._waiting.append(self._continued(one) if one.table == FPN else one)

    def see(self, start: float, end: float, has_moved: bool) -> tuple[_Differences, _Differences]:
        """The period's causes, and the unit's other differences so far."""
        while self._waiting and self._waiting[0].first <= start:
            self._take(self._waiting.popleft())
        here = [one for own in self._in_force.values() for one in own]
        while self._waiting and self._waiting[0].first < end:
            here.append(self._waiting.popleft())
            self._take(here[-1])
        if not has_moved:
            self._causes = {}
            return (), ()
        self._causes |= dict.fromkeys(one.difference for one in here if one.difference)
        return tuple(self._causes), tuple(one for one in self._seen if one not in self._causes)

    def _continued(self, observation: Observation) -> Observation:
        """One FPN row may last for days, so days that differ one after another share the first's difference."""
        self._fpn_difference = (self._fpn_difference or observation.difference) if observation.difference else None
        return observation._replace(difference=self._fpn_difference)

    def _take(self, observation: Observation) -> None:
        own = self._in_force[observation.table]
        if observation.difference is None:
            # Rows that were hashed together may differ in their last, so nothing among them ends the difference.
            own[:] = [one for one in own if one.last >= observation.first]
        else:
            own.append(observation)
            self._seen[observation.difference] = None


def beyond_decisions(hashed: Iterable[Observation], decided: Sequence[Observation], start: float) -> list[Observation]:
    """Decisions show more of an instruction than its hash does, so from `start` hashes only add what those miss."""
    differing = [one.first for one in decided if one.difference]

    def is_shown(one: Observation) -> bool:
        if one.table != INSTRUCTIONS or (one.difference and one.difference.kind != "input"):
            return False
        if one.difference is None:
            return one.first >= start
        return any(one.first - _HALF_SECOND <= time <= one.last + _HALF_SECOND for time in differing)

    return [one for one in hashed if not is_shown(one)]
