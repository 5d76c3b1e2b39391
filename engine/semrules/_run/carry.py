"""Carry input rows over a cut, so that the next run needs only its own days' data."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, TypeVar

from attrs import astuple, evolve

from semrules._curves import FOREVER, backed_by
from semrules._records import Fpn, Instruction, Outturn
from semrules._rules.kinds import OUTTURN
from semrules._run.day import Checkpoint
from semrules._run.state import UnitState
from semrules._time import HOUR, minutes, moment
from semrules._timeline.plant import Plant
from semrules._timeline.series import UnitTables, fpn_curve, outturn_order

_T = TypeVar("_T")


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


def carried(plant: Plant, checkpoint: Checkpoint, cut: float, known_issue: datetime | None) -> UnitState:
    tables = plant.tables
    links = [link for link in checkpoint.chain.links if not link.closed] if checkpoint.chain else []
    # A closing is drawn again from its start, and with the unit's data from its own time.
    since = min([checkpoint.time, *(link.until for link in links if link.course and link.until is not None)])
    data_since = min([since, *(link.time for link in links if link.course)])
    first, last = moment(since), moment(cut)
    before_cut = [row for row in tables.instructions if row.effective_time < last]
    priced_at = [checkpoint.time, *(link.time for link in checkpoint.chain.links)] if checkpoint.chain else [since]
    offers = [
        offer_set
        for offer_set, following in zip(plant.offers, _replaced_at(plant), strict=True)
        if offer_set.start < cut
        and (following > checkpoint.time or any(offer_set.start <= time < following for time in priced_at))
    ]
    starts = [start for start, _ in tables.units]
    return UnitState(
        checkpoint=checkpoint,
        latest_issue=max([*map(issued, before_cut), *([known_issue] if known_issue else [])], default=None),
        units=tuple(
            (start, evolve(unit, source=None))
            for (start, unit), following in zip(tables.units, [*starts[1:], FOREVER], strict=True)
            if start < cut and following > data_since
        ),
        instructions=_tidy(row for row in before_cut if minutes(row.effective_time) >= checkpoint.time),
        fpn=_tidy(_fpn_in_play(tables.fpn, first, last)),
        outturn=_tidy(_outturn_in_play(tables.outturn, moment(data_since), last)),
        offers=_tidy(pair for offer_set in offers for pair in offer_set.pairs),
        meter=_tidy(row for row in tables.meter if since - HOUR < minutes(row.period_start) < cut),
        interconnector_trades=_tidy(
            row for row in tables.interconnector_trades if since - HOUR < minutes(row.period_start) < cut
        ),
    )


def _fpn_in_play(rows: Sequence[Fpn], since: datetime, cut: datetime) -> list[Fpn]:
    """With the last stretch before `since`, from which a gap is bridged."""
    earlier = [row for row in rows if row.from_time < row.to_time <= since]
    latest = [max(earlier, key=lambda row: row.to_time)] if earlier else []
    return [*latest, *(row for row in rows if row.to_time > since and row.from_time < cut)]


def _replaced_at(plant: Plant) -> list[float]:
    """For each set of offers, when a later set that never ends takes its place for good."""
    times, time = [], FOREVER
    for offer_set in reversed(plant.offers):
        times.append(time)
        if offer_set.end == FOREVER:
            time = offer_set.start
    return times[::-1]


def _topped_up(rows: Sequence[_T], saved: Sequence[_T], column: str) -> list[_T]:
    """The rows, and those saved for times that they say nothing about."""
    given = {getattr(row, column) for row in rows} if saved else set()
    return [*(row for row in saved if getattr(row, column) not in given), *rows]


def resumed(tables: UnitTables, state: UnitState, cut: float) -> UnitTables:
    """The new run's rows prevail, except that the unit's data before the cut stays as it was."""
    fpn = list(tables.fpn)
    if state.fpn:
        own = fpn_curve(fpn)
        filling = set(backed_by(own, fpn_curve(state.fpn))).difference(own)
        fpn += [Fpn(tables.unit_id, moment(t0), v0, moment(t1), v1) for t0, t1, v0, v1, _ in filling]
    given = set(tables.instructions)
    return UnitTables(
        tables.unit_id,
        units=[*state.units, *{max(start, cut): unit for start, unit in tables.units}.items()],
        instructions=[*tables.instructions, *(row for row in state.instructions if row not in given)],
        fpn=fpn,
        outturn=_topped_up(tables.outturn, state.outturn, "effective_time"),
        offers=_topped_up(tables.offers, state.offers, "effective_time"),
        meter=_topped_up(tables.meter, state.meter, "period_start"),
        interconnector_trades=_topped_up(tables.interconnector_trades, state.interconnector_trades, "period_start"),
    )
