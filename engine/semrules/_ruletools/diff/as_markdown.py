"""The report in Markdown, as for a pull request."""

import re
from collections.abc import Iterator

from semrules._ruletools.diff import wording
from semrules._ruletools.diff.report import Item, Report
from semrules._run.output.cells import printable

# An underscore inside a word is no emphasis, and reads better left alone.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~#$@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.|^[-+=]|(?<=^\d)[.)]")


def _text(text: str | None) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text or "").strip())


def _grid(grid: wording.Grid) -> str:
    rule = ["---" if index < grid.labels else "--:" for index in range(len(grid.heads))]
    heads, *rows = (
        [cell if re.fullmatch(r"[-+][\d,.]+", cell) else _text(cell) for cell in row]
        for row in (grid.heads, *grid.rows)
    )
    return "\n".join(f"| {' | '.join(row)} |" for row in (heads, rule, *rows))


def _item(item: Item) -> Iterator[str]:
    yield f"### {_text(item.change.ref)}: {item.change.kind}"
    said = [line.new for line in item.lines if line.key == "says" and line.old == line.new]
    yield " ".join(map(_text, [*said, f"({item.cites})" if item.cites else ""])).strip()
    rows = tuple((line.key, line.old or "", line.new or "") for line in item.lines if line.old != line.new)
    yield _grid(wording.Grid("", ("Key", "Old", "New"), rows, 3))
    if item.search:
        yield _text(wording.witness_heading(item.search))
        yield "\n".join(f"- {_text(line)}" for line in item.search.scenario or ())
        if item.search.differences:
            yield _grid(wording.witness_grid(item.search))


def _blocks(report: Report) -> Iterator[str]:
    yield f"# From {_text(report.old.name)} to {_text(report.new.name)}"
    yield from map(_text, (wording.summary(report), wording.searched(report)))
    for section in report.sections:
        yield f"## {_text(section.title)}" + (f" ({_text(section.cites)})" if section.cites else "")
        for item in section.items:
            yield from _item(item)
    if report.impact:
        yield "## Impact"
        yield from map(_text, wording.compared(report.impact))
        grids, causes = wording.grids(report.impact)
        for grid in grids:
            yield from (f"### {grid.title}", _grid(grid), _text(grid.note))
        if causes:
            yield "### Causes"
            yield "\n".join(f"{number}. {_text(cause)}" for number, cause in enumerate(causes, 1))


def markdown(report: Report) -> str:
    return "\n\n".join(filter(None, _blocks(report))) + "\n"
