"""The facts and actions that several kinds of table share."""

from collections.abc import Mapping

from semrules._rules.spec import (
    CURVE,
    FLAG,
    NUMBER,
    Choice,
    Fact,
    ListOf,
    Name,
    Record,
    Switch,
    Type,
)

ANY = "any"
CODES = Type("words", "code")

# Namespaces that the engine fills. The rule set fills the others: code, unit type, warmth, mark and table.
FIXED_WORDS: Mapping[str, tuple[str, ...]] = {
    "direction": ("up", "down"),
    "input": ("fpn", "availability", "meter", "interconnector_import", "interconnector_export"),
    "part of the balance": ("volumes", "profiles", "quantity"),
    "side": ("offer", "bid"),
    "offer direction": ("inc", "dec"),
    "rating flag": ("primary", "secondary"),
    "run type": ("ex-ante", "ex-post-indicative", "ex-post"),
    "trigger": (
        *("instruction", "pseudo_instruction", "period_boundary", "minute"),
        *("fpn_leaves_zero", "new_offers", "new_availability"),
    ),
}


def number(says: str) -> Fact:
    return Fact(NUMBER, says)


def maybe(says: str) -> Fact:
    return Fact(NUMBER, says, "false")


def flag(says: str) -> Fact:
    return Fact(FLAG, says)


OUTTURN: Mapping[str, Fact] = {
    "outturn_availability": maybe("Outturn Availability, in MW."),
    "secondary_availability": maybe("Secondary Fuel Type Outturn Availability, in MW."),
    "outturn_minimum_stable_generation": maybe("Outturn Minimum Stable Generation, in MW."),
    "outturn_minimum_output": maybe("Outturn Minimum Output, in MW."),
    "rating_flag": Fact(Type("word", "rating flag"), "The fuel in use.", "false"),
}

INPUT_CURVES: Mapping[str, Fact] = {
    "fpn": Fact(CURVE, "The Final Physical Notification."),
    "availability": Fact(CURVE, "Availability, as the availability table picks it."),
    "meter": Fact(CURVE, "The Metered Quantity, as an even level over each period."),
    "interconnector_import": Fact(CURVE, "The system operator's imports."),
    "interconnector_export": Fact(CURVE, "The system operator's exports, which are negative."),
}

RATES = {
    "dispatch_ramp_up_rate": maybe("The instruction's Dispatch Ramp Up Rate."),
    "dispatch_ramp_down_rate": maybe("The instruction's Dispatch Ramp Down Rate."),
}
INSTRUCTION = {
    "code": Fact(CODES, "The instruction's code. Its combination code matches too."),
    "merged_with": Fact(CODES, "The codes of the instructions that it took in."),
    "time": number("Its effective time."),
    "issue_time": number("Its issue time."),
    "target": maybe("Its Target Instruction Level."),
    "effective_until": maybe("Its Effective Until Time."),
    **RATES,
    "time_of_day": number("Its effective time, in minutes after local midnight."),
    "fpn_level": maybe("The FPN at that time."),
    "availability_level": maybe("The availability at that time."),
}
MARKS = {"marks": Fact(Type("words", "mark"), "The marks that earlier rows put on it.")}
VALIDATION = {
    **INSTRUCTION,
    **MARKS,
    "level": maybe("The Instructed Quantity at the effective time, plus any lag that has been set."),
    "previous": Fact(CODES, "The code of the latest instruction that was not ignored."),
    "seen": Fact(CODES, "The codes of all earlier instructions that were not ignored."),
    "before_run": flag("It comes before a run with no saved state, and only helps to set the starting level."),
    "starting_level": maybe("The level at which the run started."),
}
MOVED = {
    **INSTRUCTION,
    **MARKS,
    "is_part": flag("It is one part of an instruction that a row has split."),
    "arrival": number("When it reaches its target."),
    "pause_end": maybe("When the soak or dwell owed at its target ends."),
}
EARLIER = {
    "earlier.time": number("The earlier instruction's effective time."),
    "earlier.target": maybe("Its target."),
    "earlier.arrival": number("When it reaches its target."),
}
PERIOD_RESULTS = ("quantity_mwh", "engineering_limit_mw", "tolerance_over_mw", "tolerance_under_mw")

WARN = Switch("Warn the user, in the words of `says`.")
CLOSE_TO = ListOf(
    Choice(("anchor", "limit", "fpn"), "The anchor while its Step 1 lasts, the latest open limit, or the FPN."),
    "What Step 2 closes to: the first that applies, and failing all the FPN.",
)
CODE_PLACE = Record({"code": Name("code", "The code that has this place.", or_any=True)}, required=("code",))
