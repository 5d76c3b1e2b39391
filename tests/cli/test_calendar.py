import csv
import json
from pathlib import Path

import pytest

UNITS = "unit_id,unit_type,maximum_generation,minimum_stable_generation,ramp_up_rate_1\nA,generator,400,100,8\n"
INSTRUCTIONS = """unit_id,effective_time,code,target_level
A,2024-01-14T02:00,MWOF,100
A,2024-01-15T10:00,MWOF,200
A,2024-01-15T23:55,MWOF,280
A,2024-01-16T10:00,MWOF,380
"""


@pytest.fixture
def run(semrules):
    Path("two").mkdir()
    Path("two/units.csv").write_text(UNITS)
    Path("two/instructions.csv").write_text(INSTRUCTIONS)

    def run(*entries, head=""):
        lines = "".join(f"  - {{from: {day}, rules: {rules}}}\n" for day, rules in entries)
        Path("calendar.yaml").write_text(f"{head}calendar:\n{lines}")
        return semrules("profile two --from 2024-01-15 --to 2024-01-16 --calendar calendar.yaml --out out")

    return run


def mw_minutes():
    with open("out/dispatch_quantities.csv") as file:
        return {row["period_start"][8:16]: float(row["quantity_mwh"]) * 60 for row in csv.DictReader(file)}


def test_each_day_has_its_own_rules_and_a_ramp_carries_over(run):
    done = run(("2024-01-01", "mod-15-18"), ("2024-01-16", "npdr-draft"))
    assert "Rules: mod-15-18, then npdr-draft." in done.out
    found = mw_minutes()
    # 100 MW at 8 MW/min takes 12.5 minutes, which only mod-15-18 rounds to 13.
    assert found["15T10:00"] == pytest.approx(13 * 150 + 17 * 200, abs=1e-3)
    assert found["16T10:00"] == pytest.approx(12.5 * 330 + 17.5 * 380, abs=1e-3)
    assert found["16T00:00"] == pytest.approx(5 * 260 + 25 * 280, abs=1e-3)
    used = json.loads(Path("out/run.json").read_text())["calendar"]
    assert [(one["from"], one["name"]) for one in used] == [
        ("2024-01-15T00:00:00Z", "mod-15-18"),
        ("2024-01-16T00:00:00Z", "npdr-draft"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "first", "last", "periods"),
    [
        ("part-b-v20", "mod-15-18", "14T23:00", "16T23:30", 98),
        ("appendix-p-2007", "part-b-v20", "15T06:00", "16T22:30", 82),
    ],
)
def test_no_period_is_lost_or_doubled_when_the_start_of_the_day_moves(run, old, new, first, last, periods):
    assert run(("2024-01-01", old), ("2024-01-16", new)).status == 0
    found = list(mw_minutes())
    assert (found[0], found[-1], len(found)) == (first, last, periods)
    assert len(Path("out/dispatch_quantities.csv").read_text().splitlines()) == periods + 1


@pytest.mark.parametrize(
    ("entries", "head", "words"),
    [
        ([("2024-01-16", "npdr-draft")], "", "no rule set is in force on 2024-01-15"),
        ([("16/01/2024", "npdr-draft")], "", "calendar.yaml:2: '16/01/2024' is not a date"),
        ([("2024-01-01", "npdr-daft")], "", "Did you mean 'npdr-draft'?"),
        ([("2024-01-01", "mod-15-18"), ("2024-01-01", "npdr-draft")], "", "calendar.yaml:3: a rule set already"),
        ([("2024-01-01", "npdr-draft")], "format: 2\n", "Upgrade semrules"),
    ],
)
def test_a_bad_calendar_is_refused(run, entries, head, words):
    done = run(*entries, head=head)
    assert (done.status, words in done.err) == (2, True), done.err
