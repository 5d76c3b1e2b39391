"""The few plain lines with which a diff opens."""

from collections.abc import Iterator, Sequence

from semrules._analysis.amounts import ComparedOutput, OutputTotal, Sum
from semrules._formatting import counted, some
from semrules._rules.loading import warnings_of
from semrules._ruletools.diff import wording
from semrules._ruletools.diff.activity import Activity
from semrules._ruletools.diff.impact import Impact
from semrules._ruletools.diff.rule_diff import ChangeDetail, RuleDiff

_Activities = Sequence[tuple[ChangeDetail, Activity]]
_MOST_NAMED = 5
_MEASURES = (
    ("Dispatch Quantities", "MWh", 3),
    ("accepted offers", "MWh", 3),
    ("accepted bids", "MWh", 3),
    ("money", "euro", 2),
)


def headline(report: RuleDiff) -> list[str]:
    """What changed and, with data, what that does and which changes never ran."""
    lines = [wording.summary(report), *warnings_of([report.old, report.new])]  # a report travels without its warnings
    lines += _values_set(report)
    if impact := report.impact:
        items = list({item.change.ref: item for item in report.items if item.kind != "reworded"}.values())
        lines[0] += f" What changed: {_named(items)}." if items else ""
        lines += [*_results(impact), *impact.unknown, *impact.set_aside, *_runs(items, impact)]
    return [*lines, *filter(None, [wording.searched(report)])]


def _values_set(report: RuleDiff) -> Iterator[str]:
    """A value that is given to both versions hides any change that the rule files make to it."""
    old, new = report.old._overrides, report.new._overrides
    if shared := [f"{name} = {value}" for name, value in old.items() if name in new and new[name] == value]:
        yield f"Set in both versions, in place of what their files say: {', '.join(shared)}."


def _named(items: Sequence[ChangeDetail]) -> str:
    return some([item.change.ref for item in items], _MOST_NAMED)


def _results(impact: Impact) -> Iterator[str]:
    totals, units = impact.totals, impact.differing_units
    compared = counted(len(impact.units), "unit")
    window = f"From {wording.window_text(impact)}"
    if not totals.periods:
        yield f"{window}, no unit is profiled, so there is nothing to compare."
        return
    what = "total" if totals.reshared else "result"
    if units:
        yield f"{window}, {what}s differ for {len(units):,} of {compared}: {some(units, _MOST_NAMED)}."
    else:
        yield f"{window}, no {f'known {what}' if impact.unknown else what} differs for the {compared} compared."
    sums = list(zip(_MEASURES, totals.sums, strict=True))
    if totals.differing:
        yield f"Net change: {'; '.join(f'{name} {_change(one, unit, places)}' for (name, unit, places), one in sums)}."
    elif units:
        yield "No Dispatch Quantity, accepted volume or money differs."
    if totals.reshared:
        periods = counted(totals.reshared, "unit-period")
        whose = some([unit_id for unit_id, own in impact.units.items() if own.reshared], _MOST_NAMED)
        yield f"In {periods} whose totals are the same, volume moves from one acceptance to another: {whose}."
    yield from (_output(column, one) for column, one in totals.notable_outputs.items() if one.differing or one.left_out)
    if lacking := [f"{name} in {one.left_out:,}" for (name, _, _), one in sums if one.left_out]:
        periods = counted(totals.periods, "unit-period")
        yield f"Of {periods}, some could not be compared, as a figure is unknown: {'; '.join(lacking)}."


def _change(one: Sum, unit: str, places: int) -> str:
    if not one.compared:
        return "unknown"
    net = one.new - one.old
    hides_more = round(one.gross - abs(net), places) > 0
    gross = f" ({wording.figure(one.gross, places)} in rises and falls)" if hides_more else ""
    return f"{wording.figure(net, places, signed=True)} {unit}{gross}"


def _output(column: ComparedOutput, total: OutputTotal) -> str:
    """Each output has a line of its own, since no two need be in the same unit."""
    name, periods = column.output.name, counted(total.differing, "unit-period")
    lacking = f" It is unknown in {counted(total.left_out, 'unit-period')}." if total.left_out else ""

    def amount(value: float, *, signed: bool = False) -> str:
        return f"{wording.figure(value, signed=signed)} {column.output.unit}".rstrip()

    if column.in_old and column.in_new:
        net = "" if total.change is None else f", by {amount(total.change, signed=True)} in all"
        return f"The output {name} differs in {periods}{net}.{lacking}"
    side, only = ("new", total.new) if column.in_new else ("old", total.old)
    comes_to = "" if only is None else f", which comes to {amount(only)}"
    return f"Only the {side} version has the output {name}{comes_to}.{lacking}"


def _runs(items: Sequence[ChangeDetail], impact: Impact) -> Iterator[str]:
    """Which changes the data put to the test. All are said to have run only if nothing leaves that in doubt."""
    activities = [(item, impact.activity[item.change.ref]) for item in items]
    idle = [(item, activity) for item, activity in activities if not activity.decided]
    stopped = [(item, activity) for item, activity in activities if activity.has_stopped]
    untried = [item for item, activity in activities if activity.picks_as_before]
    switching = [(item, activity) for item, activity in activities if activity.in_other_version]
    ran = [(item, one) for item, one in activities if one.new or one.old]
    ran = [(item, one) for item, one in ran if not (one.has_stopped or one.picks_as_before)]
    no_effect = [(item, activity) for item, activity in ran if not activity.differing_units]
    yield from _without_effect(no_effect, impact)
    if untried:
        yield f"Ran just as often as before: {_named(untried)}. {wording.PICKS_AS_BEFORE}"
    yield from _with_reasons("Ran only in the old version", stopped)
    yield from _with_reasons(wording.SWITCHES_A_ROW, switching)
    yield from _with_reasons("Never ran on this data", idle)
    if items and len(ran) == len(items) and not no_effect:
        yield "Every change ran on this data."
    explained = {unit_id for _, activity in activities for unit_id in activity.units}
    if idle and (others := [unit_id for unit_id in impact.differing_units if unit_id not in explained]):
        yield (
            f"No change decided anything for {some(others, _MOST_NAMED)}, and yet results differ. "
            "So a change that never ran acts just by being there, as the first row of an empty table does."
        )


def _without_effect(activities: _Activities, impact: Impact) -> Iterator[str]:
    known = [item for item, activity in activities if not impact.lacks_figures_for(activity.units)]
    if known:
        yield f"Ran, and changed no number: {_named(known)}."
    if unknown := [item for item, _ in activities if item not in known]:
        yield f"Ran for units with some figures unknown, and changed none that is known: {_named(unknown)}."
    for item, activity in [(item, one) for item, one in activities if one.overwritten_by][:_MOST_NAMED]:
        yield f"What {item.change.ref} sets may have been overwritten by {some(activity.overwritten_by, _MOST_NAMED)}."
    if any(item.kind == "changed" or not item.change.is_of_a_row for item, _ in activities):
        yield "A row can run without reaching the value or action that was edited. --witness seeks a case that does."


def _with_reasons(verdict: str, activities: _Activities) -> Iterator[str]:
    for item, activity in activities[:_MOST_NAMED]:
        yield f"{verdict}: {item.change.ref}. {activity.why_not}"
    if more := len(activities[_MOST_NAMED:]):
        yield f"{verdict}: {counted(more, 'more change')}. Each is marked below."
