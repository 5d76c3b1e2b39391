import json
import shutil
from pathlib import Path

import pytest

from analysis.report.fleet import SOURCE, write_fleet
from semrules._analysis.report import gathering
from semrules._cli import main, report

DAY = "--day 2024-01-15"


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    shutil.copytree(SOURCE, tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_the_same_input_gives_the_same_file_anywhere(run, example):
    status, out, err = run(f"report data {DAY} --out new/r.html")
    assert (status, err) == (0, "")
    assert out.startswith("Wrote new/r.html: 12 units")
    assert Path("new/r.html").read_bytes() == example.read_bytes()


def test_it_takes_the_options_of_profile_and_prints_the_same_json(run):
    assert run("profile data --from 2024-01-15T00:00 --to 2024-01-15T12:00 --unit GU_RAMPS --out first")[0] == 0
    options = "--from 2024-01-15T12:00 --to 2024-01-15T18:00 --unit GU_RAMPS --state first/state.json --period 5"
    options += " --as-of 2024-01-15T16:00 --format json"
    expected = json.loads(run(f"profile data {options}")[1])
    assert json.loads(run(f"report data {options} --out r.html")[1]) == {**expected, "out": "r.html"}


@pytest.mark.parametrize(("out", "cause"), [("data", "is a folder"), ("data/units.csv", "does not end in .html")])
def test_out_must_be_an_html_file(run, out, cause):
    status, _, err = run(f"report data {DAY} --out {out}")
    assert status == 2
    assert cause in err
    assert Path("data/units.csv").read_bytes() == (SOURCE / "units.csv").read_bytes()


def test_bad_input_leaves_an_earlier_report(run):
    Path("r.html").write_text("earlier")
    with Path("data/instructions.csv").open("a") as file:
        file.write("GU_RAMPS,2024-01-15T01:00:00Z,2024-01-15T01:00:00Z,MWOF,,lots,\n")
    assert run(f"report data {DAY} --out r.html")[0] == 2
    assert Path("r.html").read_text() == "earlier"
    assert sorted(path.name for path in Path().iterdir()) == ["data", "r.html"]


@pytest.mark.parametrize(
    ("window", "cause"),
    [
        ("--from 2024-01-01 --to 2024-12-31", "878,400 unit-periods"),  # 50 units, 366 days, 48 periods
        ("--from 2024-01-01 --to 2025-12-31 --unit GU_RAMPS_1", "lasts 731 days"),
    ],
)
def test_a_window_too_large_for_a_page_is_refused(run, window, cause):
    write_fleet(Path("fleet"), 50)
    status, _, err = run(f"report fleet {window} --out r.html")
    assert status == 2
    assert cause in " ".join(err.split())
    assert not Path("r.html").exists()


def test_a_large_file_is_warned_of(run, monkeypatch):
    monkeypatch.setattr(report, "_LARGE", 1000)
    assert "may be slow to open" in run(f"report data {DAY} --out r.html")[2]


def test_a_redline_does_without_plots_that_would_be_too_large(run, monkeypatch):
    monkeypatch.setattr(gathering, "MOST_UNIT_PERIODS", 10)
    status, out, err = run(f"diff mod-15-18 npdr-draft --data data {DAY} --format html")
    assert status == 1
    assert "The plots are left out" in err
    assert "Impact" in out
    assert "<script" not in out
