"""The periods of one run."""

from datetime import date

from attrs import frozen

from semrules._rules.vocabulary.scheduling import HorizonPeriodFacts
from semrules._time import HOUR


@frozen
class Horizon:
    """The Optimisation Time Horizon: the Trading Day and its overlap. Times are in minutes."""

    day: date
    run_type: str
    start: float
    period: int
    day_periods: int
    count: int

    @property
    def periods(self) -> range:
        return range(self.count)

    @property
    def period_hours(self) -> float:
        return self.period / HOUR

    def time(self, period: int) -> float:
        return self.start + period * self.period

    def between(self, start: float, end: float) -> range:
        """The periods that lie between two period boundaries."""
        first, last = (int((time - self.start) // self.period) for time in (start, end))
        return range(max(first, 0), min(last, self.count))

    def facts(self, period: int) -> HorizonPeriodFacts:
        return HorizonPeriodFacts(self.run_type, period * self.period, period >= self.day_periods)
