from datetime import UTC, datetime

import pytest

from semrules._records import Meter

HEADER = "unit_id,period_start,metered_mwh"
ROW = "Móin_1,2024-01-15 10:00,1.5"
CLEAN = f"{HEADER}\n{ROW}\n"
METER = Meter("Móin_1", datetime(2024, 1, 15, 10, tzinfo=UTC), 1.5)

FORMS = {
    **{name: (CLEAN.encode(name), 2) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "semicolons and decimal commas": (CLEAN.replace(",", ";").replace(".", ","), 2),
    "tabs": (CLEAN.replace(",", "\t"), 2),
    "CRLF": (CLEAN.replace("\n", "\r\n"), 2),
    "CR": (CLEAN.replace("\n", "\r"), 2),
    "title": (f'"Meter" data; unit, January\n\n{CLEAN}', 4),
    "blank rows": (f"{HEADER}\n\n,,\n{ROW}\n  \n", 4),
    "spaces and case": (f'{HEADER.upper()} \n Móin_1\u00a0, "2024-01-15 10:00" , 1.5 ', 2),
    "extra columns": (f",{HEADER},remark\n0,{ROW},x\n", 2),
    "trailing delimiter": (f"{HEADER}\n{ROW},\n", 2),
    "day first": (CLEAN.replace("2024-01-15", "15/01/2024"), 2),
    "the Code's headers": (CLEAN.replace(HEADER, "Generator Unit,Period Start,Metered Quantity (MWh)"), 2),
    "joined downloads": (f"{HEADER}\n{CLEAN}", 3),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_file(read, form):
    content, line = FORMS[form]
    data, faults = read({"x.csv": content})
    assert (data.meter, faults) == ((METER,), ())
    assert data.meter[0].source.line == line


@pytest.mark.parametrize("before", [0, 498, 499, 500, 1200])
def test_lines_are_physical_wherever_a_cell_spans_them(read, before):
    data, faults = read({"x.csv": f"{HEADER},remark\n" + f"{ROW},\n" * before + f'{ROW},"a\nb\nc"\n{ROW},\n'})
    assert [row.source.line for row in data.meter] == [*range(2, before + 3), before + 5] and not faults


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ('GU_1,2024-01-15 10:00,"1.5', "quote"),
        ("GU_1,2024-01-15 10:00", "2 cells"),
        ("GU_1,2024-01-15 10:00,1,5", "4 cells"),
        ("GU_1,2024-01-15 10:00,1,", "4 cells"),
        ("GU_1,2024-01-15 10:00," + "1" * 200_000, "longer than"),
    ],
    ids=["quote", "short", "long", "shifted", "huge"],
)
@pytest.mark.parametrize("after", [0, 2, 6000])
def test_a_broken_row_costs_only_itself(read, row, said, after):
    data, [fault] = read({"x.csv": CLEAN + "\n".join([row, *[ROW] * after])})
    assert (fault.line, len(data.meter)) == (3, after + 1) and said in fault.message
    assert data.meter[-1].source.line == (after + 3 if after else 2)


@pytest.mark.parametrize(
    ("content", "line", "said"),
    [
        (b"", 1, "empty"),
        (b"\xef\xbb\xbf\r\n", 1, "empty"),
        (f"{CLEAN}a\0b", 3, "NUL"),
        (CLEAN.encode() + b"\xe9", 3, "damaged"),
        (CLEAN.encode("utf-16")[:-1], 2, "damaged"),
        (b"PK\x03\x04abc", None, "workbook"),
        ('unit_id,"period_start,metered_mwh\n' + ROW, 1, "quote"),
    ],
)
def test_a_broken_file_is_one_fault(read, content, line, said):
    _, [fault] = read({"x.csv": content})
    assert (fault.file, fault.line) == ("x.csv", line) and said in fault.message and fault.hint
