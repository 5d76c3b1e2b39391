"""A scenario for one unit, in a form that is easy to vary, and the records that it stands for."""

from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, timedelta
from functools import cache
from typing import Any

import yaml
from attrs import frozen

from semrules._records import Data, Fpn, Frequency, Instruction, InterconnectorTrade, Meter, Offer, Outturn, Unit, Value
from semrules._rules.ruleset import CompiledRules
from semrules._run.checks import attrs_of_unit
from semrules._shipped import rules_folder
from semrules._time import DAY, HOUR

UNIT_ID = "UNIT"
DATE = date(2024, 1, 15)
NOON = DAY // 2

Columns = tuple[tuple[str, Value], ...]
Steps = tuple[tuple[float, float], ...]  # when, and the MW from then on; the first holds from the outset


@frozen
class Samples:
    """The invented unit that cases start from. It is data, since the engine knows no number from the market."""

    always: Mapping[str, Value]
    sometimes: tuple[Mapping[str, Value], ...]
    levels: tuple[float, ...]
    offers: tuple[tuple[float, float, float], ...]  # MW, incremental price, decremental price
    frequencies: tuple[tuple[float, float], ...]  # nominal and average


@cache
def samples() -> Samples:
    data = yaml.safe_load((rules_folder() / "witness-units.yaml").read_text(encoding="utf-8"))
    offers, frequencies = tuple(map(tuple, data["offers"])), tuple(map(tuple, data["frequencies"]))
    return Samples(data["always"], tuple(data["sometimes"]), tuple(data["levels"]), offers, frequencies)


def time_of(minutes: float) -> datetime:
    return datetime(DATE.year, DATE.month, DATE.day, tzinfo=UTC) + timedelta(seconds=round(minutes * 60))


@frozen
class TrialInstruction:
    """An instruction. `name` is its combination code, or else its code."""

    at: float
    name: str
    target: float | None = None
    notice: float | None = None  # minutes from its issue to its effect
    lasts: float | None = None
    up_rate: float | None = None
    down_rate: float | None = None


@frozen(cache_hash=True)
class TrialCase:
    """An invented unit with its instructions and data. Times are minutes from the start of DATE, in UTC."""

    unit_type: str
    columns: Columns
    orders: tuple[TrialInstruction, ...] = ()
    start: int = NOON
    hours: int = 3
    whole_day: bool = False  # the window is DATE, as each rule set counts days
    fpn: Steps = ()
    availability: Steps = ()
    secondary: float | None = None  # the availability on a secondary fuel, which is then in use
    outturn_minimum: float | None = None
    last_status_change: float | None = None
    offers: tuple[float, ...] = ()  # when each set comes into force; the first holds from the outset
    price_shift: float = 0  # added to every price
    frequency: tuple[float, float] | None = None  # nominal and average
    meter: float | None = None  # MW
    trade: float | None = None  # MW
    next_day: Columns = ()  # what the next Trading Day's data changes

    @property
    def span(self) -> tuple[int, int]:
        """The time that the data covers, which takes in a whole day however that is counted."""
        return (-DAY, 2 * DAY) if self.whole_day else (self.start, self.start + self.hours * HOUR)

    @property
    def window(self) -> dict[str, Any]:
        return {"day": DATE} if self.whole_day else dict(zip(("start", "end"), map(time_of, self.span), strict=True))


def _unit(case: TrialCase, columns: Mapping[str, Any], trading_day: date | None = None) -> Unit:
    own = {name: value for name, value in columns.items() if name in attrs_of_unit()}
    technical = {name: value for name, value in columns.items() if name not in own}
    return Unit(UNIT_ID, case.unit_type, technical, trading_day=trading_day, **own)


def _units(case: TrialCase) -> Iterator[Unit]:
    yield _unit(case, dict(case.columns))
    if case.next_day:
        yield _unit(case, dict(case.columns + case.next_day), DATE + timedelta(1))


def knows(compiled: CompiledRules, name: str) -> bool:
    return name in compiled.codes and not compiled.codes[name].pseudo


def _instruction(order: TrialInstruction, compiled: CompiledRules) -> Instruction:
    return Instruction(
        UNIT_ID,
        time_of(order.at),
        compiled.codes[order.name].code,
        order.target,
        combination_code=compiled.codes[order.name].combination,
        issue_time=None if order.notice is None else time_of(order.at - order.notice),
        effective_until=None if order.lasts is None else time_of(order.at + order.lasts),
        dispatch_ramp_up_rate=order.up_rate,
        dispatch_ramp_down_rate=order.down_rate,
    )


def stretches(case: TrialCase, steps: Steps) -> Iterator[tuple[float, float, float]]:
    first, last = case.span
    times = [first, *(min(max(at, first), last) for at, _ in steps[1:]), last]
    return ((times[n], times[n + 1], level) for n, (_, level) in enumerate(steps) if times[n] < times[n + 1])


def _outturn(case: TrialCase) -> Iterator[Outturn]:
    for start, _, level in stretches(case, case.availability):
        yield Outturn(UNIT_ID, time_of(start), level)
    if (case.secondary, case.outturn_minimum, case.last_status_change) != (None, None, None):
        yield Outturn(
            UNIT_ID,
            time_of(case.span[0]),
            secondary_availability=case.secondary,
            rating_flag=None if case.secondary is None else "secondary",
            outturn_minimum_stable_generation=case.outturn_minimum,
            outturn_minimum_output=case.outturn_minimum,
            last_status_change_time=None if case.last_status_change is None else time_of(case.last_status_change),
        )


def offer_sets(case: TrialCase) -> Iterator[tuple[float, list[tuple[float, float, float]]]]:
    """Each later set is dearer, so that it shows which one was used."""
    outset = min([case.span[0], *(order.at for order in case.orders), *case.offers])
    for number, at in enumerate(case.offers):
        more = case.price_shift + 5 * number
        yield at if number else outset, [(mw, inc + more, dec + more) for mw, inc, dec in samples().offers]


def _offers(case: TrialCase) -> Iterator[Offer]:
    for at, pairs in offer_sets(case):
        for mw, inc, dec in pairs:
            yield Offer(UNIT_ID, time_of(at), "inc", mw, inc)
            yield Offer(UNIT_ID, time_of(at), "dec", mw, dec)


def data_of(case: TrialCase, compiled: CompiledRules) -> Data:
    """An instruction whose code the rule set lacks is left out: under that version it could not have been issued."""
    period = compiled.clock.settlement_period
    tables: dict[str, Any] = {
        "units": _units(case),
        "instructions": [_instruction(order, compiled) for order in case.orders if knows(compiled, order.name)],
        "fpn": [Fpn(UNIT_ID, time_of(start), mw, time_of(end), mw) for start, end, mw in stretches(case, case.fpn)],
        "outturn": _outturn(case),
        "offers": _offers(case),
    }
    starts = range(*case.span, period)
    if case.meter is not None:
        tables["meter"] = [Meter(UNIT_ID, time_of(at), case.meter * period / HOUR) for at in starts]
    if case.frequency:
        tables["frequency"] = [Frequency(time_of(at), *case.frequency) for at in starts]
    if case.trade is not None:
        flows = max(case.trade, 0), min(case.trade, 0)
        tables["interconnector_trades"] = [InterconnectorTrade(UNIT_ID, time_of(at), *flows) for at in starts]
    return Data(**tables)
