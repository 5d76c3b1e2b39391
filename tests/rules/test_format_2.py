"""Rule sets in format 2 keep their meaning. The folders under format-2 are as released, and must never be refreshed."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

import semrules
from rule_folders import write_rules
from semrules._rules.compiler import facts_of
from semrules._rules.kinds import KINDS
from semrules._rules.later_facts import LATER_FACTS, NEW_NAMES
from semrules._rules.spec import Expr, fact_set, specs_within

SAMPLES = Path(__file__).parent / "format-2"


@pytest.mark.parametrize("name", ["close-to-previous", "imbalance-value", "ramped-renewables"])
def test_a_released_folder_passes_its_own_scenarios(invoke, name):
    done = invoke("test", SAMPLES / name / "scenarios", "--rules", SAMPLES / name)
    assert done.status == 0, done.out + done.err


def test_a_parameter_keeps_its_meaning_in_a_table_that_has_gained_a_fact_of_its_name(tmp_path):
    """Under 0.2.0 the pseudo table had no `time_on`, so this PMWO came 7 minutes after the arrival at 10:10."""
    head = "format: 2\nparameters: {time_on: {value: 7, qualified: true}}"
    folder = write_rules(tmp_path, head, a="table: pseudo\namend: [{id: pmwo, then: {at: arrival + time_on}}]")
    day = datetime(2024, 1, 15, tzinfo=UTC)
    technical = {"maximum_generation": 200, "minimum_stable_generation": 50, "ramp_up_rate_1": 1, "ramp_down_rate_1": 1}
    data = semrules.Data(
        units=[semrules.Unit("GU_1", "generator", technical)],
        instructions=[semrules.Instruction("GU_1", day.replace(hour=10), "MWOF", 110)],
        fpn=[semrules.Fpn("GU_1", day, 100, day.replace(day=16), 100)],
    )
    result = semrules.profile(data, semrules.load_rules(folder))
    assert [row.effective_time for row in result.decisions if row.code == "PMWO"] == [day.replace(hour=10, minute=17)]


def test_each_later_fact_is_a_fact_of_its_table():
    facts_in = facts_of(semrules.load_rules("npdr-draft")._compiled.text)
    assert {name for cls, names in LATER_FACTS.items() for name in names if name not in facts_in(cls)} == set()


def test_a_new_name_is_a_later_fact_wherever_a_row_can_name_it():
    records = [record for kind in KINDS.values() for record in (kind.keys, kind.then) if record]
    classes = {spec.facts for record in records for _, spec in specs_within(record) if isinstance(spec, Expr)}
    classes |= {kind.facts_class for kind in KINDS.values()}
    found = {(cls, name) for cls in classes if cls for name in NEW_NAMES & fact_set(cls).facts.keys()}
    assert found == {(cls, name) for cls, names in LATER_FACTS.items() for name in NEW_NAMES.intersection(names)}
