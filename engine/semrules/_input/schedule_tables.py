"""The tables that only the market schedule uses. Profiling knows their headers, so as to pass them over."""

from datetime import datetime
from typing import Final

from attrs import field, frozen

from semrules._records import Source, _optional_utc, _utc


@frozen
class UnitPeriod:
    """A unit's forecasts, nominations and capacities in MW, for one period or for every period until `end_time`."""

    unit_id: str
    period_start: datetime = field(converter=_utc)
    end_time: datetime | None = field(default=None, converter=_optional_utc)
    forecast_availability: float | None = field(default=None, kw_only=True)
    forecast_minimum_stable_generation: float | None = field(default=None, kw_only=True)
    forecast_minimum_output: float | None = field(default=None, kw_only=True)
    forecast_output: float | None = field(default=None, kw_only=True)
    nominated_quantity: float | None = field(default=None, kw_only=True)
    maximum_import_capacity: float | None = field(default=None, kw_only=True)
    maximum_export_capacity: float | None = field(default=None, kw_only=True)
    import_capacity_holding: float | None = field(default=None, kw_only=True)
    export_capacity_holding: float | None = field(default=None, kw_only=True)
    modified_nomination: float | None = field(default=None, kw_only=True)
    actual_availability: float | None = field(default=None, kw_only=True)
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen
class Demand:
    """The system's demand in MW, for one period or every period until `end_time`."""

    period_start: datetime = field(converter=_utc)
    end_time: datetime | None = field(default=None, converter=_optional_utc)
    forecast_demand: float | None = field(default=None, kw_only=True)
    demand_control: float | None = field(default=None, kw_only=True)
    source: Source | None = field(default=None, kw_only=True, eq=False)


@frozen
class Parameter:
    """A value for a parameter that the rule set leaves open."""

    parameter: str
    value: float
    source: Source | None = field(default=None, kw_only=True, eq=False)


# Each column of values, with its other names.
UNIT_PERIOD_VALUES: Final = {
    "forecast_availability": ("Forecast Availability Profile",),
    "forecast_minimum_stable_generation": ("Forecast Minimum Stable Generation Profile",),
    "forecast_minimum_output": ("Forecast Minimum Output Profile",),
    "forecast_output": ("Wind Forecast", "Wind Forecast MW", "Wind Power Unit Forecast"),
    "nominated_quantity": ("Nomination Profile",),
    "maximum_import_capacity": ("Max Import Capacity",),
    "maximum_export_capacity": ("Max Export Capacity",),
    "import_capacity_holding": ("Active Import Capacity Holding",),
    "export_capacity_holding": ("Active Export Capacity Holding",),
    "modified_nomination": ("Modified Interconnector User Nomination", "MIUN"),
    "actual_availability": (),
}
DEMAND_VALUES: Final = {
    "forecast_demand": ("Demand Forecast", "Load Forecast", "Load Forecast MW"),
    "demand_control": ("Load Shedding Estimate",),
}
