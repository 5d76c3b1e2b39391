"""The vocabulary: every kind of table, with its facts and its actions."""

from collections.abc import Mapping

from semrules._rules.spec import AnyKind
from semrules._rules.vocabulary.acceptances import ACCEPTANCE_KINDS
from semrules._rules.vocabulary.checks import CHECK_KINDS
from semrules._rules.vocabulary.instructions import INSTRUCTION_KINDS
from semrules._rules.vocabulary.motion import MOTION_KINDS
from semrules._rules.vocabulary.pricing import PRICING_KINDS
from semrules._rules.vocabulary.quantities import QUANTITY_KINDS
from semrules._rules.vocabulary.scheduling import SCHEDULING_KINDS
from semrules._rules.vocabulary.units import UNIT_KINDS

_PROFILING_KINDS = (*UNIT_KINDS, *INSTRUCTION_KINDS, *MOTION_KINDS, *ACCEPTANCE_KINDS, *QUANTITY_KINDS)
# Only the market schedule consults these.
MARKET_KINDS: Mapping[str, AnyKind] = {kind.name: kind for kind in (*SCHEDULING_KINDS, *PRICING_KINDS)}
KINDS: Mapping[str, AnyKind] = {**{kind.name: kind for kind in (*_PROFILING_KINDS, *CHECK_KINDS)}, **MARKET_KINDS}
