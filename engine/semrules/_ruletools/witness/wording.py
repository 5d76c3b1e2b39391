"""A case and its numbers, in words."""

from collections.abc import Iterator
from datetime import datetime

from semrules._records import Value
from semrules._ruletools.witness.case import (
    DATE,
    Columns,
    Steps,
    TrialCase,
    TrialInstruction,
    offer_sets,
    stretches,
    time_of,
)
from semrules._ruletools.witness.numbers import ResultKey


def _clock(time: datetime) -> str:
    day = "" if time.date() == DATE else f"{time:%Y-%m-%d} "
    return f"{day}{time:%H:%M:%S}" if time.second else f"{day}{time:%H:%M}"


def _at(minutes: float) -> str:
    return _clock(time_of(minutes))


def _value(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else value if isinstance(value, str) else f"{value:g}"


def _columns(columns: Columns) -> str:
    return ", ".join(f"{name} {_value(value)}" for name, value in columns)


def _steps(case: TrialCase, steps: Steps) -> str:
    (_, _, first), *later = stretches(case, steps)
    return ", then ".join([f"{first:g} MW", *(f"{level:g} MW from {_at(start)}" for start, _, level in later)])


def _order(order: TrialInstruction) -> str:
    parts = [f"{_at(order.at)} {order.name}" + ("" if order.target is None else f" {order.target:g} MW")]
    if order.notice is not None:
        parts.append(f"issued at {_at(order.at - order.notice)}")
    if order.lasts is not None:
        parts.append(f"effective until {_at(order.at + order.lasts)}")
    rates = (("up", order.up_rate), ("down", order.down_rate))
    return ", ".join([*parts, *(f"ramp {way} at {rate:g} MW a minute" for way, rate in rates if rate is not None)])


def case_lines(case: TrialCase) -> Iterator[str]:
    window = "the whole day" if case.whole_day else f"{_at(case.span[0])} to {_at(case.span[1])}"
    yield f"Window: {DATE}, {window} (times are UTC)"
    yield f"Unit: {case.unit_type}" + (f", with {_columns(case.columns)}" if case.columns else "")
    if case.next_day:
        yield f"From the next Trading Day: {_columns(case.next_day)}"
    yield f"FPN: {_steps(case, case.fpn) if case.fpn else 'none'}"
    if case.availability:
        yield f"Availability: {_steps(case, case.availability)}"
    for label, level in (
        ("Availability on the secondary fuel, which is in use", case.secondary),
        ("Outturn minimum output and stable generation", case.outturn_minimum),
        ("Metered output", case.meter),
        ("Interconnector trades", case.trade),
    ):
        if level is not None:
            yield f"{label}: {level:g} MW"
    if case.frequency:
        nominal, average = case.frequency
        yield f"Frequency: {average:g} Hz, against a nominal {nominal:g} Hz"
    if case.last_status_change is not None:
        yield f"Last status change: {_at(case.last_status_change)}"
    for at, prices in offer_sets(case):
        pairs = "; ".join(f"to {mw:g} MW inc {inc:g}, dec {dec:g}" for mw, inc, dec in prices)
        yield f"Offers from {_at(at)}: {pairs}"
    yield from map(_order, case.orders)


def label_of(cell: ResultKey) -> str:
    output = f"{cell.output} is {cell.word} (1 if so)" if cell.word else cell.output
    if cell.effective is None:
        return f"{_clock(cell.period)} {output or 'Dispatch Quantity'}"
    band = "" if cell.band == 1 and cell.price is None else f", band {cell.band}"
    price = "" if cell.price is None else f" at price {cell.price:g}"
    what = output or f"accepted {cell.side}"
    return f"{_clock(cell.period)} {what} for the {cell.code} of {_clock(cell.effective)}{band}{price}"
