"""What two runs were given differently, as their records, decisions and saved states show it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import zip_longest
from operator import itemgetter
from typing import Any, Final, NamedTuple

from attrs import asdict

from semrules._analysis.compare.records import RunDifference
from semrules._analysis.compare.runs import FinishedRun, Row, as_text
from semrules._formatting import some, time_text
from semrules._records import Unit
from semrules._results import IN_FORCE
from semrules._run.fingerprint import Batch, Fingerprint, unit_hash
from semrules._run.state import CarriedUnit
from semrules._time import minutes, moment, stamp

INSTRUCTIONS: Final = "instructions"
FPN: Final = "fpn"  # whose rows are hashed a day at a time, and so not only where they start
# These only choose or read the input, so whatever they change shows as a difference in the input.
_OPTIONS: Final = ("as_of", "assume", "timezone", "date_order")
_GIVEN: Final = ("combination_code", "target_level", "issue_time")
_NOT_IN_RUN: Final = ("duplicate", "before_window", "after_window")
_NO_EFFECT: Final = ("not_yet_issued", "not_profiled")  # one that is ignored may still have undone another


class Observation(NamedTuple):
    """Some rows of one of a unit's tables, from one time to another. With no `difference`, both runs have the same."""

    first: float
    last: float
    table: str
    difference: RunDifference | None = None


def run_differences(old: FinishedRun, new: FinishedRun, time: datetime) -> Iterator[RunDifference]:
    """In the rules in force at that time, in semrules itself, and in the options."""
    was, now = (rules_at(run, time) for run in (old, new))
    if was["hash"] != now["hash"]:
        yield RunDifference(kind="rules", says=f"The rules were {_rules_text(was)}, and are {_rules_text(now)}.")
    was, now = (run.record["product"] for run in (old, new))
    if was != now:
        builds = [f"{one['version']} ({one.get('engine', 'not recorded')[:12]})" for one in (was, now)]
        yield RunDifference(kind="engine", says=f"semrules itself was {builds[0]}, and is {builds[1]}.")
    for name in _OPTIONS:
        before, after = (run.record["options"].get(name) or None for run in (old, new))
        if before != after:
            yield RunDifference(kind="option", says=f"The option {_changed(name, before, after)}.")


def rules_at(run: FinishedRun, time: datetime) -> Mapping[str, Any]:
    entries: list[Mapping[str, Any]] = [one for one in run.record["calendar"] if one["from"] <= time_text(time)]
    return entries[-1]


def _rules_text(entry: Mapping[str, Any]) -> str:
    settings = f" with {_shown(entry['set'])}" if entry.get("set") else ""
    return f"{entry['name']} ({entry['hash'][:12]}){settings}"


def _shown(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name}={_shown(one)}" for name, one in value.items())
    return as_text(value) or "not given"


def _changed(name: str, old: object, new: object) -> str:
    return f"{name} was {_shown(old)}, and is {_shown(new)}"


def instruction_observations(old: Sequence[Row], new: Sequence[Row]) -> Iterator[Observation]:
    """From one unit's decisions. Where a row was read makes no difference."""
    by_time_and_code: dict[tuple[str, str], tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
    for side, rows in enumerate((old, new)):
        for row in rows:
            if row["outcome"] not in _NOT_IN_RUN:
                by_time_and_code[row["effective_time"], row["code"]][side].append(row)
    for (text, _), (olds, news) in by_time_and_code.items():
        time = datetime.fromisoformat(text)
        for was, now in _paired(olds, news):
            outcomes = [row["outcome"] for row in (was, now) if row]
            says = _instruction_change(was, now)
            if says and not all(outcome in _NO_EFFECT for outcome in outcomes):
                row = now or was or {}
                difference = RunDifference(
                    kind="instruction",
                    says=says,
                    time=time,
                    table=INSTRUCTIONS,
                    file=row["file"] or None,
                    line=int(row["line"]) if row["line"] else None,
                )
                yield Observation(minutes(time), minutes(time), INSTRUCTIONS, difference)
            elif all(outcome in IN_FORCE for outcome in outcomes):
                yield Observation(minutes(time), minutes(time), INSTRUCTIONS)


def _paired(olds: Sequence[Row], news: Sequence[Row]) -> Iterator[tuple[Row | None, Row | None]]:
    """Those that were given alike, and then the rest in order."""
    given, unpaired_old, unpaired_new = itemgetter(*_GIVEN), [], list(news)
    for was in olds:
        if now := next((row for row in unpaired_new if given(row) == given(was)), None):
            unpaired_new.remove(now)
            yield was, now
        else:
            unpaired_old.append(was)
    yield from zip_longest(unpaired_old, unpaired_new)


def _instruction_change(was: Row | None, now: Row | None) -> str | None:
    if was is None or now is None:
        row = now or was or {}
        return f"{_instruction_text(row)} is only in the {'new' if now else 'old'} run{_fate(row)}"
    changes = [_changed(name, was[name], now[name]) for name in _GIVEN if was[name] != now[name]]
    if was["outcome"] != now["outcome"]:
        changes.append(_changed("its outcome", _outcome_text(was), _outcome_text(now)))
    elif not changes and was["profiled_level"] != now["profiled_level"]:
        changes.append(_changed("profiled_level", was["profiled_level"], now["profiled_level"]))
    return f"{_instruction_text(now)}: {'; '.join(changes)}." if changes else None


def _fate(row: Row) -> str:
    """The end of a sentence. To call an instruction ignored would hide that it may have undone another."""
    if row["outcome"] in IN_FORCE:
        return "."
    if row["outcome"] == "ignored" and row["rule"] and row["reason"]:
        return f", where {row['rule']} applies: {row['reason']}"
    return f", where its outcome is {_outcome_text(row)}."


def _instruction_text(row: Row) -> str:
    level = f"{row['target_level']} MW" if row["target_level"] else ""
    return " ".join(filter(None, (row["code"], row["combination_code"], level, "at", row["effective_time"])))


def _outcome_text(row: Row) -> str:
    is_set_aside = row["rule"] and row["outcome"] not in IN_FORCE
    return f"{row['outcome']} ({row['rule']})" if is_set_aside else row["outcome"]


def input_observations(old: CarriedUnit, new: CarriedUnit, start: datetime, end: datetime) -> Iterator[Observation]:
    """From the hashes that each run's state keeps of one unit's input, up to `end`."""
    origins = old.checkpoint.origin, new.checkpoint.origin
    if origins[0] != origins[1]:
        says = f"The old run's series of states began at {stamp(origins[0])}, and the new run's at {stamp(origins[1])}."
        difference = RunDifference(kind="start", says=says, time=moment(max(origins)))
        yield Observation(max(origins), max(origins), INSTRUCTIONS, difference)
    if not (old.fingerprint and new.fingerprint):
        return
    since = max(old.fingerprint.since, new.fingerprint.since)
    records = {unit_hash(row.record): row.record for row in (*old.units, *new.units)}
    yield from _unit_observations(old.fingerprint, new.fingerprint, records, minutes(start), minutes(end))
    for table in sorted({*old.fingerprint.tables, *new.fingerprint.tables}):
        for first, last, is_same in _stretches(old.fingerprint.batches(table), new.fingerprint.batches(table)):
            if since <= first and last < minutes(end):  # beyond those, only one of the runs has hashed the rows
                yield Observation(first, last, table, None if is_same else table_difference(table, first, last))


def table_difference(table: str, first: float, last: float) -> RunDifference:
    when = f"at {stamp(first)}" if first == last else f"between {stamp(first)} and {stamp(last)}"
    rows = "first in a row that is in force" if table == FPN else "in rows that start"
    says = f"The {table} table differs, {rows} {when}."
    return RunDifference(kind="input", says=says, time=moment(first), table=table)


def _stretches(old: Sequence[Batch], new: Sequence[Batch]) -> Iterator[tuple[float, float, bool]]:
    """Two states may group the same rows differently, so batches that overlap are compared together."""
    groups: list[tuple[list[Batch], list[Batch]]] = []
    last = None
    for batch, side in sorted([*((one, 0) for one in old), *((one, 1) for one in new)]):
        if last is None or batch.first > last:
            groups.append(([], []))
        groups[-1][side].append(batch)
        last = batch.last if last is None else max(last, batch.last)
    for sides in groups:
        joined = [Batch.joining(own) for own in sides if own]
        is_same = len(joined) == 2 and joined[0].total == joined[1].total and joined[0].rows == joined[1].rows
        yield min(one.first for one in joined), max(one.last for one in joined), is_same


def _unit_observations(
    old: Fingerprint, new: Fingerprint, records: Mapping[int, Unit], start: float, end: float
) -> Iterator[Observation]:
    for time in sorted({start, *(time for time, _ in (*old.units, *new.units) if start < time < end)}):
        was, now = (next((own for at, own in reversed(one.units) if at <= time), None) for one in (old, new))
        if was is None or now is None or was == now:
            yield Observation(time, time, "units")
            continue
        detail = f": {_unit_changes(records[was], records[now])}" if was in records and now in records else ""
        difference = RunDifference(kind="input", says=f"The units table differs{detail}.", table="units")
        yield Observation(time, time, "units", difference)


def _unit_changes(old: Unit, new: Unit) -> str:
    was, now = ({**asdict(one, recurse=False), **one.technical} for one in (old, new))
    names = (name for name in was | now if name not in ("technical", "trading_day") and was.get(name) != now.get(name))
    return some([f"{name} from {_shown(was.get(name))} to {_shown(now.get(name))}" for name in names])
