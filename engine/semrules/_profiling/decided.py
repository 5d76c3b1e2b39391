"""The rows that decided something in a day, read from what the stages returned."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from semrules._curves import FOREVER
from semrules._profiling.day import UnitDay
from semrules._profiling.motion import PAUSE, Coordinate
from semrules._profiling.parts import InstructionPart
from semrules._profiling.pipeline import ProfiledDay
from semrules._profiling.plans import moves_over, path_after_arrival, ramps_after_steps
from semrules._profiling.unit import availability_rows
from semrules._profiling.validation_tables import Validation


def rules_that_decided(profiled: ProfiledDay) -> Iterator[str]:
    """Each row as `table/id`, once for each instruction, move, period or acceptance in which it decided."""
    day = profiled.day
    yield from rules_of_data(day)
    for start, end, row, _ in availability_rows(day.unit):
        if start < day.window.end and end > day.window.start:
            yield row.ref
    yield from _of_instructions(profiled)
    for first, last, move in profiled.uninstructed.moves_over(day.window.start, day.end):
        yield from _drawn(move.approach, day.window.start, last)
        if ramps_after_steps(move.goal, day.data):
            causes = _drawn(path_after_arrival(day.unit, day.data, move, last), max(first, day.window.start), last)
            yield from (cause for cause in causes if cause in day.rules.rows and cause != day.data.profiling_rule)
    for quantity in profiled.quantities:
        if quantity.settlement_period:
            yield from (row.ref for row in quantity.settlement_period.rows)
            yield from (row.ref for band in quantity.settlement_period.bands for row in band.sheet.rows)
            yield from (one.row.ref for one, _ in quantity.settlement_period.submitted)
    yield from _of_acceptances(profiled)


def rules_of_data(day: UnitDay) -> Iterator[str]:
    """The rows behind each set of technical data that is in force in the day."""
    return (rule for data in day.unit.data_over(day.window.start, day.window.end) for rule in data.rules)


def _of_instructions(profiled: ProfiledDay) -> Iterator[str]:
    day, validated = profiled.day, profiled.validated
    start = -FOREVER if day.is_first else day.window.start  # an earlier day has counted what this one goes over again
    if validated.start_row and day.is_first:
        yield validated.start_row.ref
    for group in validated.groups:
        if start <= group.time < day.end:
            yield from group.rules
    for validation in validations_in(profiled):
        yield from validation.rules


def validations_in(profiled: ProfiledDay) -> list[Validation]:
    """The passes through the validation tables that count for this day, and for no earlier one."""
    day, every = profiled.day, profiled.validated.validations
    start = -FOREVER if day.is_first else day.window.start
    return [one for one in every if start <= one.instruction.time < day.end or one.undoes is not None]


def _of_acceptances(profiled: ProfiledDay) -> Iterator[str]:
    day, timeline = profiled.day, profiled.timeline
    if timeline is None:
        return
    start = day.window.start
    yield from (rule for time, rule in timeline.rules if time >= start)
    yield from (day.rules.codes[one.pseudo.name].rule for one in timeline.outcomes if one.pseudo.time >= start)
    for entry in timeline.entries:
        if isinstance(entry, InstructionPart) and entry.time >= start:
            if entry.row:
                yield entry.row.ref
            if entry.split_by:
                yield from (entry.split_by, entry.kind.rule)
    for profile in profiled.profiles:
        acceptance = profile.acceptance
        if acceptance.limit and acceptance.time < start and day.is_first:
            yield acceptance.rule
        if not acceptance.closed:
            first = max(start, acceptance.start)
            held_until = day.end if acceptance.step_1_ends is None else min(day.end, acceptance.step_1_ends)
            for _, last, move in moves_over(acceptance.plan, first, FOREVER):
                yield from _drawn(move.approach, first, min(last, held_until))
            yield from _drawn(profile.closing, start, day.end)
    for volumes in profiled.volumes:
        yield from volumes.price_rules
        yield from (side.rule for side in (volumes.offer, volumes.bid) if side.rule)
    yield from (row.ref for imbalance in profiled.imbalances for row in imbalance.causes)


def _drawn(path: Sequence[Coordinate], start: float, end: float) -> Iterator[str]:
    """The rows behind the part of a path that lies between two times. A move is often planned further than it gets."""
    for behind, ahead in pairwise(path):
        is_step = behind.time == ahead.time and start <= ahead.time <= end
        if is_step or max(behind.time, start) < min(ahead.time, end):
            if ahead.cause:
                yield ahead.cause.removesuffix(PAUSE)
            if ahead.cancelled_pause:
                yield ahead.cancelled_pause
            if ahead.warmth and ahead.warmth.rule and ahead.warmth is not behind.warmth:
                yield ahead.warmth.rule
