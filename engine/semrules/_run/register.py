"""Units that only SEMO's reports describe: their types, and which of them a run leaves out."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from attrs import evolve

from semrules._formatting import counted, some
from semrules._input.unit_reports import REGISTERED
from semrules._profiling.technical_data import DataSource, technical_data
from semrules._records import RESOURCE_TYPE, Unit
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import CompiledRules, Row
from semrules._rules.vocabulary.facts import OUTTURN
from semrules._rules.vocabulary.units import REGISTER, Registered, RegisterFacts
from semrules._run.extent import Extent
from semrules._run.window import Slice
from semrules._time import day_of
from semrules._warnings import Incomplete, Minor


class UnusedUnits(NamedTuple):
    """The units of the register that a run does not profile."""

    idle: Set[str] = frozenset()  # with no other data
    skipped: Set[str] = frozenset()
    warnings: Sequence[str] = ()

    @property
    def unit_ids(self) -> Set[str]:
        return self.idle | self.skipped


def is_untyped(row: Unit) -> bool:
    return not row.unit_type and RESOURCE_TYPE in row.technical


def register_row(rules: CompiledRules, row: Unit) -> Row[RegisterFacts, Registered] | None:
    """The row of the register table that gives this unit its type, if it has none of its own."""
    if not is_untyped(row):
        return None
    facts = RegisterFacts(str(row.technical[RESOURCE_TYPE]).upper(), str(row.fuel_type or "").upper())
    return rules.table(REGISTER).first_match(facts)


def with_type(rule_sets: Sequence[CompiledRules], row: Unit) -> Unit:
    """With its type from the latest rule set that knows its resource and fuel type, if any does."""
    if RESOURCE_TYPE not in row.technical:
        return row
    # A rule set may declare the resource type as unit data of its own. Otherwise it has done its work.
    is_declared = any(RESOURCE_TYPE in compiled.unit_columns for compiled in rule_sets)
    technical = {name: value for name, value in row.technical.items() if is_declared or name != RESOURCE_TYPE}
    if row.unit_type:
        return evolve(row, technical=technical)
    for compiled in reversed(rule_sets):
        if match := register_row(compiled, row):
            compiled.decided(match.ref)
            return evolve(row, unit_type=match.action.unit_type, technical=technical)
    return row


def types_of(row: Unit) -> str:
    fuel = f"fuel type {row.fuel_type}" if row.fuel_type else "no fuel type"
    return f"resource type {row.technical[RESOURCE_TYPE]} and {fuel}"


def unused_units(
    extent: Extent, rule_sets: Sequence[CompiledRules], chosen: Collection[str] | None, saved: Collection[str] = ()
) -> UnusedUnits:
    """Those that would only flood or stop a run. Units that were chosen, or are in the saved state, always stay."""
    if chosen is not None:
        return UnusedUnits()
    candidates = {unit_id for unit_id, row in extent.units.items() if is_untyped(row)}.difference(saved)
    idle = candidates - extent.with_data
    unknown, bare = defaultdict[str, list[str]](list), list[str]()
    for unit_id in sorted(candidates - idle):
        row = with_type(rule_sets, extent.units[unit_id])
        if is_untyped(row):
            unknown[types_of(row)].append(unit_id)
        elif _lacks_technical_data(rule_sets[-1], row):
            bare.append(unit_id)
    skipped = {*bare, *(unit_id for own in unknown.values() for unit_id in own)}
    if extent.units.keys() <= idle | skipped:  # faults say why nothing is left better than an empty result does
        return UnusedUnits(idle) if skipped else UnusedUnits()
    return UnusedUnits(idle, skipped, list(_warnings(idle, unknown, bare)))


def _lacks_technical_data(compiled: CompiledRules, row: Unit) -> bool:
    if not REGISTERED.issuperset(row.technical) or row.unit_type not in compiled.unit_types:
        return False
    try:
        return technical_data(compiled, row, DataSource(outturn=dict.fromkeys(OUTTURN))).profiling.ramps
    except MissingError:
        return True


def _warnings(idle: Set[str], unknown: Mapping[str, Sequence[str]], bare: Sequence[str]) -> Iterator[str]:
    for types, unit_ids in unknown.items():
        yield Incomplete(
            f"No row of the rule set's register table knows {types}, so such units are skipped: {some(unit_ids)}. "
            "Give each a unit_type in a units table."
        )
    if bare:
        yield Incomplete(
            f"The input has no technical data for {counted(len(bare), 'unit')} in the register. Skipped: "
            f"{some(bare)}. Add SEMO's technical offer data, or a units table."
        )
    if idle:
        yield Minor(f"The register lists {counted(len(idle), 'unit')} with no other data. Such units are left out.")


def borrowed_offers(extent: Extent, unit_ids: Iterable[str], window: Sequence[Slice]) -> Iterator[str]:
    """A warning if a unit has technical offer data, but not for each Trading Day of the window."""
    clock = window[0].rules._compiled.clock
    days = {
        day_of(time, clock.time_zone, clock.trading_day_start) for one in window for time in (one.start, one.end - 1)
    }
    lacking = {one: days - offered for one in unit_ids if (offered := extent.offer_days.get(one))}
    if names := [f"{unit_id} on {min(absent)}" for unit_id, absent in lacking.items() if absent]:
        yield Incomplete(
            "SEMO's technical offer data lacks a Trading Day of the window, for which the latest day before it "
            f"is used, or else the first: {some(names)}."
        )
