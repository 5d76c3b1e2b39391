"""Tables about a unit and its data."""

from semrules._rules.spec import CURVE, NUMBER, Assignments, Choice, Expr, Fact, Kind, Name, Record
from semrules._rules.vocabulary.facts import INPUT_CURVES, maybe

UNIT_KINDS = {
    "unit-types": Kind(
        "The values of `unit_type`.",
        keys=Record(
            {
                "unit_type": Name("unit type", "The type, or several.", many=True, defines=True),
                "defaults": Assignments("unit.", "Values for what the units table does not give."),
            },
            required=("unit_type",),
        ),
        required=True,
    ),
    "unit-data": Kind(
        "Values derived from a unit's data.",
        {},
        groups=("unit", "outturn"),
        then=Record({"set": Assignments("unit.", "New values, which later rows see.")}, required=("set",)),
        every_match=True,
    ),
    "profiling": Kind(
        "Which units are profiled, and how.",
        {},
        then=Record(
            {
                "model": Choice(
                    ("trajectories", "limits", "given", "none"),
                    "Ramps to targets; steps under limits; `default_level` whatever is instructed; or no results.",
                ),
                "baseline": Expr(CURVE, "What the first acceptance is measured from, and closings head for."),
                "default_level": Expr(CURVE, "The level while no limit or hold is open."),
                "under_limit": Expr(CURVE, "The level under a limit. By default, its target."),
                "under_hold": Expr(CURVE, "The level under any other target. By default, that target."),
                "quantity_from": Expr(CURVE, "The profile that is measured. By default, `instructed`."),
                "ends_holds": Choice(("all", "adjacent"), "Which holds a new target ends. Adjacent: no limit between."),
            },
            required=("model",),
            facts={
                **INPUT_CURVES,
                "target": maybe("The target of the limit or hold."),
                "instructed": Fact(CURVE, "For `quantity_from`: the profile that the instructions give."),
            },
        ),
        required=True,
    ),
    "availability": Kind(
        "Which outturn value is the unit's availability.",
        {},
        groups=("unit", "outturn"),
        then=Record({"availability": Expr(NUMBER, "The availability.", True)}, required=("availability",)),
    ),
}
