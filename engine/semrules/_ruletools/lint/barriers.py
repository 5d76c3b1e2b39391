"""What keeps cases from a table before any of its rows is tried: the order, the profiling table and earlier tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from semrules._rules.coherence import triggers_of
from semrules._rules.expressions import shared_tree
from semrules._rules.ruleset import AnyRow, AnyTable, CompiledRules
from semrules._rules.spec import names_of
from semrules._rules.vocabulary.acceptances import ACCEPTANCES, CANCELLATION, PSEUDO
from semrules._rules.vocabulary.instructions import MERGE, ORDER, SELECTION, TIMING, VALIDATION
from semrules._rules.vocabulary.motion import REVERSAL, START, TRAJECTORIES, WARMTH
from semrules._rules.vocabulary.quantities import (
    ACCEPTANCE_OUTPUTS,
    BALANCE,
    OFFER_SETS,
    PERIODS,
    PRICES,
    SUBMITTED_ACCEPTANCES,
    VOLUMES,
)
from semrules._rules.vocabulary.units import PROFILING, Profiling
from semrules._ruletools.lint import effects
from semrules._ruletools.lint.conditions import BLOCK_LOAD, ConditionReader
from semrules._ruletools.lint.logic import ALWAYS, Claim, Test, all_of, both, either, some_of
from semrules._time import DAY

_STEADY = ("code", "merged_with", "previous", "earlier_codes", "before_window")  # no validation row can change these
_FOLLOWING_TRIGGERS = frozenset({"instruction", "pseudo_instruction"})
_AFTER_VALIDATION = names_of(ACCEPTANCES, PSEUDO, CANCELLATION, TRAJECTORIES, REVERSAL, VOLUMES, OFFER_SETS, PRICES)
_OF_INSTRUCTIONS = names_of(TIMING, ORDER, SELECTION, MERGE, VALIDATION, ACCEPTANCES, CANCELLATION)
# Whether a unit that is profiled in some way uses each kind of table.
_USED_IF: Mapping[tuple[str, ...], Callable[[Profiling], bool]] = {
    names_of(TRAJECTORIES, WARMTH, REVERSAL): lambda way: way.ramps,
    _OF_INSTRUCTIONS: lambda way: way.takes_instructions,
    names_of(PSEUDO, VOLUMES, OFFER_SETS, PRICES): lambda way: way.takes_instructions or way.baseline is not None,
    names_of(START, PERIODS, SUBMITTED_ACCEPTANCES, ACCEPTANCE_OUTPUTS, BALANCE): lambda way: way.profiled != "never",
}


class Barrier(NamedTuple):
    """Something that keeps cases from a row."""

    passed: Claim  # by the cases that get through
    reason: str  # why a row that asks only for the others never applies
    row: AnyRow | None = None


def order_context(compiled: CompiledRules, table: AnyTable, reader: ConditionReader) -> Claim:
    """What must be so for the order to send an instruction to this table."""
    if table.kind != VALIDATION.name:
        return True
    steps = [step for step in compiled.table(ORDER).rows if step.action.apply == table.name]
    return either(*[_part_about(step, _STEADY, reader)[0] for step in steps] or [ALWAYS]).holds


def barriers_to(compiled: CompiledRules, table: AnyTable, reader: ConditionReader) -> list[Barrier]:
    steps = compiled.table(ORDER).rows
    places = [index for index, step in enumerate(steps) if step.action.apply == table.name]
    barriers = list(_units_profiled_otherwise(compiled, table.kind))
    if places:
        barriers += _dropped_instructions(compiled, steps[: places[-1]], reader, set())
        barriers += _later_labels(compiled, steps[: places[-1] + 1], reader)
    elif table.kind in _AFTER_VALIDATION:
        barriers += _dropped_instructions(compiled, steps, reader, _codes_from_splits(compiled))
    if table.kind == TRAJECTORIES.name:
        barriers.append(
            Barrier(
                some_of(BLOCK_LOAD.fails, reader.matches("direction", "up").holds), "a block load is only for a move up"
            )
        )
    if table.kind == CANCELLATION.name:
        barriers.append(_never_still_to_come(compiled, reader))
    if "time_of_day" in table.names and "time_of_day" in reader.facts:
        in_a_day = reader.test(shared_tree(f"0 <= time_of_day < {DAY}")).holds
        barriers.append(Barrier(in_a_day, f"`time_of_day` is in minutes after midnight, from 0 up to {DAY}"))
    if table.kind == PSEUDO.name:
        barriers += _impossible_triggers(compiled, reader)
    return barriers


def _part_about(row: AnyRow, facts: Sequence[str], reader: ConditionReader) -> tuple[Test, bool]:
    """The part of a row's condition that asks only about these facts and the unit, and whether that is all of it."""
    match = row.definition.data.get("match", {})
    tests = [reader.matches(name, wanted) for name, wanted in match.items() if name in facts]
    for part in row.conjuncts:
        if all(name in facts or name.startswith("unit.") for name in part.names):
            tests.append(reader.test(shared_tree(part.text)))
    return both(*tests), len(tests) == len(match) + len(row.conjuncts) and "look_back" not in row.keys


def _units_profiled_otherwise(compiled: CompiledRules, kind: str) -> Iterator[Barrier]:
    uses = next((uses for kinds, uses in _USED_IF.items() if kind in kinds), None)
    if uses is None:
        return
    reader = ConditionReader(compiled, PROFILING.name)
    taken: list[Claim] = []
    for row in compiled.table(PROFILING).rows:
        test = reader.row(row)
        if not uses(row.action):
            yield Barrier(some_of(test.fails, *taken), "the units that it asks for never use this table", row)
        taken.append(test.holds)


def _codes_from_splits(compiled: CompiledRules) -> set[str]:
    rows = compiled.rows_of(ACCEPTANCES)
    return {part.as_ for row in rows for part in row.action.split if row.codes != frozenset([part.as_])}


def _dropped_instructions(
    compiled: CompiledRules, steps: Sequence[AnyRow], reader: ConditionReader, from_splits: set[str]
) -> Iterator[Barrier]:
    """The rows that ignore or reject an instruction for its code and its unit alone."""
    # A row may give an instruction one of these codes once it is past the others.
    given_later = {*from_splits, *(row.action.treat_as for row in compiled.rows_of(VALIDATION))}
    from_input = [
        code.codes
        for code in compiled.codes.values()
        if not code.pseudo and given_later.isdisjoint((code.name, *code.likes))
    ]
    is_from_input = reader.code_among(from_input)
    for step in steps:
        table = compiled.table_named(step.action.apply, VALIDATION)
        is_sent, is_certain = _part_about(step, ["code"], reader)
        if table is None or not is_certain:
            continue
        spared: list[Claim] = []
        for row in table.rows:
            test, is_whole = _part_about(row, ["code"], reader)
            if effects.drops(row) and is_whole and not row.action.skipped_before_window:
                passed = some_of(both(is_from_input, is_sent, test).fails, *spared)
                yield Barrier(passed, "the instructions that it asks for are ignored or rejected first", row)
            elif not effects.drops(row) and (not table.every_match or row.action.treat_as):
                spared.append(test.holds)


def _later_labels(compiled: CompiledRules, steps: Sequence[AnyRow], reader: ConditionReader) -> Iterator[Barrier]:
    tables = [compiled.table_named(step.action.apply, VALIDATION) for step in steps]
    added = {row.action.add_label for table in tables if table for row in table.rows}
    for row in compiled.rows_of(VALIDATION):
        if row.action.add_label and row.action.add_label not in added:
            absent = reader.matches("labels", row.action.add_label).fails
            yield Barrier(absent, "the label that it asks for is added only later", row)


def warmth_is_given(compiled: CompiledRules, reader: ConditionReader) -> Claim:
    """The claim that a move up above 0 MW has a warmth, if some row of the warmth table takes every case."""
    if all(row.test for row in compiled.table(WARMTH).rows):
        return True
    return both(reader.levels("0", None), reader.test(shared_tree("direction == 'up' and not given(warmth)"))).fails


def _never_still_to_come(compiled: CompiledRules, reader: ConditionReader) -> Barrier:
    following = [row for row in compiled.table(PSEUDO).rows if _FOLLOWING_TRIGGERS.intersection(triggers_of(row))]
    waits = either(*(reader.matches("pseudo", row.action.create) for row in following))
    return Barrier(waits.holds, "only a pseudo instruction that follows an instruction is ever still to come")


def _impossible_triggers(compiled: CompiledRules, reader: ConditionReader) -> Iterator[Barrier]:
    is_pseudo = reader.code_among([code.codes for code in compiled.codes.values() if code.pseudo])
    after_real, after_pseudo = (reader.matches("trigger", name) for name in ("instruction", "pseudo_instruction"))
    fits = all_of(some_of(after_real.fails, is_pseudo.fails), some_of(after_pseudo.fails, is_pseudo.holds))
    yield Barrier(fits, "the trigger `instruction` is for a real code, and `pseudo_instruction` for a pseudo one")
