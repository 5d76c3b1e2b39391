"""The facts that tables have gained since rule format 2 was released.

A stored row may use such a name for a parameter. So that it keeps its meaning, the parameter prevails.
"""

from collections.abc import Mapping
from typing import Final

from semrules._rules.vocabulary.acceptances import AcceptanceFacts, CancellationFacts, PseudoFacts
from semrules._rules.vocabulary.instructions import FollowWithFacts, ValidationFacts
from semrules._rules.vocabulary.motion import StartFacts
from semrules._rules.vocabulary.quantities import OfferSetFacts, PriceFacts, SideFacts, VolumeFacts
from semrules._rules.vocabulary.units import CurveFacts

_OF_STATE: Final = ("time_on", "time_off", "warmth")
_OF_VALIDATION: Final = ("highest_hold",)
_OF_PERIOD: Final = ("period_start", "period_end", "period_time_of_day", "period_hours", "fpn_mwh")

LATER_FACTS: Final[Mapping[type, tuple[str, ...]]] = {
    AcceptanceFacts: _OF_STATE,
    CancellationFacts: ("level", "time_on", "time_off", "lowest_limit", "highest_hold"),
    CurveFacts: ("code",),
    FollowWithFacts: (*_OF_VALIDATION, "arrival"),
    OfferSetFacts: _OF_PERIOD,
    PriceFacts: _OF_PERIOD,
    PseudoFacts: _OF_STATE,
    SideFacts: _OF_PERIOD,
    StartFacts: ("availability_level", "metered_level", "previous"),
    ValidationFacts: _OF_VALIDATION,
    VolumeFacts: _OF_PERIOD,
}
