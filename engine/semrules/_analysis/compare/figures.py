"""One run's rows by unit and period, and the periods in which two runs' figures differ."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Final, NamedTuple

from attrs import define, field, fields_dict

from semrules._analysis.amounts import Amounts, differ, total, worth
from semrules._analysis.compare.records import ColumnChange
from semrules._analysis.compare.runs import FinishedRun, Row, readable
from semrules._results import Acceptance
from semrules._run.output.results import NO_ACCEPTANCES
from semrules._run.state import CarriedUnit

_NOT_OTHER_COLUMNS: Final = frozenset({"quantity_mwh", "average_mw", *fields_dict(Acceptance)}) - {"note"}
_SIDES: Final = (("offer_mwh", "offer_price"), ("bid_mwh", "bid_price"))


class PeriodFigures(NamedTuple):
    """What one run gives for one unit and period."""

    amounts: Amounts
    columns: Mapping[str, str]  # the other columns that have a value
    of_acceptances: Mapping[str, str]  # each declared column's values, in the order of the rows


@define
class UnitResults:
    """One unit's share of a run."""

    periods: dict[datetime, PeriodFigures] = field(factory=dict)
    instructions: list[Row] = field(factory=list)  # its rows of decisions, without the pseudo instructions
    saved: CarriedUnit | None = None


def results_by_unit(run: FinishedRun, units: Collection[str] | None) -> Mapping[str, UnitResults]:
    """Raises InputError if the run's files cannot be read."""

    def rows(table: str) -> Iterator[Row]:
        every = run.rows(table) if table in run.tables else ()
        return (row for row in every if units is None or row["unit_id"] in units)

    found: dict[str, UnitResults] = {}
    accepted: dict[tuple[str, str], list[Row]] = defaultdict(list)
    saved = run.state()._saved.units
    with readable(run.name):
        for row in rows("acceptances"):
            accepted[row["unit_id"], row["period_start"]].append(row)
        for row in rows("dispatch_quantities"):
            unit_id, start = row["unit_id"], datetime.fromisoformat(row["period_start"])
            if unit_id not in found:
                found[unit_id] = UnitResults(saved=saved.get(unit_id))
            own = accepted.get((unit_id, row["period_start"]), [])
            is_measured = bool(own) or _measures_acceptances(run, row, saved.get(unit_id))
            amounts = _amounts(row, own) if is_measured else Amounts(_number(row["quantity_mwh"]))
            found[unit_id].periods[start] = PeriodFigures(amounts, _other_columns(row), _declared_columns(own))
        for row in rows("decisions"):
            if row["pseudo"] == "false" and row["unit_id"] in found:
                found[row["unit_id"]].instructions.append(row)
    return found


def _measures_acceptances(run: FinishedRun, period: Row, saved: CarriedUnit | None) -> bool:
    """Whether a period that has no rows of acceptances has no volume, rather than an unknown one."""
    if "acceptances" not in run.tables:
        return False
    if NO_ACCEPTANCES not in run.record:  # the first release shows only how the run ended
        return saved is not None and saved.checkpoint.chain is not None
    return bool(period["period_start"] > run.record[NO_ACCEPTANCES].get(period["unit_id"], ""))


def _number(cell: str) -> float | None:
    return float(cell) if cell else None


def _amounts(period: Row, accepted: Sequence[Row]) -> Amounts:
    offers, bids = (total(_number(row[volume]) for row in accepted) for volume, _ in _SIDES)
    money = total(worth(_number(row[volume]), _number(row[price])) for row in accepted for volume, price in _SIDES)
    return Amounts(_number(period["quantity_mwh"]), offers, bids, money)


def _other_columns(row: Row) -> dict[str, str]:
    return {name: cell for name, cell in row.items() if cell and name not in _NOT_OTHER_COLUMNS}


def _declared_columns(accepted: Sequence[Row]) -> dict[str, str]:
    names = dict.fromkeys(name for row in accepted for name in _other_columns(row) if name != "note")
    return {name: " ".join(row[name] or "unknown" for row in accepted) for name in names}


def without_volumes(figures: PeriodFigures) -> PeriodFigures:
    return PeriodFigures(Amounts(figures.amounts.quantity_mwh), figures.columns, {})


def column_changes(old: PeriodFigures, new: PeriodFigures) -> tuple[ColumnChange, ...]:
    was, now = ({**one.columns, **one.of_acceptances} for one in (old, new))
    return tuple(
        ColumnChange(name, was.get(name), now.get(name)) for name in was | now if was.get(name) != now.get(name)
    )


def has_moved(old: PeriodFigures, new: PeriodFigures) -> bool:
    return old != new and (differ(old.amounts, new.amounts) or bool(column_changes(old, new)))
