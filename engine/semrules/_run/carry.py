"""Carry input rows over a cut, so that the next run needs only its own days' data."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, TypeVar

from attrs import astuple, evolve

from semrules._curves import FOREVER, backed_by
from semrules._profiling.plant import GeneratorUnit
from semrules._profiling.series import OfferSet, UnitTables, fpn_curve, outturn_order
from semrules._records import Fpn, Instruction, Offer, Outturn, Unit
from semrules._rules.kinds import OUTTURN
from semrules._run.day import Checkpoint
from semrules._run.fingerprint import Fingerprint
from semrules._run.state import UnitState
from semrules._time import HOUR, moment

_T = TypeVar("_T")
TIMED = ("instructions", "fpn", "outturn", "offers", "meter", "interconnector_trades")


def _tidy(rows: Iterable[Any]) -> tuple[Any, ...]:
    """Without their files and lines, and in a fixed order, so that the state does not depend on either."""
    return tuple(sorted({evolve(row, source=None) for row in rows}, key=lambda row: str(astuple(row))))


def _outturn_in_play(rows: Sequence[Outturn], since: datetime, cut: datetime) -> list[Outturn]:
    ordered = sorted((row for row in rows if row.effective_time < cut), key=outturn_order)
    earlier = [row for row in ordered if row.effective_time < since]
    latest = (
        next((row for row in reversed(earlier) if getattr(row, name) is not None), None)
        for name in (*OUTTURN, "last_status_change_time")
    )
    return [*(row for row in latest if row), *ordered[len(earlier) :]]


def issued(row: Instruction) -> datetime:
    return row.issue_time or row.effective_time


def in_play(plant: GeneratorUnit, checkpoint: Checkpoint | None, cut: float) -> UnitTables:
    """The rows from before a cut that can still bear on what comes after it."""
    tables, time = plant.tables, checkpoint.time if checkpoint else cut
    links = checkpoint.chain.links if checkpoint and checkpoint.chain else ()
    ramping = [link for link in links if link.course and not link.closed]
    # A closing is drawn again from its start, and with the unit's data from its own time.
    since = min([time, *(link.until for link in ramping if link.until is not None)])
    data_since = min([since, *(link.time for link in ramping)])
    first, last, replayed = moment(since - HOUR), moment(cut), moment(time)
    ends = [*(start for start, _ in tables.units[1:]), FOREVER]
    return UnitTables(
        tables.unit_id,
        units=[dated for dated, end in zip(tables.units, ends, strict=True) if dated[0] < cut and end > data_since],
        instructions=[row for row in tables.instructions if replayed <= row.effective_time < last],
        fpn=_fpn_in_play(tables.fpn, moment(since), last),
        outturn=_outturn_in_play(tables.outturn, moment(data_since), last),
        offers=_offers_in_play(plant.offers, time, [link.time for link in links], cut),
        meter=[row for row in tables.meter if first < row.period_start < last],
        interconnector_trades=[row for row in tables.interconnector_trades if first < row.period_start < last],
    )


def latest_issue(rows: Iterable[Instruction], cut: float, known: datetime | None) -> datetime | None:
    last = moment(cut)
    return max([*(issued(row) for row in rows if row.effective_time < last), *([known] if known else [])], default=None)


def carried(
    plant: GeneratorUnit,
    checkpoint: Checkpoint,
    cut: float,
    known_issue: datetime | None,
    fingerprint: Fingerprint | None,
) -> UnitState:
    tables = in_play(plant, checkpoint, cut)
    return UnitState(
        checkpoint=checkpoint,
        latest_issue=latest_issue(plant.tables.instructions, cut, known_issue),
        units=tuple((start, evolve(unit, source=None)) for start, unit in tables.units),
        fingerprint=fingerprint,
        **{name: _tidy(getattr(tables, name)) for name in TIMED},
    )


def _fpn_in_play(rows: Sequence[Fpn], since: datetime, cut: datetime) -> list[Fpn]:
    """With the last stretch before `since`, from which a gap is bridged."""
    earlier = [row for row in rows if row.from_time < row.to_time <= since]
    latest = [max(earlier, key=lambda row: row.to_time)] if earlier else []
    return [*latest, *(row for row in rows if row.to_time > since and row.from_time < cut)]


def _offers_in_play(sets: Sequence[OfferSet], time: float, priced_at: Sequence[float], cut: float) -> list[Offer]:
    """With the last set before `time`, without which the next would look like the unit's first."""
    pairs, replaced_at, has_earlier = list[Offer](), FOREVER, False
    for one in reversed([one for one in sets if one.start < cut]):
        end = min(one.end, replaced_at)
        if not has_earlier or end > time or any(one.start <= at < end for at in priced_at):
            pairs += one.pairs
        has_earlier |= one.start < time
        if one.end == FOREVER:
            replaced_at = one.start
    return pairs


def _topped_up(rows: Sequence[_T], saved: Sequence[_T], column: str) -> list[_T]:
    """The rows, and those saved for times that they say nothing about."""
    given = {getattr(row, column) for row in rows} if saved else set()
    return [*(row for row in saved if getattr(row, column) not in given), *rows]


def filled(rows: Sequence[Fpn], saved: Sequence[Fpn]) -> list[Fpn]:
    """The rows, and the parts of the saved ones that lie in their gaps."""
    if not saved:
        return list(rows)
    own = fpn_curve(rows)
    filling = set(backed_by(own, fpn_curve(saved))).difference(own)
    return [*rows, *(Fpn(saved[0].unit_id, moment(t0), v0, moment(t1), v1) for t0, t1, v0, v1, _ in filling)]


def _units_resumed(
    rows: Sequence[tuple[float, Unit]], saved: Sequence[tuple[float, Unit]], cut: float
) -> list[tuple[float, Unit]]:
    later = {max(start, cut): unit for start, unit in rows}
    if saved and later.get(cut) == saved[-1][1]:  # the same row again, as one long run would have it
        return [*saved[:-1], (saved[-1][0], later.pop(cut)), *later.items()]
    return [*saved, *later.items()]


def resumed(tables: UnitTables, state: UnitState, cut: float) -> UnitTables:
    """The new run's rows prevail, except that the unit's data before the cut stays as it was."""
    given = set(tables.instructions)
    return UnitTables(
        tables.unit_id,
        units=_units_resumed(tables.units, state.units, cut),
        instructions=[*tables.instructions, *(row for row in state.instructions if row not in given)],
        fpn=filled(tables.fpn, state.fpn),
        outturn=_topped_up(tables.outturn, state.outturn, "effective_time"),
        offers=_topped_up(tables.offers, state.offers, "effective_time"),
        meter=_topped_up(tables.meter, state.meter, "period_start"),
        interconnector_trades=_topped_up(tables.interconnector_trades, state.interconnector_trades, "period_start"),
    )
