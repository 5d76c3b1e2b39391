"""The report in Markdown, as for a pull request."""

from collections.abc import Iterator

from semrules._formatting import Grid, escaped, markdown_page
from semrules._ruletools.diff import wording
from semrules._ruletools.diff.headline import headline
from semrules._ruletools.diff.rule_diff import ChangeDetail, RuleDiff


def _item(item: ChangeDetail) -> Iterator[str]:
    yield f"### {escaped(item.change.ref)}: {item.change.kind}"
    said = [line.new for line in item.lines if line.key == "says" and line.old == line.new]
    yield " ".join(map(escaped, [*said, f"({item.cites})" if item.cites else ""])).strip()
    rows = tuple((line.key, line.old or "", line.new or "") for line in item.lines if line.old != line.new)
    yield Grid(("Key", "Old", "New"), rows, labels=3).markdown()
    if item.activity:
        yield escaped(wording.activity_text(item.activity))
    if item.search:
        yield escaped(wording.witness_heading(item.search))
        yield "\n".join(f"- {escaped(line)}" for line in item.search.scenario or ())
        if item.search.differences:
            yield wording.witness_grid(item.search).markdown()


def _blocks(report: RuleDiff) -> Iterator[str]:
    yield f"# From {escaped(report.old.name)} to {escaped(report.new.name)}"
    yield from map(escaped, headline(report))
    for section in report.sections:
        yield f"## {escaped(section.title)}" + (f" ({escaped(section.cites)})" if section.cites else "")
        for item in section.items:
            yield from _item(item)
    if report.impact:
        yield "## Impact"
        yield from map(escaped, wording.compared(report.impact))
        grids, causes = wording.grids(report.impact)
        for grid in grids:
            yield from (f"### {grid.title}", grid.markdown(), escaped(grid.note))
        if causes:
            yield "### Causes"
            yield "\n".join(f"{number}. {escaped(cause)}" for number, cause in enumerate(causes, 1))


def markdown(report: RuleDiff) -> str:
    return markdown_page(_blocks(report))
