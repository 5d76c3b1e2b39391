"""Print rule tables and lint's findings."""

import os
from collections import Counter
from collections.abc import Sequence

from attrs import evolve
from rich import box
from rich.table import Table

from semrules._cli import terminal
from semrules._formatting import counted, printable, printable_lines
from semrules._ruletools.authoring.layout import RuleGrid
from semrules._ruletools.lint import LintFinding

_PIPED_WIDTH = 200
_GAP = 3  # characters between columns
_ROOMY = 24  # characters that a column of sentences needs


def print_grids(grids: Sequence[RuleGrid]) -> None:
    console = terminal.console()
    if not console.is_terminal and "COLUMNS" not in os.environ:
        console.width = _PIPED_WIDTH
    for index, grid in enumerate(grids):
        if index:
            console.print()
        if grid.heading:
            console.print(printable_lines(grid.heading))
        for shown, least in ((grid, _ROOMY), (grid.brief(), _ROOMY // 2), (grid, _ROOMY)):
            rows = [["\n".join(map(printable, cell)) for cell in row] for row in shown.rows]
            if widths := _widths(list(zip(shown.columns, *rows, strict=True)), console.width, least):
                break
        if not rows:
            console.print("It has no rows.")
        elif widths:
            spaced = any(len(cell) > width for row in rows for cell, width in zip(row, widths, strict=True))
            table = Table(box=box.HORIZONTALS, show_edge=False, pad_edge=False, show_lines=spaced)
            for name, width in zip(shown.columns, widths, strict=True):
                table.add_column(name, width=width, overflow="fold")
            for row in rows:
                table.add_row(*row)
            console.print(table)
        else:  # too narrow for columns, so each row becomes a block
            blocks = Table.grid(padding=(0, 2))
            blocks.add_column(style="bold", no_wrap=True)
            blocks.add_column(overflow="fold")
            for number, row in enumerate(rows, 1):
                for name, cell in zip(grid.columns, row, strict=True):
                    if cell:
                        blocks.add_row(name, cell)
                if number < len(rows):
                    blocks.add_row()
            console.print(blocks)


def _widths(columns: Sequence[Sequence[str]], room: int, least: int) -> list[int] | None:
    """Widths that break no word, or None if there are none."""
    most = [max(len(line) for cell in column for line in cell.split("\n")) for column in columns]
    widths = [
        max(min(full, least), *(len(word) for cell in column for word in cell.split()))
        for column, full in zip(columns, most, strict=True)
    ]
    spare = room - sum(widths) - _GAP * (len(columns) - 1)
    for _ in range(spare):
        if cramped := [index for index, width in enumerate(widths) if width < most[index]]:
            widths[max(cramped, key=lambda index: most[index] / widths[index])] += 1
    return widths if spare >= 0 else None


def print_findings(name: str, findings: Sequence[LintFinding], *, everything: bool) -> None:
    lines = []
    for severity, label in (("fault", ""), ("warning", "warning: "), ("undecided", "")):
        chosen = [finding.fault for finding in findings if finding.severity == severity]
        lines += [str(evolve(fault, message=label + fault.message)) for fault in chosen]
    apart = {"marked": "Marked unreachable:", **({"settled": "Overlaps in the Code itself:"} if everything else {})}
    for severity, heading in apart.items():
        if listed := [f"  {finding.fault}" for finding in findings if finding.severity == severity]:
            lines += [heading, *listed]
    counts = Counter(finding.severity for finding in findings)
    totals = [counted(counts["fault"], "fault") if counts["fault"] else "no faults"]
    if counts["warning"]:
        totals.append(counted(counts["warning"], "warning"))
    if counts["undecided"]:
        totals.append(f"{counts['undecided']:,} undecided")
    terminal.print_lines(*lines, f"{name}: {', '.join(totals)}.")
