"""The sentences and tables of a diff, in plain text, which the terminal, Markdown and HTML share."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from semrules._analysis.amounts import Amounts, ComparedOutput, OutputTotal, Sum, size
from semrules._formatting import Grid, counted, number_text, some
from semrules._results import Decision
from semrules._ruletools.diff.activity import Activity
from semrules._ruletools.diff.causes import DifferenceCause
from semrules._ruletools.diff.impact import Impact
from semrules._ruletools.diff.outputs import NOT_SET, Figure, OutputDifference
from semrules._ruletools.diff.pairing import DecisionPair
from semrules._ruletools.diff.rule_diff import RuleDiff, WitnessSearch
from semrules._ruletools.diff.segments import Divergence, ProfileSegment
from semrules._run.intake import ONLY_IN_OTHER_VERSION

_MEASURES = ("Dispatch Quantity (MWh)", "Accepted offers (MWh)", "Accepted bids (MWh)", "Money (volume x price)")
_HEADS = ("Quantity", "Offers", "Bids", "Money")
_DECIMALS = (3, 3, 3, 2)
_UNKNOWN = "unknown"
_NOT_APPLICABLE = "n/a"
SWITCHES_A_ROW = "May decide whether a row applies"
PICKS_AS_BEFORE = "The data may have no case that the edited condition lets in or leaves out."


def short_time(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M:%S}".removesuffix(":00")


def figure(value: float | None, decimals: int = 3, *, signed: bool = False) -> str:
    if value is None:
        return _UNKNOWN
    sign = "+" if signed else ""
    return f"{value:{sign},.{decimals}f}" if round(value, decimals) else "0"


def _changes(delta: Amounts) -> list[str]:
    return [figure(value, decimals, signed=True) for value, decimals in zip(delta, _DECIMALS, strict=True)]


def summary(report: RuleDiff) -> str:
    counts = Counter[str](item.change.kind for item in report.items)
    kinds = [f"{counts[kind]} {kind}" for kind in ("added", "removed", "changed", "moved", "reworded") if counts[kind]]
    return f"{counted(counts.total(), 'difference')}: {', '.join(kinds)}." if kinds else "No differences in the rules."


def searched(report: RuleDiff) -> str | None:
    if report.seed is None:
        return None
    searches = [item.search for item in report.items if item.search]
    found = sum(search.scenario is not None for search in searches)
    caveat = " Where none was found, the change may still alter results." if found < len(searches) else ""
    return f"Witnesses found for {found} of {counted(len(searches), 'change')}, with seed {report.seed}.{caveat}"


def activity_text(activity: Activity) -> str:
    if not activity.decided:
        return f"Never ran on this data. {activity.why_not}"
    sides = [(side, count) for side, count in (("old", activity.old), ("new", activity.new)) if count is not None]
    counts = " and ".join(f"{counted(count, 'time')} in the {side} version" for side, count in sides)
    if activity.differing_units:
        effect = f"Of the units that it ran for, results differ for {some(activity.differing_units, 5)}."
    else:
        effect = "No figure that was compared differs for the units that it ran for."
    doubt = PICKS_AS_BEFORE if activity.picks_as_before else activity.why_not
    verdict = f"{SWITCHES_A_ROW}." if activity.in_other_version else f"Decided {counts}."
    return " ".join(filter(None, (verdict, doubt, effect)))


def witness_heading(search: WitnessSearch) -> str:
    if search.scenario is None and not search.tried:
        return "Witness: none found, and none tried. No scenario can compare this row's numbers, or time ran out."
    if search.scenario is None:
        lacking = f" It reads what none had: {', '.join(search.never_given)}." if search.never_given else ""
        return f"Witness: none found ({counted(search.tried, 'scenario')} tried).{lacking}"
    return f"Witness, saved as {search.saved}:" if search.saved else "Witness:"


def witness_grid(search: WitnessSearch) -> Grid:
    rows = tuple(
        (label, figure(old), figure(new), figure(None if old is None or new is None else new - old, signed=True))
        for label, old, new in search.differences
    )
    return Grid(("MWh", "Old", "New", "Change"), rows)


def window_text(impact: Impact) -> str:
    return f"{short_time(impact.start)} to {short_time(impact.end)} UTC"


def compared(impact: Impact) -> list[str]:
    totals = impact.totals
    return [
        f"Compared {counted(len(impact.units), 'unit')} from {window_text(impact)}, "
        f"in periods of {impact.period} minutes. "
        f"Dispatch Quantities, accepted volumes or money differ in {totals.differing:,} "
        f"of {counted(totals.periods, 'unit-period')}.",
        *(
            f"The output {column.output.name} differs in {counted(one.differing, 'unit-period')}."
            if column.in_old and column.in_new
            else f"Only the {'new' if column.in_new else 'old'} version has the output {_output_name(column)}, "
            f"which makes a difference in {counted(one.differing, 'unit-period')}."
            for column, one in totals.notable_outputs.items()
        ),
        *impact.notes,
    ]


def _net(one: Sum) -> float | None:
    return one.new - one.old if one.compared else None


def _totals(impact: Impact) -> Grid:
    rows = []
    for name, one, places in zip(_MEASURES, impact.totals.sums, _DECIMALS, strict=True):
        old, new, gross = (figure(value if one.compared else None, places) for value in (one.old, one.new, one.gross))
        rows.append((name, old, new, figure(_net(one), places, signed=True), gross, f"{one.left_out:,}"))
    note = "Gross counts falls as rises. Left out: unit-periods in which a version lacks the figure or a price."
    return Grid(("", "Old", "New", "Change", "Gross", "Left out"), rows, title="Totals", note=note)


def _by_unit(impact: Impact) -> Grid:
    rows = []
    for unit_id, totals in impact.units.items():
        if totals.differing:
            cells = _changes(Amounts(*map(_net, totals.sums)))
            partial = ["*" if one.compared and one.left_out else "" for one in totals.sums]
            marked = [cell + mark for cell, mark in zip(cells, partial, strict=True)]
            gross = figure(size(totals.gross)[0])
            rows.append((unit_id, f"{totals.differing:,}", *marked, gross))
    note = "* Some periods are left out." if any(cell.endswith("*") for row in rows for cell in row[1:]) else ""
    return Grid(("Unit", "Periods", *_HEADS, "Gross MWh"), rows, title="Change by unit, in MWh and money", note=note)


def _output_name(column: ComparedOutput) -> str:
    return column.output.name + (f" ({column.output.unit})" if column.output.unit else "")


def _output_cells(column: ComparedOutput, one: OutputDifference | OutputTotal, unknown: Sequence[bool]) -> list[str]:
    """`unknown` says, for the old and the new version, whether an empty figure could not be worked out."""

    def cell(value: Figure, is_unknown: bool) -> str:
        return value if isinstance(value, str) else NOT_SET if value is None and not is_unknown else figure(value)

    has_change = column.in_old and column.in_new and column.output.type == "number"
    return [
        cell(one.old, unknown[0]) if column.in_old else "none",
        cell(one.new, unknown[1]) if column.in_new else "none",
        figure(one.change, signed=True) if has_change and (one.change is not None or any(unknown)) else _NOT_APPLICABLE,
    ]


def _output_grids(impact: Impact) -> list[Grid]:
    totals = []
    for column, overall in impact.totals.notable_outputs.items():
        units = {name: one.outputs[column] for name, one in impact.units.items() if one.outputs[column].differing}
        for name, one in [("All units", overall), *units.items()]:
            unknown = [bool(one.left_out)] * 2
            cells = _output_cells(column, one, unknown) if column.output.adds_up else [_NOT_APPLICABLE] * 3
            totals.append((_output_name(column), name, f"{one.differing:,}", *cells, f"{one.left_out:,}"))
    periods = [
        (
            *(_output_name(one.column), one.unit_id, short_time(one.period_start)),
            *_output_cells(one.column, one, one.unknown),
        )
        for one in impact.output_differences
    ]
    no_change = f"{_NOT_APPLICABLE}: a change needs a number from both versions"
    note = (
        "Periods: those that differ. Left out: those in which a figure is unknown. "
        f"{no_change}, and only amounts are added up, so see the next table for any other output."
    )
    why = f"{no_change}." if any(row[-1] == _NOT_APPLICABLE for row in periods) else ""
    found = [
        Grid(("Output", "Unit", "Periods", "Old", "New", "Change", "Left out"), totals, 2, "Outputs by unit", note),
        Grid(("Output", "Unit", "Period", "Old", "New", "Change"), periods, 3, "Outputs by period, largest first", why),
    ]
    return [grid for grid in found if grid.rows]


def grids(impact: Impact) -> tuple[list[Grid], list[str]]:
    """The tables, and the causes to which the last one refers by number."""
    if not impact.differences:
        return [_totals(impact), *_output_grids(impact)], []
    causes: dict[str, int] = {}
    rows = []
    for one in impact.differences:
        number = causes.setdefault(f"{one.unit_id}: {cause_text(one.cause)}", len(causes) + 1)
        rows.append((one.unit_id, short_time(one.period_start), *_changes(one.change), str(number)))
    more = impact.totals.differing - len(rows)
    note = f"And {more:,} more, which --top 0 lists." if more else ""
    periods = Grid(("Unit", "Period", *_HEADS, "Cause"), rows, 2, "Change by period, largest first", note)
    return [_totals(impact), _by_unit(impact), *_output_grids(impact), periods], list(causes)


def _outcome(row: Decision | None, other: Decision | None) -> str:
    if row is None:
        return "none at that time" if other and other.pseudo else "not taken at this time"
    if row.outcome == ONLY_IN_OTHER_VERSION:
        return "set aside, since it has no such code"
    text = row.outcome.replace("_", " ")
    if row.profiled_level is not None:
        text += f" to {number_text(row.profiled_level)} MW"
    if row.rule:
        text += f" by {row.rule}" + (f" ({row.citation})" if row.citation else "")
    if other and other.outcome == row.outcome:
        own = [rule for rule in row.rules_applied if rule != row.rule and rule not in other.rules_applied]
        text += f", with {', '.join(own)}" if own else ""
    return text


def _decision(decisions: DecisionPair) -> str:
    row = decisions.instruction
    name = " ".join(filter(None, ("pseudo instruction" if row.pseudo else None, row.code, row.combination_code)))
    level = "" if row.pseudo or row.target_level is None else f" {number_text(row.target_level)} MW"
    source = f" ({row.file}:{row.line})" if row.file else ""
    old, new = _outcome(decisions.old, decisions.new), _outcome(decisions.new, decisions.old)
    if decisions.old and decisions.new and decisions.moved:
        was, now = short_time(decisions.old.effective_time), short_time(decisions.new.effective_time)
        return f"{name}{level}{source} moved from {was} to {now}." + ("" if old == new else f" Old: {old}. New: {new}.")
    return f"{name}{level} at {short_time(row.effective_time)}{source}. Old: {old}. New: {new}."


def _segment(segment: ProfileSegment | None) -> str:
    if segment is None:
        return "no segment"
    first, last = (number_text(round(level, 3)) for level in (segment.from_mw, segment.to_mw))
    shape = f"holds {first} MW until" if first == last else f"from {first} to {last} MW, ending"
    return f"{shape} {short_time(segment.end)}" + (f", by {segment.rule}" if segment.rule else "")


def _divergence(divergence: Divergence) -> str:
    name = "the profile"
    if divergence.acceptance:
        name += f" of the {divergence.acceptance[0]} of {short_time(divergence.acceptance[1])}"
    old, new = _segment(divergence.old), _segment(divergence.new)
    return f"{name} differs from {short_time(divergence.time)}. Old: {old}. New: {new}."


def cause_text(cause: DifferenceCause) -> str:
    found = (
        _decision(cause.decisions) if cause.decisions else _divergence(cause.divergence) if cause.divergence else None
    )
    see = f" Changes that may bear on it: {', '.join(cause.changes)}." if cause.changes else ""
    return (found or "no decision or profile differs.") + see
