"""`semrules fetch`, against a stand-in that serves made-up data."""

import json
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest

from stand_in import Reply

D1, D4, VOLUMES = "PUB_DailyDispatchInstrD1", "PUB_DailyDispatchInstrD4", "PUB_5MinImbalPrcSuppInfo"


def instruction(time, level, unit="GU_1"):
    return {"EffTime": time, "ResourceName": unit, "InstructionCode": "MWOF", "DispatchInstructionMW": level}


def period(start, unit="GU_1", **values):
    return {"StartTime": start, "ResourceName": unit, **values}


def files():
    return sorted(path.relative_to("day").as_posix() for path in Path("day").rglob("*") if path.is_file())


def items(name):
    return json.loads(Path("day", name).read_bytes())["items"]


@pytest.fixture
def instructed(service):
    service.publish(D4, "2026-11-03", [instruction("2026-11-03T10:00:00", 160)])


def test_a_thermal_unit_starts_from_an_earlier_day_and_reconciles(fetch, service, invoke):
    service.publish(D1, "2026-10-20", [instruction("2026-10-20T09:00:00", 100)])
    service.publish(D4, "2026-11-03", [instruction("2026-11-03T10:00:00", 999)], "1", "2026-11-07T10:00:00")
    service.publish(D4, "2026-11-03", [instruction("2026-11-03T10:00:00", 160)], "0", "2026-11-07T12:00:00")
    # 100 MW, then 2 MW a minute for half an hour, then 160 MW.
    quantities = {"09:30": 50, "10:00": 65, "10:30": 80}
    service.tables["BM-096"] = [period(f"2026-11-03T{at}:00", DispatchQuantity=mwh) for at, mwh in quantities.items()]
    done = fetch("--day 2026-11-03")
    assert (done.status, done.out.splitlines()[-1]) == (0, "Next: semrules reconcile day")
    assert "for 2026-10-21 to 2026-11-02. A unit may start from an instruction that was no longer" in done.err
    header = "unit_id,unit_type,maximum_generation,minimum_stable_generation,ramp_up_rate_1,ramp_down_rate_1"
    Path("day/units.csv").write_text(f"{header}\nGU_1,generator,200,50,2,2\n")
    found = invoke("reconcile day --format json")
    assert found.status == 0, found.out
    assert found.json()["counts"]["agrees"] == 3
    assert "semrules-fetch" not in found.err
    assert Path("day/instructions-D4-2026-11-03.xml").read_bytes() == service.documents[f"{D4}_0.xml"]


def test_rows_are_filtered_here_by_each_reports_own_day(fetch, service):
    service.ignores_filters, service.page_size = True, 2
    # In summer a calendar day starts at 23:00 UTC, and a Trading Day at 22:00.
    times = [f"2026-07-{time}:00" for time in ("09T21:30", "09T22:00", "09T23:00", "10T21:30", "10T22:00", "10T23:00")]
    service.tables["BM-096"] = [period(time, unit) for time in times for unit in ("GU_1", "GU_2")]
    service.tables["BM-037"] = [instruction(time, 1) for time in ["2026-07-07T22:59:00", *times]]
    service.tables["BM-089"] = [{"StartTime": times[2]}, {"StartTime": "soon"}]
    assert fetch("--day 2026-07-10 --history 2 --unit gu_1").status == 0
    published = json.loads(Path("day/published/dispatch-quantity-2026-07-10.json").read_bytes())
    assert published["items"] == [period(time) for time in times[1:4]]
    assert published["pagination"] == {"pageSize": 3, "currentPage": 1, "totalItems": 3, "totalPages": 1}
    assert [row["EffTime"] for row in items("instructions-D1-2026-07-10.json")] == times[2:5]
    assert [row["EffTime"] for row in items("instructions-D1-2026-07-09.json")] == times[:2]
    assert len(list(Path("day").glob("instructions*"))) == 2
    assert items("frequency-2026-07-10.json") == service.tables["BM-089"]  # the reader is to report the bad time
    assert service.asked("BM-096")[0].query["StartTime"] == ">=2026-07-09T22:00:00<=2026-07-10T21:59:59"


def test_more_units_are_added_to_those_held_and_an_unknown_one_is_named(fetch, service):
    service.publish(D4, "2026-11-03", [instruction("2026-11-03T10:00:00", 1, f"GU_{n}") for n in (1, 2, 3)])
    assert fetch("--day 2026-11-03 --history 1 --unit GU_1").status == 0
    done = fetch("--day 2026-11-03 --history 1 --unit GU_2 --unit GU_9")
    assert (done.status, "No report has a row for GU_9." in done.err) == (1, True)
    text = Path("day/instructions-D4-2026-11-03.xml").read_text()
    assert [f"GU_{n}" in text for n in (1, 2, 3)] == [True, True, False]


def test_a_second_run_asks_only_for_what_is_missing(fetch, service, instructed):
    service.tables["BM-089"] = [{"StartTime": "2026-11-03T00:00:00"}]
    service.tables["BM-023"] = [period("2026-11-03T00:00:00")]
    fetch()
    Path("day/fpn-2026-11-03.json").unlink()
    service.tables["BM-096"] = [period("2026-11-03T00:00:00")]
    done = fetch()
    assert [service.asked(name) for name in (D4, D1, "BM-037", "BM-038", "BM-089")] == [[]] * 5
    assert "Dispatch Instructions (D+4), 2026-11-03: already here, 1 row." in done.out
    assert files() == [
        ".semrules-fetch.json",
        "fpn-2026-11-03.json",
        "frequency-2026-11-03.json",
        "instructions-D4-2026-11-03.xml",
        "published/dispatch-quantity-2026-11-03.json",
    ]


def test_reports_are_fetched_as_they_fall_due(fetch, service, clock, instructed):
    service.publish(D1, "2026-11-03", [instruction("2026-11-03T10:00:00", 150)])
    service.tables["BM-086"] = [period("2026-11-03T00:00:00", MeteredMW=0)]
    clock.now = datetime(2026, 11, 4, 15, 59, tzinfo=UTC)
    done = fetch()
    assert done.status == 1
    assert "(D+1), 2026-11-03: not yet due. It is due by Wed 2026-11-04 16:00 GMT." in done.out
    clock.now = datetime(2026, 11, 4, 16, tzinfo=UTC)
    assert fetch().status == 0
    assert files()[1:] == ["instructions-D1-2026-11-03.xml", "meter-2026-11-03.json"]
    service.tables["BM-086"].append(period("2026-11-03T00:00:00", MeteredMW=7))
    clock.now = datetime(2026, 11, 8, 17, tzinfo=UTC)
    assert fetch().status == 0
    assert "instructions-D4-2026-11-03.xml" in files()
    assert [row["MeteredMW"] for row in items("meter-2026-11-03.json")] == [0, 7]


def test_what_the_service_no_longer_keeps_is_not_lost(fetch, service, clock, instructed):
    service.tables["BM-096"] = [period("2026-11-03T00:00:00")]
    clock.now = datetime(2026, 11, 9, tzinfo=UTC)  # before the last settlement run
    fetch()
    service.tables["BM-096"], clock.now = [], datetime(2027, 6, 1, tzinfo=UTC)
    assert "Dispatch Quantity, 2026-11-03: empty. Any files of an earlier run stay." in fetch().out
    assert len(items("published/dispatch-quantity-2026-11-03.json")) == 1


@pytest.mark.parametrize(("day", "why"), [("2026-11-03", "It is due, but"), ("2026-06-03", "It may be too old")])
def test_a_day_without_instructions_says_why(fetch, day, why):
    done = fetch(f"--day {day} --history 1 --format json")
    assert (done.status, done.json()["complete"]) == (1, False)
    last = done.json()["reports"][1]["days"][-1]
    assert (last["day"], last["status"], last["detail"].startswith(why)) == (day, "empty", True)


def test_a_report_that_fails_loses_no_other(fetch, service, instructed):
    service.tables["BM-096"] = [period("2026-11-03T00:00:00")]
    service.interfere = lambda request, reply: Reply(status=502) if "BM-086" in request.path else None
    done = fetch()
    assert (done.status, "Not fetched in full: Meter Data." in done.err) == (1, True)
    assert "failed. BM-086: the service answered 502 Bad Gateway, after 8 attempts." in done.out
    assert "published/dispatch-quantity-2026-11-03.json" in files()


def test_a_service_that_is_down_stops_the_run_and_keeps_what_came(fetch, service, instructed):
    service.interfere = lambda request, reply: Reply(status=500) if len(service.requests) > 2 else None
    done = fetch()
    assert (done.status, "Run the same command again" in done.err) == (2, True)
    assert "instructions-D4-2026-11-03.xml" in files()


def test_averages_are_kept_only_for_units_with_no_spot_values(fetch, service, instructed):
    service.tables["BM-101"] = [period("2026-11-03T00:00:00", unit) for unit in ("GU_1", "GU_2")]
    fetch()
    assert len(items("average-availability-2026-11-03.json")) == 2
    service.tables["BM-107"] = [{"ResourceName": "GU_1", "EffectiveTime": "2026-11-03T00:00:00"}]
    fetch()
    assert [row["ResourceName"] for row in items("average-availability-2026-11-03.json")] == ["GU_2"]


def test_the_nearest_register_stands_in_and_is_named(fetch, service, instructed):
    for day in ("2026-10-20", "2026-11-06"):
        service.publish("PUB_DailyUnitData", day, [{"ResourceName": "GU_1", "TradeDate": day}])
    assert "so that of 2026-11-06 was taken" in fetch().err
    service.tables["BM-091"] = [{"ResourceName": "GU_1", "TradeDate": f"2026-11-0{day}"} for day in (2, 3)]
    assert "was taken" not in fetch().err
    assert [name for name in files() if "register" in name] == ["register-2026-11-03.json"]
    assert items("register-2026-11-03.json") == service.tables["BM-091"][1:]


def test_each_periods_document_is_fetched_once_though_one_fails(fetch, service, instructed):
    stamps = ("202611022255", "202611022300", "202611031200", "202611032255", "202611032300")
    names = [service.publish(VOLUMES, "2026-11-03", [{"ResourceName": "GU_1", "n": n}], n) for n in stamps]
    service.interfere = lambda request, reply: Reply(b"<html/>") if names[2] in request.path else None
    done = fetch()
    assert (done.status, "failed, 2 rows. 1 of 3 documents failed" in done.out) == (1, True)
    service.interfere = lambda request, reply: None
    assert fetch().status == 0
    assert [request.path for request in service.asked(f"/{VOLUMES}")] == [f"/documents/{names[2]}"]
    written = [path.read_bytes() for path in sorted(Path("day/published").iterdir())]
    assert written == [service.documents[name] for name in names[1:4]]


@pytest.mark.parametrize("name", [f"{D4}_/../../../evil.xml", "../evil.xml", f"{D4}_\x1b[2J\\..\\evil.xml"])
def test_an_odd_name_is_neither_asked_for_nor_written(fetch, service, instructed, name, tmp_path):
    service.ignores_filters = True
    service.listed.append({"ResourceName": name, "Date": "2026-11-02"})
    done = fetch()
    assert (done.status, service.asked("evil"), list(tmp_path.rglob("*evil*"))) == (0, [], [])
    assert "for an odd name" in done.err
    assert "\x1b" not in done.err


def test_a_users_files_are_never_replaced(fetch, service, clock, instructed):
    Path("day").mkdir()
    Path("day/frequency-2026-11-03.json").write_text("mine")
    service.tables["BM-089"] = service.tables["BM-086"] = [period("2026-11-03T00:00:00")]
    clock.now = datetime(2026, 11, 5, tzinfo=UTC)
    assert "nothing shows that this command wrote it" in fetch().out
    Path("day/meter-2026-11-03.json").write_text("edited")
    assert "has changed since it was fetched" in fetch().err
    clock.now = datetime(2026, 11, 9, tzinfo=UTC)  # the meter data has been revised
    assert fetch().status == 1
    assert Path("day/frequency-2026-11-03.json").read_text() == "mine"
    assert Path("day/meter-2026-11-03.json").read_text() == "edited"


@pytest.mark.parametrize(("record", "why"), [('{"format": 2}', "Upgrade semrules"), ('{"format": 1', "is damaged")])
def test_a_record_that_cannot_be_read_stops_the_run(fetch, service, record, why):
    Path("day").mkdir()
    Path("day/.semrules-fetch.json").write_text(record)
    done = fetch()
    assert (done.status, why in done.err, service.requests) == (2, True, [])


def test_a_record_in_format_1_is_read(fetch, service):
    entry = '"only": [], "without": [], "rows": 4, "units": ["GU_1"], "empty": false, "partial": false'
    entry = f'{{"fetched": "2026-11-19T12:00:00+00:00", "files": {{".xml": "0"}}, {entry}}}'
    Path("day").mkdir()
    Path("day/instructions-D4-2026-11-03.xml").touch()
    Path("day/.semrules-fetch.json").write_text(f'{{"format": 1, "days": {{"instructions-D4-2026-11-03": {entry}}}}}')
    assert "2026-11-03: already here, 4 rows" in fetch().out


@pytest.mark.parametrize(("window", "why"), [("", "Give --day"), ("--from 2026-01-01 --to 2026-12-31", "at most 120")])
def test_a_bad_window_is_refused(fetch, service, window, why):
    done = fetch(window)
    assert (done.status, why in done.err, service.requests, Path("day").exists()) == (2, True, [], False)


def test_an_address_that_knows_no_report_is_not_taken_for_empty_reports(fetch, service, instructed):
    assert "Check --url" not in fetch().err
    service.interfere = lambda request, reply: Reply(status=404)
    done = fetch("--day 2026-11-10 --history 1")
    assert (done.status, "Check --url" in done.err) == (1, True)


@pytest.mark.parametrize(("absent", "said"), [(None, None), (0, "02T23:00"), (2, "03T11:00"), (3, "03T17:00")])
def test_a_period_with_no_document_is_named(fetch, service, instructed, absent, said):
    for index, stamp in enumerate(("202611022300", "202611030500", "202611031100", "202611031700")):
        if index != absent:
            service.publish(VOLUMES, "2026-11-03", [{"ResourceName": "GU_1"}], stamp)
    assert re.findall(r"not listed for some periods of 2026-11-03, from 2026-11-(.{8})", fetch().err) == [said] * bool(
        said
    )
