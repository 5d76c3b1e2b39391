"""Values that hold from one time until the next."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from semrules._ruletools.scenarios.notation import NotationReader, read_number, read_time
from semrules._ruletools.scenarios.records import ValueStep


def read_steps(reader: NotationReader, given: Any, line: int) -> tuple[ValueStep, ...]:
    """One value throughout, or values by the time from which each holds."""
    steps = []
    for time, value in given.items() if isinstance(given, dict) else [(None, given)]:
        with reader.at(own := line if time is None else given.lines[time]):
            steps.append(ValueStep(own, None if time is None else read_time(str(time), reader.day), _value(value)))
    reader.in_order([(step.line, step.time) for step in steps if step.time is not None])
    return tuple(steps)


def _value(given: Any) -> Any:
    if isinstance(given, list):
        return tuple(map(_value, given))
    return given if given is None or isinstance(given, bool) else read_number(given)


def held(
    reader: NotationReader, given: Any, line: int, span: tuple[float, float]
) -> Iterator[tuple[ValueStep, float, float]]:
    """Each step that has a value, with its start and end."""
    steps = read_steps(reader, given, line)
    times = [span[0] if step.time is None else step.time for step in steps]
    for step, (start, end) in zip(steps, pairwise([*times, span[1]]), strict=True):
        if step.value is not None and start < end:
            yield step, start, end
