"""The public call `compare`, and its result."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Final

from attrs import asdict, field, frozen

from semrules._analysis.amounts import MEASURES, Amounts, total
from semrules._analysis.compare import text
from semrules._analysis.compare.records import MovedPeriod, MovedUnit, RunDifference, UnmatchedPeriods
from semrules._analysis.compare.runs import Runs, finished_runs
from semrules._analysis.compare.walking import SideBySide
from semrules._errors import Fault, InputError
from semrules._formatting import json_text, printable_lines
from semrules._run.intake import chosen_units

FORMAT_VERSION: Final = 1
TOP: Final = 20


@frozen(kw_only=True)
class Comparison:
    """What moved between two runs: by unit and period, with the differences to which each period is traced."""

    compared: int  # the number of unit-periods that both sides have
    units: tuple[MovedUnit, ...] = field(repr=False)
    periods: tuple[MovedPeriod, ...] = field(repr=False)  # by unit, then time
    unmatched: tuple[UnmatchedPeriods, ...]
    differences: tuple[RunDifference, ...]  # in the rules, the options and semrules itself
    warnings: tuple[str, ...]

    @property
    def ok(self) -> bool:
        """Whether both sides have the same units and periods, and none moved. If not, the command exits with 1."""
        return not self.periods and not self.unmatched

    def to_text(self, top: int = TOP) -> str:
        """What `semrules compare` prints, apart from the warnings. It lists the `top` largest moves, or with 0 all."""
        if not isinstance(top, int) or top < 0:
            raise InputError([Fault(message=f"top is {top!r}", hint="Pass a whole number, or 0 for all.")])
        summary = text.summary(self.compared, self.periods, self.units, self.unmatched, self.differences)
        return printable_lines([*summary, *text.details(self.periods, top)])

    def to_json(self) -> str:
        """What `semrules compare --format json` prints. It lists every period that moved."""
        document = asdict(self, value_serializer=_amounts_by_name)
        for entry, period in zip(document["periods"], self.periods, strict=True):
            entry["change"] = period.change._asdict()
        return json_text({"format_version": FORMAT_VERSION, "ok": self.ok, **document})


def _amounts_by_name(_record: object, _field: object, value: object) -> object:
    return value._asdict() if isinstance(value, Amounts) else value


def compare(old: Runs, new: Runs, *, units: Iterable[str] | None = None) -> Comparison:
    """Say what moved between two runs of the same periods, and trace it to what differs in their input.

    `old` and `new` are each a Result, an output folder in CSV or Parquet, a folder that holds one such folder for
    each day, or a list of any of those. `units` limits the comparison to those units. Raises InputError.
    """
    wanted = None if (chosen := chosen_units(units)) is None else set(chosen)
    found = SideBySide(finished_runs("old", old), finished_runs("new", new), wanted)
    if unknown := sorted((wanted or set()) - found.unit_ids):
        raise InputError(Fault(message=f"neither run has results for {one!r}", hint="Check its id.") for one in unknown)
    periods = sorted(found.periods, key=attrgetter("unit_id", "period_start"))
    return Comparison(
        compared=found.compared,
        units=tuple(_moved_units(periods)),
        periods=tuple(periods),
        unmatched=tuple(found.unmatched()),
        differences=tuple(found.differences),
        warnings=tuple(found.warnings),
    )


def _moved_units(periods: Sequence[MovedPeriod]) -> Iterator[MovedUnit]:
    for unit_id, group in groupby(periods, attrgetter("unit_id")):
        own = list(group)
        change = Amounts(*(total(getattr(one.change, name) for one in own) for name in MEASURES))
        yield MovedUnit(unit_id=unit_id, periods=len(own), change=change)
