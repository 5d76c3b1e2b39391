"""The same tables give the same results in every form that they can take."""

import attrs
import pandas as pd
import polars as pl
from hypothesis import HealthCheck, given, seed, settings
from openpyxl import Workbook

import semrules
from random_data import END, START, markets
from replays import write_data
from semrules import Data

RULES = semrules.load_rules("npdr-draft")


def columns_of(data):
    """Each table that has rows, as a list of values for each column."""
    tables = {}
    for table in ("units", "instructions", "fpn", "outturn", "offers", "meter"):
        rows = [attrs.asdict(row, recurse=False) for row in getattr(data, table)]
        rows = [{**row.pop("technical", {}), **row} for row in rows]
        if rows:
            tables[table] = {name: [row[name] for row in rows] for name in rows[0] if name != "source"}
    return {"instructions": {"unit_id": [], "effective_time": [], "code": []}, **tables}


def from_workbook(tables, path):
    book = Workbook(write_only=True)
    for name, columns in tables.items():
        sheet = book.create_sheet(name)
        sheet.append(list(columns))
        for row in zip(*columns.values(), strict=True):
            sheet.append([cell.replace(tzinfo=None) if hasattr(cell, "tzinfo") else cell for cell in row])
    book.save(path)
    return semrules.read_data(path)


def from_parquet(frames, folder):
    folder.mkdir()
    for name, frame in frames.items():
        frame.to_parquet(folder / f"{name}.parquet")
    return semrules.read_data(folder)


def results(data):
    """All that does not say where a row was read."""
    try:
        result = semrules.profile(data, RULES, start=START, end=END)
    except semrules.InputError as error:
        return sorted({fault.column or "" for fault in error.faults})
    decisions = sorted((row.effective_time, row.code, row.outcome, row.rule or "") for row in result.decisions)
    return result.dispatch_quantities, result.profiles, result.acceptances, result.imbalances, decisions


@seed(16)
@settings(max_examples=15, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(records=markets())
def test_csv_workbook_parquet_pandas_polars_and_records_agree(tmp_path_factory, records):
    folder, tables = tmp_path_factory.mktemp("forms"), columns_of(records)
    in_pandas = {name: pd.DataFrame(columns) for name, columns in tables.items()}
    forms = {
        "csv": semrules.read_data(write_data(folder / "csv", records)),
        "workbook": from_workbook(tables, folder / "book.xlsx"),
        "parquet": from_parquet(in_pandas, folder / "parquet"),
        "pandas": Data.from_frames(**in_pandas),
        "polars": Data.from_frames(**{name: pl.DataFrame(columns, strict=False) for name, columns in tables.items()}),
    }
    expected = results(records)
    for name, data in forms.items():
        assert results(data) == expected, name
