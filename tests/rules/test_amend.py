from pathlib import Path

import pytest

import semrules
from rule_folders import write_rules
from semrules._ruletools.coverage.items import items_of
from semrules._ruletools.mutation.mutants import mutants_of

BASE = """\
table: sequence
rows:
  - id: small
    says: A small move is capped.
    cites: A test
    match: {code: MWOF, merged_with: SYNC}
    when: target > 1
    then:
      set: {target: 7, effective_until: time}
      warn: true
"""


def load(tmp_path, *amendments):
    write_rules(tmp_path / "base", changes=BASE)
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/ruleset.yaml").write_text("name: amending\nextends: ../base\n")
    (tmp_path / "mine/amended.yaml").write_text("table: sequence\namend:\n" + "".join(f"  - {a}\n" for a in amendments))
    return semrules.load_rules(tmp_path / "mine")._compiled


def test_mappings_merge_and_other_values_are_replaced(tmp_path):
    rules = load(tmp_path, "{id: small, match: {code: [DESY]}, then: {set: {target: null}}, remove: [when, then.warn]}")
    assert rules.rows["sequence/small"].definition.data == {
        "id": "small",
        "says": "A small move is capped.",
        "cites": "A test",
        "match": {"code": ["DESY"], "merged_with": "SYNC"},
        "then": {"set": {"target": None, "effective_until": "time"}},
    }


@pytest.mark.parametrize("more", ["", ", when: target > 2"])
def test_an_amendment_can_move_its_row(tmp_path, more):
    rules = load(tmp_path, f"{{id: small, before: desy-before-msg{more}}}")
    first = rules.text.tables["sequence"].rows[0]
    assert (first.id, first.data["when"]) == ("small", "target > 2" if more else "target > 1")


@pytest.mark.parametrize(
    ("amendment", "said"),
    [
        ("{id: smal, when: true}", "no row 'smal' to amend in 'sequence'. Did you mean 'small'"),
        ("{id: small}", "changes nothing"),
        ("{id: small, remove: [then.wran]}", "no 'then.wran' to remove. Did you mean 'then.warn'"),
        ("{id: small, remove: [then]}", "'then' is missing"),
        ("{id: small, then: {wran: true}}", "unknown key 'wran'"),
        ("{id: small, then: {set: {target: levle}}}", "levle"),
        ("{id: small, after: nowhere}", "no row 'nowhere' to go after"),
        ("{id: late-fail, says: Again.}", "used twice"),
        ("{when: true}", "'id' is missing"),
    ],
)
def test_a_fault_points_to_the_amendment(tmp_path, amendment, said):
    with pytest.raises(semrules.RulesError) as caught:
        load(tmp_path, "{id: late-fail, says: Late.}", amendment)
    (fault,) = caught.value.faults
    assert (Path(fault.file).name, fault.line) == ("amended.yaml", 4)
    assert said in str(fault)


def test_each_key_is_traced_to_the_file_that_wrote_it(tmp_path):
    rules = load(tmp_path, "{id: small, then: {set: {target: 9}}}")
    items = [item for item in items_of(rules) if item.rule == "sequence/small"]
    assert {(item.kind, Path(item.file).name, item.line) for item in items} == {
        ("row", "amended.yaml", 3),
        ("condition", "changes.yaml", 7),
    }
    assert items[0].lines == (3,)
    places = {m.path: (Path(m.file).name, m.line) for m in mutants_of(rules) if m.rules == ("sequence/small",)}
    assert places["then", "set", "target"] == ("amended.yaml", 3)
    assert places[("when",)] == ("changes.yaml", 7)
