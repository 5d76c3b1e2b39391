"""The real instruction behind each acceptance. These are recorded only under rules that ask about them."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter

from semrules._profiling.effects import ValidatedInstruction
from semrules._rules.ruleset import CompiledRules, once_per_rule_set
from semrules._rules.vocabulary.details import ACCEPTANCE, REMEMBERED, SourceInstruction

Sources = Sequence[SourceInstruction]  # in the order of the chain
_FIRST_NUMBER = attrgetter("first_number")


@once_per_rule_set
def reads_acceptances(rules: CompiledRules) -> bool:
    return any(name.startswith((ACCEPTANCE, REMEMBERED)) for table in rules.tables.values() for name in table.names)


def as_source(instruction: ValidatedInstruction, first_number: int, *, is_limit: bool) -> SourceInstruction:
    facts = instruction.validation.instruction
    return SourceInstruction(
        first_number=first_number,
        is_limit=is_limit,
        instruction_code=facts.code,
        instruction_time=instruction.time,
        issue_time=facts.issue_time,
        target=facts.target,
        effective_until=facts.effective_until,
        labels=facts.labels,
        remembered=instruction.after.memory,
        known_notice=facts.notice,
    )


def source_of(sources: Sources, number: int) -> SourceInstruction | None:
    latest_first = (sources[index] for index in reversed(range(bisect_right(sources, number, key=_FIRST_NUMBER))))
    return next((one for one in latest_first if one.first_number == number or not one.is_limit), None)


def successor_of(sources: Sources, number: int) -> SourceInstruction | None:
    """The first instruction after an acceptance that is not a limit."""
    return next((one for one in sources[bisect_right(sources, number, key=_FIRST_NUMBER) :] if not one.is_limit), None)


def sources_in_play(sources: Sources, numbers: Iterable[int]) -> tuple[SourceInstruction, ...]:
    """The instruction behind each of these acceptances, and the one that ended it."""
    needed = [find(sources, number) for number in numbers for find in (source_of, successor_of)]
    return tuple(one for one in sources if one in needed)
