"""Print rule tables."""

import os
from collections.abc import Sequence

from rich import box
from rich.table import Table

from semrules._cli import terminal
from semrules._formatting import printable, printable_lines
from semrules._ruletools.authoring.layout import RuleGrid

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
