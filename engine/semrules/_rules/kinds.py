"""The vocabulary: every kind of table, with its facts and its actions."""

from collections.abc import Mapping

from semrules._rules.spec import Kind
from semrules._rules.vocabulary.checks import CHECK_KINDS
from semrules._rules.vocabulary.facts import ANY, CODES, FIXED_WORDS, INPUT_CURVES, OUTTURN, PERIOD_RESULTS
from semrules._rules.vocabulary.pricing import PRICING_KINDS
from semrules._rules.vocabulary.profiles import PROFILE_KINDS
from semrules._rules.vocabulary.quantities import QUANTITY_KINDS
from semrules._rules.vocabulary.scheduling import SCHEDULING_KINDS
from semrules._rules.vocabulary.timeline import TIMELINE_KINDS
from semrules._rules.vocabulary.units import UNIT_KINDS

__all__ = [
    "ANY",
    "CHECK_KINDS",
    "CODES",
    "FIXED_WORDS",
    "INPUT_CURVES",
    "KINDS",
    "MARKET_KINDS",
    "OUTTURN",
    "PERIOD_RESULTS",
]

# Only the market schedule consults these.
MARKET_KINDS: Mapping[str, Kind] = {**SCHEDULING_KINDS, **PRICING_KINDS}
KINDS: Mapping[str, Kind] = {
    **UNIT_KINDS,
    **TIMELINE_KINDS,
    **PROFILE_KINDS,
    **QUANTITY_KINDS,
    **CHECK_KINDS,
    **MARKET_KINDS,
}
