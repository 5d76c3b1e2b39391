"""Facts about a unit at a moment, which any rule about an instruction may ask for."""

from typing import Any

from semrules._curves import level_at
from semrules._profiling.plant import GeneratorUnit
from semrules._rules.ruleset import Facts
from semrules._time import HOUR, moment


class Situation(Facts):
    """Each is worked out only if a row asks."""

    plant: GeneratorUnit
    time: float

    @property
    def fpn_level(self) -> float | None:
        return level_at(self.plant.curve("fpn"), self.time)

    @property
    def availability_level(self) -> float | None:
        return level_at(self.plant.curve("availability"), self.time)

    @property
    def outturn(self) -> dict[str, Any]:
        return self.plant.outturn.at(self.time)

    @property
    def time_of_day(self) -> float:
        local = moment(self.time).astimezone(self.plant.compiled.clock.time_zone)
        return local.hour * HOUR + local.minute + local.second / 60
