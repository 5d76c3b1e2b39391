"""How each column of a recognised sheet is to be read, given its heading and the user's options."""

import re
from fractions import Fraction
from typing import Final, NamedTuple

from attrs import Factory, define

from semrules._errors import Fault
from semrules._input.columns import unbracketed
from semrules._input.header import Layout, has_semos_keys, is_semos
from semrules._input.heading_measures import doubt_about, factor_for
from semrules._input.heading_times import date_order_in, zone_in
from semrules._input.sheet import CellError, Sheet
from semrules._records import TimeStyle

_AS_SEMO_SPELLS: Final = re.compile(r"(?:[A-Z][a-z]+){2,}")  # StartTime, and not Start Time or start_time


class ColumnForm(NamedTuple):
    """How a column's times are written, and what its numbers are multiplied by."""

    style: TimeStyle
    factor: Fraction


@define
class Headings:
    """The form of each column, by its position."""

    forms: dict[int, ColumnForm] = Factory(dict)
    faults: dict[str, Fault] = Factory(dict)  # by column. Each counts only if some cell depends on the heading
    warnings: list[str] = Factory(list)


def read_headings(sheet: Sheet, layout: Layout, style: TimeStyle) -> Headings:
    found, times = Headings(), [index for index, column in layout.columns.items() if column.kind == "time"]
    in_utc = sheet.in_utc or _is_semo_report(sheet, times)
    for index, column in layout.columns.items():
        heading, line = sheet.header[index].strip(), sheet.line_of(index, sheet.header_line)
        own = TimeStyle(None if in_utc else style.zone, date_order_in(heading) or style.date_order)
        factor = Fraction(1)
        try:
            if column.kind == "time":
                own = own._replace(zone=zone_in(heading, style.zone) or own.zone)
            factor = factor_for(column, heading)
        except CellError as error:
            fault = Fault(
                file=sheet.file, line=line, column=column.name, value=heading, message=error.message, hint=error.hint
            )
            found.faults[column.name] = fault
        found.forms[index] = ColumnForm(own, factor)
        if doubt := doubt_about(column, heading):
            found.warnings.append(f"{sheet.file}:{line}: {doubt}")
    unmarked = [heading for index in times if (heading := sheet.header[index].strip()) == unbracketed(heading)]
    if style.zone and unmarked and not sheet.in_utc and (in_utc or is_semos(sheet.header)):
        found.warnings.append(f"{sheet.file}:{sheet.header_line}: {_zone_taken(unmarked[0], in_utc=in_utc)}")
    return found


def _is_semo_report(sheet: Sheet, times: list[int]) -> bool:
    """Whether it has SEMO's keys, and its times are headed just as SEMO heads them."""
    names = [unbracketed(heading).strip() for heading in sheet.header]
    return has_semos_keys(names) and all(_AS_SEMO_SPELLS.fullmatch(names[index]) for index in times)


def _zone_taken(heading: str, *, in_utc: bool) -> str:
    if in_utc:
        return (
            "this is a SEMO report, so its times stay in UTC in spite of --timezone. "
            f"If they are local, head each column of times as in '{heading} (local)'."
        )
    return (
        "these are like SEMO's columns, and SEMO's times are UTC, but --timezone was applied to them. "
        f"To keep them in UTC, head each column of times as in '{heading} (UTC)'."
    )
