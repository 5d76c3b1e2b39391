"""`semrules reconcile DATA`, with the results in DATA/published. GU_RAMPS makes 120 MWh a period until 07:00."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[3] / "docs" / "reconcile.md"
AGREES = "GU_RAMPS,2024-01-15T01:00,120"
VOLUMES = "unit_id,period_start,end_time,volume_mwh,price"


@pytest.mark.parametrize("given", ["data", "data --recursive", "day.zip", "data --published data/published"])
def test_the_folder_is_found_and_is_no_input(publish, semrules, given):
    publish(AGREES)
    shutil.make_archive("day", "zip", ".", "data")
    done = semrules(f"reconcile {given} --unit GU_RAMPS")
    assert (done.status, "1 of 1 row" in done.out, "published" in done.err) == (0, True, False)


def test_without_the_folder_the_command_says_what_to_give(semrules):
    done = semrules("reconcile data")
    assert (done.status, "--published PATH" in done.err) == (2, True)


def test_a_file_that_holds_no_results_is_named(publish):
    Path("data/published").mkdir()
    Path("data/published/other.csv").write_text("unit_id,period_start,quantity\nGU_RAMPS,2024-01-15T01:00,1\n")
    assert any(warning.startswith("published/other.csv was not read") for warning in publish(AGREES)[1]["warnings"])


def test_a_move_that_is_under_way_at_the_first_row_is_followed(publish):
    # 350 to 400 MW for five minutes. A run that began at 07:15 would start at the target.
    assert publish("GU_RAMPS,2024-01-15T07:15,31.25", more="--period 5")[0] == 0


def test_agreement_is_given_by_kind_of_unit(publish):
    _, found = publish(AGREES, "GU_RAMPS,2024-01-15T02:00,121", "WIND_COAST,2024-01-15T03:00,19.167")
    shares = {name: (own["agrees"], own["checked"]) for name, own in found["by_unit_type"].items()}
    assert shares == {"generator": (1, 2), "wind": (1, 1)}


def test_a_unit_with_a_fault_holds_up_no_other_and_does_not_pass(publish, semrules):
    Path("data/more.csv").write_text("unit_id,effective_time,code,target_level\nWIND_COAST,2024-01-15T00:40,WIND,5\n")
    status, found = publish(AGREES, "WIND_COAST,2024-01-15T03:00,19.167")
    assert (status, found["counts"]["agrees"]) == (1, 1)
    assert [(row["unit_id"], row["note"]) for row in found["not_compared"]] == [("WIND_COAST", "unit_left_out")]
    assert "--assume WIND=" in found["left_out"]["WIND_COAST"][0]["hint"]
    assert semrules("reconcile data --published data/published/results.csv").status == 2
    assert semrules("reconcile data --published data/published/results.csv --keep-going").status == 1


@pytest.mark.parametrize(
    ("header", "rows", "more", "mismatches"),
    [
        (
            None,
            [AGREES, "GU_RAMPS,2024-01-15T07:00,168.5"],
            "",
            ["quantities 07:00: quantity: expected 168.5; actual 170"],
        ),
        (
            None,
            ["GU_RAMPS,2024-01-15T07:00,7", AGREES],
            "--set lag_time=30",
            ["quantities 07:00: quantity: expected 7; actual 120"],
        ),
        (
            VOLUMES,
            ["GU_RAMPS,2024-01-15T07:15,2024-01-15T07:20,6.5,102"],
            "",
            ["volumes 07:15: offer: expected 6.5; actual 6.25"],
        ),
        (
            VOLUMES,
            ["GU_RAMPS,2024-01-15T07:15,2024-01-15T07:20,6.25,99"],
            "",
            [
                "volumes 07:15 price=102: offer: expected 0; actual 6.25",
                "volumes 07:15 price=99: offer: expected 6.25; actual 0",
            ],
        ),
    ],
)
def test_a_saved_scenario_reproduces_the_difference(publish, semrules, header, rows, more, mismatches):
    _, found = publish(
        *rows, more=f"{more} --save-scenario sent.scenario.yaml", **({"header": header} if header else {})
    )
    shutil.rmtree("data")
    done = semrules("test", found["scenario"])
    assert (done.status, sorted(re.findall(r"^  sent.scenario.yaml:\d+: (.*)", done.out, re.M))) == (1, mismatches)


def test_a_scenario_finds_a_rule_set_of_ones_own(publish, semrules):
    Path("mine").mkdir()
    Path("mine/ruleset.yaml").write_text("name: mine\nextends: npdr-draft\nparameters: {lag_time: 30}\n")
    publish("GU_RAMPS,2024-01-15T07:00,7", more="--rules mine --save-scenario out/sent.scenario.yaml")
    assert "expected 7; actual 120" in semrules("test out").out


def test_no_scenario_is_saved_that_would_give_other_figures(publish, semrules):
    semrules("profile data --from 2024-01-15T00:00 --to 2024-01-15T07:15 --period 5 --out before")
    more = "--period 5 --state before/state.json --save-scenario sent.scenario.yaml"
    _, found = publish("GU_RAMPS,2024-01-15T07:15,30", more=more)
    assert (found["differences"][0]["ours_mwh"], found["scenario"]) == (31.25, None)
    assert not Path("sent.scenario.yaml").exists()


@pytest.mark.parametrize(("name", "said"), [("mine.scenario.yaml", "exists already"), ("a.yaml", ".scenario.yaml")])
def test_a_scenario_needs_a_new_name_of_its_kind(semrules, name, said):
    Path("mine.scenario.yaml").touch()
    done = semrules(f"reconcile data --save-scenario {name}")
    assert (done.status, said in done.err) == (2, True)


def test_the_example_in_the_manual(semrules):
    page = PAGE.read_text(encoding="utf-8")
    (statement,) = re.findall(r"^```csv\n(.*?)^```$", page, re.M | re.S)
    Path("statement.csv").write_text(statement, encoding="utf-8")
    Path("fixtures").mkdir()
    Path("data").rename("fixtures/market-day")
    ((line, shown),) = re.findall(r"^```console\n\$ semrules (.*?)\n(.*?)^```$", page, re.M | re.S)
    assert semrules("", *shlex.split(line)).out == shown
