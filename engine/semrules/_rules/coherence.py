"""Mistakes that no one key shows: rows and parameters that do not fit together."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from semrules._errors import Fault
from semrules._rules.expressions import FACT_HINTS
from semrules._rules.functions import MissingError
from semrules._rules.kinds import KINDS
from semrules._rules.later_facts import NEW_NAMES
from semrules._rules.rows import listed
from semrules._rules.ruleset import AnyRow, Clock, CompiledRules, Row
from semrules._rules.spec import ActionT, FactsT, Formula, Kind, names_of
from semrules._rules.text import RuleText
from semrules._rules.vocabulary.acceptances import (
    ACCEPTANCES,
    PSEUDO,
    PSEUDO_ORDER,
    AcceptanceFacts,
    AcceptanceSteps,
    Creation,
    PseudoFacts,
)
from semrules._rules.vocabulary.facts import ANY, NoFacts
from semrules._rules.vocabulary.instructions import (
    INSTRUCTION_CODES,
    MERGE,
    ORDER,
    PRECEDENCE,
    SELECTION,
    VALIDATION,
    Merge,
    MergeFacts,
    ValidationAction,
    ValidationFacts,
)
from semrules._rules.vocabulary.units import PROFILING, UNIT_TYPES, Profiling, ProfilingFacts
from semrules._time import DAY, HOUR

GROUP_KINDS = names_of(SELECTION, MERGE, PRECEDENCE)  # these act on all the instructions at one time

_FINEST_STEP = 0.000001  # minutes


def _is_zone(value: Any) -> bool:
    try:
        ZoneInfo(value)
    except (ZoneInfoNotFoundError, ValueError, TypeError, OSError):
        return False
    return True


def _is_rounding_step(value: Any) -> bool:
    """A time is divided by it, so a tiny one would overflow."""
    return isinstance(value, int | float) and (value == 0 or _FINEST_STEP <= value <= HOUR)


def _divides_an_hour(value: Any) -> bool:
    return value in range(1, HOUR + 1) and HOUR % value == 0


_OFFSET = (lambda value: value in range(1 - DAY, DAY), "a whole number of minutes, less than a day either way", 0)
# Name: its test, what it must be, and a stand-in with which checking can go on.
_CLOCK: dict[str, tuple[Callable[[Any], bool], str, Any]] = {
    "time_zone": (_is_zone, "a time zone's name, such as UTC", "UTC"),
    "day_start": _OFFSET,
    "trading_day_start": _OFFSET,
    "settlement_period": (_divides_an_hour, "a whole number of minutes that divides an hour", 1),
    "time_resolution": (lambda value: value == 0 or _divides_an_hour(value), "0, or minutes that divide an hour", 0),
    "arrival_rounding": (_is_rounding_step, f"0, or from {_FINEST_STEP:f} to 60 minutes", 0),
}
CLOCK_PARAMETERS = tuple(_CLOCK)


def clock_of(text: RuleText, faults: list[Fault]) -> Clock:
    values = {}
    for name, (test, wanted, stand_in) in _CLOCK.items():
        values[name] = stand_in
        if name not in text.parameters:
            hint = f"Declare it as {wanted}, or add `extends:` to inherit it."
            faults.append(Fault(file=text.file, line=1, message=f"the parameter {name!r} is missing", hint=hint))
        elif test(value := text.parameters[name].data["value"]):
            values[name] = value
        else:
            faults.append(text.parameters[name].fault(f"{name} cannot be {value!r}", f"It must be {wanted}."))
    period = int(values["settlement_period"])
    for name, remainder in (("day_start", values["day_start"]), ("time_resolution", period)):
        divisor = period if name == "day_start" else values[name]
        if divisor and remainder % divisor and "settlement_period" in text.parameters:
            hint = "Days must start on a period boundary, and period boundaries on a whole time step."
            faults.append(text.parameters[name].fault(f"{name} does not fit a settlement_period of {period}", hint))
    return Clock(**{**values, "time_zone": ZoneInfo(values["time_zone"]), "settlement_period": period})


def coherence_faults(compiled: CompiledRules) -> Iterator[Fault]:
    yield from _table_counts(compiled)
    yield from _parameter_names(compiled)
    yield from _repeats(compiled)
    yield from _order(compiled)
    yield from _pseudo_cycles(compiled)
    yield from _each_row(compiled, MERGE, _merge_row)
    yield from _each_row(compiled, VALIDATION, _validation_row)
    yield from _each_row(compiled, ACCEPTANCES, _acceptance_row)
    yield from _each_row(compiled, PSEUDO, _pseudo_row)
    yield from _each_row(compiled, PROFILING, _profiling_row)


def _each_row(
    compiled: CompiledRules,
    kind: Kind[FactsT, ActionT],
    check: Callable[[Row[FactsT, ActionT], CompiledRules], Iterator[Fault]],
) -> Iterator[Fault]:
    for row in compiled.rows_of(kind):
        yield from check(row, compiled)


def _table_counts(compiled: CompiledRules) -> Iterator[Fault]:
    for name, kind in KINDS.items():
        tables = [table.name for table in compiled.tables.values() if table.kind == name]
        if kind.required and not tables:
            hint = "Add one, or add `extends:` to inherit it."
            yield Fault(file=compiled.text.file, line=1, message=f"there is no table of kind {name!r}", hint=hint)
        if len(tables) > 1 and not kind.several:
            message = f"only one table can be of kind {name!r}, but {' and '.join(tables)} are"
            yield Fault(
                file=compiled.text.file, line=1, message=message, hint=f"Write `table: {tables[0]}` to change it."
            )


def _parameter_names(compiled: CompiledRules) -> Iterator[Fault]:
    for name, definition in compiled.text.parameters.items():
        if name in FACT_HINTS and name not in NEW_NAMES and not definition.data.get("qualified"):
            yield definition.fault(f"the parameter {name!r} has the name of a fact", "Rename it.")
        if isinstance(definition.data["value"], int | float) and not abs(definition.data["value"]) < 1e12:
            yield definition.fault(f"{name} is too large", "Use a plain number below 1e12.")


def _repeats(compiled: CompiledRules) -> Iterator[Fault]:
    codes = (row for table in compiled.tables_of(INSTRUCTION_CODES) for row in table.rows)
    yield from _repeated((row.action.combination or row.action.code, row) for row in codes)
    yield from _repeated((name, row) for row in compiled.rows_of(UNIT_TYPES) for name in row.action.unit_type)
    for kind in (PRECEDENCE, PSEUDO_ORDER):
        yield from _repeated((row.action.code, row) for row in compiled.rows_of(kind))


def _repeated(named_rows: Iterable[tuple[str, AnyRow]]) -> Iterator[Fault]:
    seen: dict[str, AnyRow] = {}
    for name, row in named_rows:
        if (first := seen.setdefault(name, row)) is not row:
            hint = f"To replace or move that row, use its id, {first.definition.id!r}."
            yield row.definition.fault(f"{name!r} already has a row, {first.ref}", hint)


def _order(compiled: CompiledRules) -> Iterator[Fault]:
    validating = False
    for row in compiled.table(ORDER).rows:
        if (table := compiled.tables.get(row.action.apply)) is None:
            continue
        if table.kind == VALIDATION.name:
            validating = True
        elif table.kind not in GROUP_KINDS:
            hint = f"Only these kinds can be: {', '.join(GROUP_KINDS)} and validation."
            yield row.definition.fault(f"a table of kind {table.kind!r} cannot be put in the order", hint, "apply")
        elif validating:
            hint = "Instructions at one time are chosen, merged and ordered before any is validated. Move it up."
            yield row.definition.fault(f"{table.name!r} comes after a validation table", hint)
        elif row.test or row.codes:
            yield row.definition.fault(
                f"{table.name!r} cannot be applied on a condition", "Put it in that table's rows."
            )
    applied = {row.action.apply for row in compiled.table(ORDER).rows}
    for table in compiled.tables.values():
        # An inherited table may be switched off. A new one that is never applied is surely a slip.
        is_new = table.rows and all(row.definition.origin == compiled.text.name for row in table.rows)
        if (
            is_new
            and compiled.text.lineage[1:]
            and table.kind in (VALIDATION.name, *GROUP_KINDS)
            and table.name not in applied
        ):
            hint = f"Add a row with `apply: {table.name}` to the table {compiled.table(ORDER).name!r}."
            yield table.rows[0].definition.fault(f"the table {table.name!r} is never applied", hint)


def triggers_of(row: Row[PseudoFacts, Creation]) -> list[str]:
    return listed(row.definition.data.get("match", {}).get("trigger", []))


def _pseudo_cycles(compiled: CompiledRules) -> Iterator[Fault]:
    rows = [row for row in compiled.table(PSEUDO).rows if row.action.create in compiled.codes]
    made = {row: compiled.codes[row.action.create].codes for row in rows}
    follows = {
        row: [other for other in rows if row.codes is None or row.codes & made[other]]
        for row in rows
        if "pseudo_instruction" in triggers_of(row)
    }
    try:
        TopologicalSorter(follows).prepare()
    except CycleError as error:
        loop: list[Row[PseudoFacts, Creation]] = error.args[1]
        names = " > ".join(row.action.create for row in loop)
        yield loop[0].definition.fault(
            f"pseudo instructions would create each other for ever: {names}", "Break the loop."
        )


def _one_code(
    row: AnyRow, compiled: CompiledRules, name: str, *path: str | int, pseudo: bool = False
) -> Iterator[Fault]:
    if name in compiled.codes and compiled.codes[name].pseudo != pseudo:
        hint = "Declare a code with `pseudo: true` in a table of codes." if pseudo else "Name a real instruction."
        yield row.definition.fault(f"{name} is {'not ' * pseudo}a pseudo instruction", hint, *path)
    elif name not in compiled.codes and (
        options := [code.name for code in compiled.codes.values() if code.code == name]
    ):
        yield row.definition.fault(f"{name} alone is not an instruction", f"Use one of: {', '.join(options)}.", *path)


def _merge_row(row: Row[MergeFacts, Merge], compiled: CompiledRules) -> Iterator[Fault]:
    if len(row.action.pair) != 2:
        yield row.definition.fault("`pair` must list two codes", f"Use `{ANY}` for a partner of any code.", "pair")
    if row.action.level_from not in row.action.pair:
        yield row.definition.fault("`level_from` is not one of the pair", "Name one of the two.", "level_from")
    yield from _one_code(row, compiled, row.action.result, "result")


def _validation_row(row: Row[ValidationFacts, ValidationAction], compiled: CompiledRules) -> Iterator[Fault]:
    if row.action.cancel_earlier and not row.action.look_back:
        yield row.definition.fault(
            "`cancel_earlier` has nothing to cancel", "Add `look_back: {to: CODE, within: MINUTES}`."
        )
    if row.action.keep_between and not row.action.cancel_earlier:
        yield row.definition.fault("`keep_between` means nothing alone", "Add `cancel_earlier: true`.", "then")
    if row.action.defer:
        for key in sorted(row.definition.data["then"].keys() - {"defer", "remember", "warn"}):
            hint = "A deferred instruction is validated afresh, as it was given. Put this in another row."
            yield row.definition.fault(f"`{key}` cannot go with `defer`", hint, "then", key)
    if row.action.treat_as:
        yield from _one_code(row, compiled, row.action.treat_as, "then", "treat_as")
    if row.action.follow_with:
        yield from _one_code(row, compiled, row.action.follow_with.code, "then", "follow_with")
        if row.action.outcome == "ignore" and compiled.waits_for_arrival(row):
            hint = "Count from `time`, or do not ignore the instruction."
            yield row.definition.fault("an ignored instruction has no `arrival`", hint, "then", "follow_with")
    lag: Formula[Any, float] | None = row.action.lag  # one that names only parameters needs no facts
    if lag and lag.names <= compiled.text.parameters.keys():
        with suppress(MissingError, TypeError):
            if (minutes := lag.compute(NoFacts())) < 0:
                blamed = next((compiled.text.parameters[name] for name in sorted(lag.names)), row.definition)
                yield blamed.fault(f"the lag in {row.ref} comes to {minutes:g} minutes", "It cannot be negative.")
    move = row.action.move
    if move and (move.by == "line") != ("rate" in row.definition.data["then"]["move"]):
        yield row.definition.fault("a move has a `rate` if and only if it is by a line", "Correct it.", "then", "move")


def _closing_label(row: AnyRow) -> Iterator[Fault]:
    if row.action.closing_label_if and not row.action.closing_label:
        hint = "Add `closing_label`."
        yield row.definition.fault("`closing_label_if` means nothing alone", hint, "then", "closing_label_if")


def _acceptance_row(row: Row[AcceptanceFacts, AcceptanceSteps], compiled: CompiledRules) -> Iterator[Fault]:
    yield from _closing_label(row)
    if row.action.split and row.action.closing_label:
        hint = "Put it in the rows that open the parts' acceptances."
        yield row.definition.fault("`closing_label` cannot go with `split`", hint, "then", "closing_label")
    for index, part in enumerate(row.action.split):
        yield from _one_code(row, compiled, part.as_, "then", "split", index)
    if row.action.rank and not row.action.until_released:
        yield row.definition.fault("`rank` is only for a limit", "It needs `until_released: true`.", "then", "rank")
    if row.action.rank and row.action.after_release:
        hint = "Once it is released, a ranked limit leaves the volume to the others. Remove `then.after_release`."
        yield row.definition.fault("`rank` cannot go with `after_release`", hint, "then", "rank")


def _pseudo_row(row: Row[PseudoFacts, Creation], compiled: CompiledRules) -> Iterator[Fault]:
    yield from _one_code(row, compiled, row.action.create, "then", "create", pseudo=True)
    yield from _closing_label(row)
    if not triggers_of(row):
        yield row.definition.fault("the row has no trigger", "Add one, such as `match: {trigger: instruction}`.")
    elif "at" in row.keys and not {"instruction", "pseudo_instruction"}.issuperset(triggers_of(row)):
        yield row.definition.fault("`at` is only for a row that follows an instruction", "Remove it.", "then", "at")


def _profiling_row(row: Row[ProfilingFacts, Profiling], compiled: CompiledRules) -> Iterator[Fault]:
    action = row.action
    if action.profiled == "default_level_only" and not action.default_level:
        yield row.definition.fault("`profiled: default_level_only` needs a `default_level`", "Add one.", "then")
    if action.takes_instructions and "motion" not in row.keys:
        yield row.definition.fault("the row does not say how the unit moves", "Add `motion`.", "then")
    if not action.under_limits:
        for key in {"under_limit", "ends_holds"} & set(row.keys):
            hint = "Remove it, or add `limits`. To cap the profile, write `never_above`."
            yield row.definition.fault(f"`{key}` is only for a unit that takes limits", hint, "then", key)
    has_curve = action.under_hold or action.under_limit or action.never_above
    if action.ramps_after_steps and not (action.ramps and has_curve):
        hint = "It needs `motion: trajectories`, and a curve in `under_hold`, `under_limit` or `never_above`."
        yield row.definition.fault("`ramps_after_steps` can have no effect", hint, "then", "ramps_after_steps")
    if action.uses_latest_rates and not action.ramps:
        hint = "It needs `motion: trajectories`."
        yield row.definition.fault("`uses_latest_rates` can have no effect", hint, "then", "uses_latest_rates")
    curves = {
        "baseline": row.action.baseline,
        "default_level": row.action.default_level,
        "under_limit": row.action.under_limit,
        "under_hold": row.action.under_hold,
        "never_above": row.action.never_above,
        "quantity_from": row.action.quantity_from,
    }
    for key, formula in curves.items():
        if formula and "code" in formula.names and key not in ("under_hold", "under_limit"):
            yield row.definition.fault("`code` is only for `under_hold` and `under_limit`", "Remove it.", "then", key)
        if formula and "instructed" in formula.names and key != "quantity_from":
            yield row.definition.fault("`instructed` is only for `quantity_from`", "Use another curve.", "then", key)
