"""`fetch` then `reconcile`, through a stand-in that serves small pages, fails now and then, and is interrupted once."""

import csv
import os
import signal
from pathlib import Path

import pytest

from stand_in import Reply

WIND = Path(__file__).parents[3] / "shared" / "semo" / "wind-2023-11-19"
FAILURES = {2: Reply(status=503), 5: Reply(b"<html>"), 8: Reply(b"{}", cut_at=1), 11: Reply(status=429)}


def fetch_with_mishaps(fetch, service, day, stop_at_page):
    interrupted = []

    def interfere(request, reply):
        if "BM-037" in request.path and request.query["page"] == str(stop_at_page) and not interrupted:
            interrupted.append(True)
            os.kill(os.getpid(), signal.SIGINT)
        return FAILURES.get(len(service.requests) % 12)

    service.interfere = interfere
    assert fetch(f"--day {day}").status == 130
    assert fetch(f"--day {day}").status == 0
    assert min(int(request.query["page"]) for request in service.asked("BM-037")) == stop_at_page


def register(service, day, fuels):
    rows = [{"TradeDate": day, "ResourceName": unit, "ResourceType": "GEN", "FuelType": fuels[unit]} for unit in fuels]
    service.publish("PUB_DailyUnitData", day, rows)


def timed(unit, start, end, **values):
    return {"ResourceName": unit, "StartTime": f"2026-11-{start}:00", "EndTime": f"2026-11-{end}:00", **values}


def instruction(unit, time, level, code="MWOF", **more):
    return {
        "ResourceName": unit,
        "EffTime": f"2026-11-{time}:00",
        "InstructionCode": code,
        "DispatchInstructionMW": level,
        **more,
    }


def test_a_made_up_day_needs_no_option(fetch, service, invoke):
    service.page_size = 2
    register(service, "2026-11-03", {"GAS": "GAS", "NO_RATES": "GAS", "WIND": "WIND"})
    sizes = {"MaximumGeneration": 300, "MinimumStableGeneration": 50}
    for day in ("2026-11-02", "2026-11-03"):
        offers = [{"ResourceName": "GAS", "RampUpRate1": 2, "RampDownRate1": 2}, {"ResourceName": "NO_RATES"}]
        service.publish("PUB_DailyTechnicalOfferData", day, [{"TradeDate": day, **sizes, **row} for row in offers])
    service.tables["BM-037"] = [
        *(instruction(unit, "01T09:00", 100) for unit in ("GAS", "NO_RATES")),
        *(instruction(unit, "02T22:50", 200) for unit in ("GAS", "NO_RATES")),
        instruction("WIND", "03T01:00", 10, "WIND", InstructionCombinationCode="CURL"),
        instruction("WIND", "03T01:45", 0, "WIND", InstructionCombinationCode="CRLO"),
    ]
    days = [("01T23:00", "02T23:00"), ("02T23:00", "03T23:00")]
    service.tables["BM-023"] = [timed("GAS", *day, StartMW=100, EndMW=100) for day in days]
    service.tables["BM-101"] = [timed("WIND", "03T00:00", "03T23:00", AvgOutturnAvail=30)]
    service.tables["BM-096"] = [
        timed("GAS", "02T23:00", "02T23:30", DispatchQuantity=75),  # from 120 to 180 MW, as the Trading Day starts
        timed("GAS", "03T12:00", "03T12:30", DispatchQuantity=100),
        timed("NO_RATES", "03T12:00", "03T12:30", DispatchQuantity=100),
        timed("WIND", "03T01:00", "03T01:30", DispatchQuantity=5),
        timed("WIND", "03T01:30", "03T02:00", DispatchQuantity=10),  # 10 MW, and then 30 MW
        timed("WIND", "03T02:00", "03T02:30", DispatchQuantity=14.5),  # and not the 15 that its availability gives
    ]
    accepted = timed("GAS", "02T23:00", "02T23:05", QBOA=2.083, PBOA=90, Rank=1)  # 20 to 30 MW above the FPN
    rows = [{**accepted, "ConstraintId": name} for name in ("A", "B")]
    service.publish("PUB_5MinImbalPrcSuppInfo", "2026-11-03", rows, "202611022300")
    fetch_with_mishaps(fetch, service, "2026-11-03", stop_at_page=2)
    done = invoke("reconcile day --format json")
    found = done.json()
    assert (done.status, found["checked"], found["counts"]["agrees"]) == (1, 6, 4)
    assert [(row["unit_id"], row["difference_mwh"], row["cause"]) for row in found["differences"]] == [
        ("WIND", 0.5, None)
    ]
    assert [row["unit_id"] for row in found["not_compared"]] == list(found["left_out"]) == ["NO_RATES"]
    assert (found["volumes"]["checked"], found["volumes"]["share"]) == (1, 1)
    assert "published" not in done.err


@pytest.mark.skipif(not WIND.is_dir(), reason="SEMO's reports are not in ../shared/semo")
def test_the_wind_night_gives_898_of_903(fetch, service, invoke):
    def rows(name):
        with (WIND / name).open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))

    service.page_size = 200
    # The service gives the combination code that the CSV export lacks. Here it is what --assume WIND=CURL fills in.
    instructions = [{**row, "InstructionCombinationCode": "CURL"} for row in rows("daily-dispatch-instructions.csv")]
    service.tables = {
        "BM-037": instructions,
        "BM-101": rows("average-outturn-availability.csv"),
        "BM-096": rows("published/dispatch-quantity.csv"),
    }
    register(service, "2023-11-19", {row["unit_id"]: "WIND" for row in rows("units.csv")})
    fetch_with_mishaps(fetch, service, "2023-11-19", stop_at_page=8)
    found = invoke("reconcile day --format json").json()
    assert (found["checked"], found["counts"]["agrees"]) == (903, 898)
