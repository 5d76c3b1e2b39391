"""The facts that tables have gained since rule format 2 was released.

A stored row may use such a name for a parameter or an input. So that it keeps its meaning, that prevails.
"""

from collections.abc import Mapping
from typing import Final

from semrules._rules.vocabulary.acceptances import AcceptanceFacts, CancellationFacts, PseudoFacts
from semrules._rules.vocabulary.facts import InstructionFacts
from semrules._rules.vocabulary.instructions import FollowWithFacts, MergeFacts, ValidationFacts
from semrules._rules.vocabulary.motion import StartFacts
from semrules._rules.vocabulary.quantities import OfferSetFacts, PriceFacts, SideFacts, VolumeFacts
from semrules._rules.vocabulary.units import CurveFacts

# Those that no table had, so that a parameter or input could be declared with the name.
NEW_NAMES: Final = frozenset({"notice"})

_OF_INSTRUCTION: Final = ("notice",)
_OF_STATE: Final = ("time_on", "time_off", "warmth")
_OF_VALIDATION: Final = (*_OF_INSTRUCTION, "highest_hold")
_OF_PERIOD: Final = ("period_start", "period_end", "period_time_of_day", "period_hours", "fpn_mwh")

LATER_FACTS: Final[Mapping[type, tuple[str, ...]]] = {
    AcceptanceFacts: (*_OF_INSTRUCTION, *_OF_STATE),
    CancellationFacts: (*_OF_INSTRUCTION, "level", "time_on", "time_off", "lowest_limit", "highest_hold"),
    CurveFacts: ("code",),
    FollowWithFacts: (*_OF_VALIDATION, "arrival"),
    InstructionFacts: _OF_INSTRUCTION,
    MergeFacts: _OF_INSTRUCTION,
    OfferSetFacts: _OF_PERIOD,
    PriceFacts: _OF_PERIOD,
    PseudoFacts: (*_OF_INSTRUCTION, *_OF_STATE),
    SideFacts: _OF_PERIOD,
    StartFacts: ("availability_level", "metered_level", "previous"),
    ValidationFacts: _OF_VALIDATION,
    VolumeFacts: _OF_PERIOD,
}
