"""Tables that put a price on a market schedule."""

from semrules._rules.spec import FLAG, NUMBER, Assignments, Expr, Kind, Record
from semrules._rules.vocabulary.facts import maybe, number

RUNNING_COSTS = ("carried_forward", "start_cost", "cost_of_running")

PRICING_KINDS = {
    "price-parameters": Kind(
        "Values of the parameters that stop a market schedule, with a fault in the words of `says`.",
        {},
        groups=(),
        then=Record({}),
        every_match=True,
    ),
    "shadow-price": Kind(
        "A period's Shadow Price, in a market schedule.",
        {"marginal_cost": number("What one more MWh of demand would cost, with the commitment fixed.")},
        groups=(),
        then=Record({"price": Expr(NUMBER, "The Shadow Price.")}, required=("price",)),
    ),
    "relevant-units": Kind(
        "Which price makers recover their costs through Uplift.",
        {},
        then=Record({"relevant": Expr(FLAG, "Its costs and its output count.")}, required=("relevant",)),
    ),
    "running-costs": Kind(
        "What a relevant unit must recover in the Trading Day, for one unbroken spell of running.",
        {
            "start_period": maybe("The spell's first period, counted from 1. Not given if it began on an earlier day."),
            "stop_period": number("Its last period, or else the last of the horizon."),
            "day_periods": number("How many periods the Trading Day has."),
            "start_up_cost": maybe("The cost of its start, at the unit's warmth then, if that was on this day."),
            "brought_forward": maybe("What the day before carried forward, if it began on an earlier day."),
            "energy_cost": number("The cost of its output within the day, at the prices offered."),
            "no_load_cost": number("Its No Load Cost within the day."),
            **{name: maybe("The output column, as worked out so far.") for name in RUNNING_COSTS},
        },
        then=Record({"set": Assignments(RUNNING_COSTS, "Output columns. Each must get a value.")}, required=("set",)),
        every_match=True,
    ),
    "uplift": Kind(
        "What the day's Uplift minimises, and its limit.",
        {"minimum_revenue": number("The least that the relevant units can be paid and still recover their costs.")},
        groups=(),
        then=Record(
            {
                "payment_weight": Expr(NUMBER, "The weight on what the relevant units are paid."),
                "square_weight": Expr(NUMBER, "The weight on the sum of the squares of Uplift."),
                "revenue_limit": Expr(NUMBER, "The most that they may be paid."),
            },
            required=("payment_weight", "square_weight", "revenue_limit"),
        ),
    ),
    "market-price": Kind(
        "A period's System Marginal Price.",
        {"shadow_price": number("The Shadow Price."), "uplift": number("The Uplift.")},
        groups=(),
        then=Record({"price": Expr(NUMBER, "The System Marginal Price.")}, required=("price",)),
    ),
}
