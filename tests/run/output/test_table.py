import io
from datetime import UTC, datetime
from pathlib import Path

import attrs
import pytest

from semrules._results import Decision, DispatchQuantity
from semrules._run.output.results import TABLES
from semrules._run.output.table import TableWriter

TEN = datetime(2024, 1, 15, 10, tzinfo=UTC)


def written(record, *batches):
    file = io.StringIO()
    table = TableWriter(file, record)
    for batch in batches:
        table.write(batch)
    assert table.rows == sum(map(len, batches))
    return file.getvalue().split("\n")


def test_each_kind_of_value_has_its_form():
    given = ("=U", TEN, None, "MWOF", None, -0.0, False, "a, b.csv", 1, "profiled", None, None, "Why.", 1.0)
    assert written(Decision, [Decision(*given, ("a/b", "c/d"))])[1:] == [
        '\'=U,2024-01-15T10:00:00Z,,MWOF,,0,false,"a, b.csv",1,profiled,,,Why.,1,a/b c/d',
        "",
    ]


def test_an_empty_batch_adds_no_line():
    row = DispatchQuantity("U", TEN, -1.5, -3.0, maximisation_flag=True)
    line = "U,2024-01-15T10:00:00Z,-1.5,-3,,,true,,,"
    assert written(DispatchQuantity, [], [row], [], [row])[1:] == [line, line, ""]


def test_more_distinct_values_than_are_remembered():
    rows = [DispatchQuantity("U", TEN, n + 0.25, None) for n in range(20_000)]
    cells = [line.split(",")[2:4] for line in written(DispatchQuantity, rows)[1:-1]]
    assert cells == [[f"{n}.25", ""] for n in range(20_000)]


@pytest.mark.parametrize(("name", "record"), TABLES.items())
def test_the_header_is_the_fields_and_the_manual_has_each(name, record):
    columns = [field.name for field in attrs.fields(record)]
    assert written(record) == [",".join(columns), ""]
    manual = (Path(__file__).parents[3] / "docs/output.md").read_text(encoding="utf-8")
    section = manual.split(f"## {name}.csv")[1].split("\n## ")[0]
    assert [column for column in columns if f"`{column}`" not in section] == []
