"""The input tables as records. A time with no offset is UTC, and None means "not given"."""

from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime
from typing import Any

from attrs import field, frozen

Value = float | bool | str


def _utc(time: datetime) -> datetime:
    # Anything else is left for the input checks, which can name the record.
    if not isinstance(time, datetime) or time.tzinfo is UTC:
        return time
    return time.replace(tzinfo=UTC) if time.tzinfo is None else time.astimezone(UTC)


def _optional_utc(time: datetime | None) -> datetime | None:
    return None if time is None else _utc(time)


def _rows(rows: Iterable[Any]) -> tuple[Any, ...]:  # mypy cannot use a generic converter
    return tuple(rows)


def _given(values: Mapping[str, Value | None]) -> Mapping[str, Value]:
    return {name: value for name, value in values.items() if value is not None}


@frozen
class Source:
    """Where a record was read. It takes no part in comparing records."""

    file: str
    line: int


@frozen
class Unit:
    """Registration and Technical Offer Data. `technical` is keyed by column name."""

    unit_id: str
    unit_type: str
    technical: Mapping[str, Value] = field(factory=dict, converter=_given, hash=False)
    dispatchable: bool | None = field(default=None, kw_only=True)
    controllable: bool | None = field(default=None, kw_only=True)
    priority_dispatch: bool | None = field(default=None, kw_only=True)
    zero_variable_cost: bool | None = field(default=None, kw_only=True)
    fuel_type: str | None = field(default=None, kw_only=True)
    trading_day: date | None = field(default=None, kw_only=True)
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen
class Instruction:
    """A Dispatch Instruction. With no issue time, it counts as issued at its effective time."""

    unit_id: str
    effective_time: datetime = field(converter=_utc)
    code: str
    target_level: float | None = None
    combination_code: str | None = field(default=None, kw_only=True)
    issue_time: datetime | None = field(default=None, kw_only=True, converter=_optional_utc)
    dispatch_ramp_up_rate: float | None = field(default=None, kw_only=True)
    dispatch_ramp_down_rate: float | None = field(default=None, kw_only=True)
    effective_until: datetime | None = field(default=None, kw_only=True, converter=_optional_utc)
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen
class Fpn:
    """One straight stretch of a Final Physical Notification."""

    unit_id: str
    from_time: datetime = field(converter=_utc)
    from_mw: float
    to_time: datetime = field(converter=_utc)
    to_mw: float
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen
class Outturn:
    """Outturn Data. Each value holds until a later row gives another, or until `end_time`."""

    unit_id: str
    effective_time: datetime = field(converter=_utc)
    outturn_availability: float | None = None
    end_time: datetime | None = field(default=None, kw_only=True, converter=_optional_utc)
    issue_time: datetime | None = field(default=None, kw_only=True, converter=_optional_utc)
    outturn_minimum_stable_generation: float | None = field(default=None, kw_only=True)
    outturn_minimum_output: float | None = field(default=None, kw_only=True)
    last_status_change_time: datetime | None = field(default=None, kw_only=True, converter=_optional_utc)
    secondary_availability: float | None = field(default=None, kw_only=True)
    rating_flag: str | None = field(default=None, kw_only=True)  # "primary" or "secondary"
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen
class Offer:
    """One Price Quantity Pair. A unit's pairs with one effective time and end time are a set."""

    unit_id: str
    effective_time: datetime = field(converter=_utc)
    direction: str  # "inc" or "dec"
    quantity: float
    price: float
    end_time: datetime | None = field(default=None, kw_only=True, converter=_optional_utc)
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen
class Meter:
    """The Metered Quantity of one settlement period."""

    unit_id: str
    period_start: datetime = field(converter=_utc)
    metered_mwh: float
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen
class Frequency:
    """System frequency in one settlement period, in Hz."""

    period_start: datetime = field(converter=_utc)
    nominal_frequency: float
    average_frequency: float
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen
class InterconnectorTrade:
    """The system operator's trades in one settlement period, in MW. An export is negative."""

    unit_id: str
    period_start: datetime = field(converter=_utc)
    import_quantity: float
    export_quantity: float
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen(kw_only=True)
class Data:
    """Every input table. Rows may come in any order."""

    units: tuple[Unit, ...] = field(default=(), converter=_rows)
    instructions: tuple[Instruction, ...] = field(default=(), converter=_rows)
    fpn: tuple[Fpn, ...] = field(default=(), converter=_rows)
    outturn: tuple[Outturn, ...] = field(default=(), converter=_rows)
    offers: tuple[Offer, ...] = field(default=(), converter=_rows)
    meter: tuple[Meter, ...] = field(default=(), converter=_rows)
    frequency: tuple[Frequency, ...] = field(default=(), converter=_rows)
    interconnector_trades: tuple[InterconnectorTrade, ...] = field(default=(), converter=_rows)
    file_hashes: Mapping[str, str] = field(factory=dict, eq=False)  # file name: SHA-256
    warnings: tuple[str, ...] = field(default=(), converter=_rows, eq=False)
