"""The report for a terminal."""

from collections.abc import Iterator
from textwrap import wrap

from semrules._formatting import Grid, printable
from semrules._ruletools.diff import wording
from semrules._ruletools.diff.headline import headline
from semrules._ruletools.diff.rule_diff import ChangeDetail, RuleDiff

WIDTH = 100  # of the text, except on a terminal
Styled = tuple[str, str]  # a line, and its style as rich names it


def _wrapped(text: str, lead: str, width: int, style: str = "") -> Iterator[Styled]:
    room = max(width - len(lead), 30)
    for index, line in enumerate(wrap(printable(text), room, break_long_words=False, break_on_hyphens=False)):
        yield (" " * len(lead) if index else lead) + line, style


def _grid(grid: Grid, lead: str, width: int) -> Iterator[Styled]:
    for index, line in enumerate(grid.lines()):
        yield lead + line, "" if index else "dim"
    yield from _wrapped(grid.note, lead, width, "dim")


def _item(item: ChangeDetail, width: int) -> Iterator[Styled]:
    change = item.change
    yield from _wrapped(f"{change.kind} {change.ref}" + (f" ({item.cites})" if item.cites else ""), "  ", width, "bold")
    for line in item.lines:
        if line.old == line.new:
            if line.key == "says":
                yield from _wrapped(line.new or "", " " * 6, width, "dim")
        elif line.key != "cites" or (change.old and change.new):
            for sign, text, style in (("-", line.old, "red"), ("+", line.new, "green")):
                yield from _wrapped(text or "", f"    {sign} {line.key}: ", width, style)
    if item.activity:
        yield from _wrapped(wording.activity_text(item.activity), " " * 4, width, "cyan" if item.decided else "yellow")
    if item.search:
        yield from _wrapped(wording.witness_heading(item.search), " " * 4, width, "cyan")
        for text in item.search.scenario or ():
            yield from _wrapped(text, " " * 6, width)
        if item.search.differences:
            yield from _grid(wording.witness_grid(item.search), " " * 6, width)


def lines(report: RuleDiff, width: int) -> Iterator[Styled]:
    yield printable(f"{report.old.name} -> {report.new.name}"), "bold"
    for sentence in headline(report):
        yield from _wrapped(sentence, "", width)
    for section in report.sections:
        yield "", ""
        yield from _wrapped(section.title + (f" ({section.cites})" if section.cites else ""), "", width, "underline")
        for item in section.items:
            yield from _item(item, width)
    if report.impact:
        yield from (("", ""), ("Impact", "underline"))
        for sentence in wording.compared(report.impact):
            yield from _wrapped(sentence, "", width)
        grids, causes = wording.grids(report.impact)
        for grid in grids:
            yield from (("", ""), (grid.title, "bold"))
            yield from _grid(grid, "", width)
        if causes:
            yield from (("", ""), ("Causes", "bold"))
        for number, cause in enumerate(causes, 1):
            yield from _wrapped(cause, f"{number:>2}. ", width)
