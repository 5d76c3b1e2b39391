"""The market schedule's input: every table that profiling reads, and three more."""

from attrs import field, frozen

from semrules._errors import Fault
from semrules._input.columns import ALL_TABLES, INSTRUCTIONS, UNITS
from semrules._input.finding import Location, Paths
from semrules._input.folder import read_fields
from semrules._input.schedule_tables import Demand, Parameter, UnitPeriod
from semrules._records import Data, _rows

__all__ = ["Demand", "Parameter", "ScheduleData", "UnitPeriod", "read_schedule_tables"]


@frozen(kw_only=True)
class ScheduleData(Data):
    """Every input table of the market schedule. Rows may come in any order."""

    unit_periods: tuple[UnitPeriod, ...] = field(default=(), converter=_rows)
    demand: tuple[Demand, ...] = field(default=(), converter=_rows)
    parameters: tuple[Parameter, ...] = field(default=(), converter=_rows)
    # A table with no rows says that nobody was instructed. A folder with no such table says nothing.
    _lacks_instructions: bool = field(default=False, eq=False, repr=False)


def read_schedule_tables(
    path: Location | Paths, *, timezone: str | None = None, date_order: str | None = None
) -> tuple[ScheduleData, tuple[Fault, ...]]:
    """What could be read, and the faults, as `read_tables` gives them."""
    fields, faults = read_fields(path, timezone, date_order, ALL_TABLES, (UNITS,))
    return ScheduleData(**fields, lacks_instructions=INSTRUCTIONS.name not in fields), faults
