"""Tables that create pseudo instructions and open acceptances."""

from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple

from attrs import frozen

from semrules._rules.spec import (
    FLAG,
    NUMBER,
    Choice,
    Expr,
    Fact,
    Formula,
    Included,
    ListOf,
    Name,
    Switch,
    Type,
    kind_of,
    record_of,
)
from semrules._rules.vocabulary.facts import CODES, Codes, InstructionFacts, NoFacts, Place, flag, maybe, number

_CLOSE_TO = ListOf(
    Choice(("anchor", "limit", "fpn"), "The anchor while its Step 1 lasts, the latest open limit, or the FPN."),
    "What Step 2 closes to: the first that applies, and failing all the FPN.",
)


class AcceptanceFacts(NamedTuple):
    """An instruction whose move has been planned."""

    instruction: Annotated[InstructionFacts, Included()]
    arrival: Annotated[float, number("When it reaches its target.")]
    pause_end: Annotated[float | None, maybe("When the soak or dwell owed at its target ends.")] = None
    is_part: Annotated[bool, flag("It is one part of an instruction that a row has split.")] = False


class ReleaseFacts(NamedTuple):
    """A release, with the target of the limit that it lifts, and another instruction that is active."""

    release: Annotated[AcceptanceFacts, Included()]
    other_target: Annotated[float | None, maybe("The target of another open limit or hold.")]


@frozen(kw_only=True)
class SplitPart:
    """One of the acceptances into which an instruction is split."""

    as_: Annotated[str, Name("code", "The part's code.")]
    target: Annotated[Formula[AcceptanceFacts, float], Expr(NUMBER, "The part's target.")]


@frozen(kw_only=True)
class AcceptanceSteps:
    """The two steps of the acceptance that an instruction opens."""

    until: Annotated[Formula[AcceptanceFacts, float] | None, Expr(NUMBER, "When Step 1 ends.")] = None
    until_next_entry: Annotated[bool, Switch("Step 1 ends at the next entry on the timeline.")] = False
    until_released: Annotated[bool, Switch("It is a limit, and lasts until it is lifted.")] = False
    shared: Annotated[bool, Switch("One acceptance follows the lowest of all limits, until none is left.")] = False
    split: Annotated[
        tuple[SplitPart, ...],
        ListOf(record_of(SplitPart), "Open one acceptance for each part, by the rows that do not split."),
    ] = ()
    close_to: Annotated[tuple[str, ...], _CLOSE_TO] = ()
    anchor: Annotated[
        Literal["set", "clear"] | None,
        Choice(("set", "clear"), "Become the profile that others may close to, or leave none."),
    ] = None
    held_down_if: Annotated[
        Formula[ReleaseFacts, bool] | None,
        Expr(FLAG, "Once released, stay under the latest open target for which this holds.", facts=ReleaseFacts),
    ] = None


ACCEPTANCES = kind_of(
    "acceptances",
    "The acceptance that an instruction opens.",
    AcceptanceFacts,
    AcceptanceSteps,
    one_of=("until", "until_next_entry", "until_released", "split"),
)


class PseudoFacts(NamedTuple):
    """Something that has happened, and that may call for a pseudo instruction."""

    cause: Annotated[AcceptanceFacts, Included()]
    trigger: Annotated[str, Fact(Type("word", "trigger"), "What has happened.")]
    previous: Annotated[Codes, Fact(CODES, "The code of the latest entry on the timeline, real or pseudo.")]
    previous_target: Annotated[float | None, maybe("The target of the latest entry that is not a limit or release.")]
    with_instruction: Annotated[bool, flag("A real instruction takes effect at that very time.")]
    lowest_limit: Annotated[float | None, maybe("The lowest open limit.")]
    level_at: Callable[[float], float | None]

    @property
    def level(self) -> Annotated[float | None, maybe("The Instructed Quantity then.")]:
        return self.level_at(self.cause.instruction.time)


_Number = Formula[PseudoFacts, float]


@frozen(kw_only=True)
class Creation:
    """A pseudo instruction to create."""

    create: Annotated[str, Name("code", "The pseudo instruction.")]
    at: Annotated[
        _Number | None, Expr(NUMBER, "For one that follows an instruction, its effective time. By default, at once.")
    ] = None
    hold: Annotated[
        Formula[PseudoFacts, float | None],
        Expr(NUMBER, "The level that it holds. If that is not given, it is not created.", optional=True),
    ]
    for_: Annotated[_Number | None, Expr(NUMBER, "The minutes that it holds. By default, until the next entry.")] = None
    close_to: Annotated[tuple[str, ...], _CLOSE_TO] = ()


PSEUDO = kind_of(
    "pseudo",
    "The pseudo instructions to create. Where the trigger is not an instruction, `time` is when it happens, `code` is "
    "the latest entry's, and `target` is the one that sets the level.",
    PseudoFacts,
    Creation,
    every_match=True,
)


class CancellationFacts(NamedTuple):
    """A real instruction, and a pseudo instruction that is still to come."""

    instruction: Annotated[InstructionFacts, Included()]
    pseudo: Annotated[Codes, Fact(CODES, "The pseudo instruction's code.")]
    pseudo_time: Annotated[float, number("When it is due.")]
    parent_arrival: Annotated[float, number("When the instruction that it follows reaches its target.")]


@frozen(kw_only=True)
class Cancellation:
    """What becomes of the pseudo instruction."""

    outcome: Annotated[Literal["cancel", "keep"], Choice(("cancel", "keep"), "Its fate.")]


CANCELLATION = kind_of(
    "cancellation",
    "What a real instruction does to a pseudo instruction that is still to come. With no row, nothing.",
    CancellationFacts,
    Cancellation,
)

PSEUDO_ORDER = kind_of(
    "pseudo-order",
    "The order of pseudo instructions at one time. Only the last is profiled; `any` is the rest.",
    NoFacts,
    Place,
    conditional=False,
)

ACCEPTANCE_KINDS = (ACCEPTANCES, PSEUDO, CANCELLATION, PSEUDO_ORDER)
