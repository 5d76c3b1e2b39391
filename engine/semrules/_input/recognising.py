"""What one sheet is, and its rows if it is input."""

from collections import Counter
from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from attrs import evolve

from semrules._input import semo
from semrules._input.columns import PERIOD_TABLES, UNITS, InputTable
from semrules._input.further import further_columns
from semrules._input.header import Layout, is_of_another, is_results, recognise
from semrules._input.origins import origin_of
from semrules._input.pages import Page
from semrules._input.parsed import Parsed, skipped
from semrules._input.periods import allowing_blanks, last_readings, with_readings_only
from semrules._input.remarks import Remarks
from semrules._input.rows import read_rows
from semrules._input.sheet import Sheet
from semrules._input.spacing import spacing_of
from semrules._input.unit_reports import UnitReport, reported_units, unit_report
from semrules._records import Meter, TimeStyle
from semrules._warnings import Minor


def parse_sheet(name: str, content: bytes, sheet: Sheet, style: TimeStyle, tables: tuple[InputTable, ...]) -> Parsed:
    """`name` and `content` are those of the sheet's file."""
    if sheet.hidden:
        return skipped(name, sheet.file, "the sheet is hidden.")
    if is_results(sheet):
        return skipped(name, sheet.file, "it holds results, not input.", Minor)
    is_report = semo.is_report(sheet)
    plain = semo.with_plain_headings(sheet) if is_report else sheet

    def left_to_the_rules(why: str, rank: type[str] = str) -> Parsed:
        passed = skipped(name, sheet.file, why, rank)
        return evolve(passed, further=further_columns(name, content, style, plain, None, passed.warnings[0]))

    if is_report and (subject := semo.other_report(sheet)):
        return left_to_the_rules(f"the rule set has no use for SEMO's report of {subject}.", Minor)
    layout = recognise(plain, tables=semo.possible_tables(plain, tables) if is_report else tables)
    if is_report and (not layout or layout.faults) and (report := unit_report(sheet)):
        return _unit_report(name, content, sheet, report, style)
    if (layout or not is_report) and is_of_another(plain, tables):
        return left_to_the_rules("only the market schedule uses it.")
    if not layout:
        return left_to_the_rules("its header is not that of an input table." if sheet.header else "it has no rows.")
    if layout.table is UNITS:
        return _units(name, sheet, layout, style)
    return _table(name, content, sheet, layout, style)


def _refused(name: str, sheet: Sheet, layout: Layout) -> Parsed:
    warnings = (*sheet.warnings, *layout.warnings)
    return Parsed(name=name, tables={layout.table.name: ()}, faults=layout.faults, warnings=warnings)


def _pages(content: bytes, sheet: Sheet, table: str) -> tuple[Page, ...]:
    return (
        (Page(sheet.file.removesuffix(" item"), table, sheet.paging, sha256(content).hexdigest()),)
        if sheet.paging
        else ()
    )


def _table(name: str, content: bytes, sheet: Sheet, layout: Layout, style: TimeStyle) -> Parsed:
    """Any but the units table."""
    table, is_report = layout.table.name, semo.is_report(sheet)
    layout = allowing_blanks(layout, is_report=is_report, omits_blanks=is_report and name.lower().endswith(".xml"))
    if layout.faults:
        return _refused(name, sheet, layout)
    rows = read_rows(sheet, layout, style)
    given = with_readings_only(rows.records, layout, is_report=is_report)
    records: Sequence[Any] = last_readings(given) if is_report and layout.table.record is Meter else given
    remarks = Remarks(
        pages=_pages(content, sheet, table),
        blank_rows=Counter({sheet.file: len(rows.records) - len(given)}),
        repeated_readings=Counter({sheet.file: len(given) - len(records)}),
    )
    if is_report and semo.is_hourly_outturn(sheet):
        records = [evolve(row, issue_time=row.effective_time) for row in records]
    origin = origin_of(name, sheet, table, rows)
    return Parsed(
        name=name,
        tables={table: records},
        origins=(origin,) if origin else (),
        unit_ids=frozenset(rows.unit_ids),
        faults=tuple(rows.faults),
        warnings=(*sheet.warnings, *layout.warnings, *rows.warnings),
        further=further_columns(name, content, style, sheet, layout),
        spacings={(sheet.file, table): spacing_of(rows.times_in("period_start"))} if table in PERIOD_TABLES else {},
        remarks=remarks,
    )


def _units(name: str, sheet: Sheet, layout: Layout, style: TimeStyle) -> Parsed:
    """The user's own table. Whether it may leave out a type depends on the other files."""
    # The fault of a column that is absent has no value, and that of one that is misspelt or repeated has its heading.
    if any(fault.column != "unit_type" or fault.value for fault in layout.faults):
        return _refused(name, sheet, layout)
    columns = {at: evolve(one, need="column") if one.name == "unit_type" else one for at, one in layout.columns.items()}
    rows = read_rows(sheet, evolve(layout, columns=columns), style)
    return Parsed(
        name=name,
        tables={UNITS.name: rows.records},
        unit_ids=frozenset(rows.unit_ids),
        faults=tuple(rows.faults),
        warnings=(*sheet.warnings, *layout.warnings, *rows.warnings),
        untyped=layout.faults,
    )


def _unit_report(name: str, content: bytes, sheet: Sheet, report: UnitReport, style: TimeStyle) -> Parsed:
    if report.layout.faults:
        return _refused(name, sheet, report.layout)
    rows = read_rows(sheet, report.layout, style)
    pages = _pages(content, sheet, "technical offer data" if report.is_offer else "register")
    return Parsed(
        name=name,
        tables={UNITS.name: ()} if report.gives_types else {},
        reported=list(reported_units(rows.records, report, sheet)),
        faults=tuple(rows.faults),
        warnings=(*sheet.warnings, *rows.warnings),
        remarks=Remarks(pages=pages, not_understood=report.not_understood),
    )
