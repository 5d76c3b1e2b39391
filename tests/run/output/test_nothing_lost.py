import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from openpyxl import Workbook

import semrules
from semrules._formatting import printable
from semrules._run import state
from semrules._run.output.results import TABLES
from semrules._shipped import fixtures_folder

DATA = fixtures_folder() / "market-day"
PROFILE = ["profile", str(DATA), "--day", "2024-01-15", "--unit", "GU_TRIP"]
SCHEDULE = ["schedule", str(fixtures_folder() / "msp-day"), "--day", "2008-01-15"]


@pytest.fixture
def run(invoke):
    return lambda command, *more: invoke(command[0], *command[1:], *more)


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def snapshot(folder):
    return folder.stat().st_mtime_ns, {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_refused(run, command, target, mine):
    before = snapshot(mine.parent)
    done = run(command, "--out", target)
    assert done.status == 2 and mine.name in done.err
    assert snapshot(mine.parent) == before


@pytest.mark.parametrize("name", [*(f"{table}.csv" for table in TABLES), "state.json", "run.json"])
def test_profile_leaves_a_users_file(run, out, name):
    (out / name).write_text('{"rows": {"run.json": 1}}')
    assert_refused(run, PROFILE, out, out / name)


@pytest.mark.parametrize("name", ["prices.csv", "schedule.html", "schedule-state.json", "run.json"])
def test_schedule_leaves_a_users_file(run, out, name):
    (out / name).write_text("mine")
    assert_refused(run, SCHEDULE, out, out / name)


def test_a_file_that_the_earlier_run_did_not_write_is_the_users(run, out):
    fewer = [*PROFILE, "--outputs", "profiles"]
    assert run(PROFILE, "--out", out).status == run(fewer, "--out", out).status == 0
    (out / "decisions.csv").write_text("mine")
    assert_refused(run, fewer, out, out / "decisions.csv")


def test_a_summary_saved_as_run_json_is_the_users(run, out):
    (out / "run.json").write_text(run(PROFILE, "--format", "json").out)
    assert_refused(run, PROFILE, out, out / "run.json")


def test_a_file_that_arrives_during_the_run_is_left(out, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (out / "decisions.csv").write_text("mine"))
    with pytest.raises(semrules.InputError, match=r"decisions\.csv"):
        semrules.profile_files(DATA, semrules.load_rules(), out, units=["GU_TRIP"])
    assert snapshot(out)[1] == {"decisions.csv": b"mine"}


def test_a_users_workbook_or_state_is_left(run, out):
    Workbook().save(out / "a.xlsx")
    (out / "b.state.json").write_text("{}")
    assert_refused(run, PROFILE, out / "a.xlsx", out / "a.xlsx")
    assert_refused(run, PROFILE, out / "b.xlsx", out / "b.state.json")
    assert [run(PROFILE, "--out", out / "c.xlsx").status for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("move", [3, 10])  # as the seven old files leave, and as the new ones arrive
def test_what_a_run_killed_among_its_moves_left_is_ours(run, out, move):
    assert run(PROFILE, "--out", out).status == 0
    script = f"""
import itertools, os, sys
from semrules._cli import main
replace, moves = os.replace, itertools.count(1)
os.replace = lambda source, target: os._exit(9) if next(moves) == {move} else replace(source, target)
main(sys.argv[1:])
"""
    assert subprocess.run([sys.executable, "-c", script, *PROFILE, "--out", out], check=False).returncode == 9
    assert not (out / "run.json").exists()
    assert run(PROFILE, "--out", out).status == 0


def test_a_witness_replaces_only_a_witness(invoke):
    Path("p").mkdir()
    Path("p/ruleset.yaml").write_text("name: p\nextends: npdr-draft\nparameters: {lag_time: 5}\n")
    command = "diff npdr-draft p --witness --budget 20 --save saved"
    assert invoke(command).status == invoke(command).status != 2
    (saved,) = Path("saved").iterdir()
    saved.write_text("mine")
    assert invoke(command).status == 2 and saved.read_text() == "mine"


@pytest.mark.parametrize("command", [PROFILE, SCHEDULE])
def test_a_huge_state_is_refused(run, out, command):
    (out / "huge.json").touch()
    os.truncate(out / "huge.json", 3_000_000_000)
    done = run(command, "--state", out / "huge.json")
    assert done.status == 2 and "500,000,000" in done.err


@pytest.mark.parametrize("kind", [semrules.State, semrules.ScheduleState])
def test_the_library_refuses_a_huge_state(monkeypatch, kind):
    monkeypatch.setattr(state, "STATE_BYTES", 10)
    with pytest.raises(semrules.InputError, match="too large"):
        kind.from_json(" " * 11)


def test_a_huge_json_report_is_refused(out):
    (out / "huge.JSON").touch()
    os.truncate(out / "huge.JSON", 1_000_000_000)
    with pytest.raises(semrules.InputError, match="the limit is 500,000,000"):
        semrules.read_data(out)


@pytest.mark.parametrize(
    "name", ["arrival_rounding", "time_resolution", "settlement_period", "day_start", "trading_day_start"]
)
@pytest.mark.parametrize("value", [1e-320, 1e-12, 1e308, float("inf"), float("nan"), pytest.param(10**5000, id="vast")])
def test_an_extreme_clock_parameter_is_refused(name, value):
    with pytest.raises(semrules.RulesError, match=name):
        semrules.load_rules(parameters={name: value})


def test_printable_text_is_always_fit_for_xml():
    element = ElementTree.Element("title")
    element.text = printable("".join(map(chr, range(sys.maxunicode + 1))))
    assert ElementTree.fromstring(ElementTree.tostring(element, encoding="utf-8")).text == element.text
    assert printable("\ufffe\uffff") == r"\ufffe\uffff"
