import csv
import json
from pathlib import Path

import pytest

INSTRUCTIONS = """unit_id,effective_time,code,combination_code,target_level
W,2024-01-15T10:00Z,WIND,CURL,20
G,2024-01-15T09:00Z,SYNC,,
G,2024-01-15T10:00Z,MWOF,,300
G,2024-01-15T11:00Z,MWOF,,150.5
"""


@pytest.fixture(autouse=True)
def downloads(data):
    Path("new").mkdir()
    Path("new/orders.csv").write_text(INSTRUCTIONS)


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def test_the_draft_gives_only_ids_and_hints(run):
    assert "--draft-units" in run("check new").out
    done = run("check new --draft-units new/units.csv")
    assert (done.status, done.err) == (0, "")
    assert [[cell for cell in row.values() if cell] for row in rows_of("new/units.csv")] == [
        ["G", "3", "MWOF SYNC", "150.5", "300"],
        ["W", "1", "WIND/CURL", "20", "20"],
    ]
    unfilled = run("check new")
    assert unfilled.status == 2  # no type has been guessed
    assert "--draft-units" not in unfilled.out


@pytest.mark.parametrize("rules", ["appendix-p-2007", "npdr-draft"])
def test_filling_in_what_check_asks_for_is_enough_to_profile(run, rules):
    run(f"check new --rules {rules} --draft-units new/units.csv")
    generator, wind = rows = rows_of("new/units.csv")

    def save():
        with Path("new/units.csv").open("w", newline="") as file:
            csv.writer(file).writerows([wind.keys(), *(row.values() for row in rows)])

    generator["unit_type"], wind["unit_type"] = "generator", "wind"
    save()
    asked = [one["column"] for one in json.loads(run(f"check new --rules {rules} --format json").out)["findings"]]
    assert set(asked) <= generator.keys()
    generator |= dict.fromkeys(asked, "10")
    save()
    done = run(f"check new --rules {rules}")
    assert (done.status, done.err) == (0, "")
    assert run(f"profile new --rules {rules}").status == 0


@pytest.mark.parametrize(
    ("more", "said"),
    [("new/orders.csv", "replaces nothing"), ("u.xlsx", "ends in .csv"), ("u.csv --unit X", "no instruction names")],
)
def test_a_refusal_writes_nothing(run, more, said):
    before = set(Path().rglob("*"))
    done = run(f"check new --draft-units {more}")
    assert done.status == 2
    assert said in done.err
    assert (set(Path().rglob("*")), Path("new/orders.csv").read_text()) == (before, INSTRUCTIONS)


def test_unreadable_rows_and_formulas_are_named(run):
    Path("new/orders.csv").write_text(INSTRUCTIONS + "X,soon,MWOF,,1\n=1+1,2024-01-15T11:00Z,MWOF,,1\n")
    done = run("check new --draft-units u.csv")
    assert "orders.csv:6" in done.err
    assert "would run =1+1" in done.err
    assert rows_of("u.csv")[0]["unit_id"] == "'=1+1"
