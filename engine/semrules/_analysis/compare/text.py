"""A comparison of two runs as text."""

from collections.abc import Iterator, Sequence
from typing import Final

from semrules._analysis.amounts import Amounts, size
from semrules._analysis.compare.records import MovedPeriod, MovedUnit, RunDifference, UnmatchedPeriods
from semrules._formatting import Grid, counted, some, time_text

_CHANGES: Final = ("Dispatch MWh", "Offers MWh", "Bids MWh", "Value")
_DECIMALS: Final = (3, 3, 3, 2)


def summary(
    compared: int,
    periods: Sequence[MovedPeriod],
    units: Sequence[MovedUnit],
    unmatched: Sequence[UnmatchedPeriods],
    differences: Sequence[RunDifference],
) -> Iterator[str]:
    if periods:
        yield f"{len(periods):,} of {counted(compared, 'unit-period')} moved, in {counted(len(units), 'unit')}."
    elif compared:
        yield f"Nothing moved in the {counted(compared, 'unit-period')} that both runs have."
    else:
        yield "Nothing was compared: the runs have no unit and period in common."
    if untraced := sum(not one.causes for one in periods):
        yield f"{untraced:,} of those could not be traced."
    for one in unmatched:
        window = f"{time_text(one.start)} to {time_text(one.end)}"
        yield f"Only in the {one.only_in} run, and not compared: {window}, for {some(one.unit_ids, 4)}."
    yield from (one.says for one in differences)
    if units:
        rows = [(one.unit_id, f"{one.periods:,}", *_signed(one.change)) for one in units]
        yield from ("", "Change by unit, new less old:", *Grid(("Unit", "Periods", *_CHANGES), rows).lines())


def details(periods: Sequence[MovedPeriod], top: int) -> Iterator[str]:
    if not periods:
        return
    listed = _largest(periods, top)
    named = dict.fromkeys(_key(one.unit_id, cause) for one in listed for cause in one.causes or one.earlier)
    numbers = {key: number for number, key in enumerate(named, 1)}

    def traced(period: MovedPeriod) -> str:
        own = [str(numbers[_key(period.unit_id, one)]) for one in period.causes or period.earlier]
        if period.causes:
            return ", ".join(own)
        return f"not traced (earlier: {', '.join(own)})" if own else "not traced"

    rows = [(one.unit_id, f"{one.period_start:%Y-%m-%d %H:%M}", traced(one), *_changes(one)) for one in listed]
    which = "" if len(listed) == len(periods) else f", for the {len(listed):,} that moved most"
    yield from ("", f"Change by period{which}:")
    yield from Grid(("Unit", "Period (UTC)", "Traced to", *_CHANGES), rows, labels=3).lines()
    if others := [one for one in listed if one.columns]:
        yield from ("", "Other columns:", *map(_other_columns, others))
    if numbers:
        yield from ("", "What differs:")
    for (unit_id, one), number in numbers.items():
        place = f" ({one.file}:{one.line})" if one.file else ""
        yield f"{number}. {f'{unit_id}: ' if unit_id else ''}{one.says}{place}"


def _key(unit_id: str, difference: RunDifference) -> tuple[str | None, RunDifference]:
    """A difference that bears on every unit is listed once."""
    return None if difference.kind in ("rules", "engine") else unit_id, difference


def _largest(periods: Sequence[MovedPeriod], top: int) -> list[MovedPeriod]:
    """In their own order. A figure that only one run has counts as the largest, since its change is unknown."""

    def rank(index: int) -> tuple[bool, tuple[float, float]]:
        one = periods[index]
        return any((a is None) != (b is None) for a, b in zip(one.old, one.new, strict=True)), size(one.change)

    ranked = sorted(range(len(periods)), key=rank, reverse=True)
    return [periods[index] for index in sorted(ranked[: top or None])]


def _figure(number: float | None, decimals: int, sign: str = "") -> str:
    if number is None:
        return "unknown"
    return f"{number:{sign},.{decimals}f}" if number else "0"


def _signed(change: Amounts) -> list[str]:
    return [_figure(number, decimals, "+") for number, decimals in zip(change, _DECIMALS, strict=True)]


def _changes(period: MovedPeriod) -> Iterator[str]:
    for old, new, change, decimals in zip(period.old, period.new, _signed(period.change), _DECIMALS, strict=True):
        yield change if (old is None) == (new is None) else f"{_figure(old, decimals)} to {_figure(new, decimals)}"


def _other_columns(period: MovedPeriod) -> str:
    changes = (f"{one.name} from {one.old or 'empty'} to {one.new or 'empty'}" for one in period.columns)
    return f"{period.unit_id} {period.period_start:%Y-%m-%d %H:%M}: {', '.join(changes)}"
