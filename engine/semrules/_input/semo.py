"""How SEMO's reports differ from other tables: those that are no input, and the ways of those that are."""

from collections.abc import Mapping
from typing import Final

from attrs import evolve

from semrules._input.columns import COMMON, OUTTURN, UNITS, InputTable, by_key, squash
from semrules._input.header import has_semos_keys
from semrules._input.sheet import Sheet

# Reports that hold no built-in table, by a column that only each has.
_OTHER_REPORTS: Final = {
    "meteredflow": "interconnector flows",
    "scheduledquantity": "the operational schedule",
    "incquantity": "anonymised offer curves",
    "imbalancesettlementprice": "imbalance prices by settlement period",
    "defaultpriceusage": "imbalance prices by pricing period",
}
_UNDER_TEST: Final = frozenset(("participantname", "resourcename", "tradedate", "starttime", "endtime"))
# The names by which a rule set declares the two prices. SEMO's own would give the first to the second.
_PRICES: Final = {"imbalancesettlementprice": "ImbalancePrice", "imbalanceprice": "PricingPeriodImbalancePrice"}


def _keys(sheet: Sheet) -> frozenset[str]:
    return frozenset(map(squash, sheet.header))


def is_report(sheet: Sheet) -> bool:
    """Whether its header is as SEMO writes one, and not a table of the user's that borrows some of the names."""
    spelt_so = all(heading.strip().isalnum() for heading in sheet.header if heading)
    return spelt_so and has_semos_keys(sheet.header) and "unittype" not in _keys(sheet)


def other_report(sheet: Sheet) -> str | None:
    """What it is a report of, if it is one of those that are known to hold no built-in table."""
    found = _keys(sheet)
    if found - {"row"} == _UNDER_TEST:
        return "units under test"
    return next((subject for key, subject in _OTHER_REPORTS.items() if key in found), None)


def possible_tables(sheet: Sheet, tables: tuple[InputTable, ...]) -> tuple[InputTable, ...]:
    """Those of which a report has a telling column. SEMO does not misspell, so a near name is another thing."""
    found = _keys(sheet)
    return tuple(
        table
        for table in tables
        if table is not UNITS and any(key in found and one.name not in COMMON for key, one in by_key(table).items())
    )


def is_hourly_outturn(sheet: Sheet) -> bool:
    """The hourly report of availability gives only the time of issue, from which a value holds."""
    names = {column.name for key in _keys(sheet) if (column := by_key(OUTTURN).get(key))}
    return "effective_time" not in names and "issue_time" in names and bool(names - COMMON)


def is_hourly(sheet: Sheet) -> bool:
    return "hrly" in sheet.title.lower() or "instructiontimestamp" in _keys(sheet) or is_hourly_outturn(sheet)


def with_plain_headings(sheet: Sheet) -> Sheet:
    """A report with the headings that say what its columns are taken for."""
    if is_hourly_outturn(sheet):
        return _renamed(sheet, {"issuetime": "EffectiveTime"})
    return _renamed(sheet, _PRICES) if other_report(sheet) else sheet


def _renamed(sheet: Sheet, names: Mapping[str, str]) -> Sheet:
    return evolve(sheet, header=tuple(names.get(squash(heading), heading) for heading in sheet.header))
