"""The outputs that either version declares, compared for each unit and period."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from semrules._analysis.amounts import ComparedOutput, OutputTotal, total
from semrules._formatting import value_text
from semrules._rules.outputs import Output, outputs_of
from semrules._rules.ruleset import CompiledRules
from semrules._ruletools.diff.stream import PeriodRows

_TOLERANCE = 0.0001  # results are rounded row by row
NOT_SET = "not set"  # an output that no row gives a value, as where it is not for the unit

Figure = float | str | None


class OutputDifference(NamedTuple):
    """One output of one unit and period. None is a figure that is unknown, is not set, or is not in that version."""

    unit_id: str
    period_start: datetime
    column: ComparedOutput
    old: Figure
    new: Figure
    unknown: tuple[bool, bool]  # in the old version, and in the new

    @property
    def change(self) -> float | None:
        return round(self.new - self.old, 6) if isinstance(self.old, float) and isinstance(self.new, float) else None

    @property
    def size(self) -> float:
        """For ranking: the change, or else the one figure that there is."""
        figures = (self.change, self.new, self.old)
        return next((abs(figure) for figure in figures if isinstance(figure, float)), 0)


def compared_outputs(old: CompiledRules, new: CompiledRules) -> Sequence[ComparedOutput]:
    """A name that the versions declare with different units or types is two columns, each in one version."""
    before, after = (outputs_of(rules.text) for rules in (old, new))
    was, now = [before[name] for name in old.text.outputs], [after[name] for name in new.text.outputs]
    was, now = [output for output in was if output.in_results], [output for output in now if output.in_results]
    columns = [ComparedOutput(output, any(map(output.is_like, was)), True) for output in now]
    columns += [ComparedOutput(output, True, False) for output in was if not any(map(output.is_like, now))]
    return [column for column in columns if column.output.is_further or (column.in_old and column.in_new)]


def is_unknown(output: Output, rows: PeriodRows) -> bool:
    """Whether it has an empty cell for want of some input, and not just because no row sets it."""
    if not rows.periods or (output.per == "acceptance" and not rows.has_baseline):
        return True
    # Without a quantity there may be no profile, and so no telling which rows would have applied.
    is_in_doubt = output.name in rows.lacking or any(row.quantity_mwh is None for row in rows.periods)
    return is_in_doubt and None in _values(output, rows)


def _values(output: Output, rows: PeriodRows) -> list[Any]:
    return [getattr(row, output.name) for row in (rows.periods if output.per == "period" else rows.acceptances)]


def figure_of(output: Output, rows: PeriodRows) -> Figure:
    """The sum of an amount. Anything else is its value, or as text the several values that it takes."""
    if not rows.periods or (output.per == "acceptance" and not rows.has_baseline):
        return None
    values, unknown = _values(output, rows), is_unknown(output, rows)
    if output.adds_up:
        given = [value for value in values if value is not None]
        return None if unknown or (values and not given) else total(given)
    distinct = list(dict.fromkeys(values))
    if len(distinct) > 1:
        empty = "unknown" if unknown else NOT_SET
        texts = (empty if value is None else value_text(value) for value in distinct)
        return (", then " if output.per == "period" else ", ").join(texts)
    only: Figure = distinct[0] if distinct else None
    return value_text(only) if isinstance(only, bool) else only


def period_total(column: ComparedOutput, old: Figure, new: Figure, *, unknown: bool) -> OutputTotal:
    if isinstance(old, float) and isinstance(new, float):
        differs = abs(new - old) >= _TOLERANCE
    elif column.output.adds_up and not (column.in_old and column.in_new):
        differs = bool(old or new)  # none of an amount that only one version has is no news
    else:
        differs = old != new
    if not column.output.adds_up:
        return OutputTotal(differing=differs)
    if unknown:
        return OutputTotal(differing=differs, left_out=1)
    assert not isinstance(old, str) and not isinstance(new, str)
    return OutputTotal(old, new, differs)
