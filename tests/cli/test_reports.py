"""Faults, summaries and progress, from records made here."""

import json
from datetime import UTC, datetime
from types import SimpleNamespace

from semrules._cli import faults, progress
from semrules._cli.summary import print_summary
from semrules._errors import Fault
from semrules._results import Acceptance, DispatchQuantity, Imbalance
from semrules._run.output.tally import Tally

TEN = datetime(2024, 1, 15, 10, tzinfo=UTC)
RUN = SimpleNamespace(start=TEN, end=TEN, period=30, calendar=[(None, SimpleNamespace(name="mine"))], left_out={})
FLOOD = [
    Fault(file="a.csv", line=n, column="price", value=f"x{n}", message=f"GU_{n:06} has no price on line {n}")
    for n in range(2, 5002)
]


def tally(quantities=(), acceptances=(), imbalances=()):
    totals = Tally()
    totals.add(
        SimpleNamespace(dispatch_quantities=quantities, acceptances=acceptances, decisions=(), imbalances=imbalances)
    )
    return totals


def accepted(unit, offer, bid):
    return Acceptance(unit, TEN, 1, "MWOF", None, TEN, 1, offer, bid, None, None)


def test_a_flood_of_one_kind_hides_no_other(capsys):
    rare = [Fault(file="a.csv", line=9000, column="price", message=f"lacks ramp_up_rate_{n}") for n in range(1, 6)]
    faults.report([*FLOOD, *rare], as_json=False)
    lines = capsys.readouterr().err.splitlines()
    assert lines[:3] == [str(fault) for fault in FLOOD[:3]]
    assert lines[3].startswith("  ... and 4,997 more of this kind (in a.csv; values 'x5', ")
    assert lines[4:] == [*map(str, rare), "Stopped: 5,005 faults. Use --format json to list them all."]


def test_a_few_faults_are_all_listed():
    assert list(faults.grouped(FLOOD[:25])) == [str(fault) for fault in FLOOD[:25]]


def test_json_lists_every_fault(capsys):
    faults.report(FLOOD, as_json=True)
    assert [fault["line"] for fault in json.loads(capsys.readouterr().out)["faults"]] == list(range(2, 5002))


def test_a_flood_of_warnings_is_shortened(capsys):
    faults.warn([f"GU_{n:06} has no history." for n in range(400)])
    assert len(capsys.readouterr().err.splitlines()) == 5


def test_nothing_missing_is_summed_as_zero():
    quantities = [DispatchQuantity("A", TEN, None, None, "no_fpn"), DispatchQuantity("B", TEN, 0.0, 0.0)]
    summary = tally(quantities, [accepted("A", None, None), accepted("B", 2.0, -0.5)]).document()
    sums = [(unit["quantity_mwh"], unit["offer_mwh"], unit["bid_mwh"]) for unit in summary["units"]]
    assert sums == [(None, None, None), (0, 2, -0.5)]
    assert (summary["empty_periods"], summary["total"]["unknown_volumes"]) == ({"no_fpn": 1}, 1)


def test_a_large_fleet_is_cut_down_to_those_moved_most(capsys):
    quantities = [DispatchQuantity(f"U{n:03}", TEN, 1.0, 2.0) for n in range(400)]
    print_summary(RUN, tally(quantities, [accepted("U399", 0.0, -7.0)]), "")
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert len(rows) < 25
    assert rows[5] == ["U399", "1.000", "0.000", "-7.000"]
    assert ["...", "390", "more"] in rows
    assert ["All", "units", "400.000", "0.000", "-7.000"] in rows


def test_the_largest_imbalance_is_named_as_plain_text(capsys):
    imbalances = [Imbalance(unit, TEN, 9, 0, 9 + mwh, mwh, None, "Low wind.") for unit, mwh in (("A", 1), ("\x1b", -3))]
    print_summary(RUN, tally(imbalances=imbalances), "")
    text = capsys.readouterr().out
    assert "Internal check that FPN + accepted volumes = Dispatch Quantity: a difference in 2 periods\n" in text
    assert "  largest: -3.000 MWh, \\x1b at 2024-01-15T10:00:00Z\n  2 periods: Low wind.\n" in text


def test_a_log_gets_progress_only_when_the_run_is_long(capsys, monkeypatch):
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(progress, "monotonic", lambda: clock.now)
    with progress.progress("Profiling", 4) as advance:
        for clock.now in (1, 6, 7, 8):
            advance()
    assert capsys.readouterr() == ("", "Profiling: 50% (2 of 4)\n")
