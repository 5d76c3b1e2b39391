"""Tables of data rules, which `semrules check` applies and a run never consults."""

from collections.abc import Mapping

from semrules._rules.spec import Choice, Fact, Kind, Name, Record, Type
from semrules._rules.vocabulary.facts import CODES, OUTTURN, flag, maybe, number

UNIT_COLUMN = "unit column"  # a namespace, which has the rule set's own columns too
CHECKED_COLUMNS: Mapping[str, tuple[str, ...]] = {
    "fpn column": ("from_time", "from_mw", "to_time", "to_mw"),
    "offers column": ("quantity", "price"),
    "outturn column": tuple(name for name, fact in OUTTURN.items() if fact.type.base == "number"),
}


def _kind(subject: str, namespace: str, facts: Mapping[str, Fact]) -> Kind:
    known = ", ".join(f"`{name}`" for name in CHECKED_COLUMNS.get(namespace, ())) or "any that hold numbers"
    columns = Name(namespace, f"The row is tried on each of these, and a finding names it: {known}.", many=True)
    severity = Choice(("error", "warning"), "An error fails the check.")
    return Kind(
        f"Data rules for {subject}.",
        {"value": maybe("What the column holds."), **facts},
        keys=Record({"columns": columns}, required=("columns",)),
        then=Record({"severity": severity}, required=("severity",)),
        every_match=True,
        several=True,
    )


CHECK_KINDS = {
    "unit-checks": _kind(
        "each row of the units table, with its defaults and derived values",
        UNIT_COLUMN,
        {
            "previous_value": maybe("Under a name that ends in `_N`, the last value given before this one."),
            "instructed": flag("An instruction takes effect while the row applies."),
            "received": Fact(CODES, "The codes of those instructions."),
        },
    ),
    "fpn-checks": _kind(
        "each FPN stretch",
        "fpn column",
        {
            "from_time": number("When it starts."),
            "from_mw": number("The level then."),
            "to_time": number("When it ends."),
            "to_mw": number("The level then."),
            "previous_to_time": maybe("When the stretch before it ends. Not given for a Trading Day's first."),
            "previous_to_mw": maybe("The level then."),
            "day_in_steps": flag("Each stretch that starts in its Trading Day is flat, between period boundaries."),
        },
    ),
    "offer-checks": _kind(
        "each Price Quantity Pair, among those of its set and direction in order of quantity",
        "offers column",
        {
            "offer_direction": Fact(Type("word", "offer direction"), "Incremental or decremental."),
            "quantity": number("Its quantity."),
            "price": number("Its price."),
            "previous_price": maybe("The price of the pair before it."),
            "pair_number": number("Its place, from 1."),
            "pair_count": number("How many pairs there are."),
            "opposite_count": number("How many the set has in the other direction."),
            "availability_level": maybe("The availability when the set takes effect."),
        },
    ),
    "outturn-checks": _kind("each row of the outturn table", "outturn column", {}),
}
