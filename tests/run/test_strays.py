"""With no window given, a mistyped year stops the run."""

from datetime import date, datetime

import pytest

import semrules
from replays import check_same
from semrules._cli import main

RULES = semrules.load_rules()


def folder_with(tmp_path, year):
    folder = tmp_path / "data"
    folder.mkdir()
    (folder / "units.csv").write_text("unit_id,unit_type\nA,wind\n")
    times = ["2024-01-15T09:00", f"{year}-01-15T10:00", "2024-01-16T11:00"]
    rows = "".join(f"A,{time}:00Z,WIND,CURL,10\n" for time in times)
    (folder / "instructions.csv").write_text(f"unit_id,effective_time,code,combination_code,target_level\n{rows}")
    return folder


@pytest.mark.parametrize("year", [2014, 2023, 2025, 2042])
def test_the_stray_row_is_named(tmp_path, year):
    folder = folder_with(tmp_path, year)
    (fault,) = check_same(folder, RULES)
    assert (fault.file, fault.line, fault.value) == ("instructions.csv", 3, f"{year}-01-15T10:00:00Z")
    assert semrules.profile(semrules.read_data(folder), RULES, day=date(2024, 1, 15)).dispatch_quantities


@pytest.mark.parametrize(
    "command",
    [
        "profile data --out out",
        "report data --out out.html",
        "diff mod-15-18 npdr-draft --data data",
        "explain data --unit A --at 2024-01-15T09:30",
        "coverage --data data",
    ],
)
def test_every_command_stops(tmp_path, monkeypatch, capsys, command):
    folder_with(tmp_path, 2014)
    monkeypatch.chdir(tmp_path)
    assert main(command.split()) == 2
    assert "instructions.csv:3" in capsys.readouterr().err


@pytest.mark.parametrize("year", [2014, 2034])
def test_a_resumed_run_minds_only_a_later_stray(tmp_path, year):
    data = semrules.read_data(folder_with(tmp_path, year))
    state = semrules.profile(data, RULES, day=date(2024, 1, 15)).state
    if year < 2024:
        assert semrules.profile(data, RULES, state=state).end.replace(tzinfo=None) == datetime(2024, 1, 17)
    else:
        with pytest.raises(semrules.InputError, match=r"instructions\.csv:3"):
            semrules.profile(data, RULES, state=state)
