from datetime import UTC, datetime

import openpyxl
import pytest

from semrules._errors import InputError
from semrules._input.published import read_published

START, END = "2024-01-15T10:00:00", "2024-01-15T10:30:00"
SEMO = {
    "q.csv": f"StartTime,EndTime,ResourceName,DispatchQuantity\n{START},{END},GU_1,1.5\n",
    "q.xml": f'<OutboundData><R StartTime="{START}" EndTime="{END}" ResourceName="GU_1" DispatchQuantity="1.5"/>'
    "</OutboundData>",
    "q.json": f'{{"items": [{{"StartTime": "{START}", "EndTime": "{END}", "ResourceName": "GU_1", '
    '"DispatchQuantity": 1.5}]}',
}
TEN = datetime(2024, 1, 15, 10, tzinfo=UTC)


def values(path):
    return [(row.unit_id, row.period_start, row.end_time, row.quantity_mwh) for row in read_published(path).quantities]


@pytest.mark.parametrize("name", SEMO)
def test_semos_report_is_read_and_is_never_taken_for_input(read, tmp_path, name):
    data, faults = read({name: SEMO[name]})
    assert (data.warnings, faults) == ((f"{name} was not read: it holds results, not input.",), ())
    assert values(tmp_path / name) == [("GU_1", TEN, TEN.replace(minute=30), 1.5)]


def test_our_own_columns_may_have_no_quantity(tmp_path):
    (path := tmp_path / "q.csv").write_text(f"unit_id,period_start,quantity_mwh,note\nGU_1,{START}Z,,no_history\n")
    assert values(path) == [("GU_1", TEN, None, None)]


def test_the_sheet_of_quantities_is_found_among_others(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["unit_id", "period_start", "offer_mwh"])
    sheet = book.create_sheet()
    sheet.append(["unit_id", "period_start", "quantity_mwh"])
    sheet.append(["GU_1", TEN.replace(tzinfo=None), 2])
    book.save(tmp_path / "q.xlsx")
    assert values(tmp_path / "q.xlsx") == [("GU_1", TEN, None, 2)]


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("q.csv", None, "no such file"),
        ("q.pdf", "x", "not read"),
        ("q.csv", "unit_id,period_start,metered_mwh\n", "no table of Dispatch Quantities"),
        ("q.csv", SEMO["q.csv"].replace("1.5", "much"), "q.csv:2: quantity_mwh"),
    ],
)
def test_what_cannot_be_read(tmp_path, name, content, said):
    if content:
        (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=said):
        read_published(tmp_path / name)
