"""The vocabulary: every kind of table, with its facts and its actions."""

from collections.abc import Mapping

from semrules._rules.spec import AnyKind
from semrules._rules.vocabulary.acceptances import ACCEPTANCE_KINDS
from semrules._rules.vocabulary.checks import CHECK_KINDS
from semrules._rules.vocabulary.instructions import INSTRUCTION_KINDS, MERGE, ORDER, VALIDATION
from semrules._rules.vocabulary.motion import MOTION_KINDS, TRAJECTORIES
from semrules._rules.vocabulary.pricing import PRICING_KINDS
from semrules._rules.vocabulary.quantities import ACCEPTANCE_OUTPUTS, BALANCE, PERIODS, QUANTITY_KINDS
from semrules._rules.vocabulary.scheduling import SCHEDULE_STARTS, SCHEDULING_KINDS
from semrules._rules.vocabulary.units import UNIT_KINDS

_PROFILING_KINDS = (*UNIT_KINDS, *INSTRUCTION_KINDS, *MOTION_KINDS, *ACCEPTANCE_KINDS, *QUANTITY_KINDS)
# Only the market schedule consults these.
MARKET_KINDS: Mapping[str, AnyKind] = {kind.name: kind for kind in (*SCHEDULING_KINDS, *PRICING_KINDS)}
KINDS: Mapping[str, AnyKind] = {**{kind.name: kind for kind in (*_PROFILING_KINDS, *CHECK_KINDS)}, **MARKET_KINDS}

_UNTIL_SETTLED = "Every matching row applies, in order, until one ignores, rejects or cancels an instruction."
_LAST_DECIDES = "Every matching row applies. If several set one output, the last decides."
# Where neither "the first" nor "every" tells the whole truth: by kind, and by the table's `every_match`.
_ROW_ORDERS = {
    (TRAJECTORIES.name, True): "At each level, the first matching row whose range covers it decides.",
    (MERGE.name, False): "For each pair of instructions, the first matching row decides.",
    (BALANCE.name, False): "The first matching row that accounts for the gap decides.",
    (SCHEDULE_STARTS.name, True): "Every matching row applies, in order, as far as the first with no `up_to`.",
    (ORDER.name, True): _UNTIL_SETTLED,
    (VALIDATION.name, True): _UNTIL_SETTLED,
    (PERIODS.name, True): _LAST_DECIDES,
    (ACCEPTANCE_OUTPUTS.name, True): _LAST_DECIDES,
}


def row_order(kind: AnyKind, every_match: bool) -> str:
    """A sentence that says which of a table's matching rows apply."""
    usual = "Every matching row applies, in order." if every_match else "The first matching row decides."
    return _ROW_ORDERS.get((kind.name, every_match), usual)


def row_order_of_kind(kind: AnyKind) -> str:
    """The same for any table of a kind. It is empty if the rows have no conditions."""
    usual = "" if kind.facts is None else row_order(kind, kind.every_match)
    return f"{usual} With `every_match`: {_UNTIL_SETTLED}" if kind is VALIDATION else usual
