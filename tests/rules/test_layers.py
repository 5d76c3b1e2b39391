import ast
import json
import pickle
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

import semrules
from rule_folders import NAMED, one_row, write_rules
from semrules._rules.layers import shipped_names
from semrules._rules.schemas import schema_files

ROOT = Path(__file__).parents[2]


def ids(rules, table):
    return [row.id for row in rules._compiled.text.tables[table].rows]


def test_a_layer_adds_replaces_moves_and_removes_rows(tmp_path):
    changes = f"""
        table: sequence
        remove: [repeated-trip]
        rows:
          - {{id: repeated-desy, {NAMED}, match: {{code: DESY}}, then: {{warn: true}}}}
          - {{id: repeated-sync, after: late-fail}}
          - {{id: first, before: desy-before-msg, {NAMED}, match: {{code: MXON}}, then: {{warn: true}}}}
          - {{id: last, {NAMED}, match: {{code: MXOF}}, then: {{warn: true}}}}
    """
    rules = semrules.load_rules(write_rules(tmp_path / "mine", changes=changes))
    origins = {row.id: row.origin for row in rules._compiled.text.tables["sequence"].rows}
    assert list(origins.items()) == [
        ("first", "mine"),
        ("desy-before-msg", "npdr-draft"),
        ("repeated-desy", "mine"),
        ("failed-start", "part-b-v20"),
        ("late-fail", "part-b-v20"),
        ("repeated-sync", "part-b-v20"),
        ("unmatched-fail", "part-b-v20"),
        ("last", "mine"),
    ]


def test_a_new_row_goes_ahead_of_an_inherited_one_that_takes_everything(tmp_path):
    rules = semrules.load_rules(write_rules(tmp_path, changes=one_row("lag", "match: {code: DESY}, then: {lag: 4}")))
    assert ids(rules, "lag") == ["no-lag", "new", "lag"]


def test_a_folder_can_extend_another_folder(tmp_path):
    write_rules(tmp_path / "a", "parameters: {lag_time: 2, fail_window: 90}")
    rules = semrules.load_rules(write_rules(tmp_path / "b", "parameters: {lag_time: 3}", extends="../a"))
    assert (rules.name, rules.parameters["lag_time"], rules.parameters["fail_window"]) == ("b", 3, 90)


def test_the_hash_follows_the_content_and_not_the_name(tmp_path):
    shipped = semrules.load_rules("npdr-draft")
    assert semrules.load_rules(write_rules(tmp_path, "# a comment")).hash == shipped.hash
    assert semrules.load_rules(parameters={"lag_time": 1}).hash != shipped.hash


def test_a_rule_set_survives_pickling():
    rules = semrules.load_rules("mod-15-18", parameters={"lag_time": 1})
    assert pickle.loads(pickle.dumps(rules)).hash == rules.hash


def test_the_published_schemas_are_current():
    """Refresh them with `python -m semrules._rules.schemas rules/schemas`."""
    assert {path.name: path.read_text() for path in (ROOT / "rules/schemas").iterdir()} == schema_files()


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("rules/*/*.yaml")), ids=lambda path: f"{path.parent.name}/{path.name}"
)
def test_each_shipped_file_names_a_schema_that_it_meets_in_any_yaml_reader(path):
    text = path.read_text()
    schema = json.loads((path.parent / re.match(r"# yaml-language-server: \$schema=(\S+)", text)[1]).read_text())
    assert list(jsonschema.Draft202012Validator(schema).iter_errors(yaml.safe_load(text))) == []


def test_the_engine_names_no_code_unit_type_or_version():
    words = set(shipped_names())
    for name in shipped_names():
        book = semrules.load_rules(name)._compiled
        words |= {*book.unit_types, *(word for code in book.codes.values() for word in code.codes)}
    literals = {
        (path.name, node.value)
        for path in (ROOT / "engine").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Constant) and node.value in words
    }
    assert literals == set()


def test_the_order_of_a_rows_actions_is_part_of_the_hash(tmp_path):
    def hash_with(name, *actions):
        folder = write_rules(tmp_path / name, a=one_row("targets", f"then: {{{', '.join(actions)}}}"))
        return semrules.load_rules(folder).hash

    halve, delay = "set: {target: target / 2}", "lag: target"
    assert hash_with("a", halve, delay) == hash_with("b", halve, delay) != hash_with("c", delay, halve)
