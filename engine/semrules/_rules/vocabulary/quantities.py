"""Tables that turn profiles into quantities."""

from semrules._rules.spec import CURVE, FLAG, NUMBER, Assignments, Expr, Fact, Kind, Name, Record, Switch, Type
from semrules._rules.vocabulary.facts import CODES, INPUT_CURVES, PERIOD_RESULTS, WARN, flag, maybe, number

QUANTITY_KINDS = {
    "volumes": Kind(
        "The curves between which an accepted volume lies. With no row, there is none.",
        {"side": Fact(Type("word", "side"), "Offer or bid."), "code": Fact(CODES, "The acceptance's code.")},
        then=Record(
            {
                "from": Expr(CURVE, "Measured from this."),
                "to": Expr(CURVE, "Measured to this."),
                "at_least": Expr(NUMBER, "In a period in which it comes to fewer MWh than this, it counts as none."),
            },
            required=("from", "to"),
            facts={
                **INPUT_CURVES,
                "profile": Fact(CURVE, "The acceptance's profile."),
                "previous_profile": Fact(CURVE, "The profile before it in the chain."),
            },
        ),
    ),
    "prices": Kind(
        "Exceptions to the bands and prices that the offers give.",
        {
            "code": Fact(CODES, "The acceptance's code."),
            "band": number("The band's number."),
            "offer_price": maybe("The band's incremental price so far."),
            "bid_price": maybe("The band's decremental price so far."),
        },
        then=Record(
            {
                "single_band": Switch("All its volume is in band 1."),
                "offer_price": Expr(NUMBER, "The price of its offers.", True),
                "bid_price": Expr(NUMBER, "The price of its bids.", True),
            }
        ),
        every_match=True,
    ),
    "periods": Kind(
        "Values for each settlement period. A flag in memory is true if it was so at any moment of the period.",
        {
            "period_hours": number("The period's length."),
            "lowest_level": maybe("The lowest level in the period."),
            "highest_level": maybe("The highest level in the period."),
            "time_on": maybe("The longest unbroken time above 0 MW that is reached in the period, in minutes."),
            "metered_mwh": maybe("The Metered Quantity."),
            "fpn_mwh": maybe("The area under the submitted FPN."),
            "availability_mwh": maybe("The area under the availability."),
            "drawn_from": Fact(Type("words", "input"), "The inputs that the baseline, or else the profile, follows."),
            "nominal_frequency": maybe("The Nominal System Frequency."),
            "average_frequency": maybe("The Average System Frequency."),
            **{name: maybe("The output column, as worked out so far.") for name in PERIOD_RESULTS},
        },
        groups=("unit", "memory"),
        then=Record(
            {
                "set": Assignments(PERIOD_RESULTS, "Output columns. Missing input leaves one empty, with a note."),
                "mode": Name("mode", "The `mode` column.", defines=True),
                "maximisation_flag": Expr(FLAG, "The `maximisation_flag` column."),
                "note": Name("note", "A word for the `note` column.", defines=True),
                "warn": WARN,
            }
        ),
        every_match=True,
    ),
    "balance": Kind(
        "Why the baseline plus the volumes is not the quantity. The facts are of a moment at which there is a gap.",
        {
            "arises_in": Fact(
                Type("word", "part of the balance"),
                "`profiles`: the latest acceptance is not at the instructed level. `volumes`: a row measured between "
                "other curves. `quantity`: a row replaced the area. The last two are averages over the period.",
            ),
            "gap": number("The MW by which that raises the baseline plus the volumes above the quantity."),
            "difference_mwh": number("The baseline plus the volumes, less the quantity, over the whole period."),
            "last": Fact(CODES, "The code of the latest acceptance."),
            "last_is_open": flag("That acceptance has not begun to close."),
            "last_level": maybe("The level of its profile."),
            "last_target": maybe("Its target, if it is a limit or a hold beside limits."),
            "followed_target": maybe("If it is a released limit, the target of the instruction that holds it down."),
            "followed_level": maybe("The level of that instruction."),
            "instructed_level": maybe("The level of the Uninstructed Imbalance profile."),
            "instructed_target": maybe("The target of the latest instruction that is not a limit or release."),
            "lowest_target": maybe("The lowest open limit or hold."),
            "lowest_limit": maybe("The lowest open limit."),
            "fpn_level": maybe("The baseline."),
            "availability_level": maybe("The availability."),
            "metered_level": maybe("The Metered Quantity, as an even level over its period."),
            "quantity_replaced": flag("A periods row replaced the area under the profile."),
        },
        then=Record(
            {"accounts_for": Expr(NUMBER, "The gap that this cause makes. It is named only where that is so.", True)}
        ),
    ),
}
