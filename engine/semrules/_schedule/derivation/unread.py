"""Technical data that is given for a unit, but that no rule of the market schedule can read for it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from semrules._rules.functions import MissingError
from semrules._rules.ruleset import CompiledRules, Facts, Table
from semrules._rules.spec import Formula
from semrules._schedule.derivation.members import Member

# Kinds of table that count for a unit even on a day when the run has no cause to consult them.
_FOR_EVERY_UNIT = ("schedule-initial",)
_FOR_PRICE_MAKERS = ("tie-breaks", "relevant-units", "running-costs")
# Kinds that work out some of a unit's data from the rest, last applied first.
_DERIVING = ("schedule-units", "unit-data")


def unread_warnings(compiled: CompiledRules, members: Sequence[Member]) -> Iterator[str]:
    """One warning for each group of units that have the same unread columns."""
    units: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for member in members:
        read = _names_read(compiled, member)
        if columns := tuple(name for name in sorted(member.view.record.technical) if not _is_among(name, read)):
            units[columns].append(member.unit_id)
    for columns, names in units.items():
        yield f"The market schedule's rules never read this data of {', '.join(names)}: {', '.join(columns)}."


def _is_among(column: str, names: set[str]) -> bool:
    family, _, number = column.rpartition("_")
    return f"unit.{column}" in names or (number.isdigit() and f"unit.{family}_N" in names)


def _names_read(compiled: CompiledRules, member: Member) -> set[str]:
    facts = Facts(unit=member.view.facts)
    kinds = {*member.ask.consulted, *_FOR_EVERY_UNIT, *(_FOR_PRICE_MAKERS if member.optimised else ())}
    names = {name for kind in kinds.difference(_DERIVING) for name in _names_in(compiled.table(kind), facts)}
    if "dispatch_mw" in names:  # the unit is profiled, so what profiling reads counts too
        others = (table for table in compiled.tables.values() if not table.kind.startswith("schedule-"))
        names.update(name for table in others for name in table.names)
    for kind in _DERIVING:
        for row in reversed(compiled.table(kind).rows):
            # The facts are as this row left them, so a condition on what it sets shows nothing.
            own = {f"unit.{column}" for column in row.body["set"]}
            if not any(_outcome(part, facts) is False for part in row.conjuncts if not part.names & own):
                names |= _sources(row.body["set"].items(), row.conjuncts, names)
    return names | _sources(
        compiled.unit_types[member.view.record.unit_type].body.get("defaults", {}).items(), (), names
    )


def _sources(settings: Iterable[tuple[str, Formula]], conditions: Sequence[Formula], read: set[str]) -> set[str]:
    """The names behind those of the settings that are read."""
    used = [formula for column, formula in settings if _is_among(column, read)]
    return {name for formula in [*used, *conditions] for name in formula.names} if used else set()


def _names_in(table: Table, facts: Facts) -> Iterator[str]:
    """The names in the rows that can apply to the unit, and in the conditions that rule the others out."""
    for row in table.rows:
        outcomes = [_outcome(part, facts) for part in row.conjuncts]
        if False in outcomes:
            yield from row.conjuncts[outcomes.index(False)].names
            continue
        yield from row.names
        if all(outcomes) and not row.definition.data.get("match") and not table.every_match:
            return


def _outcome(condition: Formula, facts: Facts) -> bool | None:
    """None if the unit's own data does not settle it."""
    if not all(name.startswith("unit.") for name in condition.names):
        return None
    try:
        return bool(condition.compute(facts))
    except MissingError:
        return None
