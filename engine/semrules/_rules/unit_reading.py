"""Which of a unit's data the rules can read for it, as far as that data alone settles it."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from types import SimpleNamespace

from semrules._rules.functions import MissingError
from semrules._rules.kinds import KINDS
from semrules._rules.ruleset import AnyRow, AnyTable, CompiledRules
from semrules._rules.spec import AnyFormula, fact_set
from semrules._rules.vocabulary.facts import UnitFacts


def is_among(column: str, names: set[str]) -> bool:
    family, _, number = column.rpartition("_")
    return f"unit.{column}" in names or (number.isdigit() and f"unit.{family}_N" in names)


def with_sources(compiled: CompiledRules, deriving: Sequence[AnyRow], facts: UnitFacts, read: set[str]) -> set[str]:
    """The names that are read, and those from which the `deriving` rows and the unit's type work them out."""
    names = set(read)
    for row in reversed(deriving):
        # The facts are as this row left them, so a condition on what it sets shows nothing.
        own = {f"unit.{column}" for column in row.action.set}
        if not any(outcome(part, facts) is False for part in row.conjuncts if not part.names & own):
            names |= _sources(row.action.set.items(), row.conjuncts, names)
    defaults = compiled.unit_types[facts.unit["unit_type"]].action.defaults
    return names | _sources(defaults.items(), (), names)


def _sources(settings: Iterable[tuple[str, AnyFormula]], conditions: Sequence[AnyFormula], read: set[str]) -> set[str]:
    """The names behind those of the settings that are read."""
    used = [formula for column, formula in settings if is_among(column, read)]
    return {name for formula in [*used, *conditions] for name in formula.names} if used else set()


def names_in(table: AnyTable, facts: UnitFacts) -> set[str]:
    """The names in the rows that can apply to the unit, and in the conditions that rule the others out."""
    own, names = _as_facts_of(table, facts), set[str]()
    for row in table.rows:
        outcomes = [outcome(part, own) for part in row.conjuncts]
        if False in outcomes:
            names |= row.conjuncts[outcomes.index(False)].names
            continue
        names |= row.names
        if all(outcomes) and not row.definition.data.get("match") and not table.every_match:
            break
    return names


def _as_facts_of(table: AnyTable, facts: UnitFacts) -> object:
    """Facts that hold only the unit's data, at the place where this kind of table keeps it."""
    held: object = facts.unit
    for name in reversed(_path_to_unit(table.kind)):
        held = SimpleNamespace(**{name: held})
    return held


@cache
def _path_to_unit(kind: str) -> list[str]:
    return fact_set(KINDS[kind].facts_class).families.get("unit", "").split(".")[1:]


@lru_cache(maxsize=4096)  # it is asked of every condition for every unit
def _are_all_unit_data(names: frozenset[str]) -> bool:
    return all(name.startswith("unit.") for name in names)


def outcome(condition: AnyFormula, facts: object) -> bool | None:
    """Whether a condition holds, or None if the unit's own data does not settle it."""
    if not _are_all_unit_data(condition.names):
        return None
    try:
        return bool(condition.compute(facts))
    except MissingError:
        return None
