"""Each kind of expectation passes when it is right, and fails when it is wrong."""

import pytest

from semrules._ruletools.scenarios import run_case

# 10 minutes up to 300 MW, held to 10:30, and 10 down. The MWOF's triangle is 1000 MW-min, and the hold is 1500.
RAMP = "unit: generator\nfpn: 200\nenergy: MW-min\ninstructions: [18:00-1 MWOF 200, 10:05 MWOF 300, 10:30 MWOF 200]"
HOUR = f"{RAMP}\nwindow: [10:00, 11:00]"
PRICED = f"{RAMP}\noffers: [00:00 inc 400 50, 00:00 dec 400 30]"
# The same downwards, but with the second instruction 30 minutes later.
DOWN = "unit: generator\nfpn: 300\nenergy: MW-min\ninstructions: [18:00-1 MWOF 300, 10:05 MWOF 200, 11:00 MWOF 300]"
TWICE = "unit: generator\ninstructions: [18:00-1 MWOF 200, 10:00 MWOF 300, 10:00 MWOF 300]"
WIND = "unit: wind\noutturn: [10:00 60, 10:30 30 until=11:00]\nwindow: [10:00, 11:30]"
# Pumping at 80 MW is -40 MWh, but version 20 says that the meter's -30 is taken.
PUMP = "unit: pumped-storage\nrules: part-b-v20\nfpn: -80\nmeter: -30\ninstructions: [18:00-1 GOOP/PUMP]"
# 5% of 200 MW is 10. At 0.1 Hz low, 0.1 x 400 / (0.04 x 50) = 20 more is tolerated above.
LOW_FREQUENCY = (
    "unit: generator\nwith: {engineering_tolerance: 0.05}\nparameters: {mw_tolerance: 1, regulation_factor: 0.04}\n"
    "instructions: [18:00-1 MWOF 200]\nfrequency: [10:00 50 49.9]"
)
NEXT_DAY = (
    "unit: generator\nlater: [{trading_day: 1, ramp_up_rate_1: 2}]\ninstructions: [18:00-1 MWOF 200, 01:00+1 MWOF 220]"
)
LATE = "unit: generator\nas_of: 10:10\ninstructions: [18:00-1 MWOF 200, 10:00 MWOF 300 issued=10:20]"
FAILED = "unit: generator\ninstructions: [18:00-1 DESY, 10:00 SYNC, 10:40 FAIL]"
SHAPE = "10:05 200, 10:15 300, 10:30 300, 10:40 200"
BOTH = "10:05 MWOF: 1000, 10:15 PMWO: 1500"


@pytest.mark.parametrize(
    ("given", "template", "right", "wrongs"),
    [
        (RAMP, "profile: [10:05 200, %s, 10:30 300, 10:40 200]", "10:10 250, 10:15 300", ["10:15:02 300", "10:15 301"]),
        (RAMP, "profile: [%s]", SHAPE, ["10:05 200, 10:15 300", "10:15 200, 10:15 300, 10:30 300, 10:40 200"]),
        (HOUR, "profile: [%s]", SHAPE, [f"{SHAPE}, 12:00 200, 12:10 0", f"09:00 0, 09:10 200, {SHAPE}"]),
        (WIND, "profile: [10:30 60, 10:30 30, 11:00 30%s]", ", 11:00 none", ["", ", 11:00 0"]),
        (NEXT_DAY, "profile: [01:00+1 200, %s 220]", "01:10+1", ["01:02+1"]),
        (LATE, "profile: %s", "200", ["300"]),
        (RAMP, "quantities: {10:00: %s}", "8000", ["8000.01", "null", "{quantity_mwh: 8000}"]),
        (RAMP, "quantities: {%s: {quantity_mwh: 400/3, average_mw: 800/3}}", "10:00", ["10:01"]),
        (f"{RAMP}\nperiod: 5", "quantities: {10:05: %s}", "1125", ["8000"]),
        (f"{RAMP}\ntolerance: 2", "quantities: {10:00: %s}", "8001", ["8003"]),
        ("unit: autonomous", "quantities: {10:00: %s}", "absent", ["null", "0"]),
        (HOUR, "quantities: {%s}", "10:00: 8000", ["10:00: absent", "12:00: absent"]),
        (WIND, "quantities: {11:00: %s}", "null", ["0", "{note: null}"]),
        (PUMP, "quantities: {10:00: {quantity: -30, mode: %s}}", "pumping", ["generating", "null"]),
        (LOW_FREQUENCY, "quantities: {10:00: {tolerance_under_mw: 10, tolerance_over_mw: %s}}", "30", ["10"]),
        (RAMP, "acceptances: {%s}", BOTH, ["", "10:05 MWOF: 1000", f"{BOTH}, 10:30 MWOF: -1"]),
        (RAMP, "acceptances: {10:05 MWOF: %s, 10:15 PMWO: 1500}", "{offer: 1000}", ["-1000", "{bid: 0}", "null"]),
        (PRICED, "acceptances: {10:05 MWOF: {offer: 1000, offer_price: %s}, 10:15 PMWO: 1500}", "50", ["30", "null"]),
        (
            DOWN,
            "acceptances: {10:05 MWOF: -1000, 10:15 PMWO: -1500, 10:30 PISP period=10:30: -2500%s}",
            ", 10:30 PISP period=11:00: -500",
            ["", ", 10:30 PISP period=11:00 band=2: -500"],
        ),
        (RAMP, "decisions: {10:15 PMWO: %s}", "{outcome: profiled, pseudo: true}", ["absent", "{profiled_level: 1}"]),
        (HOUR, "decisions: {%s PMWO: absent}", "10:16", ["10:15", "12:00"]),
        (RAMP, "decisions: {10:05 MWOF %s: profiled}", "300 issued=10:05", ["200", "issued=10:00"]),
        (RAMP, "decisions: {10:05 MWOF: %s}", "{target_level: 300}", ["{rules_include: [a/b]}", "{rule: a/b}"]),
        (TWICE, "decisions: {10:00 MWOF: %s}", "[duplicate, profiled]", ["profiled", "[profiled, profiled]"]),
        (FAILED, "decisions: {10:40 FAIL: {rules_include: [sequence/%s]}}", "failed-start", ["late-fail"]),
        (FAILED, "decisions: {10:40 FAIL: {rules_applied: [%s]}}", "sequence/failed-start", [""]),
        (LATE, "decisions: {10:00 MWOF: %s}", "not_yet_issued", ["profiled"]),
        (
            f"{PUMP}\nwindow: [10:00, 10:30]",
            "imbalances: {%s}",
            "10:00: {fpn: -40, quantity: -30, rule: balance/metered-storage}",
            ["", "10:00: {rule: null}"],
        ),
        (WIND, "warnings: [%s]", "left empty", ["", "something else"]),
        (RAMP, "warnings: [%s]", "", ["left empty"]),
        ("unit: generator\ninstructions: [10:00 HALT]", "%s", "fault: HALT", ["fault: scenario", "profile: 0"]),
        (RAMP, "%s", "imbalances: {}", ["fault: HALT"]),
    ],
)
def test_right_passes_and_wrong_fails(suite, given, template, right, wrongs):
    for value in (right, *wrongs):
        found = suite(f"title: t\n{given}\nexpect:\n  {template % value}\n")
        (case,) = found.cases
        outcome = run_case(case, found.rules[case.rules])
        assert outcome.passed == (value == right), (value, outcome.mismatches)
