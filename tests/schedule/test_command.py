"""`semrules schedule` and its library call, as a user meets them."""

import csv
import json
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir
from datetime import date, datetime
from html.parser import HTMLParser
from pathlib import Path

import pytest

import semrules
from semrules._cli import main
from semrules._shipped import fixtures_folder

pytest.importorskip("highspy")

ROOT = Path(__file__).parents[2]
FIRST = "schedule data --day 2008-01-15 --run-type ex-ante --out out"
SECOND = "schedule data --day 2008-01-16 --run-type ex-ante --out out --state out/schedule-state.json"
TABLES = {
    "units": "unit_id,unit_type,minimum_stable_generation,no_load_cost,start_cost,initial_level,ramp_up_rate_1,"
    "ramp_down_rate_1\nGU_1,generator,50,480,6000,0,100,100",
    "unit_periods": "unit_id,period_start,end_time,forecast_availability\nGU_1,2008-01-15 06:00,2008-01-18 12:00,200",
    "offers": "unit_id,effective_time,direction,quantity,price\nGU_1,2008-01-15 06:00,inc,200,50",
    "demand": "period_start,end_time,forecast_demand\n2008-01-15 06:00,2008-01-18 12:00,100",
    "parameters": "parameter,value\nprice_cap,1000\nprice_floor,-100\nuplift_alpha,0\nuplift_beta,1\nuplift_delta,5\n"
    "under_generation_penalty,10000\nover_generation_penalty,10000",
}


def write_tables(folder):
    folder.mkdir()
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text + "\n")
    return folder


@pytest.fixture
def data(tmp_path):
    return write_tables(tmp_path / "data")


@pytest.fixture(scope="module")
def first_results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    write_tables(folder / "data")
    with chdir(folder):
        assert main(FIRST.split()) == 0
    return folder / "out"


@pytest.fixture
def after_first(first_results, data, tmp_path):
    """The working folder as FIRST leaves it."""
    shutil.copytree(first_results, tmp_path / "out")


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def rows(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_it_writes_the_trading_day(invoke, data):
    done = invoke(FIRST)
    assert (done.status, done.err) == (0, "")
    assert "Solver: optimal, with a gap of 0.0000% on a cost of 170,400.00" in done.out  # 30 x 5,480 + 6,000
    lines = Path("out/prices.csv").read_text().splitlines()
    assert lines[:2] == ["period_start,shadow_price,uplift,smp", "2008-01-15T06:00:00Z,50,6.8,56.8"]
    assert (len(lines), lines[-1]) == (49, "2008-01-16T05:30:00Z,50,6.8,56.8")
    assert [row["msq_mw"] for row in rows("out/schedule.csv")] == ["100"] * 48
    assert [row["carried_forward"] for row in rows("out/running_costs.csv")] == ["1200"]
    record = json.loads(Path("out/run.json").read_text())
    assert (record["seed"], record["status"], record["gap"], record["parameters"]["price_cap"]) == (
        0,
        "optimal",
        0,
        1000,
    )
    assert set(record["inputs"]) == {f"{name}.csv" for name in TABLES}


def test_the_next_day_starts_from_the_state_in_the_same_folder(invoke, after_first):
    done = invoke(SECOND, "--format", "json")
    assert (done.status, done.err) == (0, "")
    assert {row["smp"] for row in done.json()["prices"]} == {55.3}
    assert done.json()["options"]["state"]["file"] == "schedule-state.json"


@pytest.mark.parametrize("left_out", ["", '"format": 1, '])
def test_a_state_in_the_first_format_opens(invoke, after_first, left_out):
    """The stored file must open in every later release, so it is never refreshed. With no format, it is 1."""
    text = (Path(__file__).parent / "schedule-state-format-1.json").read_text()
    assert left_out in text
    Path("out/schedule-state.json").write_text(text.replace(left_out, ""))
    assert {row["smp"] for row in invoke(SECOND, "--format", "json").json()["prices"]} == {55.3}


def test_a_state_from_other_parameters_is_warned_of(invoke, after_first):
    done = invoke(SECOND, "--set", "uplift_delta=4")
    assert done.status == 0 and "other rules or parameter values" in done.err


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1200", "9200", "does not match its checksum"),
        ('"format": 1', '"format": 2', "newer than this release's"),
        ('"format": 1', '"format": "1"', "not a saved state"),
        ("}", "", "not JSON"),
    ],
)
def test_a_damaged_state_is_refused_and_nothing_is_lost(invoke, after_first, old, new, words):
    edit(Path("out/schedule-state.json"), old, new)
    before, done = contents("out"), invoke(SECOND)
    assert (done.status, contents("out")) == (2, before)
    assert "schedule-state.json" in done.err and words in done.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--day 2008-01-17", "from the run of 2008-01-15, but this run is of 2008-01-17"),
        ("--day 2008-01-15", "from the run of 2008-01-15, but this run is of 2008-01-15"),
        ("--run-type ex-post", "from an ex-ante run, but this run is ex-post"),
        ("--state absent.json", "cannot read the state"),
        ("--state out/run.json", "not a saved state"),
    ],
)
def test_the_wrong_state_is_refused(invoke, after_first, options, words):
    done = invoke(f"{SECOND} {options}")
    assert done.status == 2 and words in done.err


def test_profiling_and_scheduling_keep_their_states_and_folders_apart(invoke, data):
    profile = ["--day", "2024-01-15", "--unit", "GU_TRIP", fixtures_folder() / "market-day"]
    assert invoke("profile --out profiled", *profile).status == invoke(FIRST).status == 0
    assert "state of profiling, not" in invoke(SECOND, "--state", "profiled/state.json").err
    assert "state of a market schedule, not" in invoke("profile --state out/schedule-state.json", *profile).err
    before, done = contents("profiled"), invoke(FIRST, "--out", "profiled")
    assert (done.status, contents("profiled")) == (2, before)


def test_a_state_beside_the_input_is_not_read_as_a_table(invoke, data, after_first):
    Path("out/schedule-state.json").rename(data / "schedule-state.json")
    done = invoke(SECOND.replace("--state out/", "--state data/"))
    assert (done.status, done.err) == (0, "")


def test_faults_come_in_one_report_and_nothing_is_written(invoke, data):
    edit(data / "offers.csv", ",50", ",fifty")
    edit(data / "parameters.csv", "uplift_beta,1", "uplift_beta,-1")
    done = invoke(FIRST, "--state", "absent.json", "--format", "json")
    places = {(fault["file"], fault["line"]) for fault in done.json()["faults"]}
    assert done.status == 2 and places >= {("offers.csv", 2), ("parameters.csv", 5), ("absent.json", None)}
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--rules npdr-draft", "has no market schedule. Use appendix-p-2007"),
        ("--set price_kap=1", "Did you mean 'price_cap'"),
        ("--run-type ex-post", "add --run-type ex-ante"),
        ("--gap 1", "--gap"),
        ("--gap nan", "gap"),
        ("--time-limit 0", "--time-limit"),
        ("--out data", "folder of the input"),
        ("--out book.xlsx", "Name a folder"),
        ("--day 9999-12-31", "outside the years"),
    ],
)
def test_bad_options_are_refused(invoke, data, options, words):
    done = invoke(f"{FIRST} {options}")
    assert done.status == 2 and words in done.err


@pytest.mark.parametrize(
    "wrong",
    [
        {"data": semrules.Data()},
        {"rules": "appendix-p-2007"},
        {"day": datetime(2008, 1, 15)},
        {"state": "{}"},
        {"seed": 0.5},
        {"gap": "0.1"},
        {"time_limit": -1},
        {"run_type": "exante"},
    ],
)
def test_the_library_refuses_wrong_arguments(data, wrong):
    sound = {"data": semrules.read_schedule_data(data), "rules": semrules.load_rules("appendix-p-2007")}
    with pytest.raises(semrules.InputError, match=next(iter(wrong)).replace("run_", "run ")):
        semrules.schedule(**{**sound, "day": date(2008, 1, 15), "run_type": "ex-ante", **wrong})


def test_a_units_name_stays_text(invoke, data):
    for name in ("units.csv", "offers.csv", "unit_periods.csv"):
        edit(data / name, "GU_1", "=<script>x</script>")
    assert invoke(FIRST).status == 0
    assert rows("out/schedule.csv")[0]["unit_id"] == "'=<script>x</script>"
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), texts.append
    parser.feed(Path("out/schedule.html").read_text(encoding="utf-8"))
    assert tags.count("svg") == 3 and "script" not in tags
    assert {"=<script>x</script>", "06:00: SMP 56.80, Shadow Price 50.00, Uplift 6.80"} <= set(texts)


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_without_the_extra_profiling_works_and_scheduling_says_how_to_install_it(data):
    done = python(f"""
import sys
sys.modules["highspy"] = sys.modules["numpy"] = None
from semrules import *
from semrules._cli import main
assert main(["profile", {str(fixtures_folder() / "market-day")!r}, "--unit", "GU_TRIP"]) == 0
assert read_schedule_data({str(data)!r}).units
sys.exit(main(["schedule", {str(data)!r}, "--day", "2008-01-15"]))
""")
    assert done.returncode == 2 and 'pip install ".[schedule]"' in done.stderr and "Traceback" not in done.stderr


def test_profiling_loads_nothing_of_the_schedule():
    done = python(f"""
import sys, semrules
from semrules._cli import main
[getattr(semrules, name) for name in semrules.__all__ if "schedule" not in name.lower()]
main(["--help"])
assert main(["profile", {str(fixtures_folder() / "market-day")!r}, "--unit", "GU_TRIP"]) == 0
assert not [name for name in sys.modules if name.startswith(("semrules._schedule", "highspy", "numpy"))]
""")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("run_type", ["ex-ante", "ex-post"])
def test_the_example_day_is_repeatable_and_nominates_only_ex_ante(invoke, run_type):
    line = f"schedule --day 2008-01-15 --run-type {run_type} --seed 7 --gap 0.05"
    for out in ("out", "again"):
        assert invoke(line, fixtures_folder() / "msp-day", "--out", out).status == 0
    assert contents("out") == contents("again")
    assert all(float(row["revenue"]) > float(row["cost_of_running"]) - 0.001 for row in rows("out/running_costs.csv"))
    scheduled = {(row["unit_id"], row["period_start"]): row["msq_mw"] for row in rows("out/schedule.csv")}
    nominated = {(row["unit_id"], row["period_start"]): row["nomination_mw"] for row in rows("out/nominations.csv")}
    assert bool(nominated) == (run_type == "ex-ante") and nominated.items() <= scheduled.items()
    kinds = {row["unit_id"]: row["unit_type"] for row in rows(fixtures_folder() / "msp-day/units.csv")}
    costed = {kinds[row["unit_id"]] for row in rows("out/running_costs.csv")}
    assert "generator" in costed and set(kinds.values()) - costed >= {"pumped_storage", "interconnector", "autonomous"}


def test_the_pages_examples_run(invoke, capsys):
    """The figures shown depend on which commitment the solver finds within the gap, so only the form is compared."""
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```$", (ROOT / "docs/schedule.md").read_text("utf-8"), re.M | re.S))
    command, shown = blocks["console"].removeprefix("$ semrules ").split("\n", 1)
    words = [str(ROOT / word) if word.startswith("fixtures/") else word for word in shlex.split(command)]
    done = invoke("", *words, "--gap", "0.02")

    def form(text):
        return re.sub(r"[-\d,.]*\d|─+", "#", text.replace("\\", "/")).split()

    assert (done.status, form(done.out)) == (0, form(shown))
    exec(blocks["python"], {})
    assert capsys.readouterr().out == blocks["text"]
