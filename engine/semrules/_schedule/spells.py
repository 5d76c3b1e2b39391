"""Unbroken spells of running, which the Code calls Contiguous Operation Periods, and what they cost."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import inf
from typing import NamedTuple

from semrules._schedule.problem import Initial, Resource, StartOption, Step


class Spell(NamedTuple):
    """One Contiguous Operation Period of a unit."""

    periods: range  # of the horizon
    started: bool  # False if it was under way already
    start: StartOption | None  # None too if the unit has no starts


def spells(resource: Resource, on: Sequence[bool]) -> Iterator[Spell]:
    before = resource.initial
    off_for = 0 if before.on else inf if before.periods is None else before.periods
    first = 0
    for running, group in groupby(on):
        length = len(list(group))
        if running:
            started = resource.committed and (first > 0 or not before.on)
            reached = [start for start in resource.starts if started and start.off_for <= off_for]
            yield Spell(range(first, first + length), started, reached[-1] if reached else None)
        off_for = 0 if running else off_for + length
        first += length


def hourly_cost(steps: Sequence[Step], level: float) -> float:
    """The area under the prices, from 0 MW to the level."""
    low, high = sorted((0.0, level))
    tops = [*(step.up_to for step in steps[:-1]), inf]
    widths = (max(min(top, high) - max(bottom, low), 0.0) for bottom, top in zip([-inf, *tops], tops, strict=False))
    area = sum(width * step.price for width, step in zip(widths, steps, strict=False))
    return area if level >= 0 else -area


def after(before: Initial, on: Sequence[bool], level: float) -> Initial:
    """Where a unit stands once these periods have passed."""
    length = len(list(next(groupby(reversed(on)))[1]))
    if length < len(on) or before.on != on[-1]:
        return Initial(on[-1], length, level)
    if before.periods is None:
        return Initial(on[-1], None, level, at_least=before.at_least + length)
    return Initial(on[-1], before.periods + length, level)


def after_levels(before: Initial | None, levels: Sequence[float | None]) -> Initial | None:
    """Where a unit that was not committed stands. It is on unless at 0 MW. None if its last level is unknown."""
    known: list[float] = []
    for level in levels:
        if level is None:
            before, known = None, []
        else:
            known.append(level)
    if not known:
        return None
    on = [level != 0 for level in known]
    return after(before or Initial(on[0], None, None), on, known[-1])
