"""Where a run with no saved state leans on history, in which each instruction is taken to reach its target at once."""

from collections.abc import Iterator

from semrules._curves import FOREVER
from semrules._profiling.day import UnitDay
from semrules._profiling.effects import rows_that_look_back
from semrules._profiling.operating_state import UnitInState
from semrules._profiling.validation import ValidatedInstructions
from semrules._rules.ruleset import AnyRow, CompiledRules, once_per_rule_set
from semrules._rules.spec import AnyKind
from semrules._rules.vocabulary.acceptances import ACCEPTANCES, CANCELLATION, PSEUDO
from semrules._rules.vocabulary.instructions import VALIDATION, ValidationAction
from semrules._time import snap

# The facts that depend on how a unit moves, and so are only estimates in history.
_OF_MOTION = frozenset(
    {
        "level",
        "time_on",
        "time_off",
        "warmth",
        "pause_end",
        "previous_arrival",
        "energy_since_previous",
        "earlier.arrival",
    }
)


@once_per_rule_set
def _estimated_memory(rules: CompiledRules) -> frozenset[str]:
    """What is remembered by rows that read a fact of motion, or that read such a memory."""
    names = frozenset[str]()
    while True:
        readers = (row for row in rules.rows_of(VALIDATION) if row.names & (_OF_MOTION | names))
        found = frozenset(f"memory.{name}" for row in readers for name in row.action.remember)
        if found == names:
            return names
        names = found


def rows_timed_by_history(rules: CompiledRules, validated: ValidatedInstructions) -> Iterator[tuple[str, float]]:
    """Each row that acts after history by an estimate from it, with the time at which it does."""
    memory = _estimated_memory(rules)
    for follow_up in validated.arranged_by_history:
        if not follow_up.is_called_off and rules.rows[follow_up.rule].names & (_OF_MOTION | memory):
            yield follow_up.rule, follow_up.time
    for ref, row in rows_that_look_back(rules).items():
        look_back = row.action.look_back
        is_estimated = look_back and (look_back.from_level or look_back.within.names & memory)
        if is_estimated and any(ref in one.within_reach_until for one in validated.history):
            # A row looks back to the latest instruction alone, so history matters only until there is another.
            later = (one.time for one in validated.instructions if ref in one.within_reach_until)
            until = min(later, default=FOREVER)
            for one in validated.validations:
                is_late = not one.facts.before_window and one.undoes is None and ref not in one.rules
                if is_late and one.instruction.time < until and row.is_about(one.kind.codes):
                    yield ref, one.instruction.time


@once_per_rule_set
def _rows_reading_time_on(rules: CompiledRules) -> list[AnyRow]:
    kinds: tuple[AnyKind, ...] = (VALIDATION, ACCEPTANCES, PSEUDO, CANCELLATION)
    return [row for kind in kinds for row in rules.rows_of(kind) if "time_on" in row.names]


def rows_given_a_least_time_on(day: UnitDay, validated: ValidatedInstructions) -> Iterator[tuple[str, float]]:
    """Each row that may read a `time_on` which goes back to the first that is known of the unit, with the time."""
    if not (readers := _rows_reading_time_on(day.rules)):
        return
    origin = day.checkpoint.origin
    known_from = validated.history[0].time if validated.history else origin
    time_on = UnitInState(day.unit, validated.opening_state).time_on_at(origin)
    if time_on is not None and snap(origin - time_on) <= known_from:
        yield from ((row.ref, origin) for row in readers if not isinstance(row.action, ValidationAction))
    readers = [row for row in readers if isinstance(row.action, ValidationAction)]
    for one in validated.validations:
        facts, time = one.facts, one.instruction.time
        rules = [row.ref for row in readers if row.is_about(one.kind.codes)]
        if rules and not facts.before_window and time < day.end and facts.time_on is not None:
            started = snap(time + facts.lag - facts.time_on)
            yield from ((rule, time) for rule in rules if started <= known_from)
