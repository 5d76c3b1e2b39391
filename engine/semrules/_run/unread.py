"""A unit's technical data that is given, but that profiling never reads for it or cannot use as it stands."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from math import inf
from typing import Final, NamedTuple

from semrules._profiling.technical_data import REGISTRATION, TechnicalData
from semrules._records import Unit
from semrules._rules.functions import MissingError
from semrules._rules.kinds import MARKET_KINDS
from semrules._rules.ruleset import AnyRow, AnyTable, CompiledRules, Row, once_per_rule_set
from semrules._rules.spec import AnyFormula
from semrules._rules.unit_reading import is_among, names_in, outcome, with_sources
from semrules._rules.vocabulary.checks import CHECK_KINDS
from semrules._rules.vocabulary.facts import UnitFacts
from semrules._rules.vocabulary.instructions import VALIDATION
from semrules._rules.vocabulary.motion import REVERSAL, TRAJECTORIES, WARMTH, TrajectoryFacts, TrajectoryRange
from semrules._rules.vocabulary.units import UNIT_DATA, UNIT_TYPES
from semrules._run.incomplete import (
    INCOMPLETE,
    columns_of,
    family_columns,
    unpaired,
    unpaired_columns,
    unreached_rates,
)
from semrules._run.near_texts import NEAR_TEXT, near_texts

_NEVER_READ: Final = "Some technical data is not used, since the rule set never reads it for the unit"
UNDECLARED: Final = "Some columns of the units table are not used, since the rule set declares no such value for a unit"
_MISSPELT: Final = "Some columns of the units table are not used, and may be misspelt"
_NOT_PROFILING: Final = frozenset((*MARKET_KINDS, *(kind.name for kind in CHECK_KINDS)))
# A drafted units table has these for its reader, and they may stay.
DRAFT_HINTS: Final = ("hint_instructions", "hint_codes", "hint_lowest_target", "hint_highest_target")
_ALIKE: Final = 0.8  # how like a column's name another must be to be suggested
_MOST_REMEMBERED: Final = 1024  # units


class ColumnRemark(NamedTuple):
    """What one kind of warning says of one of a unit's columns."""

    kind: str
    unit_id: str
    says: str


class _Reach(NamedTuple):
    """A row of the trajectories table that can apply to a unit, and the levels that it covers, if they are known."""

    row: Row[TrajectoryFacts, TrajectoryRange]
    levels: tuple[float, float] | None
    is_sure: bool  # whatever the instruction, given its `match`


def data_remarks(rules: CompiledRules, data: TechnicalData) -> Sequence[ColumnRemark]:
    """What there is to say of a unit's data. A program that settles day by day asks the same again in every call."""
    made = _remarks_made(rules)
    content = data.profiling_rule, tuple(data.facts.values()), tuple(data.record.technical.items())
    if (remarks := made.get(content)) is None:
        if len(made) >= _MOST_REMEMBERED:
            made.clear()
        remarks = made[content] = tuple(_remarks_on(rules, data))
    return remarks


@once_per_rule_set
def _remarks_made(rules: CompiledRules) -> dict[Hashable, Sequence[ColumnRemark]]:
    return {}


def _remarks_on(rules: CompiledRules, data: TechnicalData) -> Iterator[ColumnRemark]:
    """A zero or a false flag is taken to mean "none"."""
    yield from (ColumnRemark(NEAR_TEXT, data.record.unit_id, said) for said in near_texts(rules, data.facts))
    # A probe would count these trials of the rows as coverage.
    if rules.probe or not data.record.technical:
        return
    facts, record = UnitFacts(data.facts), data.record
    reaches = list(_reaches(rules, facts)) if data.profiling.ramps else []
    read = _names_read(rules, data, reaches)
    expected = {*DRAFT_HINTS, *(name for name, one in rules.inputs.items() if one.is_by_unit_and_day)}
    undeclared = [name for name in record.technical if name not in rules.unit_columns and name not in expected]
    for column, said in zip(undeclared, with_hints(undeclared, rules, record, read), strict=True):
        yield ColumnRemark(UNDECLARED if said == column else _MISSPELT, record.unit_id, said)
    if data.profiling.profiled == "never":
        return
    accounted = read | _read_only_elsewhere(rules)
    unread = [
        column
        for column, value in record.technical.items()
        if value and column not in rules.inputs and not is_among(rules.unit_columns.get(column, ""), accounted)
        if column in rules.unit_columns
    ]
    yield from (ColumnRemark(_NEVER_READ, record.unit_id, said) for said in with_hints(unread, rules, record, read))
    yield from (ColumnRemark(INCOMPLETE, record.unit_id, said) for said in _incomplete(rules, reaches, facts))


def with_hints(columns: Iterable[str], rules: CompiledRules, record: Unit, read: set[str]) -> Iterator[str]:
    """Each column's name, with any like it that is read for the unit and is not given."""
    if not (unused := list(columns)):
        return
    known = (*REGISTRATION, *(name for name, fact in rules.unit_columns.items() if _is_wanted(rules, fact, read)))
    for column in unused:
        alike = _names_like(column, known, is_standard=column in rules.unit_columns)
        best = next((name for name in alike if name not in record.technical), None)
        yield f"{column} (did you mean {best}?)" if best else column


@lru_cache(maxsize=1024)  # most units have the same columns
def _names_like(column: str, known: tuple[str, ...], *, is_standard: bool) -> list[str]:
    """The likest first. A standard column is no slip of the pen, so it gets only fuller names for the same thing."""
    words, number = _parts(column)
    others = {name: _parts(name)[0] for name in sorted(known, key=len) if _parts(name)[1] == number}
    if is_standard:
        return [name for name, own in others.items() if set(words) < set(own)]
    scores = {name: _likeness(words, own) for name, own in others.items()}
    return sorted((name for name in scores if scores[name] >= _ALIKE), key=lambda name: -scores[name])


def _is_wanted(rules: CompiledRules, fact: str, read: set[str]) -> bool:
    return fact in rules.inputs or is_among(fact, read)


def _parts(column: str) -> tuple[list[str], int]:
    """Its words, and its number. One with no number may be meant as the first."""
    number = re.search(r"\d{1,3}", column)
    return re.findall(r"[^\W\d_]+", column[:100]), int(number[0]) if number else 1


def _likeness(words: list[str], others: list[str]) -> float:
    orders = ((words, others), (sorted(words), sorted(others)))
    return max(SequenceMatcher(None, "".join(mine), "".join(theirs)).ratio() for mine, theirs in orders)


@once_per_rule_set
def _profiling_tables(rules: CompiledRules) -> list[AnyTable]:
    return [table for table in rules.tables.values() if table.kind not in _NOT_PROFILING]


@once_per_rule_set
def _tables_about_units(rules: CompiledRules) -> list[AnyTable]:
    return [table for table in _profiling_tables(rules) if any(name.startswith("unit.") for name in table.names)]


@once_per_rule_set
def _read_only_elsewhere(rules: CompiledRules) -> set[str]:
    """The names that the market schedule or the data rules use, and profiling never does."""
    every = {name for table in rules.tables.values() for name in table.names}
    return every.difference(*(table.names for table in _profiling_tables(rules)))


def _names_read(rules: CompiledRules, data: TechnicalData, reaches: Sequence[_Reach]) -> set[str]:
    facts, apart = UnitFacts(data.facts), {UNIT_TYPES.name, UNIT_DATA.name, TRAJECTORIES.name}
    trajectories, names = rules.table(TRAJECTORIES).rows, set[str]()
    if not data.profiling.ramps:
        apart |= {WARMTH.name, REVERSAL.name}
    for table in _tables_about_units(rules):
        if table.kind not in apart:
            names |= names_in(table, facts) - _rates_of_special_moves(rules).get(table.name, set())
    names.update(name for reach in reaches for name in reach.row.names)
    if data.profiling.ramps:
        names.update(name for row in trajectories for part in row.conjuncts for name in part.names)
    deriving: Sequence[AnyRow] = rules.table(UNIT_DATA).rows
    # What decides whether a row applies is read too, even where the row does not.
    names.update(name for row in deriving for part in row.conjuncts for name in part.names)
    return with_sources(rules, deriving, facts, names)


@once_per_rule_set
def _rates_of_special_moves(rules: CompiledRules) -> dict[str, set[str]]:
    """By table. A special move may name the rates of every kind of unit, so the trajectories say which are a unit's."""
    rates = {name for row in rules.table(TRAJECTORIES).rows if row.action.rates for name in row.action.rates.names}
    return {
        table.name: {name for name in table.names if is_among(name.removeprefix("unit."), rates)}
        for table in rules.tables_of(VALIDATION)
        if any(row.action.move for row in table.rows)
    }


def _reaches(rules: CompiledRules, facts: UnitFacts) -> Iterator[_Reach]:
    earlier: list[_Reach] = []
    for row in rules.table(TRAJECTORIES).rows:
        outcomes = [outcome(part, facts) for part in row.conjuncts]
        if False not in outcomes:
            above, up_to = _level(row.action.above, facts, -inf), _level(row.action.up_to, facts, inf)
            levels = None if row.action.block_load or above is None or up_to is None else (above, up_to)
            reach = _Reach(row, levels, all(outcomes))
            if not any(_covers(one, reach) for one in earlier):
                earlier.append(reach)
                yield reach


def _level(formula: AnyFormula | None, facts: UnitFacts, default: float) -> float | None:
    if formula is None:
        return default
    try:
        return formula.compute(facts) if all(name.startswith("unit.") for name in formula.names) else None
    except MissingError:
        return None


def _covers(earlier: _Reach, later: _Reach) -> bool:
    if not (earlier.is_sure and earlier.levels and later.levels):
        return False
    match, narrower = (reach.row.definition.data.get("match") or {} for reach in (earlier, later))
    is_as_wide = all(narrower.get(name) == wanted for name, wanted in match.items())
    return is_as_wide and earlier.levels[0] <= later.levels[0] < later.levels[1] <= earlier.levels[1]


def _incomplete(rules: CompiledRules, reaches: Sequence[_Reach], facts: UnitFacts) -> Iterator[str]:
    unit, is_in_range = facts.unit, dict[str, bool]()
    for row, levels, _ in reaches:
        yield from unreached_rates(row.action.rates, row.action.break_points, unit)
        if pauses := row.action.pauses:
            yield from unpaired(pauses.at, pauses.minutes, unit)
            for point, time in zip(columns_of(pauses.at), columns_of(pauses.minutes), strict=False):
                if unit[point] is not None and unit[time]:
                    is_in_range[point] = is_in_range.get(point) or not levels or levels[0] < unit[point] <= levels[1]
    yield from (f"{point} is outside the range of its rates" for point, inside in is_in_range.items() if not inside)
    for one, other in _families_together(rules):
        yield from unpaired_columns(one, other, unit)


@once_per_rule_set
def _families_together(rules: CompiledRules) -> list[tuple[list[str], list[str]]]:
    """The pairs of numbered families that some row gives to one function, as the starts and ends of ranges are."""
    texts = (formula.text for table in _profiling_tables(rules) for row in table.rows for formula in row.formulas)
    pairs = {pair for text in texts for pair in re.findall(r"(unit\.\w+_N), *(unit\.\w+_N)\)", text)}
    return [(family_columns(one), family_columns(other)) for one, other in sorted(pairs)]
