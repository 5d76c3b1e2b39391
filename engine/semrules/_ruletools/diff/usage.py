"""What one version's rows did for one unit, read from what the stages returned."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from attrs import Factory, define, evolve

from semrules._profiling.decided import rules_of_data, rules_that_decided, validations_in
from semrules._profiling.outputs import SettlementPeriod
from semrules._profiling.pipeline import ProfiledDay
from semrules._profiling.totals import OF_UNIT
from semrules._results import IN_FORCE, Decision
from semrules._rules.compiler import facts_of, scopes_of
from semrules._rules.expressions import Translator, parse
from semrules._rules.functions import MissingError, function_of
from semrules._rules.rows import listed
from semrules._rules.ruleset import AnyRow, CompiledRules, once_per_rule_set
from semrules._rules.spec import FLAG
from semrules._rules.vocabulary.facts import UnitFacts
from semrules._rules.vocabulary.instructions import ValidationAction
from semrules._rules.vocabulary.quantities import QUANTITY
from semrules._ruletools.diff.absent import inputs_given
from semrules._ruletools.diff.currency import unconverted_currency
from semrules._ruletools.diff.takers import Taking, taking_of
from semrules._run.day import Part

_OUTSIDE = ("before_window", "after_window", "skipped")


class Seen(NamedTuple):
    """A sort of instruction that a unit had, real or pseudo, and what became of it."""

    name: str  # its combination code, or else its code
    outcome: str
    dropped_by: str | None  # the row that kept it from being profiled


class Lack(NamedTuple):
    """A parameter, input or fact that was missing in a period, and the outputs that were unknown for that reason."""

    needs: str
    outputs: tuple[str, ...]


@define
class Usage:
    """How often each row decided something, and what there was for rows to decide about."""

    decided: Counter[str] = Factory(Counter)
    instructions: Counter[Seen] = Factory(Counter)
    suited: set[str] = Factory(set)  # the watched rows whose conditions about the unit held on some day
    periods: int = 0
    has_acceptances: bool = False
    dated_days: int = 0  # on which the unit had data that is given by Trading Day
    unconverted: set[str] = Factory(set)  # currencies
    unknown_types: set[str] = Factory(set)  # for which this version set the unit aside
    lacks: Counter[Lack] = Factory(Counter)  # in how many periods
    given: set[str] = Factory(set)  # the inputs of which it has anything
    takings: Counter[tuple[str, Taking]] = Factory(Counter)  # of instructions, from each watched validation row

    def include(self, later: "Usage") -> None:
        self.decided += later.decided
        self.instructions += later.instructions
        self.suited |= later.suited
        self.periods += later.periods
        self.has_acceptances |= later.has_acceptances
        self.dated_days += later.dated_days
        self.unconverted |= later.unconverted
        self.unknown_types |= later.unknown_types
        self.lacks += later.lacks
        self.given |= later.given
        self.takings += later.takings


def usage_of(parts: Sequence[Part], watched: Iterable[AnyRow]) -> Usage:
    """The parts must have kept their stages."""
    usage = Usage()
    for part in parts:
        if (day := part.day) is None:
            continue
        usage.decided.update(rules_that_decided(part.stages) if part.stages else rules_of_data(day))
        usage.instructions.update(_seen(row) for row in part.decisions if row.outcome not in _OUTSIDE)
        in_force = [UnitFacts(data.facts) for data in day.unit.data_over(day.window.start, day.window.end)]
        usage.suited.update(row.ref for row in watched if any(_suits(day.rules, row, facts) for facts in in_force))
        usage.periods += len(part.dispatch_quantities)
        usage.has_acceptances |= bool(part.stages and part.stages.timeline is not None)
        for quantity in part.stages.quantities if part.stages else ():
            if quantity.settlement_period:
                usage.lacks.update(_lacks(quantity.settlement_period))
        usage.given.update(inputs_given(day))
        usage.takings.update(_takings(part.stages, watched) if part.stages else ())
        tables = day.unit.tables
        usage.dated_days += bool(tables.readings) or any(row.record.trading_day for row in tables.units)
        if currency := unconverted_currency(part):
            usage.unconverted.add(currency)
    return usage


def _takings(profiled: ProfiledDay, watched: Iterable[AnyRow]) -> Iterator[tuple[str, Taking]]:
    rows = [row for row in watched if isinstance(row.action, ValidationAction)]
    for validation in validations_in(profiled):
        yield from ((row.ref, taking) for row in rows if (taking := taking_of(profiled.day.rules, row, validation)))


def _lacks(period: SettlementPeriod) -> list[Lack]:
    outputs = defaultdict[str, set[str]](set)
    for sheet in (period.sheet, *(band.sheet for band in period.bands)):
        for name, notes in sheet.lacks.items():
            for note in notes or [QUANTITY]:  # an unknown quantity leaves no note on what is worked out from it
                needs, _, unit_id = note.removeprefix("no_").partition(OF_UNIT)
                outputs[f"{needs} for a member of a total" if unit_id else needs].add(name)
    return [Lack(needs, tuple(sorted(names))) for needs, names in outputs.items()]


def _seen(row: Decision) -> Seen:
    return Seen(row.combination_code or row.code, row.outcome, None if row.outcome in IN_FORCE else row.rule)


def unit_conditions(rules: CompiledRules, row: AnyRow) -> list[str]:
    """The parts of a row's `match` and `when` that ask only about the unit's own data."""
    known = facts_of(rules.text)(UnitFacts).keys()
    match = row.definition.data.get("match", {})
    matches = [f"{name} in {listed(wanted)}" for name, wanted in match.items() if name in known]
    about_units = (part for part in row.conjuncts if part.names & known)
    return [*matches, *(part.text for part in about_units if part.names <= known | rules.text.parameters.keys())]


@once_per_rule_set
def _unit_tests(rules: CompiledRules) -> Callable[[AnyRow], Callable[[UnitFacts], bool]]:
    scope_of, facts = scopes_of(rules.text), facts_of(rules.text)(UnitFacts)

    @cache
    def test_of(row: AnyRow) -> Callable[[UnitFacts], bool]:
        scope = evolve(scope_of(rules.text.tables[row.ref.partition("/")[0]], row.definition), facts=facts)
        parts = [f"({Translator(scope).typed(parse(text), FLAG)})" for text in unit_conditions(rules, row)]
        return function_of(" and ".join(parts) or "True")

    return test_of


def _suits(rules: CompiledRules, row: AnyRow, facts: UnitFacts) -> bool:
    try:
        return _unit_tests(rules)(row)(facts)
    except MissingError:  # it cannot be ruled out
        return True
