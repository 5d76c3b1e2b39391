"""Our own figures for each unit and period, taken from a run."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime

from attrs import frozen

from semrules._errors import InputError
from semrules._results import Acceptance, DispatchQuantity
from semrules._run.day import Part
from semrules._run.register import with_type
from semrules._run.run import Run
from semrules._time import minutes

UnitPeriod = tuple[str, datetime]


@frozen
class OurPeriod:
    """One unit's results in one period."""

    quantity: DispatchQuantity
    acceptances: Sequence[Acceptance] | None  # None if the unit can have none, as when it has no FPN
    start_is_guessed: bool  # the whole period comes before the unit's first known instruction


@frozen
class Ours:
    """What a run covered and gave. With no `chosen` units, it covered all in the units table."""

    start: datetime
    end: datetime
    period: int
    chosen: Sequence[str]
    unit_types: Mapping[str, str | None]  # of every unit in the units table
    left_out: frozenset[str]  # the units whose input has faults, or is too little to profile them
    periods: Mapping[UnitPeriod, OurPeriod]


def ours_from(run: Run, advance: Callable[[], None]) -> Ours:
    """From a run that keeps its stages. Its faults are left in its log, and their units have no figures."""
    periods: dict[UnitPeriod, OurPeriod] = {}
    with suppress(InputError):
        for part in run.parts(advance):
            periods.update(_periods_of(part))
    faulty = {*run.left_out, *(fault.unit_id for fault in run.log.faults)}
    # A unit of the register that has no other data is not one of the user's.
    listed = {unit_id: row for unit_id, row in run.source.extent.units.items() if unit_id in run.source.unit_ids}
    rule_sets = run.terms.rule_sets
    return Ours(
        start=run.start,
        end=run.end,
        period=run.period,
        chosen=run.terms.units or (),
        unit_types={unit_id: with_type(rule_sets, row).unit_type or None for unit_id, row in listed.items()},
        left_out=frozenset(unit_id for unit_id in listed if unit_id in faulty or unit_id not in run.source.listed),
        periods={key: found for key, found in periods.items() if None not in faulty and key[0] not in faulty},
    )


def _periods_of(part: Part) -> Iterator[tuple[UnitPeriod, OurPeriod]]:
    if part.stages is None:
        return
    day, profile = part.stages.day, part.stages.uninstructed
    accepted = defaultdict[datetime, list[Acceptance]](list)
    for acceptance in part.acceptances:
        accepted[acceptance.period_start].append(acceptance)
    is_known = day.has_acceptances or bool(part.acceptances)
    for row in part.dispatch_quantities:
        is_early = minutes(row.period_start) + day.window.period <= profile.first_instruction
        is_guessed = is_early and bool(profile.stretches[0].state.note)
        yield (
            (row.unit_id, row.period_start),
            OurPeriod(row, accepted[row.period_start] if is_known else None, is_guessed),
        )
