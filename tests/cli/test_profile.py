import csv
import json
import shutil
from hashlib import sha256
from pathlib import Path

import pytest

DAY = "profile data --day 2024-01-15"
TRIP = f"{DAY} --unit GU_TRIP"


def table(path):
    return list(csv.DictReader(Path(path).read_text("utf-8").splitlines()))


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def edit(name, old, new):
    path = Path("data", name)
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def test_without_out_it_prints_a_summary_and_writes_nothing(semrules):
    before = set(Path().rglob("*"))
    done = semrules(f"{DAY} --unit DSU_CITY")
    assert done.status == 0
    assert "2024-01-15T00:00:00Z to 2024-01-16T00:00:00Z" in done.out
    # Six minutes up to 24 MW, 84 there and four down: 2,136 MW·min, all above an FPN of zero.
    assert ["DSU_CITY", "35.600"] in [line.split()[:2] for line in done.out.splitlines()]
    assert set(Path().rglob("*")) == before


def test_the_json_summary(semrules):
    summary = json.loads(semrules(f"{DAY} --unit DSU_CITY --format json").out)
    (unit,) = summary["units"]
    assert (unit["unit_id"], unit["periods"], unit["quantity_mwh"]) == ("DSU_CITY", 48, 35.6)
    assert unit["offer_mwh"] + unit["bid_mwh"] == pytest.approx(35.6, abs=1e-5)
    assert summary["format_version"] == 1


def test_a_rerun_elsewhere_gives_the_same_bytes(semrules, tmp_path):
    shutil.copytree("data", "elsewhere")
    semrules(f"{DAY} --out a")
    semrules("profile --day 2024-01-15", tmp_path / "elsewhere", "--out", tmp_path / "b")
    assert len(files("a")) == 7
    assert files("a") == files("b")
    assert not any(b"\r" in content for content in files("a").values())


def test_run_json_says_what_the_results_were_made_from(semrules):
    assert semrules(f"{TRIP} --assume wind=curl --set lag_time=2 --period 5 --out out").status == 0
    record = json.loads(Path("out/run.json").read_text())
    assert record["rules"]["name"] == "npdr-draft"
    assert record["rules"]["hash"] != json.loads(semrules(f"{TRIP} --format json").out)["rules"]["hash"]
    assert record["inputs"]["fpn.csv"] == sha256(Path("data/fpn.csv").read_bytes()).hexdigest()
    assert (record["options"]["assume"], record["options"]["set"]) == ({"WIND": "CURL"}, {"lag_time": 2})
    assert record["window"] == {"start": "2024-01-15T00:00:00Z", "end": "2024-01-16T00:00:00Z", "period_minutes": 5}
    assert record["rows"]["dispatch_quantities.csv"] == len(table("out/dispatch_quantities.csv")) == 288


def test_a_run_resumes_from_the_folder_that_it_writes_to(semrules):
    semrules(f"{DAY} --out whole")
    semrules("profile data --from 2024-01-15T00:00 --to 2024-01-15T05:30 --out out")
    first, state = table("out/dispatch_quantities.csv"), Path("out/state.json").read_bytes()
    done = semrules("profile data --from 2024-01-15T05:30 --to 2024-01-16T00:00 --state out/state.json --out out")
    assert done.status == 0, done.err
    halves = first + table("out/dispatch_quantities.csv")
    assert sorted(map(str, halves)) == sorted(map(str, table("whole/dispatch_quantities.csv")))
    recorded = json.loads(Path("out/run.json").read_text())["options"]["state"]
    assert recorded == {"file": "state.json", "sha256": sha256(state).hexdigest()}


def test_the_time_zone_applies_to_times_in_options(semrules):
    window = "--from 2024-01-15T10:00 --to 2024-01-15T10:00Z --as-of 2024-01-15T10:30"
    summary = json.loads(semrules(f"profile data --unit GU_TRIP {window} --timezone Europe/Paris --format json").out)
    assert (summary["window"]["start"], summary["window"]["end"]) == ("2024-01-15T09:00:00Z", "2024-01-15T10:00:00Z")
    assert summary["total"]["quantity_mwh"] == 300  # an hour at 300 MW: at 09:30 UTC the trip was not yet issued


def test_all_faults_come_in_one_report_and_earlier_results_stay(semrules):
    semrules(f"{TRIP} --out out")
    earlier = files("out")
    edit("instructions.csv", "TRIP,,0", "TRIPP,,0")
    edit("fpn.csv", ",300,", ",lots,")
    Path("state.json").write_text("{")
    done = semrules(f"{DAY} --state state.json --out out")
    assert (done.status, done.out) == (2, "")
    for fact in ("instructions.csv:", "TRIPP", "fpn.csv:", "lots", "state.json"):
        assert fact in done.err
    assert files("out") == earlier


def test_faults_in_the_rules_and_the_tables_come_together_as_json(semrules):
    edit("offers.csv", ",350", ",dear")
    done = semrules(f"{DAY} --rules npdr-daft --format json --out out")
    faults = json.loads(done.out)["faults"]
    assert done.status == 2
    assert ("offers.csv", "price", "dear") in [(fault["file"], fault["column"], fault["value"]) for fault in faults]
    assert any("npdr-draft" in (fault["hint"] or "") for fault in faults)
    assert not Path("out").exists()


def test_a_unit_name_is_never_markup_or_a_formula(semrules):
    for path in Path("data").glob("*.csv"):
        edit(path.name, "GU_TRIP", "=[/red]:fire:")
    done = semrules(f"{DAY} --out out")
    assert "=[/red]:fire:" in done.out
    assert "'=[/red]:fire:" in {row["unit_id"] for row in table("out/dispatch_quantities.csv")}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--day 15/01/2024", "Write it as 2024-01-15"),
        ("--day 2024-01-15 --from 2024-01-15 --to 2024-01-16", "not both"),
        ("--from 2024-01-15", "both --from and --to"),
        ("--from 2024-01-15 --to 2024-01-15T10:00", "not one of each"),
        ("--as-of 2024-01-15", "no time of day"),
        ("--as-of 0001-01-01T00:00+01:00", "out of range"),
        ("--timezone Europe/Dubln", "Did you mean 'Europe/Dublin'"),
        ("--timezone Europe", "not a time zone"),
        ("--timezone Europe/Dublin --as-of 2024-10-27T01:30", "happens twice"),
        ("--timezone Europe/Dublin --as-of 2024-03-31T01:30", "does not happen"),
        ("--assume WIND", "CODE=COMBINATION"),
        ("--assume WIND=CURL --assume WIND=LOCL", "given twice"),
        ("--set lag_time=nan", "not a number"),
        ("--set lag_tim=2", "lag_time"),
        ("--unit GU_TRIPP", "GU_TRIPP"),
        ("--period 0", "period"),
        ("--state absent.json", "cannot read the state"),
        ("--out data", "the folder of the input"),
        ("--out data/units.csv", "is a file"),
        ("--out data/units.csv/out", "cannot write the results"),
        ("--out=", "it is empty"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(semrules, options, message):
    done = semrules(f"profile data {options}")
    assert (done.status, done.out) == (2, "")
    assert message in done.err
