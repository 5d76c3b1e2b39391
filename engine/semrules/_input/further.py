"""Find the columns of a sheet that a rule set might declare as inputs."""

from collections.abc import Sequence
from typing import Final

from semrules._input.columns import PERIOD_END, PERIOD_START, PERIOD_TABLES, UNIT_ID, Column, InputTable, by_key, keys
from semrules._input.header import Layout
from semrules._input.sheet import Sheet
from semrules._records import FurtherColumns, Reading, TimeStyle

_TRADING_DAY: Final = Column("trading_day", "date", "value", ("TradeDate", "day", "date"))
READINGS: Final = InputTable("readings", Reading, (UNIT_ID, PERIOD_START, PERIOD_END, _TRADING_DAY))


def key_columns(header: Sequence[str]) -> dict[int, Column]:
    known = by_key(READINGS)
    found = {index: known.get(whole) or known.get(bare) for index, (whole, bare) in enumerate(map(keys, header))}
    return {index: column for index, column in found.items() if column}


def further_columns(
    name: str, content: bytes, style: TimeStyle, sheet: Sheet, layout: Layout | None, skipped: str | None = None
) -> tuple[FurtherColumns, ...]:
    """None or one. The units table keeps its own further columns, and the other tables lack the keys."""
    if layout and layout.table.name not in PERIOD_TABLES:
        return ()
    keyed = key_columns(sheet.header)
    taken = keyed.keys() | (layout.columns.keys() if layout else ())
    indexes = tuple(index for index, heading in enumerate(sheet.header) if heading.strip() and index not in taken)
    if not keyed or not indexes:
        return ()
    further = FurtherColumns(
        name=name,
        content=content,
        style=style,
        sheet=sheet.file,
        line=sheet.header_line,
        header=sheet.header,
        indexes=indexes,
        skipped=skipped,
    )
    return (further,)
