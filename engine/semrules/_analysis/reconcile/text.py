"""A reconciliation in words."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Final

from semrules._analysis.reconcile import comparison
from semrules._analysis.reconcile.comparison import ReconciledFigure
from semrules._analysis.reconcile.section import Explaining, Section
from semrules._formatting import Grid, counted, number_text, some, time_text

LEFT_OUT: Final = {
    comparison.UNKNOWN_UNIT: "for units that the units table does not list",
    comparison.NOT_PROFILED: "for units that these rules do not profile",
    comparison.NOT_PUBLISHED: "with no published quantity",
    comparison.NOT_CHOSEN: "outside the window or the units that were asked for",
    comparison.NO_OFFERS: "for which the input has no offers to give a price",
}
_UNEXPLAINED_SHOWN: Final = 10
_EXAMPLES: Final = 3

_Command = Callable[[ReconciledFigure], list[str]]  # the line that explains a row, if there is one


def section_lines(
    section: Section, name: str, tolerance: float, causes: Mapping[str, str], explaining: Explaining | None
) -> Iterator[str]:
    def command(row: ReconciledFigure) -> list[str]:
        return [f"    {explaining(section, row)}"] if explaining else []

    yield _heading(section, name)
    yield from _agreement(section, tolerance)
    for cause, rows in section.by_cause().items():
        yield from _differences(rows, causes[cause] if cause else None, command)
    yield from _not_compared(section, command)
    yield from _left_out(section)
    yield from _only_ours(section)


def _heading(section: Section, name: str) -> str:
    if section.subject == "prices":
        return "Acceptance prices: the volume at each price, where the total agrees"
    what = name if section.subject == "quantities" else f"Acceptance volumes in {name}"
    start, end = (time_text(time).replace(":00Z", "Z") for time in (section.run.start, section.run.end))
    return f"{what} against {', then '.join(rules.name for _, rules in section.run.calendar)}, {start} to {end}"


def _share(agreeing: int, checked: int) -> str:
    return f"{agreeing * 1000 // checked / 10:g}%"  # rounded down, so that 100% means all


def _agreement(section: Section, tolerance: float) -> Iterator[str]:
    if not section.checked:
        yield "No row could be checked."
        return
    within = f"{tolerance:.12f}".rstrip("0").rstrip(".")
    share = _share(section.agreeing, section.checked)
    yield f"Within {within} MWh: {section.agreeing:,} of {counted(section.checked, 'row')} ({share})."
    cells = []
    for unit_type, counts in section.by_unit_type().items():
        agree, differ = counts[comparison.AGREES], counts[comparison.DIFFERS]
        figures = (f"{count:,}" for count in (agree, differ, counts.total() - agree - differ))
        cells.append((unit_type, *figures, _share(agree, counts.total())))
    yield from (f"  {line}" for line in Grid(("Unit type", "Agree", "Differ", "Not compared", "Share"), cells).lines())


def _place(row: ReconciledFigure) -> str:
    side = f", {row.side}s" if row.side else ""
    price = "" if row.price is None else f" at a price of {number_text(row.price)}"
    source = f" ({row.source.file}, line {row.source.line})" if row.source else ""
    return f"  {row.unit_id} at {time_text(row.period_start)}{side}{price}{source}"


def _differences(rows: Sequence[ReconciledFigure], cause: str | None, command: _Command) -> Iterator[str]:
    heading = f"Different, {'with a likely cause' if cause else 'and unexplained'}: {counted(len(rows), 'row')}"
    yield from ("", f"{heading}, the largest first.", *([cause] if cause else []))
    shown = _EXAMPLES if cause else _UNEXPLAINED_SHOWN
    for row in rows[:shown]:
        ours, published, difference = (
            number_text(mwh) for mwh in (row.ours_mwh, row.published_mwh, row.difference_mwh) if mwh is not None
        )
        note = f" ({row.note})" if row.note else ""
        yield _place(row)
        yield f"    ours {ours}{note}, published {published}, difference {difference} MWh"
        yield from command(row)
    yield from _more(len(rows) - shown)


def _not_compared(section: Section, command: _Command) -> Iterator[str]:
    if rows := section.having(comparison.NOT_COMPUTED):
        notes = Counter(row.note or "no note" for row in rows)
        causes = ", ".join(f"{count:,} {note}" for note, count in notes.most_common())
        yield from ("", f"Not compared, because our quantity is unknown: {counted(len(rows), 'row')} ({causes}).")
        for row in rows[:_EXAMPLES]:
            yield from (_place(row), *command(row))
        yield from _more(len(rows) - _EXAMPLES)
    if rows := section.having(comparison.OTHER_PERIOD):
        cause = f"the period is not one of our {section.run.period}-minute periods"
        remedy = " --period sets their length." if section.subject == "quantities" else ""
        yield from ("", f"Not compared, because {cause}: {counted(len(rows), 'row')}.{remedy}")
        yield from map(_place, rows[:_EXAMPLES])
        yield from _more(len(rows) - _EXAMPLES)


def _left_out(section: Section) -> Iterator[str]:
    if section.having(*LEFT_OUT):
        yield from ("", "Left out of the check:")
    for outcome, reason in LEFT_OUT.items():
        if rows := section.having(outcome):
            units = "" if outcome == comparison.NOT_CHOSEN else f": {some(sorted({row.unit_id for row in rows}))}"
            yield f"  {counted(len(rows), 'row')} {reason}{units}"


def _only_ours(section: Section) -> Iterator[str]:
    if not section.only_ours:
        return
    periods, units = counted(section.periods_only_ours, "period"), counted(len(section.only_ours), "unit")
    which = " with accepted volume" if section.subject == "volumes" else ""
    yield from ("", f"Not checked, for want of a published row: {periods} of ours{which}, in {units}.")
    if absent := section.units_only_ours:
        yield f"  No row at all for {counted(len(absent), 'unit')}: {some(absent)}"


def _more(count: int) -> Iterator[str]:
    if count > 0:
        yield f"  ... and {count:,} more. --format json lists them all."
