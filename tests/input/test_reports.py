"""SEMO's XML and JSON."""

import json

import pytest

CLEAN = """unit_id,effective_time,code,target_level,combination_code
Móin,2024-07-03T10:00:00Z,DESY,,
Móin,2024-07-03T11:00:00Z,WIND,1.234,CURL
"""
XML = """<?xml version = '1.0'?>
<OutboundData DatasetName="PUB_DailyDispatchInstrD1" Date="2024-07-03">
  <Row ROW="1" EffTime="2024-07-03T10:00:00" ResourceName="Móin" InstructionCode="DESY"/>
  <!-- a remark -->
  <Row ROW="2" ResourceName="Móin" EffTime="2024-07-03T11:00:00" InstructionCode="WIND"
       DispatchInstructionMW="1.234" InstructionCombinationCode="CURL"/>
</OutboundData>"""
JSON = """{"pagination": {"items": [1]},
 "items": [
  {"EffTime": "2024-07-03T10:00:00", "ResourceName": "Móin", "InstructionCode": "DESY", "RampUpRate": null},

  {"ResourceName": "Móin", "EffTime": "2024-07-03T11:00:00", "InstructionCode": "WIND",
   "DispatchInstructionMW": 1.234, "InstructionCombinationCode": "CURL", "links": {"a": []}}
]}"""
REPORTS = {"x.xml": XML, "x.json": JSON}


@pytest.mark.parametrize("name", REPORTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("zone", [None, "Europe/Dublin"])
def test_a_report_reads_as_the_clean_file(read, name, encoding, zone):
    clean = read({"instructions.csv": CLEAN})
    data, faults = read({name: REPORTS[name].replace("\n", "\r\n").encode(encoding)}, timezone=zone)
    assert (data, faults) == clean and len(data.instructions) == 2
    assert [(row.source.file, row.source.line) for row in data.instructions] == [(name, 3), (name, 5)]


@pytest.mark.parametrize("name", REPORTS)
@pytest.mark.parametrize("above", [0, 2])
def test_a_fault_has_its_line(read, name, above):
    _, [fault] = read({name: "\n" * above + REPORTS[name].replace("11:00:00", "noon")})
    assert (fault.file, fault.line, fault.column) == (name, 5 + above, "effective_time")


def test_items_on_one_line_are_numbered(read):
    items = json.loads(JSON.replace("1.234", "NaN"))["items"]
    data, [fault] = read({"x.json": json.dumps(items)})
    assert str(fault).startswith("x.json item:2: target_level = 'NaN'") and "x.json" in data.file_hashes


@pytest.mark.parametrize(
    "doctype",
    ['[<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]', '[<!ENTITY b SYSTEM "units.csv">]', 'SYSTEM "units.csv"', ""],
)
def test_no_doctype_is_read(read, doctype):
    data, [fault] = read({"x.xml": XML.replace("?>", f"?>\n<!DOCTYPE OutboundData {doctype}>").replace("DESY", "&b;")})
    assert (fault.line, data.instructions) == (2, ()) and "DOCTYPE" in fault.message


BROKEN = {
    "xml cut short": ("x.xml", XML[:-16], 6, "cut short"),
    "entity": ("x.xml", XML.replace("DESY", "&b;"), 3, "undefined entity"),
    "nested": ("x.xml", XML.replace('"DESY"/>', '"DESY"><MW>5</MW></Row>'), 3, "'MW'"),
    "long tag": ("x.xml", XML.replace("DESY", "x" * 3_000_000), 3, "limit"),
    "empty": ("x.xml", "", 1, "empty"),
    "json cut short": ("x.json", JSON[:-3], 6, "cut short"),
    "two documents": ("x.json", f"{JSON}\n{JSON}", 8, "end of the file"),
    "deep": ("x.json", "[" * 100_000, 1, "nested"),
    "stray item": ("x.json", JSON.replace("null},", "null}, 7,"), 3, "Item 2"),
    "list": ("x.json", JSON.replace("1.234", "[1]"), 5, "single value"),
    "twice": ("x.json", JSON.replace("1.234", '1, "DispatchInstructionMW": 2'), 5, "twice"),
    "flag": ("x.json", JSON.replace("1.234", "true"), 5, "not a number"),
    "huge": ("x.json", JSON.replace("1.234", "1e999"), 5, "too large"),
    "long item": ("x.json", JSON.replace("DESY", "x" * 1_000_001), 3, "limit"),
    "wide": ("x.json", json.dumps([{f"k{n}": 1} for n in range(2001)]), 1, "columns"),
}


@pytest.mark.parametrize("case", BROKEN)
def test_a_broken_report_is_one_fault(read, case):
    name, content, line, said = BROKEN[case]
    _, [fault] = read({name: content})
    assert (fault.file, fault.line) == (name, line) and said in fault.message and fault.hint


@pytest.mark.parametrize(
    "files",
    [{"x.xml": '<OutboundData DatasetName="PUB_DailyDispatchInstrD1"/>'}, {"instructions.json": '{"items": []}'}],
)
def test_a_day_may_have_no_instructions(read, files):
    data, faults = read({"instructions.csv": None, **files})
    assert (data.instructions, data.warnings, faults) == ((), (), ())
