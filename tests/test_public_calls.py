"""Each job's public call is silent, works off the main thread, and renders what its command prints."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

import semrules
from semrules import Data, Instruction, Unit
from semrules._shipped import fixtures_folder

FOLDER = fixtures_folder() / "market-day"
PROPOSAL = fixtures_folder() / "proposals" / "third-limit"
DATA = semrules.read_data(FOLDER)
RULES = semrules.load_rules("npdr-draft")
DAY = date(2024, 1, 15)


@pytest.fixture
def quietly(capsys):
    def call(function, *arguments, **options):
        with ThreadPoolExecutor(1) as pool:
            result = pool.submit(function, *arguments, **options).result()
        assert capsys.readouterr() == ("", "")
        return result

    return call


def test_check(quietly, invoke):
    report = quietly(semrules.check, DATA, RULES)
    assert report.ok
    assert report.to_text() == invoke("check", FOLDER).out
    assert report.to_json() == invoke("check --format json", FOLDER).out


def test_check_reports_the_faults_of_records_and_raises_none():
    rows = [Instruction("A", datetime(2024, 1, 15), "MWFO", 5), Instruction("B", "noon", "MWOF", 5)]
    report = semrules.check(Data(units=[Unit("A", "generator"), Unit("B", "generator")], instructions=rows), RULES)
    assert not report.ok
    assert {(fault.unit_id, fault.column) for fault in report.faults} == {("A", "code"), ("B", "effective_time")}
    assert "None" not in report.to_text()


def test_explain(quietly, invoke):
    found = quietly(semrules.explain, DATA, RULES, unit="GU_TRIP", at=datetime(2024, 1, 15, 9, 40), day=DAY)
    assert found.period_start == datetime(2024, 1, 15, 9, 30, tzinfo=UTC)
    assert found.quantity.row.quantity_mwh == 50  # ten minutes at 300 MW, and then the trip
    command = "explain --unit GU_TRIP --at 2024-01-15T09:40 --day 2024-01-15"
    assert invoke(command, FOLDER).out.startswith(found.to_text())
    printed = invoke(f"{command} --format json", FOLDER).json()
    del printed["same_as"]
    assert json.loads(found.to_json()) == printed


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"at": DAY}, "at is of type date"),
        ({"at": datetime(2024, 1, 16, 9), "day": DAY}, "outside the window"),
        ({"unit": "GU_TRAP"}, "Did you mean 'GU_TRIP'"),
    ],
)
def test_explain_refuses(options, said):
    with pytest.raises(semrules.InputError, match=said):
        semrules.explain(DATA, RULES, **{"unit": "GU_TRIP", "at": datetime(2024, 1, 15, 9), **options})


def test_coverage_of_data(quietly, invoke):
    report = quietly(semrules.coverage, RULES, data=DATA, day=DAY, units=["GU_RAMPS"], fail_under=100)
    assert not report.ok
    assert "acceptances/trip" in report.not_covered["npdr-draft"]
    assert report.to_text() == invoke("coverage --day 2024-01-15 --unit GU_RAMPS --fail-under 100 --data", FOLDER).out


def test_coverage_of_scenarios_with_mutation(quietly, invoke):
    scenarios = PROPOSAL.with_suffix(".scenario.yaml")
    options = {"scenarios": scenarios, "changed_since": "npdr-draft", "mutate": True}
    report = quietly(semrules.coverage, PROPOSAL, **options)
    assert report.percent == {"third-limit": 100}
    printed = invoke("coverage --changed-since npdr-draft --mutate --format json", scenarios, "--rules", PROPOSAL)
    assert report.to_json() == printed.out


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"day": DAY}, "day has no use without data"),
        ({"data": DATA, "mutate": True}, "mutate has no use with data"),
        ({"kill_at_least": 90}, "no use without mutate"),
        ({"fail_under": 101}, "percentages"),
    ],
)
def test_coverage_refuses_an_argument_that_would_have_no_effect(options, said):
    with pytest.raises(semrules.InputError, match=said):
        semrules.coverage(RULES, **options)


def test_reconcile_takes_a_path_a_frame_or_records(quietly, invoke, tmp_path):
    pandas = pytest.importorskip("pandas")
    rows = [("GU_TRIP", datetime(2024, 1, 15, 9, 30), 50), ("gu_ramps", datetime(2024, 1, 15, 7), Decimal("168.5"))]
    frame = pandas.DataFrame(rows, columns=["ResourceName", "StartTime", "DispatchQuantity"])
    frame.to_csv(path := tmp_path / "statement.csv", index=False)
    for published in ([semrules.PublishedQuantity(*row) for row in rows], frame, path):
        found = quietly(semrules.reconcile, DATA, RULES, published, day=DAY, units=["GU_TRIP", "GU_RAMPS"])
        assert not found.ok
        assert [(row.unit_id, row.difference_mwh) for row in found.quantities] == [("GU_RAMPS", 1.5), ("GU_TRIP", 0)]
    command = "reconcile --published statement.csv --day 2024-01-15 --unit GU_RAMPS --unit GU_TRIP"
    printed = invoke(command, FOLDER).out.splitlines()
    assert found.to_text().splitlines() == [line for line in printed if "semrules explain" not in line]
    document = invoke(f"{command} --format json", FOLDER).json()
    del document["differences"][0]["explain"]
    assert json.loads(found.to_json())["differences"] == document["differences"]


@pytest.mark.parametrize(
    ("published", "options", "said"),
    [
        ([], {}, "no rows"),
        (None, {}, "of type NoneType"),
        ([("GU_TRIP", DAY, 1)], {}, "of type tuple"),
        ([semrules.PublishedQuantity("GU_TRIP", datetime(2024, 1, 15), "lots")], {}, "quantities:1: quantity_mwh"),
        ([semrules.PublishedQuantity("GU_TRIP", datetime(2024, 1, 15), 1)], {"tolerance": float("nan")}, "tolerance"),
    ],
)
def test_reconcile_refuses(published, options, said):
    with pytest.raises(semrules.InputError, match=said):
        semrules.reconcile(DATA, RULES, published, **options)
