"""The vocabulary: every kind of table, with its facts and its actions."""

from collections.abc import Mapping

from semrules._rules.spec import (
    CURVE,
    FLAG,
    NUMBER,
    NUMBERS,
    Assignments,
    Choice,
    Expr,
    Fact,
    Kind,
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
    "side": ("offer", "bid"),
    "rating flag": ("primary", "secondary"),
    "trigger": ("instruction", "pseudo_instruction", "period_boundary", "fpn_leaves_zero", "new_offers"),
}


def _number(says: str) -> Fact:
    return Fact(NUMBER, says)


def _maybe(says: str) -> Fact:
    return Fact(NUMBER, says, "false")


def _flag(says: str) -> Fact:
    return Fact(FLAG, says)


OUTTURN: Mapping[str, Fact] = {
    "outturn_availability": _maybe("Outturn Availability, in MW."),
    "secondary_availability": _maybe("Secondary Fuel Type Outturn Availability, in MW."),
    "outturn_minimum_stable_generation": _maybe("Outturn Minimum Stable Generation, in MW."),
    "outturn_minimum_output": _maybe("Outturn Minimum Output, in MW."),
    "rating_flag": Fact(Type("word", "rating flag"), "The fuel in use.", "false"),
}

INPUT_CURVES: Mapping[str, Fact] = {
    "fpn": Fact(CURVE, "The Final Physical Notification."),
    "availability": Fact(CURVE, "Availability, as the availability table picks it."),
    "meter": Fact(CURVE, "The Metered Quantity, as an even level over each period."),
    "interconnector_import": Fact(CURVE, "The system operator's imports."),
    "interconnector_export": Fact(CURVE, "The system operator's exports, which are negative."),
}

_RATES = {
    "dispatch_ramp_up_rate": _maybe("The instruction's Dispatch Ramp Up Rate."),
    "dispatch_ramp_down_rate": _maybe("The instruction's Dispatch Ramp Down Rate."),
}
_INSTRUCTION = {
    "code": Fact(CODES, "The instruction's code. Its combination code matches too."),
    "merged_with": Fact(CODES, "The codes of the instructions that it took in."),
    "time": _number("Its effective time."),
    "issue_time": _number("Its issue time."),
    "target": _maybe("Its Target Instruction Level."),
    "effective_until": _maybe("Its Effective Until Time."),
    **_RATES,
}
_MARKS = {"marks": Fact(Type("words", "mark"), "The marks that earlier rows put on it.")}
_VALIDATION = {
    **_INSTRUCTION,
    **_MARKS,
    "level": _maybe("The Instructed Quantity at the effective time, plus any lag that has been set."),
    "previous": Fact(CODES, "The code of the latest instruction that was not ignored."),
    "seen": Fact(CODES, "The codes of all earlier instructions that were not ignored."),
    "before_run": _flag("It comes before a run with no saved state, and only helps to set the starting level."),
    "starting_level": _maybe("The level at which the run started."),
}
_MOVED = {
    **_INSTRUCTION,
    **_MARKS,
    "is_part": _flag("It is one part of an instruction that a row has split."),
    "arrival": _number("When it reaches its target."),
    "pause_end": _maybe("When the soak or dwell owed at its target ends."),
}
_EARLIER = {
    "earlier.time": _number("The earlier instruction's effective time."),
    "earlier.target": _maybe("Its target."),
    "earlier.arrival": _number("When it reaches its target."),
}
PERIOD_RESULTS = ("quantity_mwh", "engineering_limit_mw", "tolerance_over_mw", "tolerance_under_mw")

_WARN = Switch("Warn the user, in the words of `says`.")
_CLOSE_TO = ListOf(
    Choice(("anchor", "limit", "fpn"), "The anchor while its Step 1 lasts, the latest open limit, or the FPN."),
    "What Step 2 closes to: the first that applies, and failing all the FPN.",
)
_CODE_PLACE = Record({"code": Name("code", "The code that has this place.", or_any=True)}, required=("code",))

_UNIT_KINDS = {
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
                "ends_holds": Choice(("all", "adjacent"), "Which holds a new target ends. Adjacent: no limit between."),
            },
            required=("model",),
            facts={**INPUT_CURVES, "target": _maybe("The target of the limit or hold.")},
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

_TIMELINE_KINDS = {
    "codes": Kind(
        "The instruction codes.",
        groups=(),
        keys=Record(
            {
                "code": Name("code", "The Instruction Code.", defines=True),
                "combination": Name("code", "The Instruction Combination Code.", defines=True),
                "pseudo": Switch("Only rules create it, and it is refused in the input."),
            },
            required=("code",),
        ),
        several=True,
        required=True,
    ),
    "order": Kind(
        "The order in which tables are applied. Selection, merge and precedence tables come first.",
        _VALIDATION,
        groups=("unit", "memory"),
        keys=Record(
            {
                "apply": Name("table", "The table to apply."),
                "counts_from_here": Switch(
                    "An instruction that gets this far counts for `previous`, `seen` and `look_back`, even if it is "
                    "then ignored."
                ),
            },
            required=("apply",),
        ),
        every_match=True,
        required=True,
    ),
    "selection": Kind(
        "Which of the instructions at one effective time are kept.",
        _INSTRUCTION,
        then=Record(
            {
                "keep": Choice(("greatest", "least"), "Which end wins. One with no value always loses."),
                "of": Expr(NUMBER, "The value that is compared.", True),
                "per": Expr(NUMBER, "Compare only instructions for which this is the same.", True),
                "ties": Choice(("all", "one"), "Whether equals are all kept, or only the last in sorted order."),
            },
            required=("keep", "of"),
        ),
        every_match=True,
        several=True,
    ),
    "merge": Kind(
        "Pairs at one effective time that become one instruction.",
        groups=(),
        keys=Record(
            {
                "pair": ListOf(Name("code", "A code, or `any`.", or_any=True), "The two, in either order."),
                "result": Name("code", "The code of the result."),
                "level_from": Name("code", "Which of the pair gives the level and ramp rates.", or_any=True),
                "repeats": Switch("It also applies to the results of other merges."),
            },
            required=("pair", "result", "level_from"),
        ),
        several=True,
    ),
    "precedence": Kind(
        "The order of instructions at one time. A combination code's place beats its code's; `any` is the rest.",
        groups=(),
        keys=_CODE_PLACE,
    ),
    "validation": Kind(
        "What becomes of one instruction.",
        _VALIDATION,
        groups=("unit", "memory"),
        keys=Record(
            {
                "look_back": Record(
                    {
                        "to": Name("code", "The code of the earlier instruction: the latest not ignored."),
                        "within": Expr(NUMBER, "The most minutes that may lie between the two."),
                    },
                    "A further condition: there is such an earlier instruction.",
                    required=("to", "within"),
                    facts=_EARLIER,
                )
            }
        ),
        then=Record(
            {
                "outcome": Choice(("profile", "ignore", "reject"), "Go on (the default), drop it, or stop the run."),
                "cancel_earlier": Switch("Undo the instruction that `look_back` found, and all since. Check afresh."),
                "set": Assignments(("target", "effective_until", *_RATES), "Change the instruction."),
                "remember": Assignments("memory.", "Keep values for later instructions."),
                "mark": Name("mark", "A label that later rows can ask about.", defines=True),
                "warmth": Name("warmth", "Start with this warmth, however long the unit has been off."),
                "move": Record(
                    {
                        "by": Choice(("trajectories", "line", "step"), "A line has no pauses; a step takes no time."),
                        "rate": Expr(NUMBER, "The rate of a line, in MW a minute."),
                    },
                    "How it reaches its target.",
                    required=("by",),
                ),
                "lag": Expr(NUMBER, "Minutes before it acts."),
                "limit": Record(
                    {"replaces": Name("code", "The open limits whose place it takes.", many=True)},
                    "Its target is a limit, open until released.",
                    required=("replaces",),
                ),
                "release": Name("code", "The limits that it lifts.", many=True),
                "warn": _WARN,
            }
        ),
        several=True,
    ),
}

_PROFILE_KINDS = {
    "start": Kind(
        "Where a run with no saved state starts.",
        {
            "instructed": _flag("An instruction before the window stands."),
            "last_target": _maybe("The target of the latest such instruction."),
            "last_time": _maybe("Its effective time."),
            "fpn_level": _maybe("The baseline at the start."),
            "last_status_change_time": _maybe("The latest Last Status Change Time up to the start."),
        },
        then=Record(
            {
                "level": Expr(NUMBER, "The starting level."),
                "at_zero_since": Expr(NUMBER, "If that is 0 MW, since when.", True),
                "note": Name("note", "A note for the periods up to the first instruction.", defines=True),
                "warn": _WARN,
            }
        ),
        required=True,
    ),
    "warmth": Kind(
        "The warmth with which a unit loads.",
        {
            "starting": _flag("The unit is leaving 0 MW."),
            "time_off": _maybe("The minutes that it has been there."),
        },
        then=Record({"warmth": Name("warmth", "The warmth.", defines=True)}, required=("warmth",)),
    ),
    "trajectories": Kind(
        "Rates and pauses. At each level, the first matching row whose range covers it applies.",
        {
            "direction": Fact(Type("word", "direction"), "Which way the unit is moving."),
            "warmth": Fact(Type("word", "warmth"), "The warmth of its start.", "false"),
            **_RATES,
        },
        then=Record(
            {
                "above": Expr(NUMBER, "The range is above this level."),
                "up_to": Expr(NUMBER, "The range is up to and including this level."),
                "rates": Expr(NUMBERS, "MW a minute. The last one continues."),
                "break_points": Expr(NUMBERS, "The levels at which one rate gives way to the next."),
                "numbered_from": Choice(("bottom", "top"), "The end of the range at which the first rate applies."),
                "pauses": Record(
                    {"at": Expr(NUMBERS, "The trigger points."), "minutes": Expr(NUMBERS, "The time at each.")},
                    "Soak or dwell times.",
                    required=("at", "minutes"),
                ),
                "step": Switch("The range is crossed at once."),
                "block_load": Expr(NUMBER, "Leaving 0 MW, step to this level, or to the target if that is lower."),
            },
            one_of=("rates", "step", "block_load"),
        ),
        every_match=True,
        required=True,
    ),
    "acceptances": Kind(
        "The acceptance that an instruction opens.",
        _MOVED,
        then=Record(
            {
                "until": Expr(NUMBER, "When Step 1 ends."),
                "until_next_entry": Switch("Step 1 ends at the next entry on the timeline."),
                "until_released": Switch("It is a limit, and lasts until it is lifted."),
                "shared": Switch("One acceptance follows the lowest of all limits, until none is left."),
                "split": ListOf(
                    Record(
                        {"as": Name("code", "The part's code."), "target": Expr(NUMBER, "The part's target.")},
                        required=("as", "target"),
                    ),
                    "Open one acceptance for each part, by the rows that do not split.",
                ),
                "close_to": _CLOSE_TO,
                "anchor": Choice(("set", "clear"), "Become the profile that others may close to, or leave none."),
                "held_down_if": Expr(FLAG, "Once released, stay under the latest open target for which this holds."),
            },
            one_of=("until", "until_next_entry", "until_released", "split"),
            facts={"other_target": _maybe("For `held_down_if`: the target of another open limit or hold.")},
        ),
    ),
    "pseudo": Kind(
        "The pseudo instructions to create. The facts of an instruction are those of the latest entry.",
        {
            **_MOVED,
            "trigger": Fact(Type("word", "trigger"), "What has happened."),
            "time": _number("When it happened."),
            "target": _maybe("The instruction's target; for other triggers, the target that sets the level."),
            "level": _maybe("The Instructed Quantity then."),
            "previous": Fact(CODES, "The code of the latest entry on the timeline, real or pseudo."),
            "previous_target": _maybe("The target of the latest instruction that is not a limit or release."),
            "with_instruction": _flag("A real instruction takes effect at that very time."),
            "lowest_limit": _maybe("The lowest open limit."),
        },
        then=Record(
            {
                "create": Name("code", "The pseudo instruction."),
                "at": Expr(NUMBER, "For one that follows an instruction, its effective time. By default, at once."),
                "hold": Expr(NUMBER, "The level that it holds. If that is not given, it is not created.", True),
                "close_to": _CLOSE_TO,
            },
            required=("create", "hold"),
        ),
        every_match=True,
    ),
    "cancellation": Kind(
        "What a real instruction does to a pseudo instruction that is still to come. With no row, nothing.",
        {
            **_INSTRUCTION,
            "pseudo": Fact(CODES, "The pseudo instruction's code."),
            "pseudo_time": _number("When it is due."),
            "parent_arrival": _number("When the instruction that it follows reaches its target."),
        },
        then=Record({"outcome": Choice(("cancel", "keep"), "Its fate.")}, required=("outcome",)),
    ),
    "pseudo-order": Kind(
        "The order of pseudo instructions at one time. Only the last is profiled; `any` is the rest.",
        groups=(),
        keys=_CODE_PLACE,
    ),
}

_QUANTITY_KINDS = {
    "volumes": Kind(
        "The curves between which an accepted volume lies. With no row, there is none.",
        {"side": Fact(Type("word", "side"), "Offer or bid."), "code": Fact(CODES, "The acceptance's code.")},
        then=Record(
            {"from": Expr(CURVE, "Measured from this."), "to": Expr(CURVE, "Measured to this.")},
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
        {"code": Fact(CODES, "The acceptance's code.")},
        then=Record(
            {
                "single_band": Switch("All its volume is in band 1."),
                "offer_price": Expr(NUMBER, "The price of its offers.", True),
                "bid_price": Expr(NUMBER, "The price of its bids.", True),
            },
            facts={
                "offer_price": _maybe("The band's incremental price so far."),
                "bid_price": _maybe("The band's decremental price so far."),
            },
        ),
        every_match=True,
    ),
    "periods": Kind(
        "Values for each settlement period. A flag in memory is true if it was so at any moment of the period.",
        {
            "period_hours": _number("The period's length."),
            "lowest_level": _maybe("The lowest level in the period."),
            "highest_level": _maybe("The highest level in the period."),
            "time_on": _maybe("The longest unbroken time above 0 MW that is reached in the period, in minutes."),
            "metered_mwh": _maybe("The Metered Quantity."),
            "nominal_frequency": _maybe("The Nominal System Frequency."),
            "average_frequency": _maybe("The Average System Frequency."),
            **{name: _maybe("The output column, as worked out so far.") for name in PERIOD_RESULTS},
        },
        groups=("unit", "memory"),
        then=Record(
            {
                "set": Assignments(PERIOD_RESULTS, "Output columns. Missing input leaves one empty, with a note."),
                "mode": Name("mode", "The `mode` column.", defines=True),
                "maximisation_flag": Expr(FLAG, "The `maximisation_flag` column."),
                "warn": _WARN,
            }
        ),
        every_match=True,
    ),
    "balance": Kind(
        "The likely cause, in the words of `says`, where the baseline plus the volumes is not the quantity.",
        {
            "difference_mwh": _number("The baseline plus the volumes, less the quantity."),
            "last": Fact(CODES, "The code of the latest acceptance, where the two part most."),
            "last_is_open": _flag("That acceptance has not begun to close."),
            "lowest_limit": _maybe("The lowest open limit there."),
            "fpn_level": _maybe("The baseline there."),
            "availability_level": _maybe("The availability there."),
            "quantity_replaced": _flag("A periods row replaced the area under the profile."),
        },
        then=Record({}),
    ),
}

KINDS: Mapping[str, Kind] = {**_UNIT_KINDS, **_TIMELINE_KINDS, **_PROFILE_KINDS, **_QUANTITY_KINDS}
