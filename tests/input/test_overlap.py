from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semrules._input.files import parse_file
from semrules._input.origins import catalogue, report_in
from semrules._input.overlap import OverlapTally, combine
from semrules._input.parsed import joined
from semrules._records import TimeStyle


def orders(*rows):
    """Each row is (hour, level), and then a unit and a day if they are not the usual ones."""

    def line(hour, level, unit="GU_1", day=15):
        return f"{unit},2024-01-{day}T{hour:02}:00,MWOF,{level}\n"

    return "unit_id,effective_time,code,target_level\n" + "".join(line(*row) for row in rows)


def xml(kind, *rows):
    body = "".join(f'<R ResourceName="GU_1" EffTime="2024-01-15T{hour}:00" {rest}/>\n' for hour, rest in rows)
    return f'<OutboundData DatasetName="PUB_DailyDispatchInstr{kind}" Date="2024-01-15">\n{body}</OutboundData>'


def mwof(hour, level):
    return hour, f'InstructionCode="MWOF" DispatchInstructionMW="{level}"'


def wind(combination):
    return 10, f'InstructionCode="WIND" DispatchInstructionMW="0" InstructionCombinationCode="{combination}"'


def levels(data):
    return sorted((row.effective_time.hour, row.target_level) for row in data.instructions)


def test_overlapping_downloads_count_once(read):
    files = {"a.csv": orders((9, 1), (10, 2), (10, 3)), "b.csv": orders((10, 3, "gu_1"), (10, 2), (11, 4))}
    data, faults = read({**files, "c.xml": xml("", mwof(11, 4))})
    assert (levels(data), faults) == ([(9, 1), (10, 2), (10, 3), (11, 4)], ())
    assert data.warnings == ("Files of the instructions table overlap. Each row counts once (copies left out: 3).",)


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("fpn", "unit_id,from_time,from_mw,to_time,to_mw\nGU_1,2024-01-15 10:00,1,2024-01-15 11:00,2"),
        ("outturn", "unit_id,effective_time,outturn_availability\nGU_1,2024-01-15 10:00,1"),
        ("offers", "unit_id,effective_time,direction,quantity,price\nGU_1,2024-01-15 10:00,inc,1,2"),
        ("meter", "unit_id,period_start,metered_mwh\nGU_1,2024-01-15 10:00,1"),
        ("frequency", "period_start,nominal_frequency,average_frequency\n2024-01-15 10:00,50,50"),
    ],
)
def test_copies_count_once_in_every_table(read, table, text):
    data, faults = read({"a.csv": text, "b.csv": text})
    assert (len(getattr(data, table)), faults) == (1, ())


@pytest.mark.parametrize("name", ["a.csv", "z.csv", "D1.csv", "D4.csv"])
def test_a_copy_with_no_combination_code_takes_the_others(read, name):
    export = "unit_id,effective_time,code,target_level\n" + "GU_1,2024-01-15 10:00,WIND,0\n" * 2
    data, faults = read({name: export, "m.xml": xml("D1", wind("CRLO"), wind("LCLO"))})
    assert (sorted(row.combination_code for row in data.instructions), faults) == (["CRLO", "LCLO"], ())


def test_d4_prevails_for_the_units_and_time_that_it_covers(read):
    early = orders((8, 1), (9, 2), (10, 3), (11, 4), (13, 5), (10, 6, "GU_2"), (10, 7, "GU_1", 16))
    data, faults = read({"x D+1.csv": early, "x D+4.csv": orders((9, 2), (10, 30), (13, 5))})
    assert (levels(data), faults) == ([(8, 1), (9, 2), (10, 6), (10, 7), (10, 30), (13, 5)], ())
    assert data.warnings[1:] == (
        "x D+1.csv (D+1) and x D+4.csv (D+4) disagree, and D+4 was used. "
        "Rows only in D+1, left out: 2. Rows only in D+4: 1.",
        "x D+1.csv (D+1) was used for 2 rows whose unit or time x D+4.csv (D+4) does not cover.",
    )


def test_d4_does_not_cover_a_day_on_which_it_has_no_rows(read):
    data, _ = read({"d1.csv": orders((9, 1)), "d4.csv": orders((9, 2, "GU_1", 14), (9, 3, "GU_1", 16))})
    assert (levels(data), data.warnings) == ([(9, 1), (9, 2), (9, 3)], ())


def test_an_xml_report_replaces_the_whole_of_the_one_for_its_date(read):
    data, _ = read({"a.xml": xml("D4", mwof(11, 1)), "b_D4.xml": xml("D1", mwof(10, 1))})
    [warning] = data.warnings
    assert levels(data) == [(11, 1)] and warning.startswith("b_D4.xml (D+1) and a.xml (D+4) disagree")


def test_a_d4_export_that_was_cut_short_withdraws_nothing(read):
    final = orders((9, 1), (12, 2), *((9, 0, f"U{n}") for n in range(4998)))
    data, _ = read({"d1.csv": orders((9, 10), (11, 20)), "d4.csv": final})
    assert sorted(row.target_level for row in data.instructions if row.unit_id == "GU_1") == [1, 2, 20]


def test_downloads_of_unknown_kind_that_conflict_are_a_fault(read):
    files = {"a.csv": orders((9, 1), (10, 2)), "b.csv": orders((9, 1), (10, 3))}
    _, [fault] = read(files)
    assert str(fault).startswith("b.csv:3: target_level = '3.0': a.csv:3 gives 2.0") and "D+4" in fault.hint
    assert read({**files, "units.csv": "unit_id,unit_type\nOther,wind"})[1] == ()


def test_files_with_no_row_in_common_may_divide_one_times_instructions(read):
    data, faults = read({"a.csv": orders((9, 1), (10, 2)), "b.csv": orders((10, 3), (11, 4))})
    [warning] = data.warnings
    assert (len(data.instructions), faults) == (4, ()) and "both were used" in warning and "D+4" in warning


def test_an_instruction_that_only_one_download_has_is_a_warning(read):
    data, faults = read({"a.csv": orders((9, 1), (10, 2), (11, 3)), "b.csv": orders((9, 1), (11, 3))})
    assert (len(data.instructions), faults) == (3, ()) and "differ in 1 row," in data.warnings[1]


def test_meter_readings(read, tmp_path):
    meter = "unit_id,period_start,metered_mwh\nGU_1,2024-01-15 10:00,"
    _, [fault] = read({"a.csv": f"{meter}1", "b.csv": f"{meter}2"})
    assert (fault.column, fault.unit_id) == ("metered_mwh", "GU_1") and "D+4" in fault.hint
    (tmp_path / "a.csv").rename(tmp_path / "a D+1.csv")
    (tmp_path / "b.csv").rename(tmp_path / "b D+4.csv")
    data, faults = read({})
    assert ([row.metered_mwh for row in data.meter], faults) == ([2], ())


@pytest.mark.parametrize(
    ("name", "report"),
    [
        ("PUB_DailyMeterDataD1_202401.xml", "D+1"),
        ("pub_dailydispatchinstrd4.csv", "D+4"),
        ("instructions (d+4).csv", "D+4"),
        ("meter-d-plus-x.csv", None),
        ("orders_Dplus1.json", "D+1"),
        ("wind1.csv", None),
        ("WIND4.csv", None),
        ("d10.csv", None),
        ("D1 and D4.xlsx", None),
    ],
)
def test_a_name_gives_the_kind_of_report(name, report):
    assert report_in(name) == report


ROWS = st.tuples(st.integers(9, 11), st.integers(1, 2), st.sampled_from("AB"), st.integers(15, 16))


@settings(max_examples=150, deadline=None)
@given(st.dictionaries(st.sampled_from(["a", "b", "a_D1", "b_D1", "a_D4", "b_D4"]), st.lists(ROWS, min_size=1)))
def test_groups_of_a_unit_and_a_day_combine_as_the_whole_does(files):
    whole = joined("", [parse_file(f"{name}.csv", orders(*rows).encode(), TimeStyle()) for name, rows in files.items()])
    rows, index = whole.tables.get("instructions", []), catalogue("instructions", whole.origins)
    groups, kept, total = defaultdict(list), [], OverlapTally()
    for row in reversed(rows):
        groups[row.unit_id, row.effective_time.date()].append(row)
    for group in groups.values():
        some, tally = combine(group, index)
        kept += some
        total.add(tally)
    expected, tally = combine(rows, index)
    assert ({(row, row.source) for row in kept}, total) == ({(row, row.source) for row in expected}, tally)
