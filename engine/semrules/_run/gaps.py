"""Warnings of input that seems to be missing: a day or a unit that a table lacks, and instructions out of place."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from math import ceil, floor
from typing import Final

from semrules._formatting import counted, some
from semrules._profiling.technical_data import DataSource, technical_data
from semrules._records import Unit
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import CompiledRules
from semrules._rules.vocabulary.facts import OUTTURN
from semrules._rules.vocabulary.units import Profiling
from semrules._run.checks import place, unit_faults, value_faults
from semrules._run.extent import DAILY_TABLES, Extent, TableExtent
from semrules._run.strays import LONGEST_GAP, InstructionSpell, joined_spells
from semrules._run.window import Calendar, day_containing, day_start, trading_day_start
from semrules._time import HOUR, moment
from semrules._warnings import Incomplete

_HELD: Final = ("outturn", "offers")  # a row with no end holds until the next, so a table may have none for days
_BUSY_HOURS: Final = 12  # a day with rows in so many of its hours looks like a download
_FEWEST_DAYS: Final = 3  # with rows, to show that a table comes daily
_HOURS_IN_DAY: Final = 24


def missing_days(
    extent: Extent, calendar: Calendar, start: float, end: float, tables: Iterable[str] = DAILY_TABLES
) -> Iterator[str]:
    """For the days that the window touches. A table with no rows at all is taken to be left out on purpose."""
    first, last = day_containing(calendar, start), day_containing(calendar, end - 1)
    days = [first + timedelta(count) for count in range((last - first).days + 1)]
    others, opening = [], floor(trading_day_start(calendar, first) / HOUR)
    for name in tables:
        table = extent.tables.get(name)
        if table is None or (name in _HELD and table.has_open_rows and not _comes_daily(table, opening)):
            continue
        if not (missing := [day for day in days if not _has_day(table, calendar, day, is_held=name in _HELD)]):
            continue
        if name == "instructions":
            yield Incomplete(
                f"No unit has an instruction on {counted(len(missing), 'day')} of the window: {_listed(missing)}. "
                "Each unit keeps to its last instruction. If a download is missing, the results are wrong."
            )
        else:
            others.append(f"{name} on {_listed(missing)}")
    if others:
        yield Incomplete(
            f"Some tables have no rows for days of the window: {'; '.join(others)}. Is a download missing?"
        )


def _comes_daily(table: TableExtent, opening: int) -> bool:
    """Whether it looks like daily downloads, and not like standing data. A Trading Day starts in the hour `opening`."""
    hours_by_day = Counter((hour - opening) // _HOURS_IN_DAY for hour in table.starts)
    is_on_most_days = 2 * len(hours_by_day) > max(hours_by_day) - min(hours_by_day)
    has_enough = len(hours_by_day) >= _FEWEST_DAYS or len(table.starts) >= _BUSY_HOURS
    return max(hours_by_day.values()) >= _BUSY_HOURS or (is_on_most_days and has_enough)


def _has_day(table: TableExtent, calendar: Calendar, day: date, *, is_held: bool) -> bool:
    hours = range(floor(day_start(calendar, day) / HOUR), ceil(day_start(calendar, day + timedelta(1)) / HOUR))
    # A download is by UTC day or by Trading Day, so the ones on either side may reach an hour into this day.
    inner = hours[1:-1]
    if not table.starts.isdisjoint(inner) or any(
        first <= inner[-1] and inner[0] <= last for first, last in table.spans
    ):
        return True
    before, after = range(hours.start - _HOURS_IN_DAY, hours.start), range(hours.stop, hours.stop + _HOURS_IN_DAY)
    opening = floor(trading_day_start(calendar, day) / HOUR)
    edges = [(hours[0], before), (opening, before) if is_held else (hours[-1], after)]
    return any(hour in table.starts and len(table.starts.intersection(beside)) < _BUSY_HOURS for hour, beside in edges)


def _listed(days: Sequence[date]) -> str:
    runs = [[day for _, day in run] for _, run in groupby(enumerate(days), lambda one: one[1] - timedelta(one[0]))]
    named = [map(str, run) if len(run) <= 3 else [f"{run[0]} to {run[-1]}"] for run in runs]
    return some([name for names in named for name in names], 12)


def far_instructions(spells: Iterable[InstructionSpell], start: float, end: float) -> Iterator[str]:
    """Those that a long gap parts from the window, as a wrong year does."""
    earliest, latest = moment(start) - LONGEST_GAP, moment(end) + LONGEST_GAP
    if far := [spell for spell in joined_spells(spells) if spell.end < earliest or spell.first.effective_time > latest]:
        firsts = [spell.first for spell in far]
        examples = [f"{row.effective_time:%Y-%m-%d} ({place(row) if row.source else row.unit_id})" for row in firsts]
        count = counted(sum(spell.rows for spell in far), "instruction")
        yield Incomplete(
            f"Over {LONGEST_GAP.days} days lie between the window and {count}, from {some(examples, 3)}. Check the "
            "dates: an early instruction can set a unit's starting level, and a late one has no effect."
        )


def absent_units(extent: Extent, rules: CompiledRules, unit_ids: Collection[str]) -> Iterator[str]:
    """Those of these units that a table lacks, though it has at least half of those that are profiled alike."""
    lacking = {
        name: absent
        for name in ("fpn", "outturn", "offers", "meter")
        if name in extent.tables and (absent := sorted(set(unit_ids) - extent.tables[name].unit_ids, key=str))
    }
    if not lacking or rules.probe:  # a probe would count these trials of the rows as coverage
        return
    ways = {unit_id: way for unit_id, record in extent.units.items() if (way := _profiling_of(rules, record))}
    with_outturn, found = extent.tables.get("outturn", TableExtent()).unit_ids, []
    for name, absent in lacking.items():
        users = {unit_id: way.model for unit_id, way in ways.items() if _uses(way, name, unit_id in with_outturn)}
        usual = {model for model in set(users.values()) if _is_usual(model, users, extent.tables[name].unit_ids)}
        if odd := [unit_id for unit_id in absent if users.get(unit_id) in usual]:
            found.append(f"{name} has none for {some(odd, 5)}")
    if found:
        yield Incomplete(f"Some units have no rows in a table that the others are in: {'; '.join(found)}.")


def _is_usual(model: str, users: dict[str, str], present: Collection[str]) -> bool:
    """A unit that is the only one of its kind is compared with all the rest."""
    alike = [unit_id for unit_id, own in users.items() if own == model]
    peers = alike if len(alike) > 1 else list(users)
    count = sum(unit_id in present for unit_id in peers)
    return count > 0 and 2 * count >= len(peers)


def _profiling_of(rules: CompiledRules, record: Unit) -> Profiling | None:
    if any(value_faults([record])) or any(unit_faults(rules, record)):
        return None
    try:
        profiling = technical_data(rules, record, DataSource(outturn=dict.fromkeys(OUTTURN))).profiling
    except MissingError:
        return None
    return None if profiling.profiled == "never" else profiling


def _uses(profiling: Profiling, table: str, has_outturn: bool) -> bool:
    curves = {name for one in (profiling.baseline, profiling.default_level) if one for name in one.curves}
    if table == "fpn":  # where availability can stand in for it, few units submit one
        return table in curves and not (has_outturn and "availability" in curves)
    if table == "meter":
        return table in curves
    return profiling.takes_instructions or (table == "outturn" and bool(curves & {"availability", *OUTTURN}))
