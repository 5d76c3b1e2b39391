"""Tables that choose, merge, order and validate instructions."""

from semrules._rules.spec import NUMBER, Assignments, Choice, Expr, Kind, ListOf, Name, Record, Switch
from semrules._rules.vocabulary.facts import CODE_PLACE, EARLIER, INSTRUCTION, RATES, VALIDATION, WARN, maybe, number

TIMELINE_KINDS = {
    "codes": Kind(
        "The instruction codes.",
        groups=(),
        keys=Record(
            {
                "code": Name("code", "The Instruction Code.", defines=True),
                "combination": Name("code", "The Instruction Combination Code.", defines=True),
                "like": Name("code", "Another instruction. Every row about that one is about this one too."),
                "pseudo": Switch("Only rules create it, and it is refused in the input."),
            },
            required=("code",),
        ),
        several=True,
        required=True,
    ),
    "order": Kind(
        "The order in which tables are applied. Selection, merge and precedence tables come first.",
        VALIDATION,
        groups=("unit", "memory", "outturn"),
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
        INSTRUCTION,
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
        "Pairs at one effective time that become one instruction. The facts are of the one that gives the level.",
        {
            **INSTRUCTION,
            "partner_issue_time": number("The other's issue time."),
            "partner_target": maybe("The other's Target Instruction Level."),
        },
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
        keys=CODE_PLACE,
    ),
    "validation": Kind(
        "What becomes of one instruction.",
        VALIDATION,
        groups=("unit", "memory", "outturn"),
        keys=Record(
            {
                "look_back": Record(
                    {
                        "to": Name("code", "The code of the earlier instruction: the latest not ignored."),
                        "within": Expr(NUMBER, "The most minutes that may lie between the two."),
                    },
                    "A further condition: there is such an earlier instruction.",
                    required=("to", "within"),
                    facts=EARLIER,
                )
            }
        ),
        then=Record(
            {
                "outcome": Choice(("profile", "ignore", "reject"), "Go on (the default), drop it, or stop the run."),
                "cancel_earlier": Switch("Undo the instruction that `look_back` found, and all since. Check afresh."),
                "keep_between": Switch("With `cancel_earlier`: those since are checked afresh, and not undone."),
                "treat_as": Name("code", "From the next table on, it is that instruction."),
                "follow_with": Record(
                    {
                        "code": Name("code", "The instruction to issue."),
                        "at": Expr(NUMBER, "Its effective time. If that is not given, none is issued.", True),
                        "target": Expr(NUMBER, "Its target.", True),
                        "unless": Name("code", "The instructions that call it off. By default, any.", many=True),
                    },
                    "Issue a further real instruction later. That one cannot arrange another.",
                    required=("code", "at"),
                ),
                "set": Assignments(("target", "effective_until", *RATES), "Change the instruction."),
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
                "warn": WARN,
            }
        ),
        several=True,
    ),
}
