"""Tables that shape profiles."""

from semrules._rules.spec import FLAG, NUMBER, NUMBERS, Choice, Expr, Fact, Kind, ListOf, Name, Record, Switch, Type
from semrules._rules.vocabulary.facts import (
    CLOSE_TO,
    CODE_PLACE,
    CODES,
    INSTRUCTION,
    MARKS,
    MOVED,
    RATES,
    WARN,
    flag,
    maybe,
    number,
)

PROFILE_KINDS = {
    "start": Kind(
        "Where a run with no saved state starts.",
        {
            "instructed": flag("An instruction before the window stands."),
            "last_target": maybe("The target of the latest such instruction."),
            "last_time": maybe("Its effective time."),
            "fpn_level": maybe("The baseline at the start."),
            "last_status_change_time": maybe("The latest Last Status Change Time up to the start."),
        },
        then=Record(
            {
                "level": Expr(NUMBER, "The starting level."),
                "at_zero_since": Expr(NUMBER, "If that is 0 MW, since when.", True),
                "note": Name("note", "A note for the periods up to the first instruction.", defines=True),
                "warn": WARN,
            }
        ),
        required=True,
    ),
    "warmth": Kind(
        "The warmth with which a unit loads.",
        {
            "starting": flag("The unit is leaving 0 MW."),
            "time_off": maybe("The minutes that it has been there."),
        },
        then=Record({"warmth": Name("warmth", "The warmth.", defines=True)}, required=("warmth",)),
    ),
    "trajectories": Kind(
        "Rates and pauses. At each level, the first matching row whose range covers it applies.",
        {
            "direction": Fact(Type("word", "direction"), "Which way the unit is moving."),
            "warmth": Fact(Type("word", "warmth"), "The warmth of its start.", "false"),
            "code": Fact(CODES, "The code of the instruction, real or pseudo."),
            "closing": flag("The move is Step 2 of an acceptance, which has no marks or dispatch rates."),
            **MARKS,
            **RATES,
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
        MOVED,
        groups=("unit", "outturn"),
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
                "close_to": CLOSE_TO,
                "anchor": Choice(("set", "clear"), "Become the profile that others may close to, or leave none."),
                "held_down_if": Expr(FLAG, "Once released, stay under the latest open target for which this holds."),
            },
            one_of=("until", "until_next_entry", "until_released", "split"),
            facts={"other_target": maybe("For `held_down_if`: the target of another open limit or hold.")},
        ),
    ),
    "pseudo": Kind(
        "The pseudo instructions to create. The facts of an instruction are those of the latest entry.",
        {
            **MOVED,
            "trigger": Fact(Type("word", "trigger"), "What has happened."),
            "time": number("When it happened."),
            "target": maybe("The instruction's target; for other triggers, the target that sets the level."),
            "level": maybe("The Instructed Quantity then."),
            "previous": Fact(CODES, "The code of the latest entry on the timeline, real or pseudo."),
            "previous_target": maybe("The target of the latest entry, real or pseudo, that is not a limit or release."),
            "with_instruction": flag("A real instruction takes effect at that very time."),
            "lowest_limit": maybe("The lowest open limit."),
        },
        then=Record(
            {
                "create": Name("code", "The pseudo instruction."),
                "at": Expr(NUMBER, "For one that follows an instruction, its effective time. By default, at once."),
                "hold": Expr(NUMBER, "The level that it holds. If that is not given, it is not created.", True),
                "for": Expr(NUMBER, "The minutes that it holds. By default, until the next entry."),
                "close_to": CLOSE_TO,
            },
            required=("create", "hold"),
        ),
        every_match=True,
    ),
    "cancellation": Kind(
        "What a real instruction does to a pseudo instruction that is still to come. With no row, nothing.",
        {
            **INSTRUCTION,
            "pseudo": Fact(CODES, "The pseudo instruction's code."),
            "pseudo_time": number("When it is due."),
            "parent_arrival": number("When the instruction that it follows reaches its target."),
        },
        then=Record({"outcome": Choice(("cancel", "keep"), "Its fate.")}, required=("outcome",)),
    ),
    "pseudo-order": Kind(
        "The order of pseudo instructions at one time. Only the last is profiled; `any` is the rest.",
        groups=(),
        keys=CODE_PLACE,
    ),
}
