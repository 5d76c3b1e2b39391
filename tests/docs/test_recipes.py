"""Each recipe does what its page says, and passes a strict lint. The units are described in cases.py."""

import pytest
from attrs import evolve

import semrules
from cases import DAY, HYDRO, PEAKER, STEAM, WIND, at, changed, data, path
from rule_folders import write_rules

RUNS = "20:00-1d MWOF 120"
DERATED = [evolve(PEAKER, trading_day=at("00:00-2d").date()), evolve(changed(PEAKER, derating=0.5), trading_day=DAY)]
CASES = {
    "small-moves": (STEAM, "20:00-1d MWOF 190; 08:00 MWOF 208", "08:00 190; 08:02 200; 08:04 208"),
    "quick-restart": (
        changed(STEAM, soak_time_hot_1=20, soak_time_trigger_point_hot_1=70),
        f"{RUNS}; 09:10 TRIP; 11:00 SYNC 100",
        "09:10 120; 09:10 0; 11:00 0; 11:00 40; 11:05 70; 11:15 100",
    ),
    "least-curtailment": (WIND, "08:00 WIND/CURL 50; 08:10 WIND/CRLO", "08:00 80; 08:00 50; 08:30 50; 08:30 80"),
    "deemed-trip": (PEAKER, f"{RUNS}; 08:00 MWOF 60", "08:00 120; 08:10 60; 11:00 60; 11:00 0"),
    "mode-change": (HYDRO, "20:00-1d MWOF 60; 08:00 GOOP/PUMP", "08:00 60; 08:02 0; 08:09 0; 08:09 -75"),
    "nearest-mwof": (PEAKER, f"{RUNS}; 08:00 MWOF 30; 08:00 MWOF 150; 08:00 MWOF 300", "08:00 120; 08:05 150"),
    "release-ramp": (WIND, "08:00 WIND/CURL 50; 08:10 WIND/CRLO", "08:00 80; 08:00 50; 08:10 50; 08:13 80"),
    "derated": (DERATED, f"{RUNS}; 08:00 MWOF 180", "08:00 120; 08:20 180"),
}


@pytest.mark.parametrize("name", CASES)
def test_a_recipe_does_what_the_page_says(blocks, tmp_path, name):
    files = {text.splitlines()[0].removeprefix("# "): text for _, text in blocks("docs/rule-recipes.md")}
    assert {file.split("/")[0] for file in files} == set(CASES)
    folder = write_rules(tmp_path / name, "format: 2")
    for file in files:
        if file.startswith(f"{name}/"):
            (tmp_path / file).write_text(files[file])
    rules, (plant, lines, expected) = semrules.load_rules(folder), CASES[name]
    availability = "00:00-1d 80; 11:00 0; 11:30 80" if name == "deemed-trip" else 80
    case = data(plant, lines, fpn=0, availability=availability)
    result = semrules.profile(case, rules, start=at("07:00"), end=at("12:00"))
    assert (path(result), result.imbalances) == (expected, ())
    assert (report := semrules.lint(rules, strict=True)).ok, report.to_text()
